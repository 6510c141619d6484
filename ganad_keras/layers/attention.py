"""Multi-head attention whose weights can be exactly 0."""

import math
from typing import Any

import keras
from keras import ops

from ganad_keras.errors import InputError, unknown
from ganad_keras.keras_internals import ReweightedAttention
from ganad_keras.layers.chain import Shape, pass_on_freezing
from ganad_keras.layers.entmax import entmax15, sparsemax

_SPARSE_NORMALIZERS = {"entmax15": entmax15, "sparsemax": sparsemax}


def check_normalizer(name: str) -> str:
    """Return `name`, or raise an error that suggests the right one."""
    known = [*_SPARSE_NORMALIZERS, "softmax"]
    if name not in known:
        raise unknown("normalizer", name, known)
    return name


@keras.saving.register_keras_serializable(package="ganad_keras")
class EntmaxAttention(ReweightedAttention):
    """`keras.layers.MultiHeadAttention` with 1.5-entmax or sparsemax in place of softmax.

    It has the same arguments, weights and call, so either layer can replace the other. A query
    whose keys are all masked gets scores of 0.

    Args:
        *args: As for `MultiHeadAttention`: `num_heads`, `key_dim` and so on.
        normalizer: `"entmax15"`, `"sparsemax"` or `"softmax"`.
        **kwargs: As for `MultiHeadAttention`, except that `flash_attention` cannot be turned on.

    Example:
        >>> windows = keras.random.normal((8, 10, 16), seed=0)
        >>> attention = EntmaxAttention(num_heads=2, key_dim=8)
        >>> output, scores = attention(windows, windows, return_attention_scores=True)
        >>> tuple(output.shape), tuple(scores.shape)
        ((8, 10, 16), (8, 2, 10, 10))
    """

    def __init__(self, *args: Any, normalizer: str = "entmax15", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.wants_flash_attention:
            raise InputError(
                "Flash attention has softmax built in, so EntmaxAttention cannot use it. "
                "Leave out flash_attention."
            )
        self.normalizer = check_normalizer(normalizer)

    def build(self, query_shape: Shape, value_shape: Shape, key_shape: Shape | None = None) -> None:
        super().build(query_shape, value_shape, key_shape)
        pass_on_freezing(self)

    def weigh(self, scores: Any, mask: Any) -> Any:
        if self.normalizer == "softmax":
            return self.softmax(scores, mask)
        normalize = _SPARSE_NORMALIZERS[self.normalizer]

        # Scores are (batch, heads, *queries, *keys). A mask may lack the first two.
        key_axes = len(self.attention_axes)
        while mask is not None and ops.ndim(mask) < ops.ndim(scores):
            mask = ops.expand_dims(mask, axis=-2 * key_axes - 1)
        if key_axes == 1:
            return normalize(scores, mask=mask)

        # Keys on a grid, such as an image's pixels, compete as one long row.
        shape = ops.shape(scores)
        rows = (-1, math.prod(shape[-key_axes:]))  # (batch * heads * queries, keys)
        if mask is not None:
            mask = ops.reshape(ops.broadcast_to(mask, shape), rows)
        return ops.reshape(normalize(ops.reshape(scores, rows), mask=mask), shape)

    def get_config(self) -> dict[str, Any]:
        return {**super().get_config(), "normalizer": self.normalizer}
