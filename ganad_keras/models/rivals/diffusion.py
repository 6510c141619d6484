"""A diffusion detector: add noise to a window part of the way, denoise it, and see what changed.

The equations' numbers are those of DDPM (Ho, Jain and Abbeel, 2020) and DDIM (Song, Meng and
Ermon, 2021). The noise level t runs from 0, a clean window, to 1, pure noise.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

import keras
import numpy as np
from keras import ops

from ganad_keras.errors import InputError
from ganad_keras.models.base import Preset, WindowModel
from ganad_keras.models.networks import dense_generator
from ganad_keras.models.rivals.likelihood import fixed_noise
from ganad_keras.presets import NO_STEPS, SHORT_WINDOWS
from ganad_keras.settings import Settings
from ganad_keras.training import Player
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.validation import Count, Number


@dataclass(frozen=True, kw_only=True)
class DiffusionPreset(Preset):
    units: Count = 128
    noise_level: Number = 0.1
    denoising_steps: Count = 3

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 < self.noise_level <= 1:
            raise InputError(f"noise_level must be above 0 and at most 1, not {self.noise_level}.")


def amplitudes(t: Tensor) -> tuple[Tensor, Tensor]:
    """√ᾱ and √(1 - ᾱ), of signal and of noise: Nichol and Dhariwal's cosine, with no offset."""
    return ops.cos(t * math.pi / 2), ops.sin(t * math.pi / 2)


def noised(windows: Tensor, noise: Tensor, t: Tensor) -> Tensor:
    """W_t = √ᾱ W + √(1 - ᾱ) ε, the forward process in one jump (DDPM's equation 4)."""
    of_signal, of_noise = amplitudes(t)
    return of_signal * windows + of_noise * noise


@keras.saving.register_keras_serializable(package="ganad_keras")
class Diffusion(WindowModel):
    """A denoising diffusion model (Ho and others, 2020). It reconstructs by removing noise."""

    presets: ClassVar = {"fast": DiffusionPreset(steps=1000, batch_size=64, betas=(0.9, 0.99))}
    stages: ClassVar = {"fast": Settings.of(fixed=NO_STEPS, **SHORT_WINDOWS)}
    preset: DiffusionPreset

    def make_networks(self) -> None:
        inputs, hidden = self.window * self.channels + 2, [self.preset.units] * 2
        self.denoiser = dense_generator(inputs, hidden, (self.window, self.channels), "denoiser")

    def denoise(self, noisy: Tensor, t: Tensor) -> Tensor:
        """G(W_t, t): a guess at each clean window. `t` is `(batch, 1, 1)`."""
        values = ops.reshape(noisy, (-1, self.window * self.channels))
        return as_float32(self.denoiser(ops.concatenate([values, *amplitudes(t[:, 0])], axis=1)))

    def players(self) -> list[Player]:
        return [Player("denoiser", self.trainable_weights, self.preset.adam(), self.denoising_loss)]

    def denoising_loss(self, windows: Tensor) -> Tensor:
        """DDPM's equation 14, on the window and not on ε: a narrow network cannot carry noise."""
        t = self.preset.noise_level * self.uniform(windows, (1, 1))  # Scoring goes no higher.
        noise = self.normal(windows, (self.window, self.channels))
        guess = self.denoise(noised(self.corrupt(windows), noise, t), t)
        return ops.mean(ops.square(windows - guess))

    def call(self, windows: Tensor, training: bool = False) -> Tensor:
        """Noise up to `noise_level`, then DDIM's way back, which draws nothing."""
        p, windows = self.preset, as_float32(windows)
        each = ops.ones_like(windows[:, :1, :1])  # (batch, 1, 1)
        levels = [float(t) * each for t in np.linspace(p.noise_level, 0, p.denoising_steps + 1)]
        noisy = noised(windows, fixed_noise(self.window, self.channels), levels[0])
        for t, lower in pairwise(levels):
            guess, (of_signal, of_noise) = self.denoise(noisy, t), amplitudes(t)
            noise = (noisy - of_signal * guess) / of_noise  # DDPM's equation 15, solved for ε
            noisy = noised(guess, noise, lower)  # DDIM's equation 12, with σ = 0
        return noisy
