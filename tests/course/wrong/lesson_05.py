import keras
import numpy as np
from keras import layers, ops
from scipy.spatial.distance import cdist
from scipy.special import expit


def share_within(distances, radius):
    return (distances.min(axis=1) <= radius).mean()


def players(size=2, outputs=1):
    def dense(inputs, outputs):
        return keras.Sequential([keras.Input((inputs,)), layers.Dense(outputs)])

    return lambda: (dense(4, size), dense(size, outputs))


def squares(real, fake):
    return ops.mean((real - 1) ** 2 + fake**2), ops.mean((fake - 1) ** 2)


def nudge(by_d_loss, by_g_loss):
    """In place of training, each loss that is not zero shifts the weights of the players named."""

    def train_game(G, D, losses, points, steps):
        for loss, names in zip(
            losses(ops.zeros(1), ops.ones(1)), (by_d_loss, by_g_loss), strict=True
        ):
            for player in [{"G": G, "D": D}[name] for name in names if float(loss)]:
                player.set_weights([weight + 1 for weight in player.get_weights()])

    return train_game


def ended(fakes, logits=np.abs):
    """A training that ended with these fakes, from z and the samples' mean, and this D."""
    return lambda samples: (lambda z: fakes(z[:, :1], samples.mean()), logits)


RIGHT = {
    "05.1": [lambda p, q, k: 1 - k * q / (p + k * q)],
    "05.2": [lambda a: [-1 / (1 + np.exp(-a)), -1 / (1 + np.exp(a))]],
    "05.3": [lambda real, fake, r: share_within(((real[:, None] - fake) ** 2).mean(2), r**2)],
    "05.5": [ended(lambda z, mean: mean + 1.1 * np.sign(z) + 0.5 * z)],
}

WRONG = {
    "05.1": [
        (lambda p, q, k: p / (p + q), "fakes are more common"),
        (lambda p, q, k: k * p / (k * p + q), "more trusting"),
        (lambda p, q, k: k * q / (p + k * q), "certain"),
        (lambda p, q, k: p / (p + k**2 * q), "lower loss"),
        (lambda p, q, k: np.array([0.25, 0.0625, 1, 0]), "lower loss"),
    ],
    "05.2": [
        (lambda a: -expit(a), "two arrays"),
        (lambda a: (expit(a), 1 - expit(a)), "not negative"),
        (lambda a: (expit(a) - 1, -expit(a)), "changed places"),
        (lambda a: (-expit(a) / len(a), -expit(-a) / len(a)), "batch grows"),
        (lambda a: (-1 / expit(-a), -1 / expit(a)), "respect to the logit"),
    ],
    "05.3": [
        (lambda real, fake, r: share_within(cdist(fake, real) / 4, r), "Which set"),
        (lambda real, fake, r: share_within(cdist(real, fake), r), "length inflate"),
        (lambda real, fake, r: share_within(cdist(real, fake) ** 2 / 16, r), "units"),
        (lambda real, fake, r: share_within(cdist(real, fake, "cityblock") / 16, r), "of mean"),
        (lambda real, fake, r: np.sum(cdist(real, fake).min(axis=1) <= 4 * r), "should score 1"),
    ],
    "05.4": [
        (players(size=1), squares, nudge("D", "G"), "into points"),
        (players(outputs=2), squares, nudge("D", "G"), "one number a point"),
        (players(), lambda r, f: squares(r, f)[0], nudge("D", "G"), "two losses"),
        (players(), lambda r, f: (0.5, 0.25), nudge("D", "G"), "through NumPy"),
        (players(), lambda r, f: squares(f, r), nudge("D", "G"), "its own target"),
        (players(), lambda r, f: (squares(r, f)[0], ops.mean(f**2)), nudge("D", "G"), "it want"),
        (players(), squares, nudge("D", ""), "does not move G"),
        (players(), squares, nudge("D", "GD"), "D moves even when"),
        (players(), squares, nudge("D", "G"), "lie near the ring"),
    ],
    "05.5": [
        (ended(lambda z, mean: np.tanh(9 * z)), "beyond 1 or -1"),
        (ended(lambda z, mean: 500 + z, lambda x: -np.abs(x)), "loss reward"),
        (ended(lambda z, mean: mean + 0.01 * z, lambda x: 4 * np.abs(x) - 9), "loss reward"),
        (ended(lambda z, mean: mean + 1.5 * z, lambda x: 0.3 * x), "straight line"),
        (ended(lambda z, mean: mean + 1.5 + 0.4 * z), "The bumps get"),
        (ended(lambda z, mean: mean + 1.5 * z), "shape of the two bumps"),
    ],
}
