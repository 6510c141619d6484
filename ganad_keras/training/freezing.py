"""Frozen weights: looking past them in `compile`, and carrying them through a file."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

import keras

from ganad_keras.keras_internals import parts_of


def settle_freezing(model: keras.Layer) -> None:
    """Freeze the parts of each network made with `trainable=False`, which Keras leaves alone."""
    for layer in (model, *parts_of(model)):
        if not layer.trainable:
            parts = parts_of(layer)
            if all(part.trainable for part in parts):
                for part in parts:
                    part.trainable = False


@contextmanager
def thawed(model: keras.Layer) -> Iterator[None]:
    """Make everything trainable for a moment."""
    settle_freezing(model)
    # Setting a layer's flag sets its parts' too, so the order is outermost first.
    frozen = [(part, part.trainable) for part in (model, *parts_of(model), *model.weights)]
    for layer in (model, *parts_of(model)):
        # On TensorFlow, plain assignment does nothing if the flag already has the value.
        keras.Layer.trainable.fset(layer, True)
    try:
        yield
    finally:
        for part, trainable in frozen:
            if part.trainable != trainable:
                part.trainable = trainable


def frozen_places(model: keras.Layer) -> list[int]:
    """The places in `model.weights` of those that were frozen, and are not merely statistics."""
    with thawed(model):
        learned = [weight.trainable for weight in model.weights]
    return [i for i, weight in enumerate(model.weights) if learned[i] and not weight.trainable]


def freeze_places(model: keras.Layer, places: Collection[int]) -> None:
    """Freeze these weights, and each inner layer that then has nothing left to learn."""
    if not places:
        return
    weights = model.weights
    frozen = [weights[place] for place in places if place < len(weights)]
    ids = {id(weight) for weight in frozen}
    for layer in parts_of(model):
        if layer.trainable_weights and all(id(w) in ids for w in layer.trainable_weights):
            layer.trainable = False
    for weight in frozen:
        weight.trainable = False
