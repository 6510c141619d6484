"""Rebuilds each window from the components that hold most of the variance."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from sklearn import decomposition

from ganad_keras.fit_inputs import FitOptions, Training
from ganad_keras.methods.base import Method
from ganad_keras.presets import SHORT_WINDOWS
from ganad_keras.scoring.evidence import Evidence, rebuilding_evidence
from ganad_keras.scoring.settings import RebuildingSettings
from ganad_keras.settings import MethodSettings, Settings
from ganad_keras.validation import Share


@dataclass(frozen=True, kw_only=True)
class PCASettings(MethodSettings):
    variance_share: Share = 0.95


class PCA(Method[PCASettings, RebuildingSettings]):
    presets: ClassVar = {"fast": Settings.of(PCASettings, **SHORT_WINDOWS)}

    def fit(self, training: Training, settings: PCASettings, options: FitOptions) -> None:
        flat = training.sample(10_000, options.seed)
        components = np.zeros((0, flat.shape[1]))
        if np.ptp(flat, axis=0).any():
            # With every component it would rebuild anything.
            most = max(min(flat.shape[1] // 2, len(flat), 300), 1)
            found = decomposition.PCA(most, random_state=options.seed).fit(flat)
            shares = np.cumsum(found.explained_variance_ratio_)
            components = found.components_[: np.searchsorted(shares, settings.variance_share) + 1]
        self.arrays = {"mean": flat.mean(axis=0), "components": components}

    def evidence(
        self,
        values: np.ndarray,
        windows: np.ndarray,
        settings: PCASettings,
        scoring: RebuildingSettings,
    ) -> Evidence:
        components = self.arrays["components"]
        centred = windows.reshape(len(windows), -1) - self.arrays["mean"]
        rebuilt = centred @ components.T @ components + self.arrays["mean"]
        return rebuilding_evidence(values, rebuilt.reshape(windows.shape), scoring)
