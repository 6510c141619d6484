"""Generators: from a code to a window."""

from collections.abc import Sequence
from typing import Any

import keras
from keras import layers

from ganad_keras.layers.chain import Chain, Shape, divide_up, unfold


@keras.saving.register_keras_serializable(package="ganad_keras")
class LSTMGenerator(Chain):
    """TadGAN's generator G (Geiger and others, 2020).

    A dense layer spreads the code over a short sequence. LSTMs refine it, and its length doubles
    between one and the next. Maps `(batch, code_size)` to `(batch, window, channels)`.

    Args:
        window: Rows in the window made.
        channels: Channels in the window made.
        units: Each LSTM's width, in each direction.
        step_features: Numbers that the dense layer gives each step of the first LSTM.
        rows_per_step: Rows that the last LSTM writes at once.
        dropout: The share of each LSTM's outputs dropped in training.
        activation: The last activation. The default suits data scaled to [-1, 1].
        bidirectional: Whether each LSTM runs backwards too.
        unroll: Whether to unroll the loops: quicker on a CPU, but it rules out cuDNN.
        start_at_zero: Whether the untrained output is zero, as a residual's should be.
        use_cudnn: As for `keras.layers.LSTM`, and kept in a saved file.

    Example:
        >>> tuple(LSTMGenerator(33, 3, units=(8, 8))(keras.ops.zeros((2, 20))).shape)
        (2, 33, 3)
    """

    def __init__(
        self,
        window: int = 100,
        channels: int = 1,
        units: int | Sequence[int] = (64, 64),
        *,
        step_features: int = 1,
        rows_per_step: int = 1,
        dropout: float = 0.0,
        activation: str = "tanh",
        bidirectional: bool = True,
        unroll: bool = False,
        start_at_zero: bool = False,
        use_cudnn: bool | str = "auto",
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.window, self.channels = window, channels
        self.units = (units,) if isinstance(units, int) else tuple(units)
        self.step_features, self.rows_per_step = step_features, rows_per_step
        self.dropout, self.activation = dropout, activation
        self.bidirectional, self.unroll, self.start_at_zero = bidirectional, unroll, start_at_zero
        self.use_cudnn = use_cudnn
        self.input_spec = keras.InputSpec(ndim=2)

    def links(self, input_shape: Shape) -> list[keras.Layer]:
        steps = divide_up(self.window, self.rows_per_step * 2 ** (len(self.units) - 1))
        links = [
            self.link(layers.Dense, steps * self.step_features),
            self.link(layers.Reshape, (steps, self.step_features)),  # (batch, steps, features)
        ]
        for depth, units in enumerate(self.units):
            if depth:
                links.append(self.link(layers.UpSampling1D, 2))  # (batch, twice the steps, width)
            links.append(self.lstm(units, self.bidirectional, self.unroll))
            if self.dropout:
                links.append(self.link(layers.Dropout, self.dropout))
        start = "zeros" if self.start_at_zero else "glorot_uniform"
        width = self.rows_per_step * self.channels
        return [*links, self.link(layers.Dense, width, self.activation, kernel_initializer=start)]

    def call(self, inputs: Any, training: bool | None = None) -> Any:
        steps = super().call(inputs, training)  # (batch, steps, rows_per_step * channels)
        return unfold(steps, self.window, self.channels)  # (batch, window, channels)

    def compute_output_shape(self, input_shape: Shape) -> Shape:
        return (input_shape[0], self.window, self.channels)


@keras.saving.register_keras_serializable(package="ganad_keras")
class ConvGenerator(Chain):
    """DCGAN's generator (Radford and others, 2016) in one dimension: `ConvEncoder`'s mirror.

    A dense layer spreads the code over a short sequence, and transposed convolutions lengthen it.
    Rows beyond the window are cut off. Maps `(batch, code_size)` to `(batch, window, channels)`.

    Args:
        window: Rows in the window made.
        channels: Channels in the window made.
        filters: The width of the sequence that each transposed convolution reads.
        kernel_size: Rows that a filter spans. A multiple of `strides` covers all rows evenly.
        strides: How many times longer each transposed convolution makes the sequence.
        batch_norm: Whether batch normalisation comes before each ReLU.
        spectral_norm: Whether the dense layer and each convolution is under `SpectralNorm`.
        activation: The last activation. The default suits data scaled to [-1, 1].

    Example:
        >>> tuple(ConvGenerator(33, 3)(keras.ops.zeros((2, 20))).shape)
        (2, 33, 3)
    """

    def __init__(
        self,
        window: int = 100,
        channels: int = 1,
        filters: Sequence[int] = (64, 32),
        kernel_size: int = 4,
        *,
        strides: int = 2,
        batch_norm: bool = False,
        spectral_norm: bool = False,
        activation: str = "tanh",
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.window, self.channels, self.filters = window, channels, tuple(filters)
        self.kernel_size, self.strides, self.activation = kernel_size, strides, activation
        self.batch_norm, self.spectral_norm = batch_norm, spectral_norm
        self.input_spec = keras.InputSpec(ndim=2)

    def links(self, input_shape: Shape) -> list[keras.Layer]:
        steps = divide_up(self.window, self.strides ** len(self.filters))
        first, *later = (*self.filters, self.channels)
        links = [
            self.linear(layers.Dense, steps * first),
            self.link(layers.Reshape, (steps, first)),  # (batch, steps, filters[0])
        ]
        sweep = (self.kernel_size, self.strides, "same")
        for filters in later:  # each gives (batch, rows * strides, filters)
            if self.batch_norm:
                links.append(self.link(layers.BatchNormalization, momentum=0.9))
            links += [self.link(layers.ReLU), self.linear(layers.Conv1DTranspose, filters, *sweep)]
        return [*links, self.link(layers.Activation, self.activation)]

    def call(self, inputs: Any, training: bool | None = None) -> Any:
        return super().call(inputs, training)[:, : self.window]  # (batch, window, channels)

    def compute_output_shape(self, input_shape: Shape) -> Shape:
        return (input_shape[0], self.window, self.channels)
