"""Smoothing scores along time."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import uniform_filter1d


def moving_average(values: ArrayLike, width: int) -> np.ndarray:
    """The centred mean of `width` rows, with the series mirrored at its ends.

    >>> moving_average([0, 0, 3, 0, 0], 3).tolist()
    [0.0, 1.0, 1.0, 1.0, 0.0]
    """
    array = np.asarray(values, dtype=float)
    return uniform_filter1d(array, width, axis=0, mode="reflect") if width > 1 else array


def hodrick_prescott(values: ArrayLike, strength: float = 1600.0) -> np.ndarray:
    """The trend of the Hodrick-Prescott filter (TSI-GAN, equation 11), where `strength` is λ."""
    from statsmodels.tsa.filters.hp_filter import hpfilter

    array = np.asarray(values, dtype=float)
    if len(array) < 3 or not strength:
        return array
    # In overlapping blocks: one solve over a million rows would take over a gigabyte.
    margin, size, parts = hodrick_prescott_reach(strength), 100_000, []
    for start in range(0, len(array), size):
        first = max(start - margin, 0)
        trend = hpfilter(array[first : start + size + margin], strength)[1]
        parts.append(trend[start - first :][:size])
    return np.concatenate(parts)


def hodrick_prescott_reach(strength: float) -> int:
    """Rows beyond which a value's weight in the trend is under a ten-millionth."""
    return int(24 * strength**0.25)
