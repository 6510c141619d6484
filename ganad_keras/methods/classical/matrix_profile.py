"""The same between z-normalised windows, averaged over several lengths as MERLIN searches.

The tests hold it to STUMPY's values. STUMPY itself compiles for half a minute or more in each
new process, where matrix products give the same answer in a second.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ganad_keras.methods.classical.knn import Neighbours, NeighbourSettings, centred
from ganad_keras.presets import ONE_PERIOD
from ganad_keras.scoring import sliding_windows
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.settings import CurveSettings
from ganad_keras.settings import Settings
from ganad_keras.validation import Numbers


@dataclass(frozen=True, kw_only=True)
class MatrixProfileSettings(NeighbourSettings):
    length_shares: Numbers = (0.5, 0.75, 1.0)

    shortest_window = 4


class MatrixProfile(Neighbours[MatrixProfileSettings]):
    presets: ClassVar = {
        "fast": Settings.of(
            MatrixProfileSettings, CurveSettings, fixed=("holdout_share",), **ONE_PERIOD
        )
    }

    def evidence(
        self,
        values: np.ndarray,
        windows: np.ndarray,
        settings: MatrixProfileSettings,
        scoring: CurveSettings,
    ) -> Evidence:
        shares = np.minimum(settings.length_shares, 1)
        lengths = set(np.maximum(shares * settings.length, 3).astype(int).tolist())
        shorter = [sliding_windows(values, n) for n in sorted(lengths - {settings.length})]
        profiles = [
            self.profile(w, z_normalised)
            for w in shorter + [windows] * (settings.length in lengths)
        ]
        return {"error": np.mean(profiles, axis=0)}


def z_normalised(windows: np.ndarray, least_deviation: float = 1e-7) -> np.ndarray:
    shapes = centred(windows)
    return shapes / np.maximum(shapes.std(axis=1, keepdims=True), least_deviation)
