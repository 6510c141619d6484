import numpy as np
from keras import ops

from ganad_keras.training import input_gradient


def slopes(critic, real, fake, epsilon, axis=(1, 2)):
    gradients = input_gradient(critic, epsilon * real + (1 - epsilon) * fake)
    return ops.sqrt(ops.sum(gradients**2, axis=axis))


def one_sided(slopes):
    return ops.mean(ops.relu(slopes - 1) ** 2)


def ramp(slope):
    """A training that ended with a straight critic, of this slope from the fakes to the real."""

    def train_critic(real, fake):
        way = (real - fake).mean(axis=0)
        way *= slope / np.linalg.norm(way)
        return lambda windows: ops.sum(windows * way, axis=(1, 2))[:, None]

    return train_critic


def ended(off=0.0, spread=0.5, slope=1.0):
    """A training that ended with such fakes and such a critic."""
    return lambda points: (
        lambda z: points.mean(axis=0) + off + spread * z[:, :2],
        lambda x: slope * x[:, :1],
    )


def by_shovel(p, q, spacing):
    for place in range(len(p) - 1):
        p[place + 1] += p[place] - q[place]
    return spacing * np.abs(p - q)[:-1].sum()


RIGHT = {
    "06.2": [lambda d, weight: d * (2 * weight + d) / (2 * weight)],
    "06.3": [by_shovel],
    "06.4": [(lambda s: ops.mean((ops.maximum(s, 1) - 1) ** 2), -0.8, 1.2)],
    "06.5": [ramp(1.1)],
    "06.6": [ended()],
}

WRONG = {
    "06.1": [
        (lambda *given: np.mean((np.asarray(slopes(*given)) - 1) ** 2), "through NumPy"),
        (lambda *given: (slopes(*given) - 1) ** 2, "single number"),
        (lambda *given: ops.mean((slopes(*given, axis=1) - 1) ** 2), "whole gradient"),
        (lambda *given: ops.mean(ops.relu(slopes(*given) - 1) ** 2), "too flat"),
        (lambda *given: ops.sum((slopes(*given) - 1) ** 2), "number of windows"),
        (lambda *given: ops.mean((slopes(*given) ** 2 - 1) ** 2), "root missing"),
        (lambda *given: ops.mean(ops.abs(slopes(*given) - 1)), "wrong charge"),
        (lambda *given: (ops.mean(slopes(*given)) - 1) ** 2, "before you average"),
        (lambda d, real, fake, e: ops.mean((slopes(d, real, real, e) - 1) ** 2), "which points"),
    ],
    "06.2": [
        (lambda d, weight: d, "true distance"),
        (lambda d, weight: 1 + d / (2 * weight), "That is the slope"),
        (lambda d, weight: d * (1 - d / (2 * weight)), "undershoots"),
        (lambda d, weight: d * (1 + d / weight), "derivative zero"),
        (lambda d, weight: 4.8, "derivative zero"),
    ],
    "06.3": [
        (lambda p, q, step: step * np.abs(p - q).sum(), "four bins"),
        (lambda p, q, step: step * np.abs(np.cumsum(p - q)).mean(), "known way"),
        (lambda p, q, step: step * abs(np.cumsum(p - q).sum()), "both count"),
        (lambda p, q, step: np.abs(np.cumsum(p - q)).sum(), "spacing"),
    ],
    "06.4": [
        (lambda s: np.mean(np.maximum(np.asarray(s) - 1, 0) ** 2), -0.8, 1.2, "through NumPy"),
        (lambda s: ops.relu(s - 1) ** 2, -0.8, 1.2, "single number"),
        (lambda s: ops.mean(ops.relu(1 - s) ** 2), -0.8, 1.2, "cost nothing"),
        (lambda s: ops.mean(ops.relu(s - 1)), -0.8, 1.2, "did before"),
        (lambda s: ops.relu(ops.mean(s) - 1) ** 2, -0.8, 1.2, "each sample first"),
        (one_sided, 1.2, 1.2, "two-sided penalty leaves"),
        (one_sided, -0.8, 1.0, "one-sided penalty leaves"),
    ],
    "06.5": [
        (lambda real, fake: lambda windows: windows[:, 0, 0], "shape (n, 1)"),
        (ramp(-1), "loss's sign"),
        (ramp(40), "inside the tape"),
        (ramp(0.3), "long enough"),
        (lambda real, fake: lambda windows: 0 * windows[:, 0], "long enough"),
    ],
    "06.6": [
        (ended(off=100), "run away"),
        (ended(slope=9), "reach its weights"),
        (ended(off=1), "keep up"),
        (ended(spread=0.05), "times the spread"),
    ],
}
