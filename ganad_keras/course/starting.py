"""The call in every lesson's set-up cell."""

import os
import random

from ganad_keras.course.gpu import why_card_is_unused
from ganad_keras.keras_startup import start_keras


def setup(seed: int, *, networks: bool = True) -> None:
    """Prepare a lesson: seed it, set the style of its figures and print the device.

    Call it before `import keras`, so that TensorFlow starts in silence. The backend is
    TensorFlow, unless the variable `KERAS_BACKEND` names another.

    Args:
        seed: For Python, NumPy and Keras.
        networks: False in a lesson that trains no network, which then need not wait for Keras.
    """
    import numpy as np

    from ganad_keras.plots.style import use_style

    use_style()
    # Or Keras would take the backend from keras.json, which other work may have left there.
    os.environ["KERAS_BACKEND"] = os.environ.get("KERAS_BACKEND") or "tensorflow"
    if not networks:
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002 (libraries given no seed draw from this state)
        print("Running on the CPU. This lesson trains no network.")
        return

    device = start_keras()
    import keras

    keras.utils.set_random_seed(seed)
    backend = keras.backend.backend()
    print(f"Running on the {device}, with Keras {keras.__version__} on {backend}.")
    if backend != "tensorflow":
        print(
            "The lessons are written for TensorFlow, and cells that use tf.GradientTape need it. "
            "Unset KERAS_BACKEND, restart the kernel and run this cell first."
        )
    if device == "CPU" and (reason := why_card_is_unused(backend)):
        print(reason)
