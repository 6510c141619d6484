"""Values along time: lines that keep their spikes, shaded stretches and thresholds."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import matplotlib.dates as mdates
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from numpy.typing import ArrayLike

from ganad_keras.errors import InputError
from ganad_keras.plots.figures import finish, panel
from ganad_keras.plots.style import DATA_CYCLE, ROLES, Roles, color_of, literal, styled
from ganad_keras.scoring.runs import find_runs

_HEIGHT = 2.6  # inches
_BUCKETS = 2000  # about two for each pixel across
# Each role's shading has a pattern, so that they differ without colour too.
_HATCHES = {"fault": None, "alarm": "///", "control": "...", "real": "\\\\\\"}


def time_axis(ax: Axes, index: pd.Index) -> np.ndarray:
    """Prepare the horizontal axis for this index, and return each row's place on it."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        locator = mdates.AutoDateLocator(tz=index.tz)
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(mdates.ConciseDateFormatter(locator, tz=index.tz))
        return mdates.date2num((index.tz_convert(None) if index.tz else index).to_numpy())
    if pd.api.types.is_numeric_dtype(index):
        return index.to_numpy(dtype=float)
    return np.arange(len(index), dtype=float)


def time_label(index: pd.Index) -> str:
    """What to call the horizontal axis."""
    dated = isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)
    return literal(index.name or ("time" if dated else "row"))


def draw_line(ax: Axes, x: np.ndarray, values: ArrayLike, **line: Any) -> None:
    """Draw a line. A long one keeps only the lowest and highest value of each short stretch."""
    y = np.asarray(values, dtype=float)
    size = len(y) // _BUCKETS
    if size > 2:
        buckets = np.pad(y, (0, -len(y) % size), mode="edge").reshape(-1, size)
        missing = ~np.isfinite(buckets)
        lowest = np.where(missing, np.inf, buckets).argmin(axis=1)
        highest = np.where(missing, -np.inf, buckets).argmax(axis=1)
        starts = np.arange(len(buckets)) * size
        keep = np.unique(np.r_[0, starts + lowest, starts + highest, len(y) - 1])
        x, y = x[keep], y[keep]
    ax.plot(x, y, **{"linewidth": 1.0, **line})
    ax.margins(x=0.005)


def peak_rows(found: Any) -> np.ndarray:
    """The row of each event's `peak`, which is a label that rows outside the event may share."""
    index, events = found.series.index, found.events[["start_row", "end_row", "peak"]]
    rows = [
        a + (index[a : b + 1] == peak).argmax() for a, b, peak in events.itertuples(index=False)
    ]
    return np.array(rows, dtype=int)


def is_outside(events: pd.DataFrame) -> np.ndarray:
    """Which events' values lay outside what would have passed. Only their ranges explain much."""
    return ((events["value"] < events["low"]) | (events["value"] > events["high"])).to_numpy(bool)


def to_runs(spans: ArrayLike, rows: int) -> np.ndarray:
    """First and last rows, from either those pairs or one flag a row."""
    given = np.asarray(spans)
    if given.size == 0 or (given.ndim == 2 and given.shape[1] == 2):
        return given.reshape(-1, 2).astype(int).clip(0, rows - 1)
    if given.size != rows:
        raise InputError(
            f"There are {given.size} labels for {rows} rows. "
            "Give one 0 or 1 a row, or a list of (first row, last row) pairs."
        )
    return find_runs(given.ravel() > 0)


def shade(
    ax: Axes,
    x: np.ndarray,
    runs: np.ndarray,
    label: str | None,
    role: str,
    band: tuple[float, float] = (0, 1),
) -> None:
    """Shade stretches of rows. The outline keeps a single row visible.

    `band` is the shading's bottom and height, as shares of the panel's height.
    """
    if not len(runs):
        return
    color, hatch = str(color_of(label, None, role)), _HATCHES.get(role)
    ax.broken_barh(
        list(zip(x[runs[:, 0]], x[runs[:, 1]] - x[runs[:, 0]], strict=True)),
        band,
        transform=ax.get_xaxis_transform(),
        facecolor=to_rgba(color, 0.08 if hatch else 0.28),
        edgecolor=to_rgba(color, 0.55),
        hatch=hatch,
        label=label,
        zorder=0.8,
    )


def draw_threshold(ax: Axes, x: np.ndarray, threshold: ArrayLike) -> None:
    """Draw a threshold: one number, or one a row."""
    level = np.broadcast_to(np.asarray(threshold, dtype=float), x.shape)
    draw_line(ax, x, level, color=ROLES["alarm"], linestyle="--", linewidth=1.3, label="threshold")


def legend_above(ax: Axes) -> None:
    """Put the legend over the panel's right corner, where it hides no data."""
    entries = len(ax.get_legend_handles_labels()[0])
    if entries:
        corner = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
        beside = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
        letters = len(ax.get_title("left") + "".join(ax.get_legend_handles_labels()[1]))
        fits = letters + 8 * entries < 115 * ax.get_position().width / 0.775
        ax.legend(**({"ncols": entries, **corner} if fits else beside))


def _named_lines(values: Any) -> dict[str | None, pd.Series]:
    if isinstance(values, Mapping):
        return {
            str(name): line if isinstance(line, pd.Series) else pd.Series(np.ravel(line))
            for name, line in values.items()
        }
    table = values if isinstance(values, pd.DataFrame | pd.Series) else np.asarray(values)
    frame = pd.DataFrame(table)
    if frame.shape[1] == 1:
        return {None: frame.iloc[:, 0]}
    return {literal(name): line for name, line in frame.items()}


def _draw_timeline(
    values: Any,
    spans: Any,
    threshold: Any,
    colors: Roles,
    ax: Axes,
    ylabel: str,
    axes: dict[str, Any],
) -> None:
    lines = _named_lines(values)
    index = next(iter(lines.values())).index
    x = time_axis(ax, index)
    for name, line in lines.items():
        # A bare array as long as the first line shares its time stamps.
        bare = line.index.equals(pd.RangeIndex(len(x)))
        color = color_of(name, colors, "score" if ylabel == "score" and len(lines) == 1 else None)
        dashes = "--" if color == ROLES["generated"] else "-"  # Its green is near the data's blue.
        places = x if bare else time_axis(ax, line.index)
        draw_line(ax, places, line, color=color, linestyle=dashes, label=name)
    if threshold is not None:
        draw_threshold(ax, x, threshold)
    if spans is not None:
        named = spans if isinstance(spans, Mapping) else {"anomaly": spans}
        for (name, stretches), role in zip(named.items(), cycle(_HATCHES)):
            shade(ax, x, to_runs(stretches, len(x)), name, (colors or {}).get(name, role))
    finish(ax, time_label(index), ylabel, axes)
    legend_above(ax)


@styled()
def series(
    values: Any, spans: Any = None, *, colors: Roles = None, ax: Axes | None = None, **axes: Any
) -> None:
    """Draw a series, with stretches shaded.

    Args:
        values: An array, Series or DataFrame, or a dict from names to lines.
        spans: Rows to shade as "anomaly": one 0 or 1 a row, or (first row, last row) pairs.
            A dict from names to such values gives each its own shading.
        colors: From the names of lines and shadings to their roles. Without it, the first
            shading is a fault and the second an alarm.
        ax: The panel to draw on; by default a new figure.
        **axes: Set on the panel, such as `title` and `ylabel`.

    Example:
        >>> series([0, 1, 0, 9, 0, 1], spans=[(3, 3)], title="One spike")
    """
    ax = ax or panel(height=_HEIGHT)
    if all(line.get_color() != ROLES["real"] for line in ax.lines):
        ax.set_prop_cycle(DATA_CYCLE)
    _draw_timeline(values, spans, None, colors, ax, "value", axes)


@styled()
def scores(
    values: Any,
    threshold: ArrayLike | None = None,
    spans: Any = None,
    *,
    colors: Roles = None,
    ax: Axes | None = None,
    **axes: Any,
) -> None:
    """Draw anomaly scores and their threshold (one number, or one a row). Else as `series`."""
    _draw_timeline(values, spans, threshold, colors, ax or panel(height=_HEIGHT), "score", axes)
