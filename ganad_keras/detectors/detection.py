"""What `detect` returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ganad_keras.scoring import find_runs

_MOST_CHANNELS = 3


@dataclass(frozen=True, eq=False, repr=False)
class Detection:
    """The scores, alarms and events of one series.

    Attributes:
        series: The rows that were scored.
        scores: One a row; higher is more anomalous.
        threshold: One a row.
        flags: 1 for each row inside an event, else 0.
        events: In time order: `start`, `end` and `peak` as index labels, `start_row` and
            `end_row`, the top `score`, and the `channels` that drive it, strongest first.
            Both ends are inside the event.
        contributions: Each channel's error in each row, over its usual size in training.
        reconstruction: What the detector expected, in the series' units, if it makes one.
    """

    series: pd.DataFrame
    scores: np.ndarray
    threshold: np.ndarray
    flags: np.ndarray
    events: pd.DataFrame
    contributions: pd.DataFrame
    reconstruction: pd.DataFrame | None

    def plot(self, labels: Any = None) -> Any:
        """Draw the series, its reconstruction, the score and the events, with any true `labels`."""
        from ganad_keras.plots import plot_detection

        return plot_detection(self, labels=labels)

    def __repr__(self) -> str:
        return f"<Detection: {len(self.events)} events in {len(self.scores)} rows>"


def list_events(
    scores: np.ndarray,
    flags: np.ndarray,
    contributions: pd.DataFrame,
    misses: np.ndarray,
    blur: int,
) -> pd.DataFrame:
    """The events table.

    Args:
        scores: One a row.
        flags: One a row.
        contributions: Each channel's part in each row.
        misses: The sharpest error there is for each row, which places the peak.
        blur: How many rows windows and smoothing can move the top score from its cause.
    """
    runs, parts = find_runs(flags), contributions.to_numpy()
    tops, peaks, channels = [], [], []
    for first, last in runs:
        inside = scores[first : last + 1]
        top = first + int(inside.argmax())
        near = slice(max(top - blur, first), min(top + blur, last) + 1)
        tops.append(scores[top])
        peaks.append(near.start + int(misses[near].argmax()))
        strengths = np.sqrt(inside**2 @ np.square(parts[first : last + 1], dtype=float))
        order = np.argsort(-strengths, kind="stable")[:_MOST_CHANNELS]
        channels.append(
            tuple(contributions.columns[order[strengths[order] >= strengths.max() / 2]])
        )
    index = contributions.index
    columns = {
        "start": index[runs[:, 0]],
        "end": index[runs[:, 1]],
        "peak": index[np.array(peaks, dtype=int)],
        "start_row": runs[:, 0],
        "end_row": runs[:, 1],
        "score": np.array(tops, dtype=float),
        "channels": pd.Series(channels, dtype=object),
    }
    return pd.DataFrame(columns)
