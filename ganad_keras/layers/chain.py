"""What the encoders, generators and critics share: a run of stock Keras layers."""

import math
from typing import Any

import keras
from keras import layers

Shape = tuple[Any, ...]


class Chain(keras.Layer):
    """A layer that applies the layers from `links` one after another."""

    def links(self, input_shape: Shape) -> list[keras.Layer]:
        raise NotImplementedError

    def link(self, layer_class: type, *args: Any, **kwargs: Any) -> keras.Layer:
        """Make an inner layer with this one's precision."""
        return layer_class(*args, dtype=self.dtype_policy, **kwargs)

    def build(self, input_shape: Shape) -> None:
        self.chain = self.links(input_shape)
        for layer in self.chain:
            layer.build(input_shape)
            input_shape = layer.compute_output_shape(input_shape)

    def call(self, inputs: Any, training: bool | None = None) -> Any:
        # Keras hands `training` on to the inner layers that take it.
        for layer in self.chain:
            inputs = layer(inputs)
        return inputs

    def lstm(self, units: int, bidirectional: bool, unroll: bool) -> keras.Layer:
        lstm = self.link(layers.LSTM, units, return_sequences=True, unroll=unroll)
        return self.link(layers.Bidirectional, lstm) if bidirectional else lstm


def count_steps(window: int, rows_per_step: int) -> int:
    return math.ceil(window / rows_per_step)


def fold(windows: Any, rows_per_step: int) -> Any:
    """Join neighbouring rows into one step, padding the window's end with zeros."""
    _, window, channels = windows.shape
    steps = count_steps(window, rows_per_step)
    spare = steps * rows_per_step - window
    if spare:
        windows = keras.ops.pad(windows, [(0, 0), (0, spare), (0, 0)])
    return keras.ops.reshape(windows, (-1, steps, rows_per_step * channels))


def unfold(steps: Any, window: int, channels: int) -> Any:
    """Undo `fold`."""
    rows = steps.shape[1] * steps.shape[2] // channels
    return keras.ops.reshape(steps, (-1, rows, channels))[:, :window]
