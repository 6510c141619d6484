"""The few things that differ between Keras's backends, from the one in use."""

from importlib import import_module

import keras

_SUPPORTED = ("tensorflow", "jax", "torch")
if keras.backend.backend() not in _SUPPORTED:
    raise ImportError(f"Training needs KERAS_BACKEND to be one of {', '.join(_SUPPORTED)}.")
_backend = import_module(f"ganad_keras.training._{keras.backend.backend()}")

train_step = _backend.train_step
take_turn = _backend.take_turn
input_gradient = _backend.input_gradient
has_gpu = _backend.has_gpu
choose_jit = _backend.choose_jit
# Only TensorFlow runs a copy of the step on each device, with noise and windows of its own.
replica_number = getattr(_backend, "replica_number", lambda: 0)
weigh_batch = getattr(_backend, "weigh_batch", lambda windows: (windows, 1.0))
