"""What the encoders, generators and critics share: a run of stock Keras layers."""

from typing import Any, Self

import keras
from keras import layers, ops

from ganad_keras.keras_internals import no_object_sharing, parts_of
from ganad_keras.layers.spectral import SpectralNorm

Shape = tuple[Any, ...]


class Network(keras.Model):
    """A layer that can also stand alone, with `summary` and `predict`."""

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        # A layer records its arguments here for `get_config`, and `Model.__new__` would drop them.
        return keras.Layer.__new__(cls, *args, **kwargs)


class Chain(Network):
    """A layer that applies the layers from `links` one after another."""

    spectral_norm = False

    def links(self, input_shape: Shape) -> list[keras.Layer]:
        raise NotImplementedError

    def link(self, layer_class: type, *args: Any, **kwargs: Any) -> keras.Layer:
        """Make an inner layer with this one's precision."""
        return layer_class(*args, dtype=self.dtype_policy, **kwargs)

    def linear(self, layer_class: type, *args: Any, **kwargs: Any) -> keras.Layer:
        """Make a dense or convolutional layer, under `SpectralNorm` if this one asks for that."""
        layer = self.link(layer_class, *args, **kwargs)
        return self.link(SpectralNorm, layer) if self.spectral_norm else layer

    def build(self, input_shape: Shape) -> None:
        self.chain = self.links(input_shape)
        for layer in self.chain:
            layer.build(input_shape)
            self.feature_size = input_shape[-1]  # in the end, what the last layer reads
            input_shape = layer.compute_output_shape(input_shape)
        pass_on_freezing(self)

    def call(self, inputs: Any, training: bool | None = None) -> Any:
        # Keras hands `training` on to the inner layers that take it.
        for layer in self.chain:
            inputs = layer(inputs)
        return inputs

    def lstm(
        self, units: int, bidirectional: bool, unroll: bool, every_step: bool = True
    ) -> keras.Layer:
        cudnn = use_cudnn(self) if self.use_cudnn == "auto" else self.use_cudnn
        options = {"return_sequences": every_step, "unroll": unroll, "use_cudnn": cudnn}
        lstm = self.link(layers.LSTM, units, **options)
        with no_object_sharing():
            return self.link(layers.Bidirectional, lstm) if bidirectional else lstm


class Reader(Chain):
    """An encoder or a critic: a chain that ends in a dense layer, whose input is its features."""

    def call(self, inputs: Any, training: bool | None = None, return_features: bool = False) -> Any:
        features = inputs
        for layer in self.chain[:-1]:
            features = layer(features)  # at last (batch, feature_size)
        output = self.chain[-1](features)
        return (output, features) if return_features else output

    def compute_output_spec(
        self, inputs: Any, training: bool | None = None, return_features: bool = False
    ) -> Any:
        output = keras.KerasTensor(self.compute_output_shape(inputs.shape), self.compute_dtype)
        features = keras.KerasTensor((inputs.shape[0], self.feature_size), self.compute_dtype)
        return (output, features) if return_features else output


def pass_on_freezing(layer: keras.Layer) -> None:
    """Freeze the parts of a frozen layer. Keras misses those made after `trainable` was set."""
    if not layer.trainable:
        for part in parts_of(layer):
            part.trainable = False


def use_cudnn(owner: keras.Layer) -> str | bool:
    """The setting for an LSTM inside `owner`. JAX's cuDNN kernel takes float32 only."""
    return "auto" if keras.backend.backend() != "jax" or owner.compute_dtype == "float32" else False


def divide_up(total: Any, size: int) -> Any:
    """`total / size`, rounded up. An unknown total gives an unknown result."""
    return None if total is None else (total + size - 1) // size


def fold(windows: Any, rows_per_step: int) -> Any:
    """Join neighbouring rows into one step, padding the window's end with zeros."""
    _, rows, channels = windows.shape
    if isinstance(rows, int):
        steps = divide_up(rows, rows_per_step)
        if spare := steps * rows_per_step - rows:
            windows = ops.pad(windows, [(0, 0), (0, spare), (0, 0)])
    else:  # The length is known only at run time: pad by the most that can be needed, then cut.
        steps = divide_up(ops.shape(windows)[1], rows_per_step)
        padded = ops.pad(windows, [(0, 0), (0, rows_per_step - 1), (0, 0)])
        windows = padded[:, : steps * rows_per_step]
    # (batch, steps * rows_per_step, channels) -> (batch, steps, rows_per_step * channels)
    return ops.reshape(windows, (-1, steps, rows_per_step * channels))


def unfold(steps: Any, window: int, channels: int) -> Any:
    """Undo `fold`."""
    padded_rows = steps.shape[1] * steps.shape[2] // channels
    rows = ops.reshape(steps, (-1, padded_rows, channels))  # (batch, padded_rows, channels)
    return rows[:, :window]  # (batch, window, channels)
