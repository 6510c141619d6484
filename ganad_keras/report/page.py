"""The whole page: the words, the view and Bokeh's own script, in one text."""

from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any

from bokeh.embed import file_html
from bokeh.resources import Resources

from ganad_keras import __version__
from ganad_keras.errors import counted
from ganad_keras.plots.style import COLORS, ROLES
from ganad_keras.report import facts, view
from ganad_keras.report.contents import Contents


def render(
    found: Any,
    contents: Contents,
    title: str,
    detector: Any,
    notes: Mapping[str, Sequence[str]] | None,
) -> str:
    sections = {"The series": facts.about_series(found, contents.timeline)}
    if detector is not None:
        sections["The detector"] = facts.about_detector(detector)
    steps = [
        (step, [told] if isinstance(told, str) else told) for step, told in (notes or {}).items()
    ]
    marks = [trace.marks["y"] for trace in (contents.score, *contents.channels)]
    rows, channels = found.series.shape
    variables = {
        "events": counted(len(found.events), "event") if len(found.events) else "No events",
        "size": f"{counted(rows, 'row')} of {counted(channels, 'channel')}",
        "span": contents.timeline.labels[[0, -1]],
        "sections": [*steps, *sections.items()],
        "notes": None if notes is None else counted(sum(len(told) for _, told in steps), "note"),
        "noted": any(told for _, told in steps),
        "hidden": channels - len(contents.opening),
        "reconstructed": found.reconstruction is not None,
        "labelled": contents.truth is not None,
        "runs": len(contents.timeline.seams) > 0,
        "gaps": any(0 in levels for levels in marks),
        "thinned": any(1 in levels for levels in marks),
        "colors": COLORS | ROLES,
        "version": __version__,
    }
    return file_html(
        view.build(contents),
        Resources(mode="inline", log_level="warn"),
        title,
        template=files(__package__).joinpath("page.html.jinja").read_text(encoding="utf-8"),
        template_variables=variables,
    )
