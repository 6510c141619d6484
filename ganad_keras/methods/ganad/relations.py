"""How unlikely a glimpse is, under a Gaussian. A glimpse is a few rows of all channels together."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ganad_keras.methods.ganad.views import moving_mean
from ganad_keras.methods.ganad.yardstick import yardstick

_POINTS, _MOST_NUMBERS = 8, 500
_LEAST_UNIT = 0.05
_FOLDS = 4
_ROWS_A_NUMBER = 10  # With fewer, the Gaussian would fit training far better than later rows.


@dataclass(frozen=True)
class Relations:
    """A Gaussian over glimpses, each averaged down to a few points.

    Attributes:
        mean: `(points, channels)`.
        whitening: Makes what is left of a glimpse uncorrelated.
        stick: The `yardstick` of its distances.
    """

    mean: np.ndarray
    whitening: np.ndarray
    stick: np.ndarray

    @classmethod
    def fit(
        cls, series: np.ndarray, starts: np.ndarray, rows: int, weights: np.ndarray, ridge: float
    ) -> Self:
        """From the glimpses of `rows` rows that begin at `starts`."""
        numbers = min(_MOST_NUMBERS, series.shape[1] // _ROWS_A_NUMBER)
        points = int(np.clip(numbers // len(series), 1, min(_POINTS, rows)))
        sample = np.stack([part[:, starts] for part in _points(series, rows, points)]).astype(float)
        # A quiet channel's small moves count for more, though not without limit.
        spread = series.std(axis=1, dtype=float)
        spread += mean_of_moving(spread) / 2 + 1e-3
        scale = np.tile(weights * mean_of_moving(spread) / spread, points)
        flat = sample.reshape(-1, len(starts)) * scale[:, None]

        def squares(judged: np.ndarray, learned: np.ndarray) -> np.ndarray:
            white = _whitening(learned, ridge) @ (judged - learned.mean(axis=1, keepdims=True))
            return np.square(white).reshape(points, len(series), -1).mean(axis=0)

        own, unseen = squares(flat, flat), []
        for fold in np.array_split(np.arange(len(starts)), min(_FOLDS, len(starts))):
            rest = np.delete(flat, fold, axis=1)
            unseen.append(squares(flat[:, fold], rest if rest.size else flat))
        sizes = np.hstack(unseen).mean(axis=1)
        sizes += mean_of_moving(sizes) / 2 + ridge / 100
        found = (np.sqrt((each / sizes[:, None]).mean(axis=0)) for each in (np.hstack(unseen), own))
        whitening = _whitening(flat, ridge) * scale / np.sqrt(np.tile(sizes, points))[:, None]
        return cls(
            sample.mean(axis=-1), whitening, yardstick(next(found), next(found), _LEAST_UNIT)
        )

    def misses(
        self, series: np.ndarray, rows: int, filled: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each glimpse's Mahalanobis distance, and each channel's share in it.

        `filled` is the part of each channel's cells that were filled in, which are no evidence.
        """
        centred = np.stack(_points(series, rows, len(self.mean))) - self.mean[..., None]
        white = self.whitening @ centred.reshape(self.mean.size, -1)
        if filled is not None:
            self._excuse(white, filled == 1)
        squares = np.square(white, out=white).reshape(centred.shape).mean(axis=0)
        if filled is not None:
            squares *= 1 - filled
        misses = np.sqrt(squares.mean(axis=0))
        shares = np.sqrt(squares / (squares.sum(axis=0) + 1e-30))
        return misses.astype("float32"), shares.astype("float32")

    def _excuse(self, white: np.ndarray, silent: np.ndarray) -> None:
        """Lets silent channels take whatever values suit the others, so that none is blamed."""
        broken = np.flatnonzero(silent.any(axis=0))
        patterns, kinds = np.unique(silent[:, broken].T, axis=0, return_inverse=True)
        for kind, pattern in enumerate(patterns):
            free = np.linalg.qr(self.whitening[:, np.tile(pattern, len(self.mean))]).Q
            chosen = broken[kinds.ravel() == kind]
            white[:, chosen] -= free @ (free.T @ white[:, chosen])


def _whitening(sample: np.ndarray, ridge: float) -> np.ndarray:
    """Turned back from the main axes, so that each number still belongs to its channel."""
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(sample, ddof=0)))
    return axes / np.sqrt(1 + variances.clip(0) / ridge) @ axes.T


def _points(series: np.ndarray, rows: int, points: int) -> list[np.ndarray]:
    """Each glimpse averaged down to `points` points."""
    pool, glimpses = -(-rows // points), series.shape[1] - rows + 1
    means = moving_mean(series, pool)
    return [
        means[:, first:][:, :glimpses] for first in np.linspace(0, rows - pool, points, dtype=int)
    ]


def mean_of_moving(sizes: np.ndarray) -> float:
    """A mean over channels that counts each by its size, so that idle ones do not lower it."""
    return float(sizes @ sizes / (sizes.sum() + 1e-30))
