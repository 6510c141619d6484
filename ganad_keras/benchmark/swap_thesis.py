"""MARU-GAN and its four rivals, scored as sections 4.5.3 and 4.5.4 of Maru's thesis have them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np
from sklearn.covariance import EmpiricalCovariance

from ganad_keras.benchmark import swap
from ganad_keras.fit_inputs import Arrays
from ganad_keras.metrics import point_f1
from ganad_keras.scoring.settings import MixedSettings, ScoreSettings

# Chapter 4 leaves alpha open. The L1 error is a sum over a whole window, and can be a hundred times
# the discriminator's term, so most of these are small. Of equals, the first is kept.
ALPHAS = (0.1, 0.0, 0.001, 0.01, 0.5, 1.0)


def _assess(windows: np.ndarray, model: Any) -> Arrays:
    from ganad_keras.training.traces import traced_twin  # loads Keras

    with traced_twin(model) as twin:
        return twin.assess(model, windows, windows)


def error_and_doubt(windows: np.ndarray, model: Any, scoring: ScoreSettings) -> np.ndarray:
    """Equation 4.5, alpha x the L1 error + (1 - alpha) x D's doubt, of each window or row."""
    pieces = windows.reshape(-1, model.window, model.channels)
    assessed, alpha = _assess(pieces, model), cast(MixedSettings, scoring).alpha
    error = np.abs(pieces - assessed["rebuilt"]).sum(axis=(1, 2))
    doubt = assessed["critic"].reshape(len(pieces), -1).mean(axis=1)
    return (alpha * error + (1 - alpha) * doubt).reshape(len(windows), -1)


def rebuilding_distance(windows: np.ndarray, model: Any, scoring: ScoreSettings) -> np.ndarray:
    """EncDec-AD's score of each row."""
    return _mahalanobis(np.abs(windows - _assess(windows, model)["rebuilt"]))


def forecast_distance(windows: np.ndarray, model: Any, scoring: ScoreSettings) -> np.ndarray:
    """LSTM-AD's score of each row but a window's first, which has no past to be forecast from."""
    errors = np.abs(windows - _assess(windows, model)["rebuilt"])
    return _mahalanobis(errors[:, model.preset.rows_per_step :])


def _mahalanobis(errors: np.ndarray) -> np.ndarray:
    """Each row's squared distance from a Gaussian fitted to these same rows' errors."""
    rows = errors.reshape(-1, errors.shape[2]).astype(float)
    return EmpiricalCovariance().fit(rows).mahalanobis(rows).reshape(errors.shape[:2])


@dataclass(frozen=True)
class Form:
    """A method's `score`, which gives `(windows, verdicts on each)`, and the settings it needs."""

    score: Callable[[np.ndarray, Any, ScoreSettings], np.ndarray]
    settings: dict[str, Any] = field(default_factory=dict)

    @property
    def has_alpha(self) -> bool:
        return self.score is error_and_doubt

    def judge(
        self, windows: np.ndarray, labels: np.ndarray, model: Any, scoring: ScoreSettings
    ) -> tuple[np.ndarray, np.ndarray]:
        """The scores, and the truth about each. A row has its window's label."""
        scores = self.score(windows, model, scoring)
        return scores.ravel(), np.repeat(labels, scores.shape[1])

    def f1(
        self, windows: np.ndarray, labels: np.ndarray, model: Any, scoring: ScoreSettings
    ) -> float:
        """What chooses the epoch and alpha."""
        scores, truth = self.judge(windows, labels, model, scoring)
        return float(point_f1(truth, swap.flag_top(scores)))


FORMS = {
    "maru-gan": Form(error_and_doubt),
    "mad-gan": Form(error_and_doubt),
    "efficient-gan": Form(error_and_doubt, {"window": 1}),
    "lstm-ae": Form(rebuilding_distance, {"sequence_steps": "all"}),
    "lstm-forecast": Form(forecast_distance, {"sequence_steps": "all"}),
}
