"""Scores that know nothing. It always raises alarms: the top 1% of rows."""

import zlib
from typing import Any, ClassVar

import numpy as np

from ganad_keras.fit_inputs import FitOptions, Training
from ganad_keras.methods.base import Method
from ganad_keras.presets import ROW_BY_ROW
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.settings import CurveSettings
from ganad_keras.settings import MethodSettings, Settings

_UNSMOOTHED: dict[str, Any] = ROW_BY_ROW | {
    "smoothing": 1,
    "fixed": (*ROW_BY_ROW["fixed"], "holdout_share"),
}


class Random(Method[MethodSettings, CurveSettings]):
    presets: ClassVar = {
        "fast": Settings.of(
            **_UNSMOOTHED,
            channel_join="mean",
            threshold="top",
            adaptive=True,
            checks=False,
        )
    }
    needs_holdout = False

    def fit(self, training: Training, settings: MethodSettings, options: FitOptions) -> None:
        self.arrays = {"seed": np.array(options.seed)}

    def evidence(
        self,
        values: np.ndarray,
        windows: np.ndarray,
        settings: MethodSettings,
        scoring: CurveSettings,
    ) -> Evidence:
        random = np.random.default_rng([int(self.arrays["seed"]), zlib.crc32(values.tobytes())])
        return {"error": random.random(values.shape)}

    def reach(self, settings: MethodSettings, scoring: CurveSettings) -> None:
        return None
