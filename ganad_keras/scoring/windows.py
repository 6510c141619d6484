"""From rows to overlapping windows, and from windows back to rows."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from ganad_keras.errors import InputError

_GRID_STEP = 0.25  # In bandwidths.
_GRID = np.arange(-10, 10 + _GRID_STEP, _GRID_STEP)
_KERNEL = np.exp(-0.5 * (_GRID[:, None] - _GRID) ** 2)


def sliding_windows(series: ArrayLike, window: int) -> np.ndarray:
    """Every run of `window` rows, as a read-only view of `(windows, window, channels)`.

    >>> sliding_windows([1, 2, 3, 4], 3)[..., 0].tolist()
    [[1, 2, 3], [2, 3, 4]]
    """
    values = np.asarray(series)
    if len(values) < window:
        raise InputError(f"The series has {len(values)} rows, and a window needs {window}.")
    return sliding_window_view(values.reshape(len(values), -1), window, axis=0).swapaxes(1, 2)


def median_over_windows(windows: ArrayLike) -> np.ndarray:
    """For each row, the median of what the windows that hold it say: `(rows, channels)`.

    >>> median_over_windows([[[1], [2]], [[4], [6]]])[:, 0].tolist()
    [1.0, 3.0, 6.0]
    """
    values = np.asarray(windows)
    count, window, channels = values.shape
    by_row = np.full((count + window - 1, channels, window), np.inf, np.result_type(values, "f4"))
    for place in range(window):
        by_row[place : place + count, :, place] = values[:, place]
    by_row.sort(axis=-1)
    rows = np.arange(len(by_row))
    held = np.minimum(np.minimum(rows, rows[::-1]) + 1, min(count, window))
    return (by_row[rows, :, (held - 1) // 2] + by_row[rows, :, held // 2]) / 2


def mean_over_windows(parts: np.ndarray, window: int) -> np.ndarray:
    """For each row, the mean of what the windows that hold it say.

    `parts` is `(windows, places, channels)`, where the places are spread evenly over a window.
    """
    count, places, channels = parts.shape
    total = np.zeros((count + window - 1, channels))
    for place in range(window):
        total[place : place + count] += parts[:, place * places // window]
    return total / np.minimum(coverage(len(total), window) * window, count)[:, None]


def coverage(rows: int, window: int) -> np.ndarray:
    """For each row, the share of a full count of windows that hold it: under 1 near the ends."""
    places = np.arange(rows)
    return np.minimum((np.minimum(places, places[::-1]) + 1) / window, 1)


def centre_on_rows(values: ArrayLike, window: int) -> np.ndarray:
    """Give each window's value to its middle row; rows near an end take the nearest window's.

    >>> centre_on_rows([5, 7], 3).tolist()
    [5, 5, 7, 7]
    """
    array = np.asarray(values)
    return array[np.clip(np.arange(len(array) + window - 1) - window // 2, 0, len(array) - 1)]


def density_peak(values: ArrayLike, window: int) -> np.ndarray:
    """For each row, the most typical of the values of the windows that hold it.

    That is the place of the peak of their Gaussian kernel density, with Scott's bandwidth
    (TadGAN, section V-B). The density is taken on a grid, good to a small part of a bandwidth.

    Args:
        values: One number a window, such as the critic's.
        window: Rows in a window.
    """
    flat = np.asarray(values, dtype=float).ravel()
    held = sliding_window_view(np.pad(np.ones_like(flat), window - 1), window)
    near = sliding_window_view(np.pad(flat, window - 1), window)
    # Small blocks stay in the processor's cache.
    blocks = [slice(start, start + 256) for start in range(0, len(near), 256)]
    return np.concatenate([_peaks(near[block], held[block]) for block in blocks])


def _peaks(values: np.ndarray, held: np.ndarray) -> np.ndarray:
    rows, size = len(values), len(_GRID)
    count = held.sum(axis=1)
    mean = values.sum(axis=1) / count
    offsets = (values - mean[:, None]) * held
    bandwidth = np.sqrt(np.einsum("ij,ij->i", offsets, offsets) / np.maximum(count - 1, 1))
    bandwidth *= count**-0.2
    places = offsets / np.maximum(bandwidth * _GRID_STEP, 1e-300)[:, None] + size // 2
    places = np.clip(places, 0, size - 1.001)
    cells = places.astype(int)
    upper = ((places - cells) * held).ravel()
    cells = (cells + size * np.arange(rows)[:, None]).ravel()
    mass = np.bincount(cells, held.ravel() - upper, rows * size)
    mass += np.bincount(cells + 1, upper, rows * size)
    density = mass.reshape(rows, size) @ _KERNEL
    # Two values give two equal peaks; the tilt picks the lower, where rounding would pick either.
    top = (density * (1 - 1e-7 * _GRID))[:, 1:-1].argmax(axis=1) + 1
    left, middle, right = (density[np.arange(rows), top + shift] for shift in (-1, 0, 1))
    nudge = 0.5 * (left - right) / np.minimum(left - 2 * middle + right, -1e-12)
    return mean + bandwidth * (_GRID[top] + _GRID_STEP * np.clip(nudge, -1, 1))
