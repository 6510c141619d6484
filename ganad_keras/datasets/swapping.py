"""MARU-GAN's test: anomalies in which every row is normal and only the order is wrong."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ganad_keras.datasets.checks import copy_values
from ganad_keras.errors import InputError, check_count


def swap_windows(
    series: pd.DataFrame | ArrayLike, window: int = 12, share: float = 0.2, seed: int = 0
) -> tuple[np.ndarray, np.ndarray]:
    """Cut normal data into windows that do not overlap, and shuffle rows among some of them.

    Rows move whole, with all their channels. Rows after the last full window are left out.
    Score each window alone, with a detector's `score_windows`.

    Args:
        series: Normal data that the detector has not been trained on.
        window: Rows in a window.
        share: The share of the windows whose rows are pooled and dealt out again.
        seed: Seeds the choice and the shuffle.

    Returns:
        Windows of `(n, window, channels)`, and for each a label: 1 if it was shuffled.

    >>> windows, labels = swap_windows(np.arange(600))
    >>> windows.shape, int(labels.sum())
    ((50, 12, 1), 10)
    """
    values = copy_values(series)
    check_count("window", window, 2)
    if not 0 < share < 1:
        raise InputError(f"share must lie between 0 and 1, not {share!r}.")
    count = len(values) // window
    swapped = round(share * count)
    if not 2 <= swapped < count:
        raise InputError(
            f"{len(values)} rows give {count} windows of {window}, and {swapped} to shuffle. "
            "At least two must be shuffled and one left: give more rows or another share."
        )
    windows = values[: count * window].reshape(count, window, -1)
    random = np.random.default_rng(seed)
    chosen = random.choice(count, swapped, replace=False)
    pool = random.permutation(np.concatenate(windows[chosen]))
    windows[chosen] = pool.reshape(swapped, window, -1)
    return windows, np.isin(np.arange(count), chosen).astype(int)
