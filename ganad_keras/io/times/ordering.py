"""Put rows in time order, and tell of repeats and gaps. Nothing is merged or resampled."""

import numpy as np
import pandas as pd

from ganad_keras.errors import counted, note

_GAP = 1.75  # usual steps: above any jitter, below one missing row
_MANY_REPEATS = (
    " If another column completes the time, name all its parts with time_column= or --time-column."
    " If one names a sensor, say so with sensor_column= or --sensor-column."
)


def time_order(index: pd.Index) -> np.ndarray | slice:
    """What to index the rows with, to have the oldest first."""
    order: np.ndarray | slice
    if index.is_monotonic_increasing:
        order = slice(None)
    elif index.is_monotonic_decreasing:
        note("The rows were newest first, so they were reversed.")
        order = slice(None, None, -1)
    else:
        back = np.flatnonzero(index[1:] < index[:-1])
        note(
            f"The time steps back at {counted(len(back), 'row')}, first to {index[back[0] + 1]}, "
            "so the rows were sorted by time. If they are several runs, name the column that tells "
            "them apart with run_column= or --run-column."
        )
        order = index.argsort(kind="stable")
    _note_spacing(index[order])
    return order


def _note_spacing(index: pd.Index) -> None:
    steps = np.diff(index.asi8 if isinstance(index, pd.DatetimeIndex) else index.to_numpy())
    repeats = np.flatnonzero(steps == 0)
    if len(repeats):
        note(
            f"Kept {counted(len(repeats), 'row')} with a repeated time, "
            f"first at {index[repeats[0]]}." + _MANY_REPEATS * (3 * len(repeats) > len(steps) > 10)
        )
    if len(repeats) < len(steps):
        gaps = steps > _GAP * np.median(steps[steps > 0])
        if gaps.any():
            longest = int(steps.argmax())
            note(
                f"The times have {counted(gaps.sum(), 'gap')}; the longest is from "
                f"{index[longest]} to {index[longest + 1]}. No rows were added."
            )
