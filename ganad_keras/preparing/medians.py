"""Running medians, which a few wild rows do not move."""

import numpy as np
from scipy.ndimage import median_filter


def running_median(values: np.ndarray, width: int, ahead: int = 0) -> np.ndarray:
    """Each channel's median of the `width` rows that end `ahead` rows on; zeros lie past the ends.

    >>> running_median(np.c_[[5, 5, 5, 9, 5]], 3).ravel().tolist()
    [0, 5, 5, 5, 5]
    """
    padded = np.pad(values.T, [(0, 0), (width, width)])
    first = width - (width - 1) // 2 + ahead
    # SciPy's quick way is for one dimension only, and the zeros keep the channels apart.
    medians = median_filter(padded.ravel(), width, mode="constant").reshape(padded.shape)
    return medians[:, first : first + len(values)].T
