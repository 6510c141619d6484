"""The shapes that a user's model takes and gives, and how messages word them."""

from typing import Any

import keras

from ganad_keras.keras_internals import parts_of
from ganad_keras.models.base import WindowModel


def fixed_input(model: keras.Layer) -> tuple[Any, ...] | None:
    """The shape of one input, if the model insists on it."""
    if isinstance(model, WindowModel):
        return model.window, model.channels
    inputs = getattr(model, "inputs", None)
    return tuple(inputs[0].shape[1:]) if inputs and len(inputs) == 1 else None


def built_input(model: keras.Layer) -> tuple[Any, ...] | None:
    """The same, or else the shape on which it was first called."""
    shape = (model.get_build_config() or {}).get("input_shape") or ()
    called = shape and all(isinstance(size, int | None) for size in shape)
    return fixed_input(model) or (tuple(shape[1:]) if called else None)


def built_for_other(model: keras.Model, windows: tuple[int, int]) -> str:
    """A sentence, if the model or else its first part to read windows was built for others."""
    parts = [(f"Its part {part.name!r}", part) for part in parts_of(model, recursive=False)]
    for name, part in [("It", model), *parts]:
        if (built := built_input(part)) and len(built) == 2:
            fits = all(size in (None, given) for size, given in zip(built, windows, strict=True))
            return "" if fits else f" {name} was built for {batch_of(built)}."
    return ""


def batch_of(sizes: tuple[Any, ...]) -> str:
    return f"({', '.join(map(str, ('batch', *sizes)))})"


def shapes_of(output: Any) -> str:
    """The output for two windows, in words."""
    shapes = [tuple(getattr(part, "shape", ())) for part in keras.tree.flatten(output)]
    words = " and ".join(batch_of(s[1:]) if s[:1] == (2,) else str(s) for s in shapes)
    return f"a {type(output).__name__} of {words}" if keras.tree.is_nested(output) else words
