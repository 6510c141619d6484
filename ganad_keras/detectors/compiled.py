"""Compiled networks, shared by all detectors of one shape.

Tracing a training step can cost more than the training. So each detector's own model only holds
its weights: they are copied onto a compiled twin for each use, and back after training.
"""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import keras
import numpy as np

from ganad_keras.method import Arrays
from ganad_keras.models.base import WindowModel
from ganad_keras.training import backend

_MOST_BENCHES = 12
_MOST_BYTES = 32_000_000  # Of results that are remembered, unless the last alone is larger.
_benches: OrderedDict[Any, "Workbench"] = OrderedDict()
_lock = threading.RLock()


class Workbench:
    def __init__(self, like: WindowModel) -> None:
        self.model = type(like)(like.preset, like.channels, seed=0)
        self.model.compile()
        self._assessor = Assessor(self.model)
        self._recent: OrderedDict[bytes, Arrays] = OrderedDict()

    def assess(self, owner: WindowModel, windows: np.ndarray, *sources: np.ndarray) -> Arrays:
        """What `owner` says of each window. `sources` are the arrays that decide the windows."""
        weights = owner.get_weights()
        digest = hashlib.sha256(repr([array.shape for array in (*sources, windows)]).encode())
        for array in (*sources, *weights):
            digest.update(np.ascontiguousarray(array).data)
        # Remembered, because `detect` so often follows `fit` on the same rows.
        if (key := digest.digest()) not in self._recent:
            self.model.set_weights(weights)
            self._recent[key] = self._assessor.in_batches(windows)
            while len(self._recent) > 1 and (len(self._recent) > 4 or self._held() > _MOST_BYTES):
                self._recent.popitem(last=False)
        return self._recent[key]

    def _held(self) -> int:
        return sum(array.nbytes for found in self._recent.values() for array in found.values())


class Assessor(keras.Model):
    """A model's `assess`, or the given function of it, traced."""

    def __init__(self, model: keras.Model, assess: Callable[[Any], Any] | None = None) -> None:
        super().__init__(name="assessor", autocast=False)
        self.model, self.assess = model, assess or model.assess
        self.size = model.scoring_batch if isinstance(model, WindowModel) else 256
        self.built = True
        # Left to itself, Keras turns XLA on wherever TensorFlow has a GPU.
        self.run_eagerly = model.run_eagerly
        self.jit_compile = not model.run_eagerly and backend.choose_jit(False)

    def call(self, windows: Any) -> Any:
        return self.assess(windows)

    def in_batches(self, windows: np.ndarray) -> Arrays:
        whole: Arrays = {}
        with _lock, same_seeds(self.model):
            for start in range(0, len(windows), self.size):
                for name, part in self._one_batch(windows[start : start + self.size]).items():
                    if name not in whole:
                        whole[name] = np.empty((len(windows), *part.shape[1:]), "float32")
                    whole[name][start : start + self.size] = part
        return whole

    def _one_batch(self, windows: np.ndarray) -> Arrays:
        # Always one shape: it is traced once, and a window's result does not depend on its batch.
        batch = np.zeros((self.size, *windows.shape[1:]), "float32")
        batch[: len(windows)] = windows
        found = self.predict_on_batch(batch)
        return {
            name: np.asarray(values, "float32")[: len(windows)] for name, values in found.items()
        }


@contextmanager
def workbench(model: WindowModel) -> Iterator[Workbench]:
    """The compiled twin of a model, for this thread alone."""
    schedule = ("steps", "epochs", "cooldown_share", "gan_share")
    shape = tuple(item for item in model.preset.as_dict().items() if item[0] not in schedule)
    key = (type(model), model.window, model.channels, model.dtype_policy.name, shape)
    with _lock:
        if key not in _benches:
            _benches[key] = Workbench(model)
        if next(reversed(_benches)) != key:
            _benches[next(reversed(_benches))]._recent.clear()
        _benches.move_to_end(key)
        if len(_benches) > _MOST_BENCHES:
            _benches.popitem(last=False)
        yield _benches[key]


def read_state(model: keras.Model, optimizer: bool = True) -> Arrays:
    """All that training changes: the weights, the random state and the optimizers' state."""
    variables = _variables(model, optimizer)
    return {name: keras.ops.convert_to_numpy(v).copy() for name, v in variables.items()}


def write_state(model: keras.Model, state: Arrays, optimizer: bool = True) -> None:
    for name, variable in _variables(model, optimizer).items():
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


def _variables(model: keras.Model, optimizer: bool) -> dict[str, Any]:
    groups = {"weight": model.weights, "seed": seed_variables(model)}
    if optimizer:
        groups["optimizer"] = model.optimizer.variables
        # A `Trainee` signs its checkpoints.
        groups["origin"] = [] if isinstance(model, keras.Model) else [model.origin]
    return {f"{group}_{i}": v for group, members in groups.items() for i, v in enumerate(members)}
