"""The report of one detection, and the ways to get it out."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

from ganad_keras.errors import InputError
from ganad_keras.io.writing import atomic_path

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def check_name(path: str | PathLike[str]) -> None:
    """A browser goes by the suffix. It also keeps a slip from overwriting a file of data."""
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"A report needs a name that ends in .html, not {path}.")


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """A page to explore, made by `Detection.report`. A notebook shows it as a cell's value.

    If the series is several runs that were scored one by one, `seams` has the first row of each
    run after the first.
    """

    found: Any
    title: str = "Anomaly report"
    labels: Any = None
    detector: Any = None
    notes: Mapping[str, Sequence[str]] | None = None
    seams: Sequence[int] = ()

    @cached_property
    def html(self) -> str:
        """The whole page, which needs no network and no server."""
        from ganad_keras.report.contents import Contents
        from ganad_keras.report.page import render

        contents = Contents.of(self.found, self.labels, self.seams)
        page = render(self.found, contents, str(self.title), self.detector, self.notes)
        # A file's name may hold bytes that are no text.
        return page.encode(errors="replace").decode()

    def save(self, path: str | PathLike[str]) -> None:
        """Write the page. A failure leaves any earlier file as it was."""
        check_name(path)
        with atomic_path(path) as temporary:
            temporary.write_text(self.html, encoding="utf-8", newline="\n")

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """The page, and a picture for viewers that run no scripts, such as GitHub."""
        from ganad_keras.plots.figures import png_bundle, take_png

        frame = (
            '<iframe title="Anomaly report" sandbox="allow-scripts" '
            'style="width: 100%; height: 900px; border: 1px solid #ccc; box-sizing: border-box" '
            f'srcdoc="{html.escape(self.html)}"></iframe>'
        )
        try:
            picture = png_bundle(take_png(self.found.plot(self.labels)))
        except (ValueError, OverflowError, TypeError):  # Matplotlib fails on some odd times.
            picture = {}
        return picture | _live(frame) | {"text/plain": repr(self)}

    def __repr__(self) -> str:
        return f"<Report: {self.title}>"


def _live(frame: str) -> dict[str, Any]:
    """As a widget if possible, so that the page's megabytes are not saved with the output."""
    try:
        import ipywidgets
    except ImportError:
        return {"text/html": frame}
    widget = ipywidgets.HTML(frame, layout={"width": "99%"})
    return {_WIDGET_VIEW: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}
