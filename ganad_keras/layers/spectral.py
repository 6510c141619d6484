"""Spectral normalisation, which bounds how much a layer can stretch its input."""

from typing import Any

import keras
from keras import layers, ops

from ganad_keras.errors import InputError

_LINEAR = (
    layers.Dense,
    layers.Conv1D,
    layers.Conv2D,
    layers.Conv1DTranspose,
    layers.Conv2DTranspose,
)
_SQUARINGS = 8  # As good as 256 steps of power iteration.


def largest_singular_value(kernel: Any) -> Any:
    """σ of the kernel as a matrix W, with one column for each place on its last axis."""
    w = ops.reshape(ops.cast(kernel, "float32"), (-1, kernel.shape[-1]))
    w = w if w.shape[0] >= w.shape[1] else ops.transpose(w)
    gram = ops.matmul(ops.transpose(w), w)  # Its largest eigenvalue is σ².
    # Each squaring leaves more of the leading eigenvector v, until `power` is v vᵀ.
    power = ops.stop_gradient(gram)
    for _ in range(_SQUARINGS):
        power = power / (ops.trace(power) + 1e-12)
        power = ops.matmul(power, power)
    return ops.sqrt(ops.sum(gram * power) / (ops.trace(power) + 1e-12) + 1e-12)


@keras.saving.register_keras_serializable(package="ganad_keras")
class SpectralNorm(layers.Wrapper):
    """A layer whose kernel is divided by its largest singular value (Miyato and others, 2018).

    Keras's `SpectralNormalization` overwrites the kernel at each call, which a critic that is
    called twice in one loss does not survive. This one changes no weight and keeps no state, and
    the gradient passes through the division, as in the paper.

    Args:
        layer: A `Dense` layer, or a 1-D or 2-D convolution, transposed or not.

    Example:
        >>> dense = layers.Dense(1, kernel_initializer="ones")  # σ = 2
        >>> round(float(SpectralNorm(dense)(ops.ones((1, 4)))[0, 0]), 3)
        2.0
    """

    def __init__(self, layer: keras.Layer, **kwargs: Any) -> None:
        if not isinstance(layer, _LINEAR):
            raise InputError(
                f"SpectralNorm takes a Dense layer or a convolution, not {type(layer).__name__}."
            )
        super().__init__(layer, **kwargs)
        if not self.trainable:
            layer.trainable = False

    def call(self, inputs: Any) -> Any:
        # (W / σ) x = W (x / σ), so the layer itself needs no change.
        sigma = largest_singular_value(self.layer.kernel)
        output = self.layer(ops.cast(inputs, "float32") / sigma)
        return ops.cast(output, self.compute_dtype)

    def compute_output_shape(self, input_shape: tuple[Any, ...]) -> tuple[Any, ...]:
        return self.layer.compute_output_shape(input_shape)
