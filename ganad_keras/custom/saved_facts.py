"""What a saved detector keeps of a user's own model, beside its weights. Never any code."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import keras
import numpy as np

from ganad_keras.custom import plain_layers
from ganad_keras.custom.base import OwnMethod
from ganad_keras.custom.methods import own_method
from ganad_keras.custom.network import OwnNetwork
from ganad_keras.custom.terms import GivenScore
from ganad_keras.custom.window_model import OwnWindowModel
from ganad_keras.errors import InputError
from ganad_keras.methods.base import Method
from ganad_keras.saving.format import from_facts
from ganad_keras.settings import MethodSettings
from ganad_keras.training.state import same_seeds

_SAMPLE_SIZE = 256


def describe(
    method: Any, settings: MethodSettings, channels: int, built_in: Mapping[str, type]
) -> dict[str, Any]:
    """Its name, a sample of its output, and how to make it again if that takes no user's code."""
    facts: dict[str, Any] = {"name": method.label, "kind": _kind(method), "terms": method.terms}
    with same_seeds(method.model):
        sample, again = (_sample(method, settings, channels) for _ in range(2))
    if np.array_equal(sample, again):  # unless it draws noise even when it scores
        facts |= {"sample": sample.tolist(), "backend": keras.backend.backend()}
    if isinstance(method, OwnNetwork):
        recipe: dict[str, Any] = {"layers": plain_layers.describe(method.model)}
    else:
        recipe = {"ours": {kind: name for name, kind in built_in.items()}.get(type(method.model))}
    # Tried now, while the model is at hand: its owner may have changed it since it was made.
    with suppress(ValueError, TypeError):
        twin: Method = reopen(facts | recipe, None, Path(), built_in)
        twin.restore(method.export(), settings, channels, seed=0)
        verify(twin, facts, settings, channels)
        return facts | recipe
    return facts


def reopen(
    facts: dict[str, Any], model: Any, path: Path, built_in: Mapping[str, type]
) -> OwnMethod:
    """An unfitted method, of the `model` that the user gives or else of what `describe` kept."""
    if model is None and facts.get("layers"):
        model = plain_layers.build(facts["layers"])
    elif model is None and facts.get("ours"):
        model = built_in[facts["ours"]]
    elif model is None:
        raise InputError(
            f"{path} holds the weights of {facts['name']!r}, which has code of its own, and a "
            "saved detector holds no code. Define the model again, and give it as you did to "
            "make_detector: load_detector(path, model=...)."
        )
    method = own_method(model)
    if _kind(method) != facts["kind"]:
        kind = "a" if facts["kind"] == "window model" else "no"
        raise InputError(f"{method.label} is not the model in {path}, which is {kind} WindowModel.")
    method.use_terms(from_facts(list[str], facts.get("terms", [])))  # Older files have none.
    return method


def verify(method: Any, facts: dict[str, Any], settings: MethodSettings, channels: int) -> None:
    """Refuse a model that takes the saved weights and does something else with them."""
    if facts.get("backend") != keras.backend.backend():
        return
    with same_seeds(method.model):
        sample, saved = _sample(method, settings, channels), np.array(facts["sample"], float)
    # Loose enough for another device's rounding.
    if sample.shape != saved.shape or np.abs(sample - saved).max() > 0.02 * np.abs(saved).max():
        raise InputError(
            f"{method.label} is not the model that was saved as {facts['name']!r}: with the same "
            "weights it gives other outputs. Has its code changed?"
        )


def _kind(method: OwnMethod) -> str:
    return "window model" if isinstance(method, OwnWindowModel) else "network"


def _sample(method: OwnMethod, settings: MethodSettings, channels: int) -> np.ndarray:
    windows = np.sin(np.arange(2 * settings.length * channels, dtype="float32"))
    windows = keras.ops.convert_to_tensor(windows.reshape(2, -1, channels))
    if method.score_class is GivenScore:
        output = method.model.assess(windows)["score"]
    elif method.terms and type(method.model).call is keras.Model.call:
        output = method.model.assess(windows)["rebuilt"]
    else:
        output = keras.tree.flatten(method.model(windows, training=False))[0]
    return keras.ops.convert_to_numpy(keras.ops.cast(output, "float32")).ravel()[:_SAMPLE_SIZE]
