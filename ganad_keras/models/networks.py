"""Short ways to make built networks."""

import math
from collections.abc import Sequence

import keras
from keras import layers


def network(shape: tuple[int, ...], *stack: keras.Layer, name: str) -> keras.Sequential:
    """Layers in a row, built for samples of the given shape."""
    return keras.Sequential([keras.Input(shape), *stack], name=name)


def built(layer: keras.Layer, *shape: int) -> keras.Layer:
    """The layer, built for samples of the given shape."""
    layer.build((None, *shape))
    return layer


def dense_encoder(shape: tuple[int, int], units: Sequence[int], code_size: int) -> keras.Sequential:
    hidden = [layers.Dense(width, "leaky_relu") for width in units]
    return network(shape, layers.Flatten(), *hidden, layers.Dense(code_size), name="encoder")


def dense_generator(
    code_size: int, units: Sequence[int], shape: tuple[int, int], name: str = "generator"
) -> keras.Sequential:
    hidden = [layers.Dense(width, "leaky_relu") for width in units]
    output = [layers.Dense(math.prod(shape)), layers.Reshape(shape)]
    return network((code_size,), *hidden, *output, name=name)
