"""Critics: from a window or a code to one number, higher for real ones.

Neither has batch normalisation: the gradient penalty is a claim about each sample alone.
A call with `return_features=True` also returns what the last layer reads, for `feature_matching`.
"""

from collections.abc import Sequence
from typing import Any

import keras
from keras import layers

from ganad_keras.layers.chain import Reader, Shape


@keras.saving.register_keras_serializable(package="ganad_keras")
class ConvCritic(Reader):
    """TadGAN's critic of windows (Geiger and others, 2020): 1-D convolutions and a dense layer.

    Maps `(batch, window, channels)` to `(batch, 1)`, with no activation. Built on an input whose
    length is `None`, it takes windows of any length, and the dense layer reads each filter's mean.

    Args:
        filters: Each convolution's width.
        kernel_size: Rows that a filter spans.
        strides: Rows by which a filter moves.
        dropout: The share of each convolution's outputs dropped in training.
        spectral_norm: Whether each convolution and the dense layer is under `SpectralNorm`.

    Example:
        >>> tuple(ConvCritic(filters=(8, 8))(keras.ops.zeros((2, 33, 3))).shape)
        (2, 1)
    """

    def __init__(
        self,
        filters: Sequence[int] = (64, 64, 64, 64),
        kernel_size: int = 5,
        *,
        strides: int = 1,
        dropout: float = 0.0,
        spectral_norm: bool = False,
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.filters, self.kernel_size = tuple(filters), kernel_size
        self.strides, self.dropout = strides, dropout
        self.spectral_norm = spectral_norm
        self.input_spec = keras.InputSpec(ndim=3)

    def links(self, input_shape: Shape) -> list[keras.Layer]:
        links, sweep = [], (self.kernel_size, self.strides, "same")
        for filters in self.filters:  # each gives (batch, rows / strides, filters)
            links.append(self.linear(layers.Conv1D, filters, *sweep))
            links.append(self.link(layers.LeakyReLU, 0.2))
            if self.dropout:
                links.append(self.link(layers.Dropout, self.dropout))
        # (batch, rows, filters) -> (batch, filters) or (batch, rows * filters) -> (batch, 1)
        join = layers.GlobalAveragePooling1D if input_shape[1] is None else layers.Flatten
        return [*links, self.link(join), self.linear(layers.Dense, 1)]

    def compute_output_shape(self, input_shape: Shape) -> Shape:
        return (input_shape[0], 1)


@keras.saving.register_keras_serializable(package="ganad_keras")
class LatentCritic(Reader):
    """The critic of codes, which tells an encoder's from Gaussian noise.

    Maps `(batch, code_size)` to `(batch, 1)`, with no activation.

    Args:
        units: Each hidden dense layer's width.
        filters: The width of a 1-D convolution along the code, as in TadGAN's paper; 0 for none.
        kernel_size: Numbers of the code that a filter spans.
        normalize: Whether layer normalisation follows each dense layer, as in TSI-GAN.
        negative_slope: The slope of the activation below zero; 0 makes it a plain ReLU.
        spectral_norm: Whether each dense layer and the convolution is under `SpectralNorm`.

    Example:
        >>> tuple(LatentCritic(units=(16,))(keras.ops.zeros((2, 20))).shape)
        (2, 1)
    """

    def __init__(
        self,
        units: Sequence[int] = (100, 100),
        *,
        filters: int = 0,
        kernel_size: int = 5,
        normalize: bool = False,
        negative_slope: float = 0.2,
        spectral_norm: bool = False,
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.units, self.filters, self.kernel_size = tuple(units), filters, kernel_size
        self.normalize, self.negative_slope = normalize, negative_slope
        self.spectral_norm = spectral_norm
        self.input_spec = keras.InputSpec(ndim=2)

    def links(self, input_shape: Shape) -> list[keras.Layer]:
        links = []
        if self.filters:
            links += [
                self.link(layers.Reshape, (input_shape[1], 1)),  # (batch, code_size, 1)
                self.linear(layers.Conv1D, self.filters, self.kernel_size, padding="same"),
                self.link(layers.LeakyReLU, self.negative_slope),
                self.link(layers.Flatten),  # (batch, code_size * filters)
            ]
        for units in self.units:
            links.append(self.linear(layers.Dense, units))
            if self.normalize:
                links.append(self.link(layers.LayerNormalization))
            links.append(self.link(layers.LeakyReLU, self.negative_slope))
        return [*links, self.linear(layers.Dense, 1)]

    def compute_output_shape(self, input_shape: Shape) -> Shape:
        return (input_shape[0], 1)
