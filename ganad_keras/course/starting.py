"""The call in every lesson's set-up cell."""

import random

from ganad_keras.quiet import start_keras


def setup(seed: int, *, networks: bool = True) -> None:
    """Prepare a lesson: seed it, set the style of its figures and print the device.

    Call it before `import keras`, so that TensorFlow starts in silence.

    Args:
        seed: For Python, NumPy and Keras.
        networks: False in a lesson that trains no network, which then need not wait for Keras.
    """
    import numpy as np

    from ganad_keras.plots.style import use_style

    use_style()
    if not networks:
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002 (libraries given no seed draw from this state)
        print("Running on the CPU. This lesson trains no network.")
        return

    device = start_keras()
    import keras

    keras.utils.set_random_seed(seed)
    print(f"Running on the {device}, with Keras {keras.__version__} on {keras.backend.backend()}.")
