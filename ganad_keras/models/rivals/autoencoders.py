"""The neural baselines: networks that rebuild or forecast a window with no adversary."""

from dataclasses import dataclass
from typing import ClassVar

import keras
from keras import layers, ops

from ganad_keras.layers import LSTMEncoder, LSTMGenerator
from ganad_keras.layers.chain import divide_up, fold, unfold, use_cudnn
from ganad_keras.models.base import Preset, WindowModel
from ganad_keras.models.networks import built, dense_encoder, dense_generator, network
from ganad_keras.presets import NO_STEPS, SHORT_WINDOWS
from ganad_keras.settings import Settings
from ganad_keras.training import Player
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.validation import Count, Number


@dataclass(frozen=True, kw_only=True)
class AutoencoderPreset(Preset):
    code_size: Count = 16
    units: Count = 64


@dataclass(frozen=True, kw_only=True)
class VAEPreset(AutoencoderPreset):
    output_deviation: Number = 0.1


FAST = AutoencoderPreset(steps=1200, betas=(0.9, 0.99))


class Autoencoder(WindowModel):
    """A game of one player, who lowers the mean squared error or the loss given to `compile`."""

    presets: ClassVar = {"fast": FAST}
    stages: ClassVar = {"fast": Settings.of(**SHORT_WINDOWS)}
    preset: AutoencoderPreset

    def players(self) -> list[Player]:
        return [Player("rebuild", self.trainable_weights, self.preset.adam(), self.rebuild_loss)]

    def rebuild_loss(
        self, windows: Tensor, *, targets: Tensor = None, sample_weight: Tensor = None
    ) -> Tensor:
        """The reconstruction error. The targets are the windows, unless `fit` was given others."""
        rebuilt = self.call(self.corrupt(windows), training=True)
        return self._chosen_loss(windows, targets, rebuilt, sample_weight)


@keras.saving.register_keras_serializable(package="ganad_keras")
class DenseAutoencoder(Autoencoder):
    """Dense layers on the flattened window."""

    stages: ClassVar = {"fast": Settings.of(fixed=NO_STEPS, **SHORT_WINDOWS)}

    def make_networks(self) -> None:
        p, shape = self.preset, (self.window, self.channels)
        self.encoder = dense_encoder(shape, [p.units], p.code_size)
        self.generator = dense_generator(p.code_size, [p.units], shape)


@keras.saving.register_keras_serializable(package="ganad_keras")
class ConvAutoencoder(Autoencoder):
    """Two strided 1-D convolutions down to a code, and two transposed ones back."""

    stages: ClassVar = DenseAutoencoder.stages

    def make_networks(self) -> None:
        p = self.preset
        filters, steps = max(p.units // 2, 1), divide_up(self.window, 4)
        halving = {"kernel_size": 4, "strides": 2, "padding": "same"}
        self.encoder = network(
            (self.window, self.channels),
            layers.Conv1D(filters, activation="leaky_relu", **halving),
            layers.Conv1D(filters, activation="leaky_relu", **halving),
            layers.Flatten(),
            layers.Dense(p.code_size),
            name="encoder",
        )
        self.generator = network(
            (p.code_size,),
            layers.Dense(steps * filters, "leaky_relu"),
            layers.Reshape((steps, filters)),
            layers.Conv1DTranspose(filters, activation="leaky_relu", **halving),
            layers.Conv1DTranspose(self.channels, **halving),
            layers.Cropping1D((0, 4 * steps - self.window)),
            name="generator",
        )


@keras.saving.register_keras_serializable(package="ganad_keras")
class LSTMAutoencoder(Autoencoder):
    """An LSTM encoder and decoder, as in EncDec-AD (Malhotra and others, 2016)."""

    presets: ClassVar = {"fast": FAST.override(sequence_steps=4, units=48, code_size=32)}

    def make_networks(self) -> None:
        p, shape = self.preset, (self.window, self.channels)
        lstm = {**p.stepping, "bidirectional": False}
        decoder = LSTMGenerator(*shape, p.units, step_features=32, activation="linear", **lstm)
        self.encoder = built(LSTMEncoder(p.code_size, p.units, **lstm), *shape)
        self.generator = built(decoder, p.code_size)


@keras.saving.register_keras_serializable(package="ganad_keras")
class VAE(Autoencoder):
    """A variational autoencoder, the idea of DONUT (Xu and others, 2018)."""

    presets: ClassVar = {"fast": VAEPreset(**vars(FAST))}
    stages: ClassVar = DenseAutoencoder.stages
    preset: VAEPreset

    def make_networks(self) -> None:
        p, shape = self.preset, (self.window, self.channels)
        self.encoder = dense_encoder(shape, [p.units], 2 * p.code_size)
        self.generator = dense_generator(p.code_size, [p.units], shape)

    def encode(self, windows: Tensor, training: bool = False) -> Tensor:
        """The mean of each window's distribution of codes."""
        return super().encode(windows, training)[:, : self.preset.code_size]

    def rebuild_loss(self, windows: Tensor) -> Tensor:  # type: ignore[override]
        """The negative evidence lower bound, for each value of the window."""
        p = self.preset
        mean, log_variance = ops.split(super().encode(self.corrupt(windows)), 2, axis=1)
        codes = mean + ops.exp(log_variance / 2) * self.normal(windows, (p.code_size,))
        misfit = ops.square((windows - self.generate(codes)) / p.output_deviation) / 2
        divergence = ops.sum(mean**2 + ops.exp(log_variance) - log_variance - 1, axis=1) / 2
        return ops.mean(misfit) + ops.mean(divergence) / (self.window * self.channels)


@keras.saving.register_keras_serializable(package="ganad_keras")
class LSTMForecaster(Autoencoder):
    """An LSTM that predicts each step of a window from the steps before it.

    This is the network of LSTM-AD (Malhotra and others, 2015) and of LSTM with dynamic thresholds
    (Hundman and others, 2018). The first step has no past, and is given back as it is.
    """

    presets: ClassVar = {"fast": FAST.override(sequence_steps=8, units=32)}
    stages: ClassVar = {"fast": Autoencoder.stages["fast"].override(window_limits=(16, 64))}

    def make_networks(self) -> None:
        p = self.preset
        width = p.rows_per_step * self.channels
        self.forecaster = network(
            (divide_up(self.window, p.rows_per_step), width),
            layers.LSTM(p.units, return_sequences=True, unroll=p.unroll, use_cudnn=use_cudnn(self)),
            layers.Dense(width),
            name="forecaster",
        )

    def call(self, windows: Tensor, training: bool = False) -> Tensor:
        steps = fold(as_float32(windows), self.preset.rows_per_step)  # (batch, steps, width)
        predicted = as_float32(self.forecaster(steps))[:, :-1]  # (batch, steps - 1, width)
        return unfold(
            ops.concatenate([steps[:, :1], predicted], axis=1), self.window, self.channels
        )
