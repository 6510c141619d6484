"""Small models, and ways to make a round of training the same everywhere."""

import math

import keras
import numpy as np
from keras import ops

from ganad_keras import models
from ganad_keras.detectors.registry import REGISTRY

MODELS = {
    name: getattr(models, entry.source.removeprefix("models."))
    for name, entry in REGISTRY.items()
    if entry.source.startswith("models.")
}
GANS = [name for name in MODELS if REGISTRY[name].kind == "gan"]
WINDOW, CHANNELS = 8, 2
# JAX compiles each operation apart when run eagerly, which is slower than compiling the round.
EAGER = keras.backend.backend() != "jax"


def small(name, **changes):
    """A `fast` model on short windows, whose recurrent layers take two steps."""
    fields = {"window": WINDOW, "channels": CHANNELS, "sequence_steps": 2, "seed": 0, **changes}
    if "warmup_rounds" in MODELS[name].presets["fast"].names():
        # Or the first rounds would leave the adversarial terms untested.
        fields.setdefault("warmup_rounds", 0)
    return MODELS[name].from_preset("fast", **fields)


def windows(count=8, window=WINDOW, channels=CHANNELS):
    return np.random.default_rng(0).uniform(-1, 1, (count, window, channels)).astype("float32")


def flat(variables):
    return np.concatenate([ops.convert_to_numpy(v).astype(float).ravel() for v in variables])


def distance(actual, expected):
    """The size of the difference, as a share of the expected size."""
    return np.linalg.norm(actual - expected) / np.linalg.norm(expected)


def set_plain_weights(model):
    """Weights from NumPy, because the backends' own random numbers differ."""
    random = np.random.default_rng(0)
    for weight in model.trainable_weights:
        inputs = max(math.prod(weight.shape[:-1]), 8)
        weight.assign(random.normal(0, inputs**-0.5, weight.shape).astype("float32"))


def supply_noise(model_class, patch=setattr):
    """Make each sample's noise a function of that sample, whatever its batch or device."""

    def normal(self, batch, shape):
        first = ops.cast(ops.reshape(batch, (-1, math.prod(batch.shape[1:])))[:, :1], "float32")
        phases = 5 * ops.stop_gradient(first) + 1.7 * ops.arange(math.prod(shape), dtype="float32")
        return ops.reshape(ops.sin(phases), (-1, *shape))

    def uniform(self, batch, shape=()):
        return 0.5 + 0.49 * normal(self, batch, shape)

    patch(model_class, "normal", normal)
    patch(model_class, "uniform", uniform)


def one_round(model, batch, eager=EAGER):
    """A round of each stage by plain gradient descent. Returns the losses and the update."""
    model.compile(keras.optimizers.SGD(1e-3), run_eagerly=eager)
    before = flat(model.trainable_weights)
    history = model.fit(batch, batch_size=len(batch), shuffle=False, verbose=0).history
    losses = {name: values[-1] for name, values in history.items()}
    return losses, flat(model.trainable_weights) - before
