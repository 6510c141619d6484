"""What DONUT, OmniAnomaly and DeepAR share: a Gaussian for each value, and a score from it."""

import math
from dataclasses import dataclass
from typing import ClassVar

import keras
import numpy as np
from keras import ops

from ganad_keras.models.base import Preset, WindowModel
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.settings import CurveSettings
from ganad_keras.settings import Settings
from ganad_keras.training import Player
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.validation import Positive


@dataclass(frozen=True, kw_only=True)
class LikelihoodPreset(Preset):
    least_deviation: Positive = 0.01

    def adam(self, factor: float = 1.0) -> keras.optimizers.Optimizer:
        """Clipped, as in all three authors' code: one spike under a narrow Gaussian is steep."""
        rate = self.learning_rate * factor
        return keras.optimizers.Adam(rate, *self.betas, self.adam_epsilon, global_clipnorm=1.0)


def log_density(values: Tensor, mean: Tensor = 0.0, deviation: Tensor = 1.0) -> Tensor:
    """log N(values; mean, deviation²), value by value."""
    squares = ops.square((values - mean) / deviation)
    return -(squares + math.log(2 * math.pi)) / 2 - ops.log(deviation)


def fixed_noise(*shape: int) -> Tensor:
    """The same draws for every window, so that a score is the same in any batch or backend."""
    # Unlike `default_rng`, this generator's numbers never change with NumPy's version.
    return ops.convert_to_tensor(np.random.RandomState(0).normal(size=shape).astype("float32"))


LAST_ROW = Settings.of(
    score=CurveSettings,
    window_periods=0.5,
    window_limits=(16, 64),
    aperiodic_window=32,
    window_values=500,
    fade_ends=False,
)


class LikelihoodModel(WindowModel):
    """A game of one player. A row is judged by its density in the window that it ends."""

    preset: LikelihoodPreset
    stages: ClassVar = {"fast": LAST_ROW}

    def players(self) -> list[Player]:
        return [Player("likelihood", self.trainable_weights, self.preset.adam(), self.misfit)]

    def misfit(self, windows: Tensor) -> Tensor:
        """The negative log-likelihood, or a bound on it, for each value."""
        raise NotImplementedError

    def gaussian(self, outputs: Tensor) -> tuple[Tensor, Tensor]:
        """A mean and a deviation, from the two halves of the last axis."""
        mean, spread = ops.split(as_float32(outputs), 2, axis=-1)
        return mean, ops.softplus(spread) + self.preset.least_deviation

    def surprise(self, values: Tensor, mean: Tensor, deviation: Tensor) -> Tensor:
        """-2 log density, counted from the highest density that the model can give."""
        narrowest = self.preset.least_deviation
        return ops.square((values - mean) / deviation) + 2 * ops.log(deviation / narrowest)

    def evidence(self, values: np.ndarray, assessed: Evidence, scoring: CurveSettings) -> Evidence:
        # The first rows end no window, so they take their places in the first.
        rebuilt, surprise = (
            np.concatenate([assessed[name][0, :-1], assessed[name][:, -1]])
            for name in ("rebuilt", "surprise")
        )
        # The root is on the scale of a distance, as every other method's error is.
        return {"error": np.sqrt(np.maximum(surprise, 0)), "residual": values - rebuilt}
