"""The rules that the setting `threshold` can name. Each owns its numbers."""

from dataclasses import dataclass, fields
from typing import ClassVar

import numpy as np

from ganad_keras.alarms.thresholds import dynamic_threshold, peaks_over_threshold, sliding_threshold
from ganad_keras.validation import Fields, Number, Share

_TOLERANCE = 1e-6  # Scores that differ by rounding alone are no alarm.


class Rule(Fields):
    name: ClassVar[str]


class Calibrated(Rule):
    """Ours: the level that unseen normal rows pass at `false_alarm_rate`."""

    name = "calibrated"


class PaperRule(Rule):
    """A rule that needs nothing but the scores."""

    def level(self, scores: np.ndarray) -> float:
        raise NotImplementedError

    def fixed(self, scores: np.ndarray, sensitivity: float) -> float:
        """One level for all later rows, from the training scores."""
        return float(adjusted(self.level(scores), scores, sensitivity))

    def adapted(
        self, scores: np.ndarray, sensitivity: float, kept: float, unadapted: np.ndarray
    ) -> np.ndarray:
        """A level for each row of a whole series.

        `kept` is the level that `fixed` gave, for `unadapted`: the same rows' scores by training's
        statistics, which differ from `scores` only with `adaptive_scores`.
        """
        return np.full(len(scores), self.fixed(scores, sensitivity))


@dataclass(frozen=True, kw_only=True)
class Sliding(PaperRule):
    """TadGAN's: the mean plus `sigmas` deviations, in sliding thirds of a series."""

    name = "sliding"
    sigmas: Number = 3.0

    def level(self, scores: np.ndarray) -> float:
        return float(scores.mean() + self.sigmas * scores.std())

    def adapted(
        self, scores: np.ndarray, sensitivity: float, kept: float, unadapted: np.ndarray
    ) -> np.ndarray:
        return adjusted(sliding_threshold(scores, self.sigmas), scores, sensitivity)


class Mean(PaperRule):
    """TSI-GAN's: the mean score."""

    name = "mean"

    def level(self, scores: np.ndarray) -> float:
        return float(scores.mean())


@dataclass(frozen=True, kw_only=True)
class Top(PaperRule):
    """MARU-GAN's: the top `top_share` of the rows."""

    name = "top"
    top_share: Share = 0.01

    def level(self, scores: np.ndarray) -> float:
        return float(np.quantile(scores, 1 - self.top_share))


@dataclass(frozen=True, kw_only=True)
class PeaksOverThreshold(PaperRule):
    """TDAD's: the level that training scores pass with probability `risk`. It never adapts."""

    name = "pot"
    risk: Share = 1e-4

    def level(self, scores: np.ndarray) -> float:
        return peaks_over_threshold(scores, self.risk)

    def adapted(
        self, scores: np.ndarray, sensitivity: float, kept: float, unadapted: np.ndarray
    ) -> np.ndarray:
        if not np.array_equal(scores, unadapted):  # The level that as many rows pass.
            kept = float(np.quantile(scores, np.mean(unadapted <= kept)))
        return np.full(len(scores), kept)


class Dynamic(PaperRule):
    """The nonparametric rule of Hundman and others, 2018."""

    name = "dynamic"

    def level(self, scores: np.ndarray) -> float:
        return dynamic_threshold(scores)


RULES = {r.name: r for r in (Calibrated, Sliding, Mean, Top, PeaksOverThreshold, Dynamic)}
RULE_NUMBERS = {field.name: rule for rule in RULES.values() for field in fields(rule)}


def adjusted(levels: np.ndarray | float, scores: np.ndarray, sensitivity: float) -> np.ndarray:
    """Sensitivity divides a level's height over the median score."""
    lowered = levels + (levels - np.median(scores)) * (1 / sensitivity - 1)
    return np.asarray(lowered + _TOLERANCE * np.abs(lowered))
