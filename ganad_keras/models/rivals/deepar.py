"""DeepAR (Salinas and others, 2020): an LSTM that gives the distribution of the next row."""

from dataclasses import dataclass
from typing import ClassVar

import keras
from keras import layers, ops

from ganad_keras.layers.chain import use_cudnn
from ganad_keras.models.networks import network
from ganad_keras.models.rivals.likelihood import LikelihoodModel, LikelihoodPreset, log_density
from ganad_keras.presets import ONE_PERIOD
from ganad_keras.scoring.settings import CurveSettings
from ganad_keras.settings import Settings
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.validation import Count


@dataclass(frozen=True, kw_only=True)
class DeepARPreset(LikelihoodPreset):
    units: Count = 40

    shortest_window = 2

    @property
    def lags(self) -> int:
        """Past rows that each step reads. The window's other rows are forecast, one a step."""
        return 1 if self.sequence_steps == "all" else max(self.length - self.sequence_steps, 1)


@keras.saving.register_keras_serializable(package="ganad_keras")
class DeepAR(LikelihoodModel):
    """DeepAR (Salinas and others, 2020), with lagged rows as inputs, as in GluonTS.

    Calling it gives the first `lags` rows as they are, and then each row's forecast.
    """

    presets: ClassVar = {"fast": DeepARPreset(steps=600, betas=(0.9, 0.99), sequence_steps=6)}
    # A forecast's errors are sharp, so a short average shows them and a long one their faint runs.
    stages: ClassVar = {
        "fast": Settings.of(
            score=CurveSettings,
            **ONE_PERIOD,
            smoothing=9,
            long_smoothing_windows=1.0,
            fade_ends=False,
        )
    }
    preset: DeepARPreset

    def make_networks(self) -> None:
        p = self.preset
        self.forecaster = network(
            (self.window - p.lags, p.lags * self.channels),
            layers.LSTM(p.units, return_sequences=True, unroll=p.unroll, use_cudnn=use_cudnn(self)),
            layers.Dense(2 * self.channels),
            name="forecaster",
        )

    def forecast(self, windows: Tensor) -> tuple[Tensor, Tensor]:
        """The mean and deviation of each row after the first `lags`, given those before it."""
        lags, steps = self.preset.lags, self.window - self.preset.lags
        pasts = ops.stack([windows[:, t : t + lags] for t in range(steps)], axis=1)
        return self.gaussian(self.forecaster(ops.reshape(pasts, (-1, steps, lags * self.channels))))

    def misfit(self, windows: Tensor) -> Tensor:
        """The negative log-likelihood of each row, given the true rows before it."""
        later = windows[:, self.preset.lags :]
        return -ops.mean(log_density(later, *self.forecast(self.corrupt(windows))))

    def call(self, windows: Tensor, training: bool = False) -> Tensor:
        return self.assess(windows)["rebuilt"]

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        windows = as_float32(windows)
        first, later = windows[:, : self.preset.lags], windows[:, self.preset.lags :]
        mean, deviation = self.forecast(windows)
        surprise = self.surprise(later, mean, deviation)
        return {
            "rebuilt": ops.concatenate([first, mean], axis=1),
            "surprise": ops.concatenate([ops.zeros_like(first), surprise], axis=1),
        }
