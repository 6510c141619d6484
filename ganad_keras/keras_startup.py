"""Loads Keras without the notices that TensorFlow prints as it starts."""

import logging
import os
import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path


def start_keras() -> str:
    """Import Keras and start its backend in silence. Returns the device: "CPU", "GPU" or "TPU"."""
    share_gpu_memory()
    asked_for_notices = os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3") == "0"
    logging.getLogger("tensorflow").addFilter(_is_not_about_many_models)
    with nullcontext() if asked_for_notices else _without_standard_error(), _same_random_state():
        import keras

        # The backend looks for devices, and reports on them, at its first operation.
        device = str(keras.ops.add(keras.ops.zeros(1), 1).device).upper()
    return next((kind for kind in ("CPU", "TPU") if kind in device), "GPU")


def share_gpu_memory() -> None:
    """Take a GPU's memory as it is needed. By default the first process takes most of it."""
    os.environ.setdefault("TF_FORCE_GPU_ALLOW_GROWTH", "true")
    os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")


def _is_not_about_many_models(record: logging.LogRecord) -> bool:
    """TensorFlow takes the first steps of several Keras models for one needlessly retraced."""
    message = record.getMessage()
    return not ("triggered tf.function retracing" in message and "Trainer." in message)


@contextmanager
def _same_random_state() -> Iterator[None]:
    """Importing Keras draws from Python's global generator, and with JAX from NumPy's too."""
    import numpy as np

    pythons, numpys = random.getstate(), np.random.get_state()  # noqa: NPY002
    try:
        yield
    finally:
        random.setstate(pythons)
        np.random.set_state(numpys)  # noqa: NPY002


@contextmanager
def _without_standard_error() -> Iterator[None]:
    """Discard what is written to file descriptor 2, where compiled code writes."""
    if sys.stderr is None:  # a Windows program without a console
        yield
        return
    sys.stderr.flush()
    original = os.dup(2)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        sys.stderr.flush()
        os.dup2(original, 2)
        os.close(original)
