"""Columns that only count up or down: clocks, which say nothing, and meters, whose rate does."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ganad_keras.io.cells import is_time_name
from ganad_keras.io.times.finding import is_even
from ganad_keras.preparing.rows import Rows

_FEWEST_TICKS = 10


def is_counter(recordings: Sequence[np.ndarray]) -> bool:
    """Whether a column keeps rising and never falls, or the reverse, in every recording.

    >>> is_counter([np.arange(50) // 2]), is_counter([np.arange(50) % 7])
    (True, False)
    """
    steps = np.concatenate([np.diff(column[np.isfinite(column)]) for column in recordings])
    fewer, more = sorted([int(np.sum(steps > 0)), int(np.sum(steps < 0))])
    # A meter may roll over, and a clock be set back, but seldom.
    return bool(more >= _FEWEST_TICKS and fewer <= min(more // 1000, 2))


def is_meter(name: Any, recordings: Sequence[np.ndarray]) -> bool:
    """Whether a counter has a rate to watch: it is read in most rows, and its pace varies.

    >>> is_meter("kWh", [np.arange(50.0) ** 2]), is_meter("day", [np.arange(500) // 24])
    (True, False)
    """
    steps = np.concatenate([rises(column) for column in recordings])
    read = steps[np.isfinite(steps)]
    ticks = np.flatnonzero(read)
    if is_time_name(str(name)) or 2 * len(read) < len(steps) or len(ticks) < _FEWEST_TICKS:
        return False
    return not is_even(read[ticks[1:]] / np.diff(ticks))


def rises(readings: np.ndarray) -> np.ndarray:
    """Each reading less the one before it; NaN in the first row, and where either is missing."""
    readings = np.where(np.isfinite(readings), readings, np.nan)
    return np.diff(readings, axis=0, prepend=np.nan)


def with_rates(rows: Rows, meters: list[int], usual: np.ndarray | None = None) -> Rows:
    """The rows with each meter's rise for its reading. An unknown one is its channel's `usual`."""
    if not meters:
        return rows
    values, known = rows.values.copy(), rows.known.copy()
    steps = rises(np.where(known[:, meters], values[:, meters], np.nan))
    filling = pd.DataFrame(steps).median().fillna(0) if usual is None else usual[meters]
    known[:, meters] = np.isfinite(steps)
    values[:, meters] = np.where(known[:, meters], steps, filling)
    return rows._replace(values=values, known=known)
