"""A lasting change is told once: what a channel has done for long enough becomes its normal."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from ganad_keras.alarms.rarity import SPAN
from ganad_keras.preparing.medians import running_median

RECENT = 4 * SPAN
_RAISE = 2


def standing_level(misses: np.ndarray, rows: int) -> np.ndarray:
    """Each channel's new baseline: about 0, until it has lain elsewhere for so many rows."""
    return running_median(misses, 2 * rows)


def nearer(misses: np.ndarray, others: np.ndarray) -> np.ndarray:
    """The smaller of each two misses, so a channel that comes back is normal at once."""
    return np.where(np.abs(others) < np.abs(misses), others, misses)


def allowance(
    strengths: np.ndarray, moved: np.ndarray, rows: int, recent: int = RECENT
) -> np.ndarray:
    """By how much a view's limit rises once its alarm has kept recurring for so many rows.

    An alarm that never lets up is of a misshapen signal, and stays, unless the level has `moved`.
    """
    raised = np.ones(strengths.shape, strengths.dtype)
    if len(busy := np.flatnonzero(np.sum(strengths > 1, axis=0) * recent >= rows)):
        own = strengths[:, busy]
        peaks = maximum_filter1d(own, recent, axis=0, mode="constant", origin=(recent - 1) // 2)
        usual_peak = running_median(peaks, 2 * rows)
        misshapen = (running_median(own, 2 * RECENT) > 1) & ~moved[:, busy]
        raised[:, busy] = np.where((usual_peak > 1) & ~misshapen, _RAISE * usual_peak, 1)
    return raised
