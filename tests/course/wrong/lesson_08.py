import keras
import numpy as np
from keras import layers, ops


def errors(before, after, windows):
    step = np.linalg.lstsq(before, after, rcond=None)[0]
    return np.abs(windows[:, 1:] - windows[:, :-1] @ step).mean(axis=(1, 2))


def encoder(summarise):
    """A maker of encoders, which spread what `summarise` keeps of each channel over the units."""
    return lambda units: lambda windows: summarise(windows) @ np.ones((3, units))


blind = encoder(lambda w: (w**2).mean(axis=1))


def generator(activation=None, shape=(12, 3)):
    return lambda: keras.Sequential([layers.Dense(36, activation), layers.Reshape(shape)])


def loss(real=ops.softplus, fake=lambda a: ops.softplus(-a), norm=lambda e: 36 * ops.mean(e)):
    return lambda w, back, a, b: ops.mean(real(a) + fake(b)) + norm(ops.abs(w - back))


RIGHT = {
    "08.1": [lambda: ([[2, -2, 1, -1], [2, -2, -1, 1]], [3, 3, -1, -1])],
    "08.2": [lambda x, w: list(errors(x[:-1], x[1:], w))],
    "08.3": [(blind, True, True)],
    "08.4": [(generator("tanh"), loss())],
}

WRONG = {
    "08.1": [
        (lambda: ([1, 1], [1]), "two rows"),
        (lambda: (np.eye(2), [1, 1]), "still a sum"),
        (lambda: ([[1, 1], [1, -1]], [1, -1]), "real pair with a negative window"),
        (lambda: ([[1, -1], [1, -1]], [1, 1]), "fake pair with a positive window"),
    ],
    "08.2": [
        (lambda x, w: errors(x[:-1], x[1:], w).mean(), "each window"),
        (lambda x, w: errors(x, x, w), "score alike"),
        (lambda x, w: errors(w[0, :-1], w[0, 1:], w), "score alike"),
        (lambda x, w: errors(x[1:], x[:-1], w), "Which way"),
        (lambda x, w: errors(x[:-2], x[2:], w), "exactly"),
        (lambda x, w: np.zeros(5), "score alike"),
        (lambda x, w: errors(x[:-1], x[1:], w) ** 2, "noisy windows"),
    ],
    "08.3": [
        (encoder(lambda w: w), True, True, "for each window"),
        (encoder(lambda w: 0 * w[:, 0]), True, True, "same latent vector"),
        (encoder(lambda w: w[:, -1]), True, True, "change places"),
        (encoder(lambda w: w[:, 0] + w[:, -1]), True, True, "change places"),
        (encoder(lambda w: np.tanh(w.mean(axis=1))), True, True, "before you pool"),
        (blind, "yes", "no", "True or False"),
        (blind, False, False, "jagged"),
        (blind, True, False, "Which way"),
    ],
    "08.4": [
        (generator(shape=(3, 12)), loss(), "must give windows"),
        (generator(), lambda w, back, a, b: a - b, "one number"),
        (generator(), lambda *parts: 1.39, "G should gain"),
        (generator(), loss(real=lambda a: ops.softplus(-a)), "against D too"),
        (generator(), loss(ops.log_sigmoid, lambda a: ops.log_sigmoid(-a)), "non-saturating"),
        (generator(), loss(norm=ops.mean), "sums over a window"),
        (generator("sigmoid"), loss(), "After training"),
    ],
}
