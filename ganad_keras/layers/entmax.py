"""Sparse alternatives to softmax: weights that sum to 1, of which many are exactly 0.

Both are `max(z - threshold, 0) ** power`, with the one threshold that makes the weights sum to 1.
Finding the *support*, the entries above the threshold, takes comparisons and has no gradient.
Once it is known the threshold has a closed form, so automatic differentiation gives the exact
derivatives, of any order, on every backend.
"""

from typing import Any

import keras
import numpy as np
from keras import ops

_LOWEST = float(np.finfo("float32").min)
# Comparing all pairs beats sorting on rows up to this long.
_LONGEST_PAIRWISE_ROW = 32


@keras.saving.register_keras_serializable(package="ganad_keras")
def entmax15(logits: Any, axis: int = -1, mask: Any = None) -> Any:
    """The exact 1.5-entmax of Peters, Niculae and Martins (2019), between softmax and sparsemax.

    The weights are `p = max(logits / 2 - threshold, 0) ** 2`. With `s = sqrt(p)`, an incoming
    gradient `g` becomes `s * g - s * sum(s * g) / sum(s)`.

    Args:
        logits: A tensor of any shape. The work is done in float32.
        axis: The axis along which the weights sum to 1.
        mask: Booleans that broadcast to `logits`. Where they are false the weight is 0, so a
            fully masked row is all zeros.

    Returns:
        The weights, with the shape and floating-point type of `logits`.

    Example:
        >>> weights = entmax15([2.0, 1.0, -1.0])
        >>> [round(float(weight), 2) for weight in weights]
        [0.83, 0.17, 0.0]
    """
    return _sparse_weights(logits, axis, mask, power=2)


@keras.saving.register_keras_serializable(package="ganad_keras")
def sparsemax(logits: Any, axis: int = -1, mask: Any = None) -> Any:
    """The sparsemax of Martins and Astudillo (2016): `max(logits - threshold, 0)`.

    It takes and returns the same as `entmax15`, and gives at least as many zeros.

    Example:
        >>> weights = sparsemax([2.0, 1.5, -1.0])
        >>> [round(float(weight), 2) for weight in weights]
        [0.75, 0.25, 0.0]
    """
    return _sparse_weights(logits, axis, mask, power=1)


def _sparse_weights(logits: Any, axis: int, mask: Any, power: int) -> Any:
    logits = ops.convert_to_tensor(logits)
    z = ops.cast(logits, "float32") / power
    if mask is not None:
        mask = ops.cast(mask, "bool")
        z = ops.where(mask, z, _LOWEST)
    z = ops.moveaxis(z, axis, -1)
    # A shift changes nothing, and whatever lies 1 or more below the largest entry gets no weight.
    # So every row fits in [-2, 0], where squares cannot overflow.
    z = ops.maximum(z - ops.stop_gradient(ops.max(z, axis=-1, keepdims=True)), -2.0)

    support = ops.cast(_find_support(ops.stop_gradient(z), power), "float32")
    size = _row_sum(support)
    centred = support * (z - _row_sum(support * z) / size)
    # `margin` is the support's mean minus the threshold: solve sum((centred + margin)**power) = 1.
    if power == 1:
        margin = 1.0 / size
        weights = ops.relu(centred + support * margin)
    else:
        # The root is at least 1 / size, safely away from its infinite slope at 0.
        margin = ops.sqrt((1.0 - _row_sum(ops.square(centred))) / size)
        weights = ops.square(centred + support * margin)

    weights = ops.moveaxis(weights, -1, axis)
    if mask is not None:
        weights = ops.where(mask, weights, 0.0)
    return (
        ops.cast(weights, logits.dtype) if keras.backend.is_float_dtype(logits.dtype) else weights
    )


def _find_support(z: Any, power: int) -> Any:
    """Try each entry as the threshold: if the weights then sum to under 1, it lies above it."""
    length = z.shape[-1]
    if length is not None and length <= _LONGEST_PAIRWISE_ROW:
        gaps = ops.relu(z[..., None, :] - z[..., :, None])
        return ops.sum(gaps if power == 1 else ops.square(gaps), axis=-1) < 1.0

    # In falling order, the same sums come from running totals.
    ranked = -ops.sort(-z, axis=-1)
    count = ops.cumsum(ops.ones_like(ranked), axis=-1)
    total = ops.cumsum(ranked, axis=-1)
    if power == 1:
        mass = total - count * ranked
    else:
        squares = ops.square(ranked)
        mass = ops.cumsum(squares, axis=-1) - 2.0 * ranked * total + count * squares
    return z >= ops.min(ops.where(mass < 1.0, ranked, 0.0), axis=-1, keepdims=True)


def _row_sum(x: Any) -> Any:
    return ops.sum(x, axis=-1, keepdims=True)
