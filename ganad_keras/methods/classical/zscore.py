"""Each value's distance from its channel's mean, in that channel's deviations."""

from typing import ClassVar

import numpy as np

from ganad_keras.fit_inputs import FitOptions, Training
from ganad_keras.methods.base import Method
from ganad_keras.presets import ROW_BY_ROW
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.settings import CurveSettings
from ganad_keras.settings import MethodSettings, Settings


class ZScore(Method[MethodSettings, CurveSettings]):
    presets: ClassVar = {"fast": Settings.of(**ROW_BY_ROW)}

    def fit(self, training: Training, settings: MethodSettings, options: FitOptions) -> None:
        self.arrays = {"mean": training.values[training.starts].mean(axis=0, dtype=float)}

    def evidence(
        self,
        values: np.ndarray,
        windows: np.ndarray,
        settings: MethodSettings,
        scoring: CurveSettings,
    ) -> Evidence:
        residual = values - self.arrays["mean"]
        return {"error": np.abs(residual), "residual": residual}
