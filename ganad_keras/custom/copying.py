"""An independent copy of any Keras model, in memory.

Keras's own copies go through `get_config`, which a student's model seldom survives: a `Lambda`, a
custom layer, or networks passed to `__init__`. This copies the objects themselves instead.
"""

import copy
import random
import re
from collections import OrderedDict
from functools import partial
from types import CellType, FunctionType, MethodType
from typing import Any

import keras

from ganad_keras.keras_internals import fresh_optimizer

# Traced functions and logs belong to the original. `compile` and `fit` make them anew.
_FORGOTTEN = ("train_function", "test_function", "predict_function", "history", "_jax_state")
_OWNED_MODULES = ("keras.", "torch.nn.modules.")
# Even JAX's arrays, which never change, cannot be shared: a training step deletes the old ones.
_BACKEND_VARIABLES = ("ResourceVariable", "Parameter", "ArrayImpl")
# Containers that TensorFlow puts around an attribute, and where each keeps its contents.
_TENSORFLOW_WRAPPERS = {
    "ListWrapper": "_storage",
    "_DictWrapper": "__wrapped__",
    "_TupleWrapper": "__wrapped__",
}


def copy_model(model: keras.Model) -> Any:
    """A copy with the same weights and new optimizers, to be compiled again before training.

    Weights that are not built yet will be drawn by seeds from Python's `random`.
    """
    return _Copier().run(model)


class _Copier:
    def __init__(self) -> None:
        self.copies: dict[int, Any] = {}
        self.empty: list[tuple[Any, Any]] = []
        self.originals: list[Any] = []  # kept alive, so that no id is used twice

    def run(self, model: keras.Model) -> Any:
        result = self.copy(model)
        # A queue, because recursion along a deep network's graph would overflow the stack.
        for original, twin in self.empty:
            self.fill(original, twin)
        for _, twin in self.empty:
            if isinstance(twin, set):
                members = [self.renumbered(member) for member in twin]
                set.clear(twin)
                set.update(twin, members)
        return result

    def copy(self, value: Any) -> Any:
        if id(value) not in self.copies:
            if (twin := self.begin(value)) is value:
                return value
            self.copies[id(value)] = twin
            self.originals.append(value)
        return self.copies[id(value)]

    def begin(self, value: Any) -> Any:
        """The copy, perhaps still empty; or the value itself, if both models can share it."""
        kind: Any = type(value)
        if isinstance(value, keras.optimizers.Optimizer) and value.built:
            return fresh_optimizer(value)
        if kind.__name__ in _TENSORFLOW_WRAPPERS:
            return self.copy(getattr(value, _TENSORFLOW_WRAPPERS[kind.__name__]))
        if kind.__name__ in _BACKEND_VARIABLES:
            return copy.deepcopy(value)
        if isinstance(value, tuple):
            items = [self.copy(item) for item in value]
            if all(new is old for new, old in zip(items, value, strict=True)):
                return value
            return kind(*items) if hasattr(value, "_fields") else tuple(items)
        if isinstance(value, MethodType):
            return MethodType(value.__func__, self.copy(value.__self__))
        if kind is partial:
            keywords = {name: self.copy(item) for name, item in value.keywords.items()}
            return partial(self.copy(value.func), *self.copy(value.args), **keywords)
        if isinstance(value, FunctionType) and value.__closure__:
            cells = tuple(CellType() for _ in value.__closure__)
            twin = FunctionType(value.__code__, value.__globals__, value.__name__, None, cells)
        elif isinstance(value, list | dict | set):
            twin = kind.__new__(kind)
        elif any(base.__module__.startswith(_OWNED_MODULES) for base in kind.__mro__):
            twin = object.__new__(kind)
        else:
            return value
        self.empty.append((value, twin))
        return twin

    def fill(self, original: Any, twin: Any) -> None:
        # Through the base types, because Keras's subclasses would track each item a second time.
        if isinstance(original, list):
            list.extend(twin, map(self.copy, original))
        elif isinstance(original, set):
            set.update(twin, map(self.copy, original))
        elif isinstance(original, dict):
            base: Any = OrderedDict if isinstance(original, OrderedDict) else dict
            for key, item in original.items():
                base.__setitem__(twin, self.copy(key), self.copy(item))
            if hasattr(original, "default_factory"):
                twin.default_factory = original.default_factory
        elif isinstance(original, FunctionType):
            twin.__defaults__ = self.copy(original.__defaults__)
            twin.__kwdefaults__ = original.__kwdefaults__
            for old, new in zip(original.__closure__ or (), twin.__closure__, strict=True):
                if old != CellType():
                    new.cell_contents = self.copy(old.cell_contents)
        is_model = isinstance(original, keras.Model)
        for name, item in getattr(original, "__dict__", {}).items():
            if is_model and name in _FORGOTTEN:
                vars(twin)[name] = None
            elif not name.startswith("_self_"):  # TensorFlow's records of the original
                vars(twin)[name] = self.copy(item)
        if is_model and "_game" in vars(twin):
            del vars(twin)["_game"]  # its players hold the original's weights
            vars(twin)["compiled"] = False
        if isinstance(twin, keras.Initializer) and getattr(twin, "_init_seed", 0) is None:
            twin.seed = random.randint(1, 10**9)
        if isinstance(twin, keras.random.SeedGenerator) and twin._initial_seed is None:
            twin._initial_seed = 0  # or dropout on PyTorch would draw from the global generator

    def renumbered(self, member: Any) -> Any:
        """Keras lists a layer's parts, and a graph's nodes, by their `id`."""
        if type(member) is int and member in self.copies:
            return id(self.copies[member])
        if isinstance(member, str) and (node := re.fullmatch(r"(\d+)(_ib-\d+)", member)):
            return f"{self.renumbered(int(node[1]))}{node[2]}"
        return member
