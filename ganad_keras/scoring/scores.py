"""The scores that several methods share. A paper's own is beside its model."""

from dataclasses import dataclass
from typing import ClassVar, Generic, Self, TypeVar

import numpy as np

from ganad_keras.scoring.curves import Curve, smooth
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.joining import most_unusual
from ganad_keras.scoring.sample import Sample
from ganad_keras.scoring.settings import CurveSettings, MixedSettings, ScoreSettings

Scoring = TypeVar("Scoring", bound=ScoreSettings)


class Score(Generic[Scoring]):
    """From evidence to one score a row. A subclass's fields are all that `fit` learns."""

    # True if `fit` keeps an extreme, which the noise of a stride would inflate.
    fits_every_window: ClassVar[bool] = False
    # The least limit at the default false alarm rate, for a score with a scale of its own.
    floor: ClassVar[float] = 0.0
    # The evidence that counts as usual at filled cells and resting constants; `None` for all.
    masked: ClassVar[tuple[str, ...] | None] = None

    @classmethod
    def fit(cls, sample: Sample, settings: Scoring) -> Self:
        raise NotImplementedError

    def __call__(self, evidence: Evidence, settings: Scoring) -> np.ndarray:
        raise NotImplementedError

    def adapted(self, evidence: Evidence, settings: Scoring) -> Self:
        """A copy whose z-scores or weights, if its settings say so, come from this series."""
        return self

    @classmethod
    def reach(cls, settings: Scoring) -> tuple[int, int]:
        """How many rows back and ahead evidence can be and still change a row's score."""
        return settings.smoothing_reach


@dataclass(frozen=True)
class ErrorScore(Score[CurveSettings]):
    """The smoothed error. Of several kinds of error, the most unusual counts."""

    curves: list[Curve]
    scales: np.ndarray

    @classmethod
    def fit(cls, sample: Sample, settings: CurveSettings) -> Self:
        kinds = [kind for kind in ("error", "point", "area") if kind in sample.parts[0]]
        curves = [Curve.fit(kind, sample, settings) for kind in kinds]
        made = (sample.map(curve, settings).rows for curve in curves)
        return cls(curves, np.array([(np.median(rows), rows.std()) for rows in made]))

    def __call__(self, evidence: Evidence, settings: CurveSettings) -> np.ndarray:
        return most_unusual([curve(evidence, settings) for curve in self.curves], self.scales)


@dataclass(frozen=True)
class MixedScore(Score[MixedSettings]):
    """alpha x the reconstruction error + (1 - alpha) x a second opinion."""

    error: ErrorScore
    second_usual: float
    second_mean: float
    second_gain: float

    @classmethod
    def fit(cls, sample: Sample, settings: MixedSettings) -> Self:
        error, usual = ErrorScore.fit(sample, settings), float(np.median(sample["critic"].rows))
        second = sample["critic"].map(smooth, usual, settings.smoothing).rows
        gain = sample.map(error, settings).rows.std() / max(second.std(), 1e-6)
        return cls(error, usual, float(second.mean()), float(gain))

    def terms(self, evidence: Evidence, settings: MixedSettings) -> tuple[np.ndarray, np.ndarray]:
        """The two terms, smoothed; if balanced, the second is given the first's spread."""
        second = smooth(evidence["critic"], self.second_usual, int(settings.smoothing))
        if settings.balance_terms:
            second = np.maximum(second - self.second_mean, 0) * self.second_gain
        return self.error(evidence, settings), second

    def __call__(self, evidence: Evidence, settings: MixedSettings) -> np.ndarray:
        error, second = self.terms(evidence, settings)
        return settings.alpha * error + (1 - settings.alpha) * second
