"""What a fit would train on, and for how long, worked out without training."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self, cast

import numpy as np
import pandas as pd

from ganad_keras.detectors.detector import Detector
from ganad_keras.detectors.fitting import split
from ganad_keras.detectors.pipeline import prepared
from ganad_keras.errors import DataNote
from ganad_keras.fit_inputs import Training
from ganad_keras.methods.base import Method
from ganad_keras.preparing.stage import Preparer
from ganad_keras.preparing.tables import as_recordings
from ganad_keras.settings import Settings

if TYPE_CHECKING:
    from ganad_keras.models.base import Preset


@dataclass(frozen=True)
class Plan:
    """A neural detector's unfitted `method`, with all that `fit` settles before it trains."""

    method: Method
    settings: Settings
    preparer: Preparer
    training: Training

    @classmethod
    def of(cls, detector: Detector, train: pd.DataFrame) -> Self:
        method, settings = detector._plan()
        with warnings.catch_warnings(action="ignore", category=DataNote):
            preparer, recordings, settings = prepared(as_recordings(train), settings)
            readings = [preparer.readings(rows, settings.prepare) for rows in recordings]
            return cls(method, settings, preparer, split(method, readings, settings)[0])

    @property
    def preset(self) -> "Preset":
        return cast("Preset", self.settings.method)

    @property
    def steps(self) -> int:
        return self.preset.rounds(len(self.training.starts))

    def scaled(self, windows: np.ndarray) -> np.ndarray:
        """Windows with no gaps, as the network takes them."""
        return self.preparer.scaled_apart(windows, self.settings.prepare)
