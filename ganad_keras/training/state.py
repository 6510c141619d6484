"""A model's variables as plain arrays, for checkpoints, saved detectors and traced twins."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import keras

from ganad_keras.fit_inputs import Arrays


def read_state(model: keras.Model, optimizer: bool = True) -> Arrays:
    """All that training changes: the weights, the random state and the optimizers' state."""
    variables = _by_name(model, optimizer)
    return {name: keras.ops.convert_to_numpy(v).copy() for name, v in variables.items()}


def write_state(model: keras.Model, state: Arrays, optimizer: bool = True) -> None:
    for name, variable in _by_name(model, optimizer).items():
        # Cast, because the backends keep seeds in different whole-number types.
        variable.assign(state[name].astype(variable.dtype))


def seed_variables(model: keras.Model) -> list[Any]:
    weights = {id(weight) for weight in model.weights}
    return [variable for variable in model.variables if id(variable) not in weights]


@contextmanager
def same_seeds(model: keras.Model) -> Iterator[None]:
    """Put the random state back, so that a model that samples as it scores repeats itself."""
    before = [(v, keras.ops.convert_to_numpy(v).copy()) for v in seed_variables(model)]
    try:
        yield
    finally:
        for variable, state in before:
            variable.assign(state)


def _by_name(model: keras.Model, optimizer: bool) -> dict[str, Any]:
    groups = {"weight": model.weights, "seed": seed_variables(model)}
    if optimizer:
        groups["optimizer"] = model.optimizer.variables
        # A `LoopAdapter` signs its checkpoints.
        groups["origin"] = [] if isinstance(model, keras.Model) else [model.origin]
    return {f"{group}_{i}": v for group, members in groups.items() for i, v in enumerate(members)}
