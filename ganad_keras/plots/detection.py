"""The picture of a detection: the signal, what was expected, the score and the events."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ganad_keras.plots.figures import panels
from ganad_keras.plots.style import ROLES, literal, styled
from ganad_keras.plots.timelines import (
    draw_line,
    draw_threshold,
    is_outside,
    peak_rows,
    shade,
    time_axis,
    time_label,
    to_runs,
)

_MOST_CHANNELS = 4
_STRIP = 0.08  # of a panel's height


@styled()
def plot_detection(found: Any, labels: ArrayLike | None = None) -> Figure:
    """Draw what a detector found.

    Each channel has a panel with what was expected, and any reconstruction. Where a peak lay
    outside what would have passed, a bar spans that range. The last panel has the score and its
    threshold. Of more than four channels, those that drive the events are shown.

    Args:
        found: The result of a detector's `detect`.
        labels: The true anomalies, if known: one 0 or 1 a row.

    Returns:
        The figure. A notebook shows it; elsewhere call its `savefig`, or `plt.show()`.
    """
    frame, events = found.series, found.events
    truth = to_runs([] if labels is None else labels, len(frame))
    runs = events[["start_row", "end_row"]].to_numpy(dtype=int)
    shown = _channels_to_show(found)
    axes = panels([""] * (len(shown) + 1), height=2.2 if len(shown) == 1 else 1.5, width=10)
    x = time_axis(axes[-1], frame.index)
    peaks = events.assign(x=x[peak_rows(found)]).loc[is_outside(events)]

    for ax, channel in zip(axes, shown, strict=False):
        # Under the signal, which it follows closely wherever all is well.
        expected = found.expected.iloc[:, channel]
        draw_line(ax, x, expected, color=ROLES["control"], label="expected", zorder=1.9)
        draw_line(ax, x, frame.iloc[:, channel], color=ROLES["real"], label="signal")
        if found.reconstruction is not None:
            rebuilt = found.reconstruction.iloc[:, channel]
            draw_line(
                ax, x, rebuilt, color=ROLES["generated"], linestyle="--", label="reconstruction"
            )
        led = [list(names[:1]) == [frame.columns[channel]] for names in peaks["channels"]]
        if len(own := peaks.loc[led]):
            look: Any = {"color": ROLES["control"], "linewidth": 4, "alpha": 0.6}
            ax.vlines(own.x, own.low, own.high, label="would have passed", **look)
        ax.set_ylabel(literal(textwrap.fill(str(frame.columns[channel]), 16, max_lines=3)))
    draw_line(axes[-1], x, found.scores, color=ROLES["score"], label="score")
    draw_threshold(axes[-1], x, found.threshold)
    axes[-1].set(xlabel=time_label(frame.index), ylabel="score")
    for ax in axes[:-1]:
        # Strips along the edges: shading would hide the reconstruction just where it matters.
        ax.margins(y=1.5 * _STRIP)
        shade(ax, x, runs, None, "alarm", band=(1 - _STRIP, _STRIP))
        shade(ax, x, truth, None, "fault", band=(0, _STRIP))
    shade(axes[-1], x, runs, "event found", "alarm")
    shade(axes[-1], x, truth, "true event", "fault")
    if frame.shape[1] > 1:
        _name_channels(axes[-1], x, events)

    title = f"{len(runs) or 'No'} event{'' if len(runs) == 1 else 's'} found"
    if len(shown) < frame.shape[1]:
        title += f" (showing {len(shown)} of {frame.shape[1]} channels)"
    axes[0].set_title(title)
    entries = {
        label: handle
        for ax in axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    figure: Any = axes[0].figure
    across = len(entries) if len(entries) <= 6 else 4
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=across)
    figure.align_ylabels()
    return figure


def _channels_to_show(found: Any) -> list[int]:
    """Positions of each event's main channel, strongest event first; then of the runners-up."""
    names = [str(name) for name in found.series.columns]
    if len(names) <= _MOST_CHANNELS:
        return list(range(len(names)))
    blamed = found.events.sort_values("score", ascending=False)["channels"]
    ranked = [
        names.index(str(channels[place]))
        for place in range(_MOST_CHANNELS)
        for channels in blamed
        if place < len(channels)
    ]
    if not ranked and found.contributions is not None:
        ranked = np.argsort(-found.contributions.max().to_numpy(), kind="stable").tolist()
    return sorted(list(dict.fromkeys(ranked or range(len(names))))[:_MOST_CHANNELS])


def _name_channels(ax: Axes, x: np.ndarray, events: pd.DataFrame) -> None:
    """Write each event's channels above it; where names would collide, the stronger event wins."""
    extent = np.ptp(x) or 1.0
    taken: list[tuple[float, float]] = []
    for event in events.nlargest(50, "score").itertuples() if len(events) else ():
        names = [textwrap.fill(str(name), 24, max_lines=1) for name in event.channels[:2]]
        if not names:
            continue
        half = 0.004 * extent * (max(map(len, names)) + 2)
        middle = (x[event.start_row] + x[event.end_row]) / 2
        middle = np.clip(middle, x.min() + half, x.max() - half)
        if all(abs(middle - other) > half + reach for other, reach in taken):
            taken.append((middle, half))
            text = literal("\n".join(names))
            place = ax.get_xaxis_transform()
            ax.text(middle, 1.02, text, transform=place, ha="center", va="bottom", fontsize=8)
