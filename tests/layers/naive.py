"""Slow, obvious float64 versions of the layers, for the tests to compare with."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import softmax

POWERS = {"sparsemax": 1, "entmax15": 2}


def normalize(name, logits, mask=True):
    """Softmax, sparsemax or 1.5-entmax along the last axis, one row at a time."""
    logits = np.asarray(logits, "float64")
    mask = np.broadcast_to(mask, logits.shape)
    weights = np.zeros_like(logits)
    for row in np.ndindex(logits.shape[:-1]):
        if mask[row].any():
            weights[row][mask[row]] = _normalize_row(name, logits[row][mask[row]])
    return weights


def _normalize_row(name, row):
    if name == "softmax":
        return softmax(row)
    power = POWERS[name]

    def weights(threshold):
        return np.maximum((row - row.max()) / power - threshold, 0) ** power

    return weights(brentq(lambda threshold: weights(threshold).sum() - 1, -2, 0, xtol=1e-15))


def backward(name, logits, incoming, mask=True):
    """The closed-form gradient of `sum(incoming * weights)`."""
    weights = normalize(name, logits, mask)
    s = np.sqrt(weights) if name == "entmax15" else np.sign(weights)
    total = np.maximum(s.sum(-1, keepdims=True), 1e-300)
    return s * incoming - s * (s * incoming).sum(-1, keepdims=True) / total


def numerical_gradient(function, x, step=1e-6):
    x = np.asarray(x, "float64")
    nudges = step * np.eye(x.size).reshape(-1, *x.shape)
    slopes = [(function(x + nudge) - function(x - nudge)) / (2 * step) for nudge in nudges]
    return np.reshape(slopes, x.shape)


def attention(name, weights, x, context, mask=True):
    """Output and scores. `weights` is the layer's `get_weights()`; `mask` is for the scores."""
    wq, bq, wk, bk, wv, bv, wo, bo = weights
    query = np.einsum("btw,whd->bthd", x, wq) + bq
    key = np.einsum("bsw,whd->bshd", context, wk) + bk
    value = np.einsum("bsw,whd->bshd", context, wv) + bv
    logits = np.einsum("bthd,bshd->bhts", query, key) / np.sqrt(key.shape[-1])
    scores = normalize(name, logits, mask)
    return np.einsum("bhts,bshd,hdw->btw", scores, value, wo) + bo, scores


def transformer_block(block, x, context):
    """Equations 5.7 and 5.9 of Maru's thesis, with the weights of `block`."""

    def norm(layer, x):
        scale, shift = layer.get_weights()
        deviation = np.sqrt(x.var(-1, keepdims=True) + layer.epsilon)
        return (x - x.mean(-1, keepdims=True)) / deviation * scale + shift

    def dense(layer, x):
        kernel, bias = layer.get_weights()
        return x @ kernel + bias

    attended, scores = attention(block.normalizer, block.attention.get_weights(), x, context)
    x = norm(block.attention_norm, x + attended)
    update = dense(block.narrow, np.maximum(dense(block.widen, x), 0))
    return norm(block.output_norm, x + update), scores


def positions(rows, width):
    table = np.empty((rows, width))
    for row, column in np.ndindex(rows, width):
        wave = np.cos if column % 2 else np.sin
        table[row, column] = wave(row / 10000 ** (2 * (column // 2) / width))
    return table


def angular_field(windows):
    low, high = windows.min(1, keepdims=True), windows.max(1, keepdims=True)
    angles = np.arccos(((windows - high) + (windows - low)) / (high - low))
    return np.cos(angles[:, :, None] + angles[:, None, :])
