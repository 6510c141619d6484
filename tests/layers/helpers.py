"""Random inputs, comparisons and gradients that work on every backend."""

import keras
import numpy as np
from keras import ops


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape).astype("float32")


def array(tensor):
    return ops.convert_to_numpy(ops.cast(tensor, "float32"))


def assert_close(actual, expected, tolerance=1e-5):
    actual, expected = array(actual), array(expected)
    assert actual.shape == expected.shape
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance, equal_nan=False)


def randomize(layer):
    """Replace every weight, so that zero biases and unit scales cannot hide a mistake."""
    for seed, weight in enumerate(layer.weights):
        values = 0.5 * noise(*weight.shape, seed=seed)
        weight.assign(np.exp(values) if weight.name == "moving_variance" else values)


def gradient(function, x):
    """The gradient of `sum(function(x))`. Calls can be nested, for second derivatives."""
    x = ops.convert_to_tensor(x)
    if keras.backend.backend() == "jax":
        import jax

        return jax.grad(lambda x: function(x).sum())(x)
    if keras.backend.backend() == "torch":
        import torch

        x.requires_grad_()
        return torch.autograd.grad(function(x).sum(), x, create_graph=True)[0]
    import tensorflow as tf

    with tf.GradientTape() as tape:
        tape.watch(x)
        y = function(x)
    return tape.gradient(y, x)
