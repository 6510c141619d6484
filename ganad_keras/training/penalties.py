"""What layers add to a player's loss: regularizers, and terms from `add_loss`."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import keras

from ganad_keras.keras_internals import parts_of

_current = threading.local()


def weight_penalties(weights: Sequence[Any]) -> list[Any]:
    return [w.regularizer(w) for w in weights if w.trainable and w.regularizer is not None]


def layers_of(model: keras.Layer, weights: Sequence[Any]) -> list[keras.Layer]:
    """The layers that hold any of these weights, and the weightless layers inside them."""
    owned = {id(weight) for weight in weights}

    def inside(layer: keras.Layer) -> Iterator[keras.Layer]:
        yield layer
        for part in parts_of(layer, recursive=False):
            held = {id(weight) for weight in part.weights}
            if not held or held & owned:
                yield from inside(part)

    return list(inside(model))


@contextmanager
def collecting(layers: Sequence[keras.Layer]) -> Iterator[list[Any]]:
    """Gather what these layers pass to `add_loss`, as activity regularizers also do.

    `layer.losses` would not do: it holds a network's last call only, and a critic is called twice.
    """
    outer = getattr(_current, "terms", None)
    _current.terms = terms = list[Any]()
    for layer in layers:
        vars(layer)["add_loss"] = _add_term
    try:
        yield terms
    finally:
        _current.terms = outer
        for layer in layers:
            vars(layer).pop("add_loss", None)


def _add_term(loss: Any) -> None:
    if (terms := getattr(_current, "terms", None)) is not None:
        terms.extend(keras.tree.flatten(loss))
