"""Joining channels, and joining a reconstruction error with a critic's opinion."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import find_peaks

from ganad_keras.errors import unknown


@dataclass
class Statistics:
    """Named statistics, each worked out the first time it is asked for and then kept.

    One scoring function thus serves both uses: given those of `fit`, it judges a series by the
    training data, and given empty ones, it adapts to the series itself.
    """

    values: dict[str, np.ndarray] = field(default_factory=dict)
    prefix: str = ""

    def keep(self, name: str, compute: Callable[[], Any]) -> np.ndarray:
        if self.prefix + name not in self.values:
            self.values[self.prefix + name] = np.asarray(compute(), dtype=float)
        return self.values[self.prefix + name]

    def within(self, name: str) -> "Statistics":
        """A part of the same store, with names of its own."""
        return Statistics(self.values, f"{self.prefix}{name}.")


def join_scores(
    error: ArrayLike,
    critic: ArrayLike,
    combine: Literal["error", "critic", "sum", "product"] = "product",
    alpha: float = 0.5,
    statistics: Statistics | None = None,
) -> np.ndarray:
    """TadGAN's score from the z-scores of the error and of the critic (equations 10 and 11).

    As in Orion, the critic's z-score is its distance either way from the mean of its middle half.
    Alone or in a sum, the error's is shifted so that no error scores zero. In a product it is cut
    off at zero and both get 1 added, again as in Orion: two negative z-scores would multiply to
    an alarm.

    Args:
        error: The reconstruction error of each row.
        critic: The critic's value for each row.
        combine: Which of the two to use, or how to join them.
        alpha: The error's share of a sum.
        statistics: Means and deviations to use, in place of those of these rows.

    >>> join_scores([0, 0, 0, 0, 5], [1, 1, 1, 1, -4]).round(2).tolist()
    [1.0, 1.0, 1.0, 1.0, 10.5]
    """
    known = Statistics() if statistics is None else statistics
    errors, opinions = np.asarray(error, dtype=float), np.asarray(critic, dtype=float)
    mean, spread = known.keep("error", lambda: (errors.mean(), errors.std()))
    z_error, cut_off = errors / max(spread, 1e-6), np.maximum(errors - mean, 0) / max(spread, 1e-6)
    mean, spread = known.keep("critic", lambda: (_middle_mean(opinions), opinions.std()))
    z_critic = np.abs(opinions - mean) / max(spread, 1e-6)
    joined = {
        "error": z_error,
        "critic": z_critic,
        "sum": alpha * z_error + (1 - alpha) * z_critic,
        "product": (1 + cut_off) * (1 + z_critic),
    }
    if combine not in joined:
        raise unknown("way to combine", combine, joined)
    return joined[combine]


def _middle_mean(values: np.ndarray) -> float:
    quarter = len(values) // 4
    return float(np.sort(values)[quarter : len(values) - quarter].mean())


def most_unusual(
    curves: Sequence[np.ndarray], spread: Callable[[np.ndarray], Any], kept: Statistics
) -> np.ndarray:
    """Row by row, the highest curve, once each has the first one's median and spread in training.

    >>> most_unusual([np.array([1, 1, 3]), np.array([30, 10, 10])], np.ptp, Statistics()).tolist()
    [3.0, 1.0, 3.0]
    """
    first, *others = curves
    if not others:
        return first
    usual = kept.keep("curves", lambda: [(np.median(curve), spread(curve)) for curve in curves])
    (level, unit), *own = usual
    highest = first
    for curve, (middle, size) in zip(others, own, strict=True):
        # A curve that never moved in training has no scale to compare by.
        if size > 1e-9:
            highest = np.maximum(highest, level + (curve - middle) * unit / size)
    return highest


def confidence(errors: ArrayLike) -> float:
    """TSI-GAN's weight for an image's error: 1, plus how far its top peak is above its second.

    One peak alone gives 2, and none gives 1.

    >>> confidence([0, 4, 0, 3, 0])
    1.25
    """
    values = np.asarray(errors, dtype=float)
    first, second = np.sort(np.append(values[find_peaks(values)[0]], [0, 0]))[:-3:-1]
    return float(1 + (first - second) / first) if first > 0 else 1.0


def mahalanobis(vectors: np.ndarray, ridge: float, statistics: Statistics) -> np.ndarray:
    """Each row's distance from the mean, by the covariance plus `ridge` on its diagonal."""

    def whitening() -> np.ndarray:
        variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(vectors, rowvar=False, ddof=0)))
        return axes / np.sqrt(np.maximum(variances, 0) + ridge)

    centred = vectors - statistics.keep("centre", lambda: vectors.mean(axis=0, dtype=float))
    return np.linalg.norm(centred @ statistics.keep("whitening", whitening), axis=1)
