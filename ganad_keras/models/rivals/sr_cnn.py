"""SR-CNN (Ren and others, 2019): a CNN that finds injected points in a window's saliency map."""

from dataclasses import dataclass
from typing import ClassVar

import keras
import numpy as np
from keras import layers, ops

from ganad_keras.models.base import Preset, WindowModel
from ganad_keras.models.networks import network
from ganad_keras.presets import NO_STEPS
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.settings import CurveSettings
from ganad_keras.scoring.windows import mean_over_windows
from ganad_keras.settings import Settings
from ganad_keras.training import Player
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.validation import Count, Share

_FLAT = 1e-3  # Keeps the rounding errors of a flat window from being magnified.
# The spectrum of a spike of a tenth of a window's range. Without this floor, a frequency that
# happens to be empty would magnify its neighbours.
_FAINT = 0.3


@dataclass(frozen=True, kw_only=True)
class SRCNNPreset(Preset):
    units: Count = 16
    kernel_rows: Count = 7
    injected_share: Share = 0.03


def stretched(windows: Tensor) -> Tensor:
    """Each window's channels brought to [0, 3], as in the authors' code."""
    raised = windows - ops.min(windows, axis=1, keepdims=True)
    return 3 * raised / (ops.max(raised, axis=1, keepdims=True) + _FLAT)


def local_mean(values: Tensor) -> Tensor:
    """The mean of each place along axis 1 and its two neighbours. An end counts twice."""
    padded = ops.concatenate([values[:, :1], values, values[:, -1:]], axis=1)
    return (padded[:, :-2] + values + padded[:, 2:]) / 3


def saliency(series: Tensor) -> Tensor:
    """The spectral residual of each of `(count, rows)`, taken back to time."""
    real, imaginary = ops.fft((series, ops.zeros_like(series)))
    usual = ops.exp(local_mean(ops.log(ops.sqrt(real**2 + imaginary**2) + _FAINT)))
    # The inverse transform has the size of the forward one of the conjugate. Dividing by the root
    # of the length, not the length, gives the map a size near 1 for any window.
    real, imaginary = ops.fft((real / usual, -imaginary / usual))
    return ops.sqrt((real**2 + imaginary**2) / series.shape[1])


@keras.saving.register_keras_serializable(package="ganad_keras")
class SRCNN(WindowModel):
    """SR-CNN (Ren and others, 2019). One network judges each channel on its own.

    It reconstructs nothing. Calling it moves each value that it suspects to its neighbours' mean.
    """

    presets: ClassVar = {
        "fast": SRCNNPreset(steps=500, batch_size=16, learning_rate=1e-2, betas=(0.9, 0.99))
    }
    stages: ClassVar = {
        "fast": Settings.of(
            score=CurveSettings, fixed=NO_STEPS, window_limits=(128, 128), smoothing=11
        )
    }
    preset: SRCNNPreset

    def make_networks(self) -> None:
        p = self.preset
        self.classifier = network(
            (self.window, 1),
            layers.Conv1D(p.units, p.kernel_rows, padding="same", activation="relu"),
            layers.Conv1D(p.units, p.kernel_rows, padding="same", activation="relu"),
            layers.Dense(p.units, "relu"),
            # It starts out expecting few, which saves the rounds that learning so would take.
            layers.Dense(1, bias_initializer=keras.initializers.Constant(-3.0)),
            name="classifier",
        )

    def logits(self, windows: Tensor) -> Tensor:
        """The log-odds that each value of these `stretched` windows was injected."""
        series = ops.reshape(ops.transpose(windows, (0, 2, 1)), (-1, self.window))
        found = as_float32(self.classifier(saliency(series)[..., None]))  # (batch * channels, ...)
        return ops.transpose(ops.reshape(found, (-1, self.channels, self.window)), (0, 2, 1))

    def players(self) -> list[Player]:
        return [Player("classifier", self.trainable_weights, self.preset.adam(), self.spot_loss)]

    def spot_loss(self, windows: Tensor) -> Tensor:
        """The cross-entropy on windows where some x became x + (x̄ + mean)(1 + variance) r."""
        x, shape = stretched(self.corrupt(windows)), (self.window, self.channels)
        injected = as_float32(self.uniform(x, shape) < self.preset.injected_share)
        mean, variance = ops.mean(x, axis=1, keepdims=True), ops.var(x, axis=1, keepdims=True)
        jumps = (local_mean(x) + mean) * (1 + variance) * self.normal(x, shape)
        logits = self.logits(x + injected * jumps)
        return ops.mean(ops.binary_crossentropy(injected, logits, from_logits=True))

    def call(self, windows: Tensor, training: bool = False) -> Tensor:
        windows = as_float32(windows)
        neighbours = (3 * local_mean(windows) - windows) / 2
        return windows + ops.sigmoid(self.logits(stretched(windows))) * (neighbours - windows)

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        """-log(1 - p), which ranks as the probability p does but has no ceiling."""
        return {"suspicion": ops.softplus(self.logits(stretched(as_float32(windows))))}

    def evidence(self, values: np.ndarray, assessed: Evidence, scoring: CurveSettings) -> Evidence:
        return {"error": mean_over_windows(assessed["suspicion"], self.window)}
