"""The training that `ganad` does without: filters that learn to tell normal windows from fakes.

The encoder wants a fake to lie farther from the memory than the window that it was made from.
The generator must change a span by a given amount, and wants the result to lie near the memory.
"""

from dataclasses import dataclass
from typing import ClassVar

import keras
from keras import layers, ops

from ganad_keras.fields import (
    Count,
    Number,
)
from ganad_keras.layers import BandEnergy
from ganad_keras.models.base import Preset, WindowModel
from ganad_keras.scoring.bands import LEAST_ENERGY
from ganad_keras.training import Player
from ganad_keras.training.losses import Tensor, as_float32

_TINY = 1e-6


@dataclass(frozen=True, kw_only=True)
class FilterGamePreset(Preset):
    margin: Count = 16
    adversarial_weight: Number = 0.0


@keras.saving.register_keras_serializable(package="ganad_keras")
class FilterGame(WindowModel):
    """Trains a `BandEnergy` layer. Calling it gives each window's texture."""

    presets: ClassVar = {"fast": FilterGamePreset(learning_rate=1e-3, batch_size=64)}
    preset: FilterGamePreset

    def make_networks(self) -> None:
        self.encoder = BandEnergy(self.preset.margin)
        self.encoder.build((None, self.window, self.channels))
        self.generator = keras.Sequential(
            [
                keras.Input((self.window, 2)),  # one channel, and noise
                layers.Conv1D(8, 9, padding="same", activation="leaky_relu"),
                layers.Conv1D(1, 9, padding="same"),
            ],
            name="generator",
        )

    def call(self, windows: Tensor, training: bool = False) -> Tensor:
        return ops.sqrt(self.encode(windows, training) + LEAST_ENERGY)

    def players(self) -> list[Player]:
        p = self.preset
        encoder = Player("encoder", self.encoder.trainable_weights, p.adam(), self.encoder_loss)
        if not p.adversarial_weight:
            return [encoder]
        weights = self.generator.trainable_weights
        return [Player("generator", weights, p.adam(3), self.generator_loss), encoder]

    def encoder_loss(self, windows: Tensor) -> Tensor:
        """softplus(log d(W) - log d(fake)), where d is the distance to the nearest other window."""
        memory, share = self.call(windows), self.preset.adversarial_weight
        normal = _log_nearest(memory, memory)

        def loss(fakes: Tensor) -> Tensor:
            return ops.mean(ops.softplus(normal - _log_nearest(self.call(fakes), memory)))

        made_by_hand = loss(self.hand_made(windows))
        return made_by_hand + share * loss(self.forged(windows)) if share else made_by_hand

    def generator_loss(self, windows: Tensor) -> Tensor:
        """log d(fake)."""
        return ops.mean(_log_nearest(self.call(self.forged(windows)), self.call(windows)))

    def hand_made(self, windows: Tensor) -> Tensor:
        """A span of one channel is shifted, made noisy, or stretched about its mean."""
        series, span, channel = self._target(windows)
        size, kind = self.normal(windows, (1, 1)), self.uniform(windows, (1, 1))
        noise = 0.3 * self.normal(windows, (self.window, 1))
        centred = series - ops.mean(series, axis=1, keepdims=True)
        pattern = ops.where(kind < 1 / 3, 0.5, ops.where(kind < 2 / 3, noise, centred))
        return windows + size * pattern * span * channel

    def forged(self, windows: Tensor) -> Tensor:
        """The generator chooses the change's form. Its size is fixed, or it would shrink to 0."""
        series, span, channel = self._target(windows)
        noise = self.normal(windows, (self.window, 1))
        change = span * as_float32(self.generator(ops.concatenate([series, noise], axis=-1)))
        size = ops.sum(ops.square(change), 1, keepdims=True) / ops.sum(span, 1, keepdims=True)
        return windows + 0.3 * change * ops.rsqrt(size + _TINY**2) * channel

    def _target(self, windows: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """A random channel's values, a mask of rows inside the core, and a mask of that channel."""
        core = self.window - 2 * self.preset.margin
        middle = self.preset.margin + core * self.uniform(windows, (1, 1))
        reach = 1 + core / 4 * self.uniform(windows, (1, 1))
        span = ops.abs(ops.arange(self.window, dtype="float32")[:, None] - middle) <= reach
        chosen = ops.argmax(self.uniform(windows, (1, self.channels)), axis=-1)
        channel = ops.one_hot(chosen, self.channels, dtype="float32")
        return ops.sum(windows * channel, axis=-1, keepdims=True), as_float32(span), channel


def _log_nearest(codes: Tensor, memory: Tensor) -> Tensor:
    """The log of each code's distance to the memory, whose entry of the same place is barred."""
    flat = (-1, codes.shape[1] * codes.shape[2])
    codes, memory = ops.reshape(codes, flat), ops.reshape(memory, flat)
    lengths = ops.sum(ops.square(codes), axis=1)[:, None] + ops.sum(ops.square(memory), axis=1)
    squares = ops.relu(lengths - 2 * ops.matmul(codes, ops.transpose(memory)))
    own = ops.diag(ops.ones_like(codes[:, 0]))
    return ops.log(ops.min(squares + own / _TINY, axis=1) + _TINY) / 2
