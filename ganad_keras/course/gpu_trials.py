"""Computations whose results should be the same on any device.

Devices draw different random numbers from one seed, so weights and noise come from NumPy.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import keras
import numpy as np
from keras import ops

from ganad_keras import layers
from ganad_keras.detectors.registry import find_class
from ganad_keras.keras_internals import parts_of
from ganad_keras.training import AdversarialModel, Player, input_gradient, r1_penalty
from ganad_keras.training.backend import choose_jit

Results = dict[str, np.ndarray]
_WINDOW, _CODE = (32, 4), (8,)
# How to make each layer, and the shapes of its inputs.
LAYERS: dict[str, tuple[Callable[[], keras.Layer], list[tuple[int, ...]]]] = {
    "BandEnergy": (lambda: layers.BandEnergy(4), [_WINDOW]),
    "ConvCritic": (layers.ConvCritic, [_WINDOW]),
    "ConvEncoder": (partial(layers.ConvEncoder, batch_norm=True), [_WINDOW]),
    "ConvGenerator": (partial(layers.ConvGenerator, batch_norm=True), [_CODE]),
    "EntmaxAttention": (lambda: layers.EntmaxAttention(2, 8), [_WINDOW, _WINDOW]),
    "GramianAngularField": (layers.GramianAngularField, [_WINDOW]),
    "LSTMEncoder": (layers.LSTMEncoder, [_WINDOW]),
    "LSTMGenerator": (layers.LSTMGenerator, [_CODE]),
    "LatentCritic": (layers.LatentCritic, [_CODE]),
    "PositionEncoding": (layers.PositionEncoding, [_WINDOW]),
    "RecurrencePlot": (layers.RecurrencePlot, [_WINDOW]),
    "SpectralNorm": (lambda: layers.SpectralNorm(keras.layers.Dense(8)), [_WINDOW]),
    "TransformerBlock": (lambda: layers.TransformerBlock(2, 16), [_WINDOW]),
}


def trials(gans: Sequence[str]) -> dict[str, Callable[[], Results]]:
    """Each layer, a recurrent critic, and a training step of these GANs' `paper` presets."""
    return {
        **{name: partial(_through_a_layer, name) for name in LAYERS},
        "recurrent critic": lambda: _one_step(_RecurrentCritic(), _WINDOW),
        **{f"{name} (paper)": partial(_paper_step, name) for name in gans},
    }


class _WithGradient(keras.Model):
    """A layer's output and gradient, traced as one: JAX would compile each operation apart."""

    def __init__(self, layer: keras.Layer) -> None:
        super().__init__(name="trial")
        self.layer, self.built, self.jit_compile = layer, True, choose_jit(False)

    def call(self, inputs: Any) -> dict[str, Any]:
        first, *others = inputs
        slope = input_gradient(lambda x: ops.sin(self.layer(x, *others)), first, in_a_loss=False)
        return {"output": self.layer(first, *others), "gradient": slope}


def _through_a_layer(name: str) -> Results:
    make, shapes = LAYERS[name]
    layer = make()
    layer(*map(keras.Input, shapes))
    _remove_chance(layer)
    return _WithGradient(layer).predict_on_batch(tuple(_noise(4, *shape) for shape in shapes))


class _RecurrentCritic(AdversarialModel):
    """Our LSTM and Keras's GRU under both penalties, with cuDNN left at its default."""

    def __init__(self) -> None:
        super().__init__()
        gru = keras.layers.GRU(8, return_sequences=True)
        self.critic = keras.Sequential([keras.Input(_WINDOW), gru, layers.LSTMEncoder(1, 8)])

    def players(self) -> list[Player]:
        def loss(real: Any) -> Any:
            return self.critic_loss(self.critic, real, -real) + r1_penalty(self.critic, real)

        return [Player("critic", self.critic.trainable_weights, keras.optimizers.SGD(), loss)]


def _paper_step(name: str) -> Results:
    model = find_class(name).from_preset("paper", channels=2, seed=0)
    return _one_step(model, (model.window, model.channels))


def _one_step(model: AdversarialModel, shape: tuple[int, ...]) -> Results:
    """A step of each stage by plain descent: Adam's first is a sign, which rounding can flip."""

    def normal(batch: Any, shape: tuple[int, ...]) -> Any:
        rows = ops.arange(ops.shape(batch)[0]) % 64
        return ops.take(ops.convert_to_tensor(_noise(64, *shape)), rows, axis=0)

    _remove_chance(model)
    model.__dict__.update(normal=normal, uniform=lambda x, shape=(): ops.sigmoid(normal(x, shape)))
    model.compile(keras.optimizers.SGD(1e-3))
    before, windows = _flat(model.trainable_weights), np.tanh(_noise(24, *shape))
    history = model.fit(windows, batch_size=len(windows), shuffle=False, verbose=0).history
    losses = np.concatenate([history[name] for name in sorted(history)])
    return {"losses": losses, "update": _flat(model.trainable_weights) - before}


def _remove_chance(layer: keras.Layer) -> None:
    random = np.random.default_rng(0)
    for weight in layer.trainable_weights:
        inputs = max(math.prod(weight.shape[:-1]), 8)
        weight.assign(random.normal(0, inputs**-0.5, weight.shape).astype("float32"))
    for part in parts_of(layer):
        if isinstance(part, keras.layers.Dropout):
            part.rate = 0.0


def _noise(*shape: int) -> np.ndarray:
    return np.random.default_rng(1).normal(size=shape).astype("float32")


def _flat(tensors: Sequence[Any]) -> np.ndarray:
    return np.concatenate([ops.convert_to_numpy(t).astype(float).ravel() for t in tensors])
