"""One scale for every view, on which training's own rows and later ones can be compared."""

from collections.abc import Sequence

import numpy as np

from ganad_keras.scoring.recognising import window_keys
from ganad_keras.scoring.runs import flag_runs


def yardstick(unseen: np.ndarray, own: np.ndarray, least_unit: float) -> np.ndarray:
    """The usual distance and a unit, twice: `(2, 2, ..., 1)` from distances of `(..., windows)`.

    The usual distance is the median, and the unit is the way from there to the 95th percentile.
    Windows lie nearer to what was learned from them than later ones will. So the first pair is from
    distances that were measured without their help, and the second is for training's own rows.
    """
    usual, high = np.stack(
        [np.quantile(found, [0.5, 0.95], axis=-1, keepdims=True) for found in (unseen, own)], axis=1
    )
    return np.stack([usual, high - usual + least_unit], axis=1).astype("float32")


def measured(distances: np.ndarray, stick: np.ndarray, own: np.ndarray) -> np.ndarray:
    """Each row's distance as 0 up to the usual one, and about 1 at a high one."""
    usual, unit = np.where(own, stick[1], stick[0]) if own.any() else stick[0]
    return np.maximum((distances - usual) / unit, 0)


def signatures(recordings: Sequence[np.ndarray], rows: int) -> np.ndarray:
    """A hash of each block of `rows` rows, sorted.

    Blocks lie end to end: if they slid, each would give away the one row that it adds.
    """
    keys = (window_keys(values, rows) for values in recordings)
    return np.unique(np.concatenate([np.append(each[::rows], each[-1]) for each in keys]))


def own_rows(values: np.ndarray, known_blocks: np.ndarray, rows: int) -> np.ndarray:
    """Which rows lie in a block of training's."""
    keys = window_keys(values, rows)
    places = np.searchsorted(known_blocks, keys).clip(max=len(known_blocks) - 1)
    starts = np.flatnonzero(known_blocks[places] == keys)
    return flag_runs(np.column_stack([starts, starts + rows - 1]), len(values)).astype(bool)
