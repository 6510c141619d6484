"""TadGAN's score: equations 10 and 11 of its paper, as printed and as Orion has them."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ganad_keras.models.cycle import CycleScoring
from ganad_keras.scoring import join_scores
from ganad_keras.scoring.curves import smooth
from ganad_keras.scoring.differences import DTWLength
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.joining import z_scales
from ganad_keras.scoring.sample import Sample
from ganad_keras.scoring.scores import ErrorScore, Score
from ganad_keras.scoring.windows import coverage
from ganad_keras.validation import Share, Whole


@dataclass(frozen=True, kw_only=True)
class TadGANScoring(CycleScoring):
    combine: Literal["error", "critic", "sum", "product"] = "product"
    alpha: Share = 0.5
    z_scores: Literal["orion", "plain"] = "orion"
    dtw_length: DTWLength = "stretch"
    dtw_distance: Literal["values", "plane"] = "values"
    smoothing_limit: Whole = 0
    smooth_critic: Literal["score", "z-score"] = "score"

    @property
    def warps(self) -> bool:
        return self.error in ("dtw", "all")

    def _automatic_smoothing(self, rows: int) -> float:
        return min(super()._automatic_smoothing(rows), self.smoothing_limit or np.inf)

    def unread(self) -> dict[str, str]:
        found = super().unread()
        if self.combine != "sum":
            found["alpha"] = 'it is for combine="sum"'
        if self.dtw_distance == "plane":
            found["dtw_length"] = 'it is for dtw_distance="values"'
        if not self.warps:
            found["dtw_length"] = found["dtw_distance"] = 'it is for the errors "dtw" and "all"'
        return found


@dataclass(frozen=True)
class TadGANScore(Score[TadGANScoring]):
    """Equations 10 and 11: the z-scores of the error and of the critic score, joined."""

    error: ErrorScore
    critic_usual: float
    critic_typical: float = 0.0
    scales: np.ndarray | None = None

    @classmethod
    def fit(cls, sample: Sample, settings: TadGANScoring) -> Self:
        usual, width = float(np.median(sample["critic"].rows)), int(settings.smoothing)
        typical = np.median(sample["critic"].map(smooth, usual, width).rows)
        score = cls(ErrorScore.fit(sample, settings), usual, float(typical))
        terms = sample.map(lambda evidence: np.column_stack(score.terms(evidence, settings)))
        error, critic = terms.rows.T
        return replace(score, scales=_scales(error, critic, settings))

    def terms(self, evidence: Evidence, settings: TadGANScoring) -> tuple[np.ndarray, np.ndarray]:
        width = int(settings.smoothing) if settings.smooth_critic == "score" else 1
        critic = smooth(evidence["critic"], self.critic_usual, width)
        if settings.fade_ends:
            # Ours: the critic's opinion of a few windows is mostly noise.
            trust = coverage(len(critic), settings.length) ** 2
            critic = trust * critic + (1 - trust) * self.critic_typical
        return self.error(evidence, settings), critic

    def __call__(self, evidence: Evidence, settings: TadGANScoring) -> np.ndarray:
        error, critic = self.terms(evidence, settings)
        scales = _scales(error, critic, settings) if self.scales is None else self.scales
        (error_mean, error_spread), (critic_mean, critic_spread) = scales
        if settings.smooth_critic == "z-score":
            # Orion takes the distance first, so that swings to either side do not cancel.
            away = critic - critic_mean
            away = np.abs(away) if settings.z_scores == "orion" else away
            critic = critic_mean + smooth(away, 0.0, int(settings.smoothing))
        if settings.z_scores == "orion":
            return join_scores(error, critic, settings.combine, settings.alpha, scales)
        z_re = (error - error_mean) / max(error_spread, 1e-6)
        z_c = (critic_mean - critic) / max(critic_spread, 1e-6)  # A low critic score is unusual.
        return {
            "error": z_re,
            "critic": z_c,
            "sum": settings.alpha * z_re + (1 - settings.alpha) * z_c,  # equation 10
            "product": z_re * z_c,  # equation 11, whose own alpha is 1
        }[settings.combine]

    def adapted(self, evidence: Evidence, settings: TadGANScoring) -> Self:
        return replace(self, scales=None) if settings.adaptive_scores else self


def dtw_in_the_plane(series: np.ndarray, rebuilt: np.ndarray, reach: int) -> np.ndarray:
    """Orion's DTW error of `(rows, channels)`: the least sum of distances between (row, value)s.

    To warp by one row costs as much as to miss by half the range, so it seldom pays.

    >>> dtw_in_the_plane(np.c_[[0, 0.5, 0, 0]], np.c_[[0, 0, 0.5, 0]], 1).ravel().tolist()
    [0.5, 1.0, 1.0, 0.5]
    """
    span = 2 * reach + 1
    first, second = (
        sliding_window_view(np.pad(values, [(reach, reach), (0, 0)]), span, axis=0)
        for values in (series, rebuilt)
    )  # (rows, channels, span) each
    above: list[np.ndarray | float] = [0.0, *[np.inf] * span]
    for i in range(span):
        line: list[np.ndarray | float] = [np.inf]
        for j in range(span):
            cheapest = np.minimum(np.minimum(above[j], above[j + 1]), line[j])
            line.append(cheapest + np.hypot(i - j, first[..., i] - second[..., j]))
        above = line
    return np.asarray(above[-1], dtype=float)


def _scales(error: np.ndarray, critic: np.ndarray, settings: TadGANScoring) -> np.ndarray:
    """The centre and deviation of each term: `(2, 2)`."""
    if settings.z_scores == "orion":
        return z_scales(error, critic)
    return np.array([(error.mean(), error.std()), (critic.mean(), critic.std())])
