"""Convolutions whose patches do not overlap, as the matrix products that they are.

The result is the same, and on a CPU it comes much sooner when the filters are few.
"""

from typing import Any

import keras
from keras import layers, ops


def by_patches(network: keras.Layer, x: Any, training: bool = False) -> Any:
    """`network(x)`. Outside training, each such convolution of a `Sequential` is a product."""
    if training or not isinstance(network, keras.Sequential):
        return network(x, training=training)
    x = ops.convert_to_tensor(x)
    for layer in network.layers:
        if type(layer) is layers.Conv2D and _tiles(layer, x, whole=layer.kernel_size):
            x = _shrink(layer, ops.cast(x, layer.compute_dtype))
        elif type(layer) is layers.Conv2DTranspose and _tiles(layer, x, whole=(1, 1)):
            x = _grow(layer, ops.cast(x, layer.compute_dtype))
        else:
            x = layer(x, training=False)
    return x


def _tiles(layer: Any, x: Any, whole: tuple[int, int]) -> bool:
    """Whether its patches lie side by side. An input of the size `whole` has just one."""
    plain = (layer.padding, layer.data_format, layer.dilation_rate, getattr(layer, "groups", 1))
    if plain != ("valid", "channels_last", (1, 1), 1) or not layer.use_bias:
        return False
    size = tuple(x.shape[1:3])
    fits = all(side % part == 0 for side, part in zip(size, whole, strict=True))
    return size == whole or (fits and layer.strides == layer.kernel_size)


def _shrink(layer: Any, x: Any) -> Any:
    high, wide, given, made = layer.kernel.shape
    rows, columns = x.shape[1] // high, x.shape[2] // wide
    x = ops.swapaxes(ops.reshape(x, (-1, high, columns, wide * given)), 1, 2)
    patches = ops.reshape(x, (-1, high * wide * given))  # (batch x rows x columns, a patch)
    kernel, bias = (ops.cast(weight, x.dtype) for weight in (layer.kernel, layer.bias))
    y = layer.activation(ops.matmul(patches, ops.reshape(kernel, (-1, made))) + bias)
    return ops.reshape(y, (-1, rows, columns, made))


def _grow(layer: Any, x: Any) -> Any:
    high, wide, made, given = layer.kernel.shape
    rows, columns = x.shape[1:3]
    kernel, bias = (ops.cast(weight, x.dtype) for weight in (layer.kernel, layer.bias))
    kernel = ops.transpose(ops.reshape(kernel, (-1, given)))  # (given, a patch)
    patches = ops.matmul(ops.reshape(x, (-1, given)), kernel) + ops.tile(bias, [high * wide])
    y = ops.swapaxes(ops.reshape(patches, (-1, columns, high, wide * made)), 1, 2)
    return layer.activation(ops.reshape(y, (-1, rows * high, columns * wide, made)))
