"""From strengths to flags."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from ganad_keras.scoring.runs import find_runs, flag_runs


def held(strengths: np.ndarray, weak: float, rows: int) -> np.ndarray:
    """The cells past their limit, and for up to so many rows the `weak` ones that follow unbroken.

    >>> held(np.c_[[0.9, 2, 0.9, 0.1, 0.9]], 0.5, 9).ravel().tolist()
    [False, True, True, False, False]
    """
    flags = strengths > 1
    for channel in np.flatnonzero(flags.any(axis=0)):
        places = np.arange(len(flags))
        on, off = (
            np.maximum.accumulate(np.where(marked, places, -1))
            for marked in (flags[:, channel], strengths[:, channel] <= weak)
        )
        flags[:, channel] = (on > off) & (places - on <= rows)
    return flags


def padded(flags: np.ndarray, rows: int) -> np.ndarray:
    return maximum_filter1d(flags, 2 * rows + 1, mode="constant")


def merged(flags: np.ndarray, gap: int) -> np.ndarray:
    """With the rows between two alarms flagged, if there are at most `gap` of them."""
    runs = find_runs(flags)
    gaps = np.column_stack([runs[:-1, 1], runs[1:, 0]])
    return flag_runs(np.concatenate([runs, gaps[gaps[:, 1] - gaps[:, 0] - 1 <= gap]]), len(flags))
