"""From each channel's errors to one smooth curve."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.sample import Sample
from ganad_keras.scoring.settings import CurveSettings
from ganad_keras.scoring.smoothing import moving_average
from ganad_keras.scoring.windows import coverage


def smooth(values: np.ndarray, usual: float, width: int, ahead: int | None = None) -> np.ndarray:
    """A moving average, centred unless that would look more than `ahead` rows on.

    Past the ends it sees the `usual` value, so they are no noisier.
    """
    first = width - (0 if ahead is None else max(width // 2 - ahead, 0))
    return moving_average(np.pad(values, width, constant_values=usual), width)[first:][
        : len(values)
    ]


def usual_sizes(errors: np.ndarray, floor: float) -> np.ndarray:
    """Each channel's usual error. The floor stops a nearly perfect one from ruling the score."""
    sizes = np.sqrt(np.mean(np.square(errors, dtype=float), axis=0))
    return sizes + floor * sizes.mean() + 1e-6


@dataclass(frozen=True)
class Curve:
    """One kind of error, joined over the channels and smoothed."""

    kind: str
    sizes: np.ndarray | None = None
    centre: np.ndarray | None = None  # These two are for the Mahalanobis distance.
    whitening: np.ndarray | None = None
    usual: float = 0.0
    long_mean: float = 0.0
    long_gain: float = 1.0

    @classmethod
    def fit(cls, kind: str, sample: Sample, settings: CurveSettings) -> Self:
        errors = sample[kind].rows
        # A switch is rebuilt perfectly until it moves, so its worst errors are the usual ones.
        least = errors.max(axis=0) / 2 * sample.stepwise
        widening = sample.widening if settings.leeway else 1.0
        curve = cls(kind, np.maximum(usual_sizes(errors, settings.error_floor), least) * widening)
        if settings.channel_join == "mahalanobis":
            vectors = sample.map(curve._vectors).rows
            covariance = np.atleast_2d(np.cov(vectors, rowvar=False, ddof=0))
            covariance += np.diag(np.diag(covariance) * (np.square(widening) - 1))
            variances, axes = np.linalg.eigh(covariance)
            axes = axes / np.sqrt(np.maximum(variances, 0) + settings.error_floor**2 + 1e-12)
            curve = replace(curve, centre=vectors.mean(axis=0, dtype=float), whitening=axes)
        curve = replace(curve, usual=float(np.median(sample.map(curve._joined, settings).rows)))
        widths = int(settings.smoothing), settings.long_smoothing
        short, long = (sample.map(curve.averaged, settings, width).rows for width in widths)
        # Averaging shrinks the spread, by the root of the width at most; the gain restores it.
        gain = np.clip(short.std() / max(long.std(), 1e-12), 1, np.sqrt(max(widths) / widths[0]))
        return replace(curve, long_mean=float(long.mean()), long_gain=float(gain))

    def __call__(self, evidence: Evidence, settings: CurveSettings) -> np.ndarray:
        """With two widths of smoothing, whichever is more unusual counts."""
        error = self._faded(evidence, settings)
        short = smooth(error, self.usual, int(settings.smoothing), settings.smoothing_ahead)
        if settings.long_smoothing <= int(settings.smoothing):
            return short
        long = smooth(error, self.usual, settings.long_smoothing, settings.smoothing_ahead)
        return np.maximum(short, self.long_mean + self.long_gain * (long - self.long_mean))

    def averaged(self, evidence: Evidence, settings: CurveSettings, width: int) -> np.ndarray:
        return smooth(self._faded(evidence, settings), self.usual, width, settings.smoothing_ahead)

    def _faded(self, evidence: Evidence, settings: CurveSettings) -> np.ndarray:
        error = self._joined(evidence, settings)
        if settings.fade_ends:
            # Rows near an end are rebuilt from few windows, and less well: shrink their excess.
            held = coverage(len(error), settings.length)
            trust = settings.end_share + (1 - settings.end_share) * held
            error = self.usual + (error - self.usual) * trust
        return error

    def _joined(self, evidence: Evidence, settings: CurveSettings) -> np.ndarray:
        errors = evidence[self.kind]
        if settings.channel_join == "sum":
            return errors.sum(axis=1, dtype=float)
        if settings.channel_join == "mean":
            return errors.mean(axis=1, dtype=float)
        if settings.channel_join == "scaled":
            weights = np.asarray(self.sizes, float) ** -2 / errors.shape[1]
            return np.sqrt(np.einsum("ij,ij,j->i", errors, errors, weights))
        if settings.channel_join == "largest":
            return (errors / self.sizes).max(axis=1)
        return np.linalg.norm((self._vectors(evidence) - self.centre) @ self.whitening, axis=1)

    def _vectors(self, evidence: Evidence) -> np.ndarray:
        signed = self.kind == "error" and "residual" in evidence
        return evidence["residual" if signed else self.kind]
