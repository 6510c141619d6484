"""Hashes by which training's own windows are known again."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


def window_keys(values: np.ndarray, length: int) -> np.ndarray:
    """Whole-number hashes, which unlike sums of floats are the same in any batch."""
    cells = _mixed(values.astype("float32").view("uint32").astype("uint64"))
    rows = _mixed(cells @ _weights(values.shape[1]))
    return sliding_window_view(rows, length) @ _weights(length)


def _weights(count: int) -> np.ndarray:
    return _mixed(np.arange(1, count + 1, dtype="uint64")) | np.uint64(1)


def _mixed(numbers: np.ndarray) -> np.ndarray:
    """SplitMix64's finaliser. Saved files hold its output, so it is not left to a library."""
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        numbers = (numbers ^ (numbers >> np.uint64(shift))) * np.uint64(factor)
    return numbers ^ (numbers >> np.uint64(31))
