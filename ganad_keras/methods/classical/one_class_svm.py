"""A boundary round the normal windows, with a Gaussian kernel (Schölkopf and others, 1999)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from sklearn import svm
from sklearn.metrics.pairwise import rbf_kernel

from ganad_keras.fit_inputs import FitOptions, Training
from ganad_keras.methods.classical.whole_window import WholeWindowMethod
from ganad_keras.presets import SHORT_WINDOWS
from ganad_keras.scoring.settings import CurveSettings
from ganad_keras.settings import MethodSettings, Settings
from ganad_keras.validation import Share


@dataclass(frozen=True, kw_only=True)
class SVMSettings(MethodSettings):
    outlier_share: Share = 0.1


class OneClassSVM(WholeWindowMethod[SVMSettings]):
    presets: ClassVar = {
        "fast": Settings.of(SVMSettings, CurveSettings, **SHORT_WINDOWS, channel_join="sum")
    }
    keeps = "some training windows"

    def fit(self, training: Training, settings: SVMSettings, options: FitOptions) -> None:
        flat = training.sample(3000, options.seed)
        gamma = 1 / max(flat.var(axis=0).sum(), 1e-3)
        found = svm.OneClassSVM(gamma=gamma, nu=min(max(settings.outlier_share, 1e-3), 0.99))
        # Its constructor takes no seed, yet it would draw one from NumPy's global generator.
        found.random_state = options.seed
        found.fit(flat)
        self.arrays = {
            "usual": np.median(training.values, axis=0),
            "gamma": np.array(gamma),
            "support": found.support_vectors_,
            "weights": found.dual_coef_[0] / found.dual_coef_.sum(),
        }

    def judge(self, flat: np.ndarray) -> np.ndarray:
        near = rbf_kernel(flat.astype(float), self.arrays["support"], float(self.arrays["gamma"]))
        return np.maximum(-np.log(near @ self.arrays["weights"] + 1e-300), 0)
