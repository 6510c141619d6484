"""What in the training data is no reading of a sensor: wild values and switches."""

import numpy as np
import pandas as pd

from ganad_keras.scoring import find_runs, flag_runs

_MOST_WILD_SHARE = 0.1
_MOST_GLITCHES, _MOST_CODES = 12, 3
_BLOCKS = 10


def wild_cells(values: np.ndarray) -> np.ndarray:
    """Where a channel leaves all its other values far behind, as an error code or a glitch does.

    The wild values lie beyond an empty gap, at least twice as far from the centre as all the rest.
    The more often a channel goes there, the more likely that is a habit, so the further out they
    must lie: three times as far for each visit. Many visits count only if they repeat a code.

    >>> np.flatnonzero(wild_cells(np.c_[[*range(30), -9999, *range(30)]])).tolist()
    [30]
    """
    return np.column_stack([_wild(column) for column in values.T])


def _wild(column: np.ndarray) -> np.ndarray:
    if not (known := np.isfinite(column)).any():
        return known
    centre = np.quantile(column[known], [_MOST_WILD_SHARE, 1 - _MOST_WILD_SHARE]).mean()
    distances = np.where(known, np.abs(column - centre), 0)
    furthest = np.sort(distances[known])[-1 - int(_MOST_WILD_SHARE * known.sum()) :]
    # A channel that rests at one value has no range to judge by.
    for cut in np.flatnonzero((furthest[1:] > 2 * furthest[:-1]) & (furthest[:-1] > 0)):
        beyond = distances > furthest[cut]
        visits = np.count_nonzero(np.diff(beyond, prepend=False) & beyond)
        habit = visits > _MOST_GLITCHES and len(np.unique(column[beyond])) > _MOST_CODES
        if not habit and np.median(furthest[cut + 1 :]) > 3 * visits * furthest[cut]:
            return beyond
    return np.zeros(len(column), dtype=bool)


def is_stepwise(values: np.ndarray) -> np.ndarray:
    """Which channels are switches or small counts: those with two to five values."""
    return np.array([1 < len(pd.unique(column)) <= 5 for column in values.T])


def unusual_rows(scores: np.ndarray, window: int) -> np.ndarray:
    """The episodes that rise four times as high as the usual peak, and a window either side.

    The usual peak is the median of ten blocks' highest scores, which a few anomalies leave alone.
    """
    count = min(max(len(scores) // window, 3), _BLOCKS, len(scores))
    peak = np.median([block.max() for block in np.array_split(scores, count)])
    usual, runs = np.median(scores), find_runs(scores > peak)
    tops = np.array([scores[first : last + 1].max() for first, last in runs])
    # Few blocks say little of the usual peak.
    runs = runs[tops - usual > 4 * _BLOCKS / count * (peak - usual)]
    unusual = flag_runs(runs + np.array([-window, window]), len(scores)) > 0
    return unusual if unusual.mean() < 0.5 else np.zeros(len(scores), dtype=bool)
