"""Networks with known weights to try a student's losses on, and probes of a student's networks."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ganad_keras.course.exercises import expect

Size = int | np.integer


def normal(rng: np.random.Generator, *shape: Size) -> np.ndarray:
    return rng.normal(size=shape).astype("float32")


def draw_kernels(rng: np.random.Generator, *sizes: Size) -> list[np.ndarray]:
    """The kernels of a stack of dense layers, with tanh between them and no biases."""
    return [
        2 * normal(rng, before, after) / float(before) ** 0.5 for before, after in pairwise(sizes)
    ]


def forward(kernels: Sequence[np.ndarray], inputs: np.ndarray) -> np.ndarray:
    """What that stack gives, in NumPy and flattened."""
    hidden = inputs.reshape(len(inputs), -1)
    for kernel in kernels[:-1]:
        hidden = np.tanh(hidden @ kernel)
    return hidden @ kernels[-1]


def network(
    kernels: Sequence[np.ndarray], *, takes_windows: bool = False, gives_windows: bool = False
) -> Any:
    """That stack as a Keras model."""
    import keras
    from keras import layers

    stack = [keras.Input((len(kernels[0]), 1) if takes_windows else (len(kernels[0]),))]
    stack.append(layers.Flatten())
    stack += [layers.Dense(kernel.shape[1], "tanh", use_bias=False) for kernel in kernels[:-1]]
    stack.append(layers.Dense(kernels[-1].shape[1], use_bias=False))
    model = keras.Sequential([*stack, layers.Reshape((-1, 1))] if gives_windows else stack)
    model.set_weights(kernels)
    return model


def tensors(given: dict[str, Any], *names: str) -> list[Any]:
    from keras import ops

    return [ops.convert_to_tensor(given[name]) for name in names]


def expect_tensor(loss: Any) -> Any:
    from keras import ops

    expect(ops.is_tensor(loss), "Return a tensor: no gradient can pass through NumPy.")
    return loss


def expect_model(model: Any, what: str) -> Any:
    import keras

    expect(
        isinstance(model, keras.Model) and model.built and model.trainable_weights,
        f"The {what} must be a Keras model that starts with `keras.Input`, and has weights.",
    )
    return model


def latent_vectors(generator: Any, z: np.ndarray) -> np.ndarray:
    """As many columns of `z` as this generator takes."""
    size = expect_model(generator, "generator").input_shape[-1]
    expect(size <= z.shape[1], f"A latent vector may have at most {z.shape[1]} numbers.")
    return z[:, :size]


def probe(model: Any, what: str, inputs: np.ndarray) -> np.ndarray:
    """The model's outputs for the inputs, for twice the inputs, for a million times, and for 0."""
    expect_model(model, what)
    return np.array([model(np.float32(factor) * inputs) for factor in (1, 2, 1e6, 0)])


def judge_probe(got: np.ndarray, what: str, shape: tuple[int, ...]) -> None:
    expect(got.shape[1:] == shape, f"The {what} gives the shape {got.shape[1:]}, not {shape}.")
    expect(np.ptp(got[0], axis=0).max() > 1e-6, f"The {what} gives the same for every input.")


def judge_critic(got: np.ndarray, what: str, count: int) -> None:
    judge_probe(got, what, (count, 1))
    squashed = np.abs(got[2]).max() <= 1 and np.isin(got[2].round(4), (-1, 0, 1)).all()
    expect(not squashed, f"The {what}'s score is no probability. Leave its last layer linear.")
