"""DONUT (Xu and others, 2018): a variational autoencoder that learns to do without some values."""

from dataclasses import dataclass, replace
from typing import ClassVar

import keras
from keras import ops

from ganad_keras.models.networks import dense_encoder, dense_generator
from ganad_keras.models.rivals.likelihood import (
    LAST_ROW,
    LikelihoodModel,
    LikelihoodPreset,
    fixed_noise,
    log_density,
)
from ganad_keras.presets import NO_STEPS
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.validation import Count, Share


@dataclass(frozen=True, kw_only=True)
class DonutPreset(LikelihoodPreset):
    code_size: Count = 8
    units: Count = 100
    missing_share: Share = 0.01
    score_draws: Count = 8


@keras.saving.register_keras_serializable(package="ganad_keras")
class Donut(LikelihoodModel):
    """DONUT (Xu and others, 2018): dense networks for q(z|x) and p(x|z), both Gaussian."""

    presets: ClassVar = {"fast": DonutPreset(steps=600, betas=(0.9, 0.99))}
    stages: ClassVar = {"fast": replace(LAST_ROW, fixed=NO_STEPS)}
    preset: DonutPreset

    def make_networks(self) -> None:
        p, hidden = self.preset, [self.preset.units] * 2
        self.encoder = dense_encoder((self.window, self.channels), hidden, 2 * p.code_size)
        self.generator = dense_generator(p.code_size, hidden, (self.window, 2 * self.channels))

    def encode(self, windows: Tensor, training: bool = False) -> Tensor:
        """The mean of q(z|x)."""
        return self.gaussian(self.encoder(windows))[0]

    def generate(self, codes: Tensor, training: bool = False) -> Tensor:
        """The mean of p(x|z)."""
        return self.gaussian(self.generator(codes))[0]

    def misfit(self, windows: Tensor) -> Tensor:
        """The negative modified ELBO, after some values have been made missing."""
        p, shape = self.preset, (self.window, self.channels)
        alpha = as_float32(self.uniform(windows, shape) >= p.missing_share)  # 0 where missing
        beta = ops.mean(alpha, axis=(1, 2))
        mean, deviation = self.gaussian(self.encoder(alpha * self.corrupt(windows)))
        z = mean + deviation * self.normal(windows, (p.code_size,))
        log_px = ops.sum(alpha * log_density(windows, *self.gaussian(self.generator(z))), (1, 2))
        log_pz = ops.sum(log_density(z), axis=1)
        log_qz = ops.sum(log_density(z, mean, deviation), axis=1)
        return -ops.mean(log_px + beta * log_pz - log_qz) / (self.window * self.channels)

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        """The reconstruction probability: the mean of log p(x|z) over draws from q(z|x)."""
        p = self.preset
        mean, deviation = self.gaussian(self.encoder(windows))
        z = mean + deviation * fixed_noise(p.score_draws, 1, p.code_size)  # (draws, batch, code)
        outputs = self.generator(ops.reshape(z, (-1, p.code_size)))
        mean, deviation = self.gaussian(
            ops.reshape(outputs, (p.score_draws, -1, self.window, 2 * self.channels))
        )
        surprise = self.surprise(ops.convert_to_tensor(windows), mean, deviation)
        return {"rebuilt": ops.mean(mean, axis=0), "surprise": ops.mean(surprise, axis=0)}
