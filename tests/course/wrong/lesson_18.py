import keras
import numpy as np
from keras import layers, ops


def offsets(distances):
    return np.arange(distances.shape[1]) - distances.argmin(axis=1)[:, None]


def without(barred, distances):
    return np.where(barred, np.inf, distances).min(axis=1)


def in_place(distances, apart):
    distances[np.abs(offsets(distances)) < apart] = np.inf
    return distances.min(axis=1)


def encoder(pooling=layers.GlobalMaxPooling1D, bias_share=1, **options):
    def make(kernel, bias):
        bands = layers.Conv1D(len(bias), len(kernel), **{"activation": "relu", **options})
        model = keras.Sequential([keras.Input((None, 1)), bands, pooling()])
        model.set_weights([kernel[:, None], bias_share * bias])
        return model

    return make


def gap(bar=1e6, size=ops.log, sign=1, finish=lambda gaps: ops.mean(ops.softplus(gaps))):
    def loss(z, z_fake):
        barred = bar * ops.diag(ops.ones_like(z[:, 0]))
        squares = (ops.sum(ops.square(each[:, None] - z), axis=-1) for each in (z, z_fake))
        normal, fake = (size(ops.sqrt(ops.min(s + barred, axis=1) + 1e-6)) for s in squares)
        return finish(sign * (normal - fake))

    return loss


def norm_in_place(scores, p):
    if p == np.inf:
        return scores.max(axis=1)
    scores **= p
    return scores.sum(axis=1) ** (1 / p)


RIGHT = {
    "18.1": [in_place],
    "18.3": [norm_in_place, lambda s, p: np.linalg.norm(s, p, axis=1)],
}

WRONG = {
    "18.1": [
        (lambda d, apart: d.min(axis=0), "each window"),
        (lambda d, apart: d.min(axis=1), "still allowed"),
        (lambda d, apart: np.sort(d)[:, 1], "trivial match"),
        (lambda d, apart: without(np.abs(offsets(d)) <= apart, d), "exactly"),
        (lambda d, apart: without(offsets(d) < apart, d), "both sides"),
        (lambda d, apart: np.full(len(d), 5.0), "both sides"),
    ],
    "18.2": [
        (encoder(layers.MaxPooling1D), "each filter"),
        (encoder(activation=None), "below zero"),
        (encoder(layers.GlobalAveragePooling1D), "still the mean"),
        (encoder(bias_share=0), "bias"),
        (encoder(padding="same"), "unpadded"),
    ],
    "18.3": [
        (lambda s, p: np.linalg.norm(s, p, axis=0), "each row"),
        (lambda s, p: np.mean(s**p, axis=1) ** (1 / p), "add up"),
        (lambda s, p: np.sum(s**p, axis=1), "Doubling"),
        (lambda s, p: s.sum(axis=1), "p = 2"),
        (lambda s, p: np.sum(s**p, axis=1) ** (1 / p), "infinity"),
    ],
    "18.4": [
        (gap(finish=ops.softplus), "one finite number"),
        (gap(finish=ops.mean), "tie"),
        (lambda z, z_fake: np.log(2), "the same however"),
        (gap(bar=0), "its own row"),
        (gap(size=lambda d: d), "merely scaled"),
        (gap(sign=-1), "has not turned up"),
    ],
}
