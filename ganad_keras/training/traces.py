"""Compiled networks, shared by all detectors of one shape.

Tracing a training step can cost more than the training. So each detector's own model only holds
its weights: they are copied onto a compiled twin for each use, and back after training.
"""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import keras
import numpy as np

from ganad_keras.fit_inputs import Arrays
from ganad_keras.training import backend
from ganad_keras.training.state import same_seeds

if TYPE_CHECKING:
    from ganad_keras.models.base import WindowModel

_MOST_TWINS = 12
_MOST_BYTES = 32_000_000  # Of results that are remembered, unless the last alone is larger.
_twins: OrderedDict[Any, "TracedTwin"] = OrderedDict()
_lock = threading.RLock()


class TracedTwin:
    def __init__(self, like: "WindowModel") -> None:
        self.model = type(like)(like.preset, like.channels, seed=0)
        self.model.compile()
        self._assessor = Assessor(self.model)
        self._recent: OrderedDict[bytes, Arrays] = OrderedDict()

    def assess(self, owner: "WindowModel", windows: np.ndarray, *sources: np.ndarray) -> Arrays:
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
        self.size = getattr(model, "scoring_batch", 256)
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
def traced_twin(model: "WindowModel") -> Iterator[TracedTwin]:
    """The compiled twin of a model, for this thread alone."""
    schedule = ("steps", "epochs", "cooldown_share", "gan_share")
    shape = tuple(item for item in model.preset.as_dict().items() if item[0] not in schedule)
    key = (type(model), model.window, model.channels, model.dtype_policy.name, shape)
    with _lock:
        if key not in _twins:
            _twins[key] = TracedTwin(model)
        if next(reversed(_twins)) != key:
            _twins[next(reversed(_twins))]._recent.clear()
        _twins.move_to_end(key)
        if len(_twins) > _MOST_TWINS:
            _twins.popitem(last=False)
        yield _twins[key]
