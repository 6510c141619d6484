import keras
import numpy as np
from scipy.special import boxcox, entr

from ganad_keras.layers import PositionEncoding, TransformerBlock

EFFECTS = ("blind to order", "flat in time")


def entropy(maps):
    return entr(maps).sum(axis=-1)


def autoencoder(in_encoder, in_generator, start=keras.ops.zeros_like, cross=True, channels=10):
    windows = keras.Input((10, 10))
    h = keras.layers.Dense(32)(windows)
    z = TransformerBlock(2, 64)(PositionEncoding()(h) if in_encoder else h)
    queries = PositionEncoding()(start(z)) if in_generator else start(z)
    steps = TransformerBlock(2, 64)(queries, z if cross else queries)
    return keras.Model(windows, keras.layers.Dense(channels)(steps))


def transformer(positions=True, attend=True, channels=6, activation=None):
    def make():
        windows = keras.Input((10, 6))
        h = keras.layers.Dense(16)(windows)
        h = PositionEncoding()(h) if positions else h
        h = TransformerBlock(1, 32)(h) if attend else h
        return keras.Model(windows, keras.layers.Dense(channels, activation)(h))

    return make


def mse(a, b):
    return keras.ops.mean((a - b) ** 2)


def denoising(model, w, noise):
    return mse(model(noise + w, training=True), w)


RIGHT = {
    "13.1": [lambda q, u, share, xi, s: u + s * boxcox(share / q, xi)],
    "13.2": [lambda m: (1 / np.prod(m**m, axis=-1)).mean(axis=2).mean(axis=0)],
    "13.3": [(autoencoder, *EFFECTS)],
    "13.4": [(transformer(), denoising)],
}

WRONG = {
    "13.1": [
        (lambda q, u, share, xi, s: u + s / xi * (q**-xi - 1), "where the peaks start"),
        (lambda q, u, share, xi, s: u + s / xi * ((q / share) ** xi - 1), "should raise"),
        (lambda q, u, share, xi, s: u + s * np.log(share / q), "shape of 0.2"),
        (lambda q, u, share, xi, s: u + s / xi * ((share / q) ** xi - 1), "shape of 0,"),
    ],
    "13.2": [
        (lambda m: np.exp(entropy(m)).mean(), "each head"),
        (lambda m: entropy(m).mean(axis=(0, 2)), "four steps"),
        (lambda m: np.exp(-(m * np.log(m)).sum(axis=-1)).mean(axis=(0, 2)), "exactly zero"),
        (lambda m: np.exp(entropy(m.mean(axis=(0, 2)))), "When do you average"),
        (lambda m: np.exp(entropy(m).mean(axis=(0, 2))), "not the entropies"),
        (lambda m: (m > 0).sum(axis=-1).mean(axis=(0, 2)), "uneven weights"),
    ],
    "13.3": [
        (lambda e, g: autoencoder(e, g, channels=32), *EFFECTS, "shape of its window"),
        (lambda e, g: autoencoder(e, g, cross=False), *EFFECTS, "attend to"),
        (lambda e, g: autoencoder(False, g), *EFFECTS, "both switches on"),
        (lambda e, g: autoencoder(e, g, start=keras.ops.copy), *EFFECTS, "queries apart"),
        (lambda e, g: autoencoder(True, g), *EFFECTS, "encoder's switch"),
        (autoencoder, "worse", "flat", "one of"),
        (autoencoder, "no change", "flat in time", "encoder without positions"),
        (autoencoder, "blind to order", "blind to order", "ten queries"),
    ],
    "13.4": [
        (transformer(channels=16), denoising, "shape of its window"),
        (transformer(attend=False), denoising, "ignore the earlier rows"),
        (transformer(positions=False), denoising, "blind to order"),
        (transformer(), lambda f, w, n: mse(f(w), w), "copies has no loss"),
        (transformer(), lambda f, w, n: mse(f(w + n), w + n), "copies has no loss"),
        (transformer(), lambda f, w, n: mse(f(w), w + n), "clean window"),
        (transformer(), lambda f, w, n: 1.0, "clean window"),
        (transformer(activation="relu"), denoising, "After training"),
    ],
}
