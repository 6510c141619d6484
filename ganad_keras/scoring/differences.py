"""How far a reconstruction is from a series, row by row (TadGAN, section V-A).

Each function takes two arrays of `(rows,)` or `(rows, channels)` and returns one of that shape.
"""

import numpy as np
from numpy.typing import ArrayLike


def point_error(series: ArrayLike, rebuilt: ArrayLike) -> np.ndarray:
    """The absolute difference (equation 7)."""
    return np.abs(np.asarray(series, dtype=float) - np.asarray(rebuilt))


def area_error(series: ArrayLike, rebuilt: ArrayLike, reach: int = 5) -> np.ndarray:
    """The size of the mean signed difference over `reach` rows each way (equation 8).

    The integral uses the trapezoidal rule. Past the series' ends the difference counts as zero.

    >>> area_error([0, 1, -1, 0], [0, 0, 0, 0], reach=1).tolist()
    [0.25, 0.25, 0.25, 0.25]
    """
    near = _neighbours(np.asarray(series, dtype=float) - np.asarray(rebuilt), reach)
    return np.abs(sum(near) - (near[0] + near[-1]) / 2) / (2 * reach)


def dtw_error(series: ArrayLike, rebuilt: ArrayLike, reach: int = 5) -> np.ndarray:
    """The dynamic time warping distance over `reach` rows each way (equation 9).

    It is the root of the least sum of squared differences along a warping path, over the
    stretch's length. The paper divides by the path's length, which costs more to minimise.
    Past the series' ends both count as zero.
    """
    first = _neighbours(np.asarray(series, dtype=float), reach)
    second = _neighbours(np.asarray(rebuilt, dtype=float), reach)
    # The loops fill the warping table; each of its cells holds all rows at once.
    above: list[np.ndarray | float] = [0.0, *[np.inf] * len(second)]
    for a in first:
        line: list[np.ndarray | float] = [np.inf]
        for j, b in enumerate(second):
            line.append((a - b) ** 2 + np.minimum(np.minimum(above[j], above[j + 1]), line[j]))
        above = line
    return np.sqrt(above[-1]) / len(first)


def _neighbours(values: np.ndarray, reach: int) -> list[np.ndarray]:
    widths = [(reach, reach)] + [(0, 0)] * (values.ndim - 1)
    padded = np.pad(values, widths)
    return [padded[shift : shift + len(values)] for shift in range(2 * reach + 1)]
