"""TDAD's and STDAD's protocol, as inferred from the digits of table 5.4 and the author's code."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ganad_keras.alarms.thresholds import peaks_over_threshold
from ganad_keras.benchmark.swap_thesis import error_and_doubt
from ganad_keras.metrics import point_adjusted_f1
from ganad_keras.scoring.windows import sliding_windows
from ganad_keras.settings import Settings

PROTOCOL = "pot-thesis"
SETTINGS = {"threshold": "pot", "risk": 1e-5, "checks": False}
MODELS = ("tdad", "stdad")


@dataclass(frozen=True)
class Trial:
    """One signal's scaled rows, and the labels of its test part."""

    train: np.ndarray
    test: np.ndarray
    labels: np.ndarray
    settings: Settings

    def alarms(self, model: Any) -> tuple[np.ndarray, np.ndarray]:
        """The test rows' flags and scores, with a threshold from the training rows' peaks."""
        threshold = peaks_over_threshold(self._scores(self.train, model), self.settings.risk)
        scores = self._scores(self.test, model)
        return scores > threshold, scores

    def adjusted_f1(self, model: Any) -> float:
        """What chooses the epoch. It is of the test part itself, so it flatters the result."""
        return float(point_adjusted_f1(self.labels, self.alarms(model)[0]))

    def _scores(self, rows: np.ndarray, model: Any) -> np.ndarray:
        """Equation 5.12 of each window, on its last row. Earlier rows share the first score."""
        scores = error_and_doubt(sliding_windows(rows, model.window), model, self.settings.score)
        return np.pad(scores.ravel(), (model.window - 1, 0), "edge")
