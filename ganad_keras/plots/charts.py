"""Curves, histograms, point clouds, bars and heat maps."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ganad_keras.plots.figures import finish, panel
from ganad_keras.plots.style import Roles, color_of, literal, styled

_DASHES = ("-", "--", "-.", ":")
_MARKERS = "o^sDvP"


@styled()
def curves(
    x: ArrayLike,
    lines: Mapping[str, ArrayLike],
    *,
    colors: Roles = None,
    ax: Axes | None = None,
    **axes: Any,
) -> None:
    """Draw named curves over the same `x`, each with its own colour and dashes.

    Example:
        >>> curves([0, 1, 2], {"square": [0, 1, 4], "cube": [0, 1, 8]}, xlabel="x", ylabel="y")
    """
    ax = ax or panel(width=7)
    for (name, y), dashes in zip(lines.items(), cycle(_DASHES)):
        ax.plot(
            x,
            np.ravel(y),
            color=color_of(name, colors),
            linestyle=dashes,
            linewidth=1.8,
            label=name,
        )
    finish(ax, "", "", axes)


@styled()
def losses(
    history: Any, names: Sequence[str] | None = None, *, ax: Axes | None = None, **axes: Any
) -> None:
    """Draw all the losses, or those in `names`.

    `history` is a Keras `History`, a dict of lists, or a table by step, such as `history_`.
    """
    record = getattr(history, "history", history)
    lines = {name: record[name] for name in names or record}
    by_step = isinstance(record, pd.DataFrame) and record.index.name in ("step", "round")
    times = record.index if by_step else np.arange(1, len(next(iter(lines.values()))) + 1)
    ax = ax or panel(width=7)
    curves(times, lines, ax=ax)
    ax.locator_params(axis="x", integer=True)
    finish(ax, "training step" if by_step else "epoch", "loss", axes)


@styled()
def histograms(
    samples: Mapping[str, ArrayLike],
    *,
    bins: Any = 50,
    colors: Roles = None,
    ax: Axes | None = None,
    **axes: Any,
) -> None:
    """Draw the density of each named sample on common bins (their number, or their edges)."""
    ax = ax or panel(width=7)
    flat = {name: np.ravel(values) for name, values in samples.items()}
    edges = np.histogram_bin_edges(np.concatenate(list(flat.values())), bins)
    for name, values in flat.items():
        density = np.histogram(values, edges)[0] / (len(values) * np.diff(edges))
        # Told of no colour, `stairs` takes the next; told `None`, it draws black.
        look: dict[str, Any] = {"color": color} if (color := color_of(name, colors)) else {}
        outline = ax.stairs(density, edges, linewidth=1.3, label=name, **look)
        ax.stairs(density, edges, fill=True, alpha=0.3, color=outline.get_edgecolor())
    finish(ax, "value", "density", axes)


@styled()
def scatter(
    clouds: Mapping[str, ArrayLike],
    *,
    size: float = 10,
    colors: Roles = None,
    ax: Axes | None = None,
    **axes: Any,
) -> None:
    """Draw named clouds of points, each of shape `(n, 2)`, with markers of area `size`."""
    ax = ax or panel(width=5.5, height=4)
    for (name, cloud), marker in zip(clouds.items(), cycle(_MARKERS)):
        x, y = np.asarray(cloud).T
        # Any other marker fills less of its square than a disc does.
        area = size if marker == "o" else 1.8 * size
        color = color_of(name, colors)
        ax.scatter(x, y, s=area, color=color, marker=marker, alpha=0.8, linewidths=0, label=name)
    finish(ax, "", "", axes)


@styled()
def bars(
    table: Any, *, fmt: str = "{:.2f}", colors: Roles = None, ax: Axes | None = None, **axes: Any
) -> None:
    """Draw bars with their values written on them in the format `fmt`.

    A Series or a dict of numbers gives one bar each. A DataFrame gives a group of bars for each
    row, and a colour for each column.

    Example:
        >>> bars({"zscore": 0.4, "pca": 0.7}, ylabel="F1")
    """
    ax = ax or panel()
    frame = table if isinstance(table, pd.DataFrame) else pd.Series(table).to_frame()
    rows, columns = frame.shape
    width = 0.8 / columns
    narrow = ax.bbox.width / ax.figure.dpi / frame.size < 0.36  # inches a bar
    for number, (name, heights) in enumerate(frame.items()):
        places = np.arange(rows) - 0.4 + (number + 0.5) * width
        drawn = ax.bar(places, heights, 0.92 * width, label=literal(name) if columns > 1 else None)
        for row, bar in zip(frame.index, drawn, strict=True):
            bar.set_facecolor(color_of(name if columns > 1 else row, colors) or bar.get_facecolor())
        ax.bar_label(drawn, fmt=fmt, fontsize=8, padding=2, rotation=90 * narrow)
    _name_columns(ax, frame.index)
    ax.grid(visible=False, axis="x")
    ax.margins(y=0.15)
    finish(ax, literal(frame.index.name or ""), "", axes)
    if columns > 1:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1))


@styled()
def heatmap(
    matrix: Any,
    *,
    label: str = "",
    fmt: str | None = None,
    limits: tuple[float, float] | None = None,
    cmap: str = "viridis",
    ax: Axes | None = None,
    **axes: Any,
) -> None:
    """Draw a matrix as colours.

    Args:
        matrix: A 2-D array, or a DataFrame, whose row and column names are shown.
        label: What the colours measure.
        fmt: A format such as `"{:.2f}"`, to write each value in its cell.
        limits: The values at the two ends of the colour scale.
        cmap: A Matplotlib colour map; "RdBu_r" suits values on both sides of zero.
        ax: The panel to draw on; by default a new figure.
        **axes: Set on the panel, such as `title` and `xlabel`.
    """
    values = np.asarray(matrix, dtype=float)
    ax = ax or panel(width=7, height=3.8)
    low, high = limits or (None, None)
    image = ax.imshow(values, cmap, vmin=low, vmax=high, aspect="auto", interpolation="nearest")
    ax.figure.colorbar(image, ax=ax, label=label)
    ax.grid(visible=False)
    if isinstance(matrix, pd.DataFrame):
        _name_columns(ax, matrix.columns)
        ax.set_yticks(range(len(matrix)), [literal(name) for name in matrix.index])
    if fmt:
        dark = image.to_rgba(values)[..., :3] @ [0.3, 0.6, 0.1] < 0.5
        for row, column in np.argwhere(np.isfinite(values)):
            ink = "white" if dark[row, column] else "black"
            text = fmt.format(values[row, column])
            ax.text(column, row, text, ha="center", va="center", color=ink, fontsize=9)
    finish(ax, "", "", axes)


def _name_columns(ax: Axes, names: pd.Index) -> None:
    """Name the places along the horizontal axis, at a slant if they would collide."""
    texts = [literal(name) for name in names]
    longest = max(len(line) for text in texts for line in text.split("\n"))
    crowded = 0.08 * longest * len(texts) > ax.bbox.width / ax.figure.dpi
    slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if crowded else {}
    ax.set_xticks(range(len(texts)), texts, **slant)
