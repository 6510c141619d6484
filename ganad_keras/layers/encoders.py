"""Encoders: from a window to a code."""

from collections.abc import Sequence
from typing import Any

import keras
from keras import layers

from ganad_keras.errors import InputError
from ganad_keras.layers.chain import Reader, Shape, divide_up, fold


@keras.saving.register_keras_serializable(package="ganad_keras")
class LSTMEncoder(Reader):
    """TadGAN's encoder E (Geiger and others, 2020): an LSTM, then a dense layer over all its steps.

    Maps `(batch, window, channels)` to `(batch, code_size)`. Built on an input whose length is
    `None`, it takes windows of any length, and the dense layer reads the LSTM's last states.
    `LSTMEncoder(1)` is a recurrent critic. A call with `return_features=True` also returns what
    the dense layer reads.

    Args:
        code_size: The length of the code z.
        units: The LSTM's width, in each direction.
        rows_per_step: Rows that the LSTM reads at once. More rows make fewer steps, and so speed.
        bidirectional: Whether to read the window backwards too.
        unroll: Whether to unroll the loop: quicker on a CPU, but it rules out cuDNN.
        use_cudnn: As for `keras.layers.LSTM`, and kept in a saved file. A gradient penalty turns
            cuDNN off by itself, for its own pass.

    Example:
        >>> LSTMEncoder(code_size=20, units=8)(keras.ops.zeros((2, 33, 3))).shape[1]
        20
    """

    def __init__(
        self,
        code_size: int = 20,
        units: int = 100,
        *,
        rows_per_step: int = 1,
        bidirectional: bool = True,
        unroll: bool = False,
        use_cudnn: bool | str = "auto",
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.code_size, self.units, self.rows_per_step = code_size, units, rows_per_step
        self.bidirectional, self.unroll, self.use_cudnn = bidirectional, unroll, use_cudnn
        self.input_spec = keras.InputSpec(ndim=3)

    def links(self, input_shape: Shape) -> list[keras.Layer]:
        fixed = input_shape[1] is not None
        if self.unroll and not fixed:
            raise InputError("unroll=True needs windows of a fixed length, and this one is None.")
        # `width` is `units`, or twice that if bidirectional.
        return [
            self.lstm(self.units, self.bidirectional, self.unroll, fixed),  # (batch, steps, width)
            self.link(layers.Flatten),  # (batch, steps * width), or the last states' (batch, width)
            self.link(layers.Dense, self.code_size),  # (batch, code_size)
        ]

    def build(self, input_shape: Shape) -> None:
        batch, window, channels = input_shape
        steps = divide_up(window, self.rows_per_step)
        super().build((batch, steps, self.rows_per_step * channels))

    def call(self, inputs: Any, training: bool | None = None, return_features: bool = False) -> Any:
        steps = fold(inputs, self.rows_per_step)  # (batch, steps, rows_per_step * channels)
        return super().call(steps, training, return_features)

    def compute_output_shape(self, input_shape: Shape) -> Shape:
        return (input_shape[0], self.code_size)


@keras.saving.register_keras_serializable(package="ganad_keras")
class ConvEncoder(Reader):
    """DCGAN's discriminator (Radford and others, 2016) in one dimension, ending in a code.

    Maps `(batch, window, channels)` to `(batch, code_size)`. Built on an input whose length is
    `None`, it takes windows of any length, and the dense layer reads each filter's mean. A call
    with `return_features=True` also returns what the dense layer reads.

    Args:
        code_size: The length of the code z.
        filters: Each convolution's width.
        kernel_size: Rows that a filter spans.
        strides: Rows by which a filter moves, and so how much each convolution shortens a window.
        batch_norm: Whether batch normalisation follows each convolution but the first. It mixes
            the samples of a batch, so leave it off under a gradient penalty.
        spectral_norm: Whether each convolution and the dense layer is under `SpectralNorm`.

    Example:
        >>> tuple(ConvEncoder(code_size=8)(keras.ops.zeros((2, 33, 3))).shape)
        (2, 8)
    """

    def __init__(
        self,
        code_size: int = 20,
        filters: Sequence[int] = (32, 64),
        kernel_size: int = 4,
        *,
        strides: int = 2,
        batch_norm: bool = False,
        spectral_norm: bool = False,
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.code_size, self.filters, self.kernel_size = code_size, tuple(filters), kernel_size
        self.strides, self.batch_norm, self.spectral_norm = strides, batch_norm, spectral_norm
        self.input_spec = keras.InputSpec(ndim=3)

    def links(self, input_shape: Shape) -> list[keras.Layer]:
        links, sweep = [], (self.kernel_size, self.strides, "same")
        for depth, filters in enumerate(self.filters):
            links.append(self.linear(layers.Conv1D, filters, *sweep))  # rows / strides are left
            if self.batch_norm and depth:
                links.append(self.link(layers.BatchNormalization, momentum=0.9))
            links.append(self.link(layers.LeakyReLU, 0.2))
        join = layers.GlobalAveragePooling1D if input_shape[1] is None else layers.Flatten
        return [*links, self.link(join), self.linear(layers.Dense, self.code_size)]

    def compute_output_shape(self, input_shape: Shape) -> Shape:
        return (input_shape[0], self.code_size)
