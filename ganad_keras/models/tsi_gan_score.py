"""TSI-GAN's score: equations 11 and 12 of its paper, and our views and long smoothing."""

from dataclasses import dataclass, replace
from typing import ClassVar, Literal, Self

import numpy as np
from scipy.ndimage import correlate1d
from scipy.signal import unit_impulse

from ganad_keras.models.cycle import CycleScoring
from ganad_keras.scoring import confidence, hodrick_prescott
from ganad_keras.scoring.curves import Curve, smooth
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.joining import most_unusual
from ganad_keras.scoring.sample import Sample
from ganad_keras.scoring.scores import Score
from ganad_keras.scoring.smoothing import hodrick_prescott_reach
from ganad_keras.validation import (
    Count,
    Number,
)

IMAGES = ("angular", "recurrence")
_FEWEST_ZOOMED_ROWS = 8


def views(window: int, zoom: int) -> dict[str, slice]:
    """The rows of a window that are pictured, by the prefix of their evidence's names."""
    rows = max(window // zoom, _FEWEST_ZOOMED_ROWS)
    start = (window - rows) // 2
    zoomed = {"zoomed_": slice(start, start + rows)} if start > 0 else {}
    return {"": slice(0, window), **zoomed}


@dataclass(frozen=True, kw_only=True)
class TSIGANScoring(CycleScoring):
    hp_lambda: Number = 1600.0
    image_weights: Literal["printed", "authors"] = "printed"
    sharpen: bool = False
    zoom: Count = 1  # The preset's.

    # A row's error is a mean of few zoomed views, and noisier than a median of whole windows.
    widest_automatic_stride: ClassVar = 3

    def resolved(self, values: np.ndarray) -> Self:
        """Also holds the long smoothing to a tenth of the rows, or one fault would fill them."""
        chosen = super().resolved(values)
        widest = min(self.long_smoothing_windows, 0.1 * len(values) / chosen.length)
        return chosen.override(long_smoothing_windows=widest)

    @property
    def widest_stride(self) -> int:
        """Also leaves no row between the zoomed views of two windows."""
        rows = min(view.stop - view.start for view in views(self.length, self.zoom).values())
        return min(super().widest_stride, (rows + 1) // 2)


@dataclass(frozen=True)
class TSIGANScore(Score[TSIGANScoring]):
    """Of each view of a window, the two `images`' errors, each weighted by its confidence."""

    images: list[Curve]
    confidences: np.ndarray
    lows: np.ndarray
    usual: np.ndarray
    scales: np.ndarray

    fits_every_window = True

    @classmethod
    def fit(cls, sample: Sample, settings: TSIGANScoring) -> Self:
        kinds = [view + image for view in views(settings.length, settings.zoom) for image in IMAGES]
        score = cls([Curve.fit(kind, sample, settings) for kind in kinds], *np.empty((4, 0)))
        errors = sample.map(score._errors, settings)
        trends = errors.map(_trends, settings)
        score = score._weighted(errors.rows, trends.rows, settings)
        score = replace(score, usual=np.median(trends.map(score._views).rows, axis=0))
        curves = errors.map(score._curves, settings).rows.T
        return replace(score, scales=np.array([(np.median(c), _headroom(c)) for c in curves]))

    def __call__(self, evidence: Evidence, settings: TSIGANScoring) -> np.ndarray:
        """Of several views and smoothings, the most unusual counts."""
        curves = self._curves(self._errors(evidence, settings), settings)
        return most_unusual(list(curves.T), self.scales)

    def adapted(self, evidence: Evidence, settings: TSIGANScoring) -> Self:
        if not settings.adaptive_scores:
            return self
        errors = self._errors(evidence, settings)
        return self._weighted(errors, _trends(errors, settings), settings)

    def _weighted(self, errors: np.ndarray, trends: np.ndarray, settings: TSIGANScoring) -> Self:
        """Algorithm 2, line 9. The authors' code scales errors to [0, 10], and adds no 1."""
        authors = settings.image_weights == "authors"
        lows = errors.min(axis=0) * authors
        weights = np.apply_along_axis(confidence, 0, trends - lows)
        if authors:
            # With a floor, since two equal peaks in training would leave every later score at 0.
            weights = np.maximum(weights - 1, 1e-3) * 10 / np.maximum(np.ptp(errors, axis=0), 1e-6)
        return replace(self, confidences=weights, lows=lows)

    @classmethod
    def reach(cls, settings: TSIGANScoring) -> tuple[int, int]:
        most = int(settings.smoothing) // 2 + settings.long_smoothing // 2
        most += hodrick_prescott_reach(settings.hp_lambda)
        ahead = most if settings.smoothing_ahead is None else min(settings.smoothing_ahead, most)
        return 2 * most - ahead, ahead

    def _errors(self, evidence: Evidence, settings: TSIGANScoring) -> np.ndarray:
        """`(rows, views x images)`."""
        return np.column_stack(
            [c.averaged(evidence, settings, int(settings.smoothing)) for c in self.images]
        )

    def _views(self, trends: np.ndarray) -> np.ndarray:
        """Equation 12: `(rows, views)`."""
        weighted = (trends - self.lows) * self.confidences
        return weighted.reshape(len(trends), -1, len(IMAGES)).sum(axis=2)

    def _curves(self, errors: np.ndarray, settings: TSIGANScoring) -> np.ndarray:
        joined, ahead = self._views(_trends(errors, settings)), _ahead(settings)
        # The filter uses all the rows that a stream may wait, so the average goes without it.
        sources = joined if ahead is None else self._views(errors)
        if settings.sharpen and settings.long_smoothing > 1 and len(self.scales):
            # The average is for faint faults. A loud one would lift its neighbours above those.
            sources = np.minimum(sources, self.scales[::2].sum(axis=1))  # each view's training top
        curves = []
        for view, source, usual in zip(joined.T, sources.T, self.usual, strict=True):
            curves.append(view)
            if settings.long_smoothing > 1:
                curves.append(smooth(source, usual, settings.long_smoothing, ahead))
        return np.column_stack(curves)


def _trends(errors: np.ndarray, settings: TSIGANScoring) -> np.ndarray:
    """Equation 11. To keep a stream's delay short, the filter's weights are cut off."""
    ahead, strength = _ahead(settings), settings.hp_lambda
    if ahead is None:
        return np.column_stack([hodrick_prescott(column, strength) for column in errors.T])
    reach = hodrick_prescott_reach(strength)
    weights = hodrick_prescott(unit_impulse(2 * reach + 1, "mid"), strength)
    weights = weights[max(reach - ahead, 0) : reach + ahead + 1]
    return correlate1d(errors, weights / weights.sum(), axis=0, mode="nearest")


def _ahead(settings: TSIGANScoring) -> int | None:
    most = settings.smoothing_ahead
    return None if most is None else most - int(settings.smoothing) // 2


def _headroom(curve: np.ndarray) -> float:
    """How far a curve rose in training: one in which sharp peaks are normal should count less."""
    usual = float(np.median(curve))
    # With a floor, or the least wobble of a nearly level curve would be blown up into an alarm.
    return max(curve.max() - usual, 0.1 * usual)
