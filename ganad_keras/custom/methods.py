"""Which method serves what a user gives to `make_detector`."""

import inspect
from typing import Any

import keras

from ganad_keras.custom.base import OwnMethod
from ganad_keras.custom.naming import model_name
from ganad_keras.custom.network import OwnNetwork
from ganad_keras.custom.window_model import OwnWindowModel
from ganad_keras.errors import InputError
from ganad_keras.models.base import WindowModel


def own_method(source: Any) -> OwnMethod:
    """A new, unfitted method for a Keras model, a function that makes one, or a `WindowModel`."""
    kind = source if isinstance(source, type) else type(source)
    if issubclass(kind, WindowModel):
        return OwnWindowModel(source)
    if isinstance(source, keras.Model):
        return OwnNetwork(source)
    if issubclass(kind, keras.Layer) and source is not kind:
        raise InputError(
            f"{kind.__name__} is a layer. Put it in a model: keras.Sequential([layer])."
        )
    if source is kind and "window" not in inspect.signature(kind.__init__).parameters:  # type: ignore[misc]
        raise InputError(f"{kind.__name__} is a class. Give a model of it: {kind.__name__}(...).")
    try:
        inspect.signature(source).bind("window", "channels")
    except (TypeError, ValueError):
        raise InputError(
            f"{model_name(source)} must take (window, channels) and return a keras.Model."
        ) from None
    return OwnNetwork(source)
