"""AnoGAN (Schlegl and others, 2017) and MAD-GAN (Li and others, 2019): GANs with no encoder.

To rebuild a window, they search for the code whose window is nearest. AnoGAN follows the survey in
Maru's thesis (equations 3.9 to 3.11), and MAD-GAN's `paper` preset its authors' code;
`docs/rivals.md` says where they differ.
"""

from dataclasses import dataclass, replace
from typing import ClassVar, Literal

import keras
import numpy as np
from keras import layers, ops

from ganad_keras.layers import ConvCritic, LSTMEncoder, LSTMGenerator
from ganad_keras.layers.chain import divide_up, use_cudnn
from ganad_keras.layers.sequences import FoldRows
from ganad_keras.models.base import Preset, WindowModel
from ganad_keras.models.networks import built, dense_generator, network
from ganad_keras.presets import FIXED_PEAKS, NO_STEPS, SHORT_WINDOWS
from ganad_keras.scoring.evidence import Evidence, rebuilding_evidence
from ganad_keras.scoring.scores import MixedScore
from ganad_keras.scoring.settings import MixedSettings
from ganad_keras.scoring.windows import centre_on_rows, mean_over_windows
from ganad_keras.settings import Settings
from ganad_keras.training import Player, discriminator_loss, generator_loss, input_gradient
from ganad_keras.training.losses import Tensor, as_float32, cross_entropy, l1_norm
from ganad_keras.validation import Count, Number, Whole


@dataclass(frozen=True, kw_only=True)
class LatentSearchPreset(Preset):
    code_size: Count = 12
    units: Count = 32
    search_starts: Count = 128
    search_steps: Whole = 20
    search_rate: Number = 0.5


@dataclass(frozen=True, kw_only=True)
class MADGANPreset(LatentSearchPreset):
    row_codes: bool = False
    row_verdicts: bool = False
    generator_turns: Count = 1
    discriminator_optimizer: Literal["adam", "sgd"] = "adam"
    discriminator_rate_factor: Number = 1.0
    search_distance: Literal["l1", "kernel"] = "l1"


@dataclass(frozen=True, kw_only=True)
class MADGANScoring(MixedSettings):
    doubt: Literal["log", "linear"] = "log"


_NO_ENCODER = ("input_noise", "mask_share")
FAST = LatentSearchPreset(
    sequence_steps=4,
    steps=1500,
    learning_rate=1e-3,
)

# The authors' run on KDD Cup 99: 100 epochs of 27 rounds.
MAD_GAN_PAPER = MADGANPreset(
    window=30,
    sequence_steps="all",
    code_size=15,
    row_codes=True,
    row_verdicts=True,
    units=100,
    steps=2700,
    batch_size=500,
    generator_turns=3,
    learning_rate=1e-3,
    discriminator_optimizer="sgd",
    discriminator_rate_factor=100.0,
    betas=(0.9, 0.999),
    adam_epsilon=1e-8,
    cooldown_share=0.0,
    search_starts=1,
    search_steps=1000,
    search_distance="kernel",
)


class LatentSearchGAN(WindowModel):
    """A plain GAN whose `encode` is a search.

    A subclass makes `generator` and `discriminator`, and sets `code_shape`.
    """

    presets: ClassVar = {"fast": FAST}
    stages: ClassVar = {
        "fast": Settings.of(score=MixedSettings, fixed=_NO_ENCODER + NO_STEPS, **SHORT_WINDOWS)
    }
    preset: LatentSearchPreset
    score_class = MixedScore
    code_shape: tuple[int, ...]

    def discriminator_loss(self, windows: Tensor, fake: Tensor) -> Tensor:
        """-E[log D(W)] - E[log(1 - D(G(z)))]."""
        return discriminator_loss(self.discriminator(windows), self.discriminator(fake))

    def generator_loss(self, windows: Tensor) -> Tensor:
        """-E[log D(G(z))], with one z for each of the windows."""
        return generator_loss(self.discriminator(self._fakes(windows)))

    def _fakes(self, windows: Tensor) -> Tensor:
        return self.generate(self.normal(windows, self.code_shape), training=True)

    def players(self) -> list[Player]:
        adam = self.preset.adam
        return [
            Player(
                "discriminator",
                self.discriminator.trainable_weights,
                adam(),
                self.discriminator_loss,
                prepare=lambda windows: (windows, self._fakes(windows)),
            ),
            Player("generator", self.generator.trainable_weights, adam(), self.generator_loss),
        ]

    def _distance(self, misses: Tensor) -> Tensor:
        """What the search lowers, for each window's W - G(z)."""
        return l1_norm(misses)

    def encode(self, windows: Tensor, training: bool = False) -> Tensor:
        """Search for each window's code: take the best of some fixed starts, then go downhill."""
        p, windows = self.preset, as_float32(windows)
        # RandomState's numbers never change, so a saved detector keeps its starts.
        starts = np.random.RandomState(0).normal(size=(p.search_starts, *self.code_shape))
        starts = ops.convert_to_tensor(starts, "float32")
        made = ops.reshape(self.generate(starts), (p.search_starts, -1))
        flat = ops.reshape(windows, (-1, self.window * self.channels))
        # (batch, starts): the squared distance, less a term that is the same for every start.
        distances = ops.sum(made**2, axis=1) - 2 * ops.matmul(flat, ops.transpose(made))
        code_axes = tuple(range(1, len(starts.shape)))

        def downhill(step: Tensor, codes: Tensor) -> Tensor:
            slope = input_gradient(
                lambda z: self._distance(windows - self.generate(z)), codes, in_a_loss=False
            )
            slope /= ops.sqrt(ops.sum(slope**2, axis=code_axes, keepdims=True) + 1e-12)
            return codes - p.search_rate * (1 - as_float32(step) / max(p.search_steps, 1)) * slope

        nearest = ops.take(starts, ops.argmin(distances, axis=1), axis=0)  # (batch, *code_shape)
        return ops.fori_loop(0, p.search_steps, downhill, nearest)

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        """The nearest G(z) that the search finds, and -log D(W)."""
        doubt = cross_entropy(self.discriminator(windows), real=True)
        return {"rebuilt": self.call(windows), "critic": doubt}


@keras.saving.register_keras_serializable(package="ganad_keras")
class AnoGAN(LatentSearchGAN):
    """AnoGAN on windows: a dense generator, a convolutional discriminator and a latent search."""

    def make_networks(self) -> None:
        p, shape = self.preset, (self.window, self.channels)
        self.code_shape = (p.code_size,)
        self.generator = dense_generator(p.code_size, (2 * p.units, 2 * p.units), shape)
        self.discriminator = built(ConvCritic((p.units, p.units), 4, strides=4), *shape)


@keras.saving.register_keras_serializable(package="ganad_keras")
class MADGAN(LatentSearchGAN):
    """MAD-GAN: an LSTM generator, an LSTM discriminator and a latent search."""

    presets: ClassVar = {"paper": MAD_GAN_PAPER, "fast": MADGANPreset(**vars(FAST))}
    stages: ClassVar = {
        # The paper's threshold is a constant of its data set, so it gets TDAD's.
        "paper": Settings.of(
            score=MADGANScoring,
            fixed=_NO_ENCODER,
            **FIXED_PEAKS,
            channel_join="mean",
            doubt="linear",
            alpha=0.2,
            balance_terms=False,
        ),
        "fast": Settings.of(score=MADGANScoring, fixed=_NO_ENCODER, **SHORT_WINDOWS),
    }
    preset: MADGANPreset

    def make_networks(self) -> None:
        p, shape = self.preset, (self.window, self.channels)
        lstm = {**p.stepping, "bidirectional": False}
        if p.row_codes:
            self.code_shape = (divide_up(self.window, p.rows_per_step), p.code_size)
            stack = self._row_by_row(self.channels, "tanh")
            self.generator = network(self.code_shape, *stack, name="generator")
        else:
            self.code_shape = (p.code_size,)
            generator = LSTMGenerator(*shape, p.units, step_features=p.code_size, **lstm)
            self.generator = built(generator, p.code_size)
        if p.row_verdicts:
            stack = [FoldRows(p.rows_per_step), *self._row_by_row(1), layers.Flatten()]
            self.discriminator = network(shape, *stack, name="discriminator")  # (batch, window)
        else:
            self.discriminator = built(LSTMEncoder(1, p.units, **lstm), *shape)  # (batch, 1)

    def _row_by_row(self, outputs: int, activation: str | None = None) -> list[keras.Layer]:
        """Layers from `(batch, steps, features)` to `(batch, window, outputs)`."""
        p = self.preset
        rows = divide_up(self.window, p.rows_per_step) * p.rows_per_step
        return [
            layers.LSTM(p.units, return_sequences=True, unroll=p.unroll, use_cudnn=use_cudnn(self)),
            layers.Dense(p.rows_per_step * outputs, activation),
            layers.Reshape((rows, outputs)),
            *([layers.Cropping1D((0, rows - self.window))] if rows > self.window else []),
        ]

    def players(self) -> list[Player]:
        p, (discriminator, generator) = self.preset, super().players()
        sgd = keras.optimizers.SGD(p.learning_rate * p.discriminator_rate_factor)
        own = sgd if p.discriminator_optimizer == "sgd" else p.adam(p.discriminator_rate_factor)
        return [replace(discriminator, optimizer=own), replace(generator, turns=p.generator_turns)]

    def _distance(self, misses: Tensor) -> Tensor:
        if self.preset.search_distance == "l1":
            return l1_norm(misses)
        # The Gaussian kernel's -log, up to its width. The search uses only the slope's direction,
        # which is that of 1 - kernel at any width, and this way it cannot underflow.
        return ops.sum(ops.square(misses), axis=(1, 2))

    def evidence(self, values: np.ndarray, assessed: Evidence, scoring: MADGANScoring) -> Evidence:  # type: ignore[override]
        doubt = assessed["critic"]  # -log D: (windows, window) or (windows, 1)
        if scoring.doubt == "linear":
            doubt = -np.expm1(-doubt)  # 1 - D
        if self.preset.row_verdicts:
            by_row = mean_over_windows(doubt[..., None], self.window)[:, 0]
        else:
            by_row = centre_on_rows(doubt.ravel(), self.window)
        return {**rebuilding_evidence(values, assessed["rebuilt"], scoring), "critic": by_row}
