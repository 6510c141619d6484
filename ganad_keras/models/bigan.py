"""What MARU-GAN, TDAD and Efficient GAN share: a discriminator of pairs, and the order of play."""

from dataclasses import dataclass
from typing import ClassVar

import keras
from keras import layers, ops

from ganad_keras.models.base import Preset, WindowModel
from ganad_keras.presets import SHORT_WINDOWS
from ganad_keras.scoring.scores import MixedScore
from ganad_keras.scoring.settings import (
    MixedSettings,
)
from ganad_keras.settings import Settings
from ganad_keras.training import Player
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.validation import (
    Count,
    Number,
    Share,
)


@dataclass(frozen=True, kw_only=True)
class BiGANPreset(Preset):
    discriminator_units: Count = 24
    discriminator_dropout: Share = 0.0
    discriminator_rate_factor: Number = 1.0
    hidden_join: bool = True
    saturating: bool = False
    adversarial_weight: Number = 1.0
    rebuild_weight: Number = 1.0


class BiGAN(WindowModel):
    """A GAN whose discriminator tells the pairs (W, E(W)) from the pairs (G(z), z).

    A subclass makes `encoder`, `generator` and `discriminator`, sets `code_shape`, and gives its
    paper's `discriminator_loss`, `generator_loss` and `assess`.
    """

    preset: BiGANPreset
    stages: ClassVar = {"fast": Settings.of(score=MixedSettings, **SHORT_WINDOWS)}
    score_class = MixedScore
    code_shape: tuple[int, ...]

    def prior(self, batch: Tensor) -> Tensor:
        """A random code z for each sample of the batch."""
        return self.normal(batch, self.code_shape)

    def make_discriminator(self, *readers: keras.Layer) -> keras.Model:
        """D: `readers` sum up the window, the code is joined on, and one logit comes out."""
        p = self.preset
        window, code = keras.Input((self.window, self.channels)), keras.Input(self.code_shape)
        summary = window
        for reader in readers:
            summary = reader(summary)
        if p.discriminator_dropout:
            summary = layers.Dropout(p.discriminator_dropout)(summary)
        joined = layers.Concatenate()([summary, layers.Flatten()(code)])
        if p.hidden_join:
            # Ours. Without it D is a sum of two terms, and cannot tell if a code fits a window.
            joined = layers.Dense(2 * p.discriminator_units, activation="leaky_relu")(joined)
        return keras.Model([window, code], layers.Dense(1)(joined), name="discriminator")

    def judge_pairs(self, windows: Tensor, codes: Tensor, fake: Tensor, z: Tensor) -> list[Tensor]:
        """The logits of D(W, E(W)) and of D(G(z), z), `(batch, 1)` each, from one pass.

        D is the logit's sigmoid, so log D is `log_sigmoid(logit)`, and log(1 - D) is
        `log_sigmoid(-logit)`.
        """
        pairs = [ops.concatenate([windows, fake]), ops.concatenate([codes, z])]  # (2 x batch, ...)
        return ops.split(as_float32(self.discriminator(pairs, training=True)), 2)

    def players(self) -> list[Player]:
        """D moves, then E and G together."""
        p = self.preset

        def real_and_fake_pairs(windows: Tensor) -> tuple[Tensor, ...]:
            z = self.prior(windows)
            codes = self.encode(self.corrupt(windows), training=True)
            return windows, codes, self.generate(z, training=True), z

        return [
            Player(
                "discriminator",
                self.discriminator.trainable_weights,
                p.adam(p.discriminator_rate_factor),
                self.discriminator_loss,
                prepare=real_and_fake_pairs,
            ),
            Player(
                "generator",
                self.encoder.trainable_weights + self.generator.trainable_weights,
                p.adam(),
                self.generator_loss,
                reports=("rebuild",),
            ),
        ]
