"""Empty figures and panels, and how a figure reaches a notebook."""

import base64
import io
import math
from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from ganad_keras.plots.style import WIDTH, styled


def shrink_png(png: bytes) -> bytes:
    """The picture in 256 colours, which takes about a third of the space."""
    image = Image.open(io.BytesIO(png))
    if image.mode == "P":  # Already small, as every animation is.
        return png
    small = io.BytesIO()
    image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(small, "png", optimize=True)
    return small.getvalue()


def take_png(figure: Figure) -> bytes:
    """Render a figure and close it, so that the end of the cell does not show it again."""
    png = io.BytesIO()
    try:
        figure.savefig(png, format="png", dpi=100, facecolor="white", bbox_inches="tight")
    finally:
        plt.close(figure)
    return shrink_png(png.getvalue())


def png_bundle(png: bytes) -> dict[str, Any]:
    """A picture as a notebook's output, with a text that is the same on every machine."""
    return {"image/png": base64.b64encode(png).decode(), "text/plain": "<Figure>"}


class NotebookFigure(Figure):
    """A figure that a notebook shows once, even when it is the value of a cell's last line."""

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(png_bundle(take_png(self)), raw=True)


def new_figure(width: float, height: float) -> Figure:
    """An empty figure, sized in inches."""
    return plt.figure(figsize=(width, height), FigureClass=NotebookFigure)


@styled()
def panels(
    titles: Sequence[str],
    *,
    columns: int = 1,
    height: float | None = None,
    width: float = WIDTH,
    sharex: bool = True,
    sharey: bool = False,
    **axes: Any,
) -> list[Axes]:
    """Start a figure with one panel for each title.

    Args:
        titles: The panels' titles, row by row.
        columns: Panels in a row. By default they are stacked.
        height: Of one row, in inches.
        width: Of the figure, in inches.
        sharex: Whether all panels have the same horizontal scale.
        sharey: Whether all panels have the same vertical scale.
        **axes: Set on every panel, such as `xlabel` and `ylabel`.

    Example:
        >>> top, bottom = panels(["Signal", "Score"], xlabel="row")
        >>> bottom.get_xlabel()
        'row'
    """
    rows = math.ceil(len(titles) / columns)
    height = height or (2.0 if columns == 1 and rows > 1 else 2.9)
    figure = new_figure(width, rows * height)
    grid = figure.subplots(rows, columns, sharex=sharex, sharey=sharey, squeeze=False).ravel()
    for spare in range(len(titles), len(grid)):
        grid[spare].remove()
        grid[spare - columns].tick_params(labelbottom=True)
    for number, (ax, title) in enumerate(zip(grid, titles, strict=False)):
        ax.set(title=title, **axes)
        # A shared scale is labelled once, at the figure's edge.
        ax.xaxis.label.set_visible(not sharex or number + columns >= len(titles))
        ax.yaxis.label.set_visible(not sharey or number % columns == 0)
    return list(grid[: len(titles)])


def panel(title: str = "", *, height: float = 2.9, width: float = WIDTH, **axes: Any) -> Axes:
    """Start a figure with one panel. `axes` are set on it, such as `xlabel` and `ylabel`."""
    return panels([title], height=height, width=width, **axes)[0]


def finish(ax: Axes, xlabel: str, ylabel: str, axes: dict[str, Any]) -> None:
    """Label whichever axis has no label yet, apply the caller's settings and add a legend."""
    ax.set(**{"xlabel": ax.get_xlabel() or xlabel, "ylabel": ax.get_ylabel() or ylabel, **axes})
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="best")
