import keras
import numpy as np
from keras import ops

from ganad_keras.training import Player

GROWTH = {"decoupled": 2.0, "coupled": 100.0}


def by_normal_error(model, rows):
    error = np.mean((rows - model(rows)) ** 2)
    if error > 0.5:
        return "constant"
    return "copies" if error < 1e-3 else "healthy"


def player(names="encoder decoder generator", of_logits=lambda a: ops.log_sigmoid(-a)):
    def make(model):
        def loss(windows):
            return ops.mean(of_logits(model.discriminator(model(windows))))

        weights = [w for name in names.split() for w in getattr(model, name).trainable_weights]
        return Player("generator", weights, model.preset.adam(), loss, stage=2)

    return make


def generator(activation="tanh", first="glorot_uniform", last="zeros", shape=(16, 1)):
    def make():
        hidden = keras.layers.Dense(64, activation, kernel_initializer=first)
        output = keras.layers.Dense(16, kernel_initializer=last)
        return keras.Sequential([hidden, output, keras.layers.Reshape(shape)])

    return make


def tied(w, sums, logits):
    return ops.mean(ops.softplus(-logits)) + 30 * ops.mean(ops.abs(w - sums))


def by_slope(model, rows):
    passed = np.mean((model(rows + np.eye(10)[np.arange(len(rows)) % 10]) - model(rows)) ** 2)
    return "constant" if passed < 1e-3 else "copies" if passed > 0.09 else "healthy"


RIGHT = {
    "14.1": [lambda n, m, rho: (m**0.5 - rho * n**0.5) ** 2 + n * (1 - rho**2)],
    "14.2": [(np.copy, by_slope)],
    "14.3": [(player(of_logits=lambda a: -ops.softplus(a)), GROWTH)],
    "14.4": [(generator("relu"), tied)],
}

WRONG = {
    "14.1": [
        (lambda n, m, rho: (n - m) ** 2, "no residual"),
        (lambda n, m, rho: 4, "unrelated"),
        (lambda n, m, rho: n - m, "unrelated"),
        (lambda n, m, rho: n + m, "perfect residual"),
        (lambda n, m, rho: (n + m) * (1 - rho), "variances differ"),
    ],
    "14.2": [
        (np.zeros_like, by_normal_error, "would find them"),
        (np.copy, lambda model, rows: "healthy", "gives the mean"),
        (np.copy, by_normal_error, "normal rows alone"),
    ],
    "14.3": [
        (player("decoder generator"), GROWTH, "still frozen"),
        (player("encoder decoder"), GROWTH, "generator itself"),
        (player("encoder decoder generator discriminator"), GROWTH, "cheat"),
        (player(of_logits=lambda a: -ops.log_sigmoid(a)), GROWTH, "non-saturating"),
        (player(of_logits=lambda a: 1 - a), GROWTH, "gives a logit"),
        (player(), {"decoupled": 2.0, "coupled": 0.5}, "not what training gives"),
    ],
    "14.4": [
        (generator(shape=(16,)), tied, "shape of a window"),
        (generator(last="glorot_uniform"), tied, "already changes"),
        (generator(activation=None), tied, "is linear"),
        (generator(), lambda w, s, a: ops.softplus(-a), "one number"),
        (generator(), lambda w, s, a: 0.5, "should fall"),
        (generator(), lambda w, s, a: tied(w, s, -a), "should fall"),
        (generator(), lambda w, s, a: ops.mean(ops.log_sigmoid(-a)), "non-saturating"),
        (generator(), lambda w, s, a: ops.mean(ops.softplus(-a)), "far from its own"),
        (generator(first="zeros"), tied, "After training"),
    ],
}
