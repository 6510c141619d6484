"""The few things that differ between Keras's backends, from the one in use."""

from collections.abc import Callable
from contextlib import nullcontext
from importlib import import_module
from typing import Any

import keras

from ganad_keras.keras_internals import without_cudnn
from ganad_keras.training.penalties import collecting

_SUPPORTED = ("tensorflow", "jax", "torch")
if keras.backend.backend() not in _SUPPORTED:
    raise ImportError(f"Training needs KERAS_BACKEND to be one of {', '.join(_SUPPORTED)}.")
_backend = import_module(f"ganad_keras.training._{keras.backend.backend()}")

train_step = _backend.train_step
take_turn = _backend.take_turn
has_gpu = _backend.has_gpu
choose_jit = _backend.choose_jit
# Only TensorFlow runs a copy of the step on each device, with noise and windows of its own.
replica_number = getattr(_backend, "replica_number", lambda: 0)
count_replicas = getattr(_backend, "count_replicas", lambda: 1)
weigh_batch = getattr(_backend, "weigh_batch", lambda batch: (batch, 1.0))


def input_gradient(function: Callable[[Any], Any], inputs: Any, *, in_a_loss: bool = True) -> Any:
    """The gradient of `sum(function(inputs))`.

    A loss that uses it is differentiated again, which cuDNN's LSTM and GRU do not allow. So they
    take their plain path here, unless `in_a_loss` is False.
    """
    # What layers add to the loss in here is dropped: on JAX it cannot leave the inner gradient.
    with collecting(()), without_cudnn() if in_a_loss else nullcontext():
        return _backend.input_gradient(function, inputs)
