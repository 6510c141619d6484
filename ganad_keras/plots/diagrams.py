"""Box-and-arrow diagrams from a few lines of text."""

import re
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.path import Path
from matplotlib.text import Text

from ganad_keras.errors import unknown
from ganad_keras.plots.figures import new_figure
from ganad_keras.plots.routing import Box, along, route
from ganad_keras.plots.style import COLORS, styled

# A kind's colour, and how strongly the box is filled with it.
_KINDS = {
    "data": ("grey", 0.08),
    "encoder": ("indigo", 0.16),
    "generator": ("green", 0.2),
    "critic": ("purple", 0.28),
    "step": ("sky", 0.14),
    "loss": ("black", 0.12),
    "note": ("grey", 0.0),
}
_COLUMN_GAP, _ROW_GAP, _MARGIN = 0.5, 0.42, 0.12  # inches


@styled()
def diagram(layout: str, arrows: str, *, title: str = "", **boxes: str) -> None:
    """Draw boxes on a grid, joined by arrows that find their own way.

    Args:
        layout: One line for each row: the boxes' names, with a dot for an empty place.
        arrows: Chains such as `a -> b -> c`, one a line or parted by semicolons. `-->` is dashed.
            Text after a colon labels the chain's last arrow.
        title: Written above the diagram.
        **boxes: A box's text, if not its name. It may hold line breaks and `$mathematics$`, and
            may start with a kind, which sets the colour: `encoder:`, `generator:`, `critic:`,
            `step:`, `loss:`, `note:` (no frame) or `data:` (the default).

    Example:
        >>> diagram(
        ...     "x E z G copy",
        ...     "x -> E -> z -> G -> copy; copy --> x: compare",
        ...     E="encoder: Encoder $E$",
        ...     G="generator: Generator $G$",
        ... )
    """
    grid = {
        name: (row, column)
        for row, line in enumerate(layout.strip().splitlines())
        for column, name in enumerate(line.split())
        if name != "."
    }
    links = list(_parse_arrows(arrows))
    for name in [*boxes, *(name for link in links for name in link[:2])]:
        if name not in grid:
            raise unknown("box", name, grid)

    figure = new_figure(1, 1)
    figure.set_layout_engine("none")
    ax = figure.add_axes((0, 0, 1, 1))
    ax.set_axis_off()
    contents = {name: _split_kind(boxes.get(name, name)) for name in grid}
    texts = {name: _write(ax, text, 10) for name, (_, text) in contents.items()}
    labels = [_write(ax, link[3], 8.5) for link in links]

    gaps: dict[int, float] = {}  # wider after a column where a short arrow carries a label
    for (start, end, *_), label in zip(links, labels, strict=True):
        left, right = sorted((grid[start][1], grid[end][1]))
        if right - left == 1:
            gaps[left] = max(gaps.get(left, _COLUMN_GAP), _size(label)[0] + 0.25)
    placed = _place(grid, texts, gaps)
    for name, box in placed.items():
        texts[name].set_position((box.x, box.y))
        _draw_box(ax, box, contents[name][0])

    ways: list[np.ndarray] = []
    for (start, end, dashed, _), label in zip(links, labels, strict=True):
        ways.append(route(placed[start], placed[end], list(placed.values()), ways))
        _draw_arrow(ax, ways[-1], dashed, label)

    corners = [
        (box.x + side * box.half_width, box.y + side * box.half_height)
        for box in placed.values()
        for side in (-1, 1)
    ]
    points = np.vstack([corners, *ways])
    low, high = points.min(axis=0) - _MARGIN, points.max(axis=0) + _MARGIN
    if title:
        ax.text(low[0] + _MARGIN, high[1] + 0.12, title, fontsize=11)
        high[1] += 0.35
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    figure.set_size_inches(*(high - low))


def _parse_arrows(arrows: str) -> Iterator[tuple[str, str, bool, str]]:
    """Each arrow's start and end, whether it is dashed, and its label."""
    for line in re.split(r"[;\n]", arrows):
        chain, _, label = line.partition(":")
        parts = [part.strip() for part in re.split(r"(--?>)", chain)]
        for at in range(1, len(parts), 2):
            last = at == len(parts) - 2
            yield parts[at - 1], parts[at + 1], parts[at] == "-->", label.strip() if last else ""


def _split_kind(text: str) -> tuple[str, str]:
    kind, colon, rest = text.partition(":")
    return (kind, rest.strip()) if colon and kind in _KINDS else ("data", text)


def _write(ax: Axes, text: str, size: float) -> Text:
    return ax.text(0, 0, text, fontsize=size, ha="center", va="center", linespacing=1.3)


def _size(text: Text) -> np.ndarray:
    return np.asarray(text.get_window_extent().size) / text.figure.dpi


def _place(
    grid: dict[str, tuple[int, int]], texts: dict[str, Text], gaps: dict[int, float]
) -> dict[str, Box]:
    """Boxes in a column have one width, and boxes in a row one height: enough for their texts."""
    rows, columns = np.max(list(grid.values()), axis=0) + 1
    heights, widths = np.full(rows, 0.5), np.full(columns, 0.55)
    for name, (row, column) in grid.items():
        width, height = _size(texts[name])
        widths[column] = max(widths[column], width + 0.26)
        heights[row] = max(heights[row], height + 0.22)
    before = [gaps.get(column - 1, _COLUMN_GAP) for column in range(columns)]
    x = np.cumsum(widths + before) - widths / 2
    y = heights / 2 - np.cumsum(heights + _ROW_GAP)
    return {
        name: Box(column, x[column], y[row], widths[column] / 2, heights[row] / 2)
        for name, (row, column) in grid.items()
    }


def _draw_box(ax: Axes, box: Box, kind: str) -> None:
    colour, fill = _KINDS[kind]
    if fill:
        frame = FancyBboxPatch(
            (box.x - box.half_width, box.y - box.half_height),
            2 * box.half_width,
            2 * box.half_height,
            boxstyle=f"round,pad=0,rounding_size={0.2 if kind == 'data' else 0.06}",
            facecolor=to_rgba(COLORS[colour], fill),
            edgecolor=COLORS[colour],
            linewidth=1.0 if kind == "data" else 1.6,
        )
        ax.add_patch(frame)


def _draw_arrow(ax: Axes, way: np.ndarray, dashed: bool, label: Text) -> None:
    colour = "#666666" if dashed else COLORS["black"]
    # The head is drawn apart from the line, or its outline would be dashed too.
    heading = (way[-1] - way[-2]) / np.linalg.norm(way[-1] - way[-2])
    neck = way[-1] - 0.08 * heading
    ax.plot(*np.vstack([way[:-1], neck]).T, "--" if dashed else "-", color=colour, linewidth=1.2)
    head = Path([neck - 0.02 * heading, way[-1]])
    ax.add_patch(FancyArrowPatch(path=head, arrowstyle="-|>", mutation_scale=13, color=colour))

    x, y = along(way)[50]
    label.set_color(colour)
    if len(way) == 2 and way[0, 1] == way[1, 1]:
        label.set(position=(x, y + 0.05), verticalalignment="bottom")
    else:
        label.set(position=(x, y), bbox={"facecolor": "white", "edgecolor": "none", "pad": 1.5})
