import keras
import numpy as np
from keras import layers, ops
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import softmax


def noised(windows, noise, t):
    return np.cos(t * np.pi / 2) * windows + np.sin(t * np.pi / 2) * noise


def loss(network, windows, noise, t):
    return np.mean((noise - network(noised(windows, noise, t), t)) ** 2)


def shrunk(noisy, noise, t):
    return noisy - np.sin(t * np.pi / 2) * noise


def squares(noisy, memory):
    return np.sum((noisy - memory) ** 2, axis=1)


def unshifted(noisy, memory, a, b):
    weights = np.exp(-squares(noisy, a * memory) / (2 * b**2))
    return weights @ memory / weights.sum()


def changes(x):
    return np.diff(x, prepend=x[0]) ** 2


def linear():
    return keras.Sequential([keras.Input((4,)), layers.Dense(2)])


def point_loss(
    top=1.0,
    draw=keras.random.normal,
    tell=lambda a, b: [a, b],
    guesses_noise=False,
    cost=lambda errors: ops.mean(ops.square(errors)),
):
    def loss(network, points, seed):
        angle = top * np.pi / 2 * keras.random.uniform((ops.shape(points)[0], 1), seed=seed)
        a, b, noise = ops.cos(angle), ops.sin(angle), draw(ops.shape(points), seed=seed)
        guess = network(ops.concatenate([a * points + b * noise, *tell(a, b)], axis=1))
        return cost((noise if guesses_noise else points) - guess)

    return loss


RIGHT = {
    "19.1": [(loss, lambda noisy, e, t: shrunk(noisy, e, t) / np.cos(t * np.pi / 2))],
    "19.2": [lambda w, m, a, b: softmax(-squares(w, a * m) / (2 * b**2)) @ m],
    "19.3": [(changes, lambda x, n: [np.var(x[i : i + n]) for i in range(len(x) - n + 1)])],
}

WRONG = {
    "19.1": [
        (lambda g, w, e, t: (e - g(noised(w, e, t), t)) ** 2, shrunk, "one number"),
        (lambda g, w, e, t: np.mean((w - g(noised(w, e, t), t)) ** 2), shrunk, "the very noise"),
        (lambda g, w, e, t: np.mean(np.abs(e - g(noised(w, e, t), t))), shrunk, "3 off"),
        (lambda g, w, e, t: np.mean((e - g(w, t)) ** 2), shrunk, "noisy windows"),
        (lambda g, w, e, t: np.mean((e - g(noised(w, e, t), 0 * t)) ** 2), shrunk, "own level"),
        (loss, shrunk, "shrink"),
        (loss, lambda noisy, e, t: noisy - e, "true windows"),
    ],
    "19.2": [
        (lambda w, m, a, b: softmax(-squares(w, a * m)), "one window"),
        (lambda w, m, a, b: np.exp(-squares(w, a * m) / (2 * b**2)) @ m, "all windows agree"),
        (lambda w, m, a, b: softmax(-squares(w, m) / (2 * b**2)) @ m, "shrinks"),
        (lambda w, m, a, b: softmax(squares(w, a * m) / (2 * b**2)) @ m, "nearer window"),
        (lambda w, m, a, b: softmax(-squares(w, a * m) / (2 * b)) @ m, "divisor"),
        (unshifted, "rounds to 0"),
    ],
    "19.3": [
        (lambda x: [0, 9, 0, 9, 36], lambda x, n: [2, 2, 6], "each row"),
        (np.zeros_like, np.var, "change of 3"),
        (changes, lambda x, n: np.ones(len(x) - n + 1), "variances"),
        (lambda x: np.diff(x) ** 2, np.var, "each row"),
        (lambda x: np.diff(x, prepend=0) ** 2, np.var, "first row"),
        (lambda x: np.abs(np.diff(x, prepend=x[0])), np.var, "change of 3"),
        (changes, lambda x, n: x.var(), "each whole window"),
        (changes, lambda x, n: sliding_window_view(x, n).var(axis=1, ddof=1), "one less"),
        (changes, lambda x, n: sliding_window_view(x, n).std(axis=1), "variances"),
    ],
    "19.4": [
        (lambda: keras.Sequential([layers.Dense(4)]), point_loss(), "5 points"),
        (linear, point_loss(cost=ops.square), "one number"),
        (linear, point_loss(guesses_noise=True), "clean points"),
        (linear, lambda g, points, seed: 0.0, "four times"),
        (linear, point_loss(cost=lambda e: ops.mean(ops.abs(e))), "four times"),
        (linear, point_loss(tell=lambda a, b: [b, b]), "not a and b"),
        (linear, point_loss(top=0.1), "whole range"),
        (linear, point_loss(tell=lambda a, b: [b, a]), "standard normal"),
        (linear, point_loss(draw=keras.random.uniform), "standard normal"),
        (linear, point_loss(), "miss the clusters"),
    ],
}
