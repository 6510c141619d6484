"""For methods that give a window one number, and do not say which channel is to blame."""

import numpy as np

from ganad_keras.methods.base import Method, Own
from ganad_keras.scoring import centre_on_rows
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.settings import CurveSettings


class WholeWindowMethod(Method[Own, CurveSettings]):
    def judge(self, flat: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def evidence(
        self, values: np.ndarray, windows: np.ndarray, settings: Own, scoring: CurveSettings
    ) -> Evidence:
        parts = np.array_split(windows, -(-len(windows) // 4096))
        judged = np.concatenate([self.judge(part.reshape(len(part), -1)) for part in parts])
        # The channels share the score by how far each is from its usual value.
        blame = np.abs(values - self.arrays["usual"]) + 1e-9
        blame /= blame.sum(axis=1, keepdims=True)
        return {"error": centre_on_rows(judged, settings.length)[:, None] * blame}
