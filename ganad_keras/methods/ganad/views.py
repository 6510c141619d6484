"""Three ways to describe a channel's windows, at several lengths.

A series is `(channels, rows)` here, and its windows' codes are `(numbers, channels, windows)`.
"""

from collections.abc import Iterator

import numpy as np

SHORTEST = 4
_POINTS = 16
_FLAT = 0.3  # A window that moves less than this is not blown up to the size of the others.
_BAND_WIDTHS = (1, 3, 5, 9, 17, 33)
_HUSH = 1e-4  # Added before a root is taken, whose slope at zero is endless.
_LEVEL = 0.1  # Levels drift more than anything else does, so they count for little.


def lengths(window: int) -> list[int]:
    """From a few rows up to the whole window.

    >>> lengths(256), lengths(64)
    ([4, 16, 64, 128, 256], [4, 16, 32, 64])
    """
    return sorted({max(window // part, SHORTEST) for part in (1, 2, 4, 16, 64)})


def describe(series: np.ndarray, window: int) -> Iterator[tuple[str, int, np.ndarray]]:
    """Each view's name, length and codes. No code draws on more than `window` rows."""
    sizes = band_sizes(series, window)
    longest_mean = window - (series.shape[-1] - sizes.shape[-1])
    for length in lengths(window):
        yield "shape", length, shape(series, length)
        yield "extremes", length, extremes(series, length)
        # A loud band varies more than a quiet one, and without the root would drown it.
        yield "bands", length, np.sqrt(moving_mean(sizes, min(length, longest_mean)) + _HUSH)


def shape(series: np.ndarray, length: int) -> np.ndarray:
    """Each window averaged down to a few points, less their mean and over their spread."""
    pool, windows = -(-length // _POINTS), series.shape[-1] - length + 1
    means = moving_mean(series, pool)
    firsts = np.linspace(0, length - pool, min(length, _POINTS)).round().astype(int)
    points = np.stack([means[:, first : first + windows] for first in firsts])
    points -= points.mean(axis=0)
    points /= size(points) + _FLAT
    return points


def extremes(series: np.ndarray, length: int) -> np.ndarray:
    """Each window's deviation and range, its mean and largest step, and its level."""
    exact, steps = series.astype(float), np.abs(np.diff(series))
    level = moving_mean(exact, length)
    sizes = [
        np.sqrt((moving_mean(exact**2, length) - level**2).clip(0)),
        moving(np.maximum, series, length) - moving(np.minimum, series, length),
        moving_mean(steps, length - 1),
        moving(np.maximum, steps, length - 1),
    ]
    return np.stack([*(np.sqrt(one + _HUSH) for one in sizes), _LEVEL * level], dtype="float32")


def band_sizes(series: np.ndarray, window: int) -> np.ndarray:
    """How far it swings at each speed. A band is the difference of two moving averages."""
    widths = [width for width in _BAND_WIDTHS if width <= window // 2 + 1]
    rows = series.shape[-1] - widths[-1] + 1
    means = [moving_mean(series, w)[:, (widths[-1] - w) // 2 :][:, :rows] for w in widths]
    return np.abs(np.diff(means, axis=0))


def size(codes: np.ndarray) -> np.ndarray:
    """The root mean square of each code."""
    return np.sqrt(np.square(codes).mean(axis=0))


def moving(join: np.ufunc, values: np.ndarray, length: int) -> np.ndarray:
    """The sum, maximum or minimum of each run of `length` along the last axis.

    Runs are doubled, not slid, so each result rounds alike wherever the series was cut.

    >>> moving(np.add, np.arange(6), 3).tolist()
    [3, 6, 9, 12]
    """
    if length == 1:
        return values
    half = length // 2
    halves = moving(join, values, half)
    doubled = join(halves[..., :-half], halves[..., half:])
    return join(doubled[..., :-1], values[..., 2 * half :]) if length % 2 else doubled


def moving_mean(values: np.ndarray, length: int) -> np.ndarray:
    return moving(np.add, values, length) / length


def on_rows(curves: np.ndarray, rows: int, width: int) -> np.ndarray:
    """A value for each window becomes one for each row: the mean of the `width` round it."""
    more = rows - curves.shape[-1] + width - 1
    first, last = curves[..., :1].repeat(more // 2, -1), curves[..., -1:].repeat(-(-more // 2), -1)
    return moving_mean(np.concatenate([first, curves, last], axis=-1), width)
