"""A layer that describes a window by how much it moves at each speed."""

from typing import Any

import keras
import numpy as np
from keras import ops

from ganad_keras.errors import InputError

# A band is kept whole, and again only where it passes this share of half the training range.
_STEPS = (0.0, 0.1)


def band_filters(reach: int) -> tuple[np.ndarray, np.ndarray]:
    """A convolution's kernel, `(2 * reach + 1, filters)`, and its bias, for use before a ReLU.

    A band is the difference of two moving averages: of 1 row and 3, of 3 and 5, of 5 and 9, and so
    on. Each comes with either sign. Every filter sums to zero, so none sees the series' level.

    >>> band_filters(1)[0][:, 0].round(2)
    array([-0.33,  0.67, -0.33], dtype=float32)
    """
    reaches = np.array([0, *2 ** np.arange(reach.bit_length())])
    averages = (np.abs(np.arange(-reach, reach + 1))[:, None] <= reaches) / (2 * reaches + 1)
    bands = -np.diff(averages, axis=1)
    kernel = np.tile(np.hstack([bands, -bands]), len(_STEPS))
    return kernel.astype("float32"), -np.repeat(_STEPS, 2 * bands.shape[1]).astype("float32")


@keras.saving.register_keras_serializable(package="ganad_keras")
class BandEnergy(keras.layers.Layer):
    """A convolution that all channels share, a ReLU, and a mean over time.

    Maps `(batch, rows, channels)` to `(batch, channels, filters)`. The filters start as
    differences of moving averages, so the layer is of use before any training. An optimizer keeps
    each one's sum at zero: one that saw the level would take any drift for a new texture.

    Args:
        reach: Rows that a filter sees on either side. A window needs more than twice as many.

    Example:
        >>> tuple(BandEnergy(reach=4)(ops.zeros((2, 33, 3))).shape)
        (2, 3, 12)
    """

    def __init__(self, reach: int = 16, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if reach < 1:
            raise InputError(f"reach must be at least 1, not {reach}.")
        self.reach = reach
        self.input_spec = keras.InputSpec(ndim=3)

    def build(self, input_shape: tuple[int | None, ...]) -> None:
        if (rows := input_shape[1]) is not None and rows <= 2 * self.reach:
            raise InputError(f"reach={self.reach} needs over {2 * self.reach} rows, not {rows}.")
        kernel, bias = band_filters(self.reach)
        self.kernel = self.add_weight(
            shape=kernel.shape, initializer=_Fixed(kernel), constraint=_SumToZero(), name="kernel"
        )
        self.bias = self.add_weight(shape=bias.shape, initializer=_Fixed(bias), name="bias")

    def call(self, windows: Any) -> Any:
        _, rows, channels = ops.shape(windows)
        # (batch, rows, channels) -> (batch * channels, rows, 1) -> (batch * channels, filters)
        series = ops.reshape(ops.swapaxes(windows, 1, 2), (-1, rows, 1))
        bands = ops.conv(series, ops.expand_dims(self.kernel, 1), data_format="channels_last")
        energy = ops.mean(ops.relu(bands + self.bias), axis=1)
        return ops.reshape(energy, (-1, channels, self.bias.shape[0]))

    def compute_output_shape(self, input_shape: tuple[int | None, ...]) -> tuple[int | None, ...]:
        return (input_shape[0], input_shape[2], len(band_filters(self.reach)[1]))

    def get_config(self) -> dict[str, Any]:
        return {**super().get_config(), "reach": self.reach}


class _SumToZero(keras.constraints.Constraint):
    def __call__(self, kernel: Any) -> Any:
        return kernel - ops.mean(kernel, axis=0)


class _Fixed(keras.initializers.Initializer):
    def __init__(self, values: Any) -> None:
        self.values = values

    def __call__(self, shape: Any, dtype: Any = None) -> Any:
        return ops.convert_to_tensor(self.values, dtype)
