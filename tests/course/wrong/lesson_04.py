import keras
import numpy as np
from keras import layers


def parts(spread=0.5, join=np.sum, constant=1):
    def vae_parts(mean, log_variance, noise):
        terms = mean**2 + np.exp(log_variance) - log_variance - constant
        return mean + np.exp(spread * log_variance) * noise, join(terms, axis=1) / 2

    return vae_parts


BEATS = np.random.default_rng(0).normal(size=(200, 12, 1)) * np.geomspace(3, 0.3, 12)[:, None]


def keep(rows):
    """A linear autoencoder that keeps the first rows of a window, which vary most."""
    return lambda windows: windows * (np.arange(12) < rows)[:, None]


def networks(latent=4, length=48, convolve=True):
    def make():
        first = layers.Conv1D(2, 3) if convolve else layers.Dense(2)
        encoder = [keras.Input((48, 1)), first, layers.Flatten(), layers.Dense(latent)]
        generator = [keras.Input((latent,)), layers.Dense(length), layers.Reshape((length, 1))]
        return keras.Sequential(encoder), keras.Sequential(generator)

    return make


def flatten(encoder, generator, windows):
    """What a training that ends on a flat line leaves behind."""
    generator.set_weights([0 * weight for weight in generator.get_weights()])


def parts_in_place(mean, log_variance, noise):
    noise *= np.exp(log_variance / 2)
    divergences = np.sum(mean**2 + np.expm1(log_variance) - log_variance, axis=1) / 2
    mean += noise
    return mean, divergences


RIGHT = {
    "04.1": [lambda n: (np.kron(np.eye(n), [2, -2]), np.kron(np.eye(n), [[0.5], [-0.5]]))],
    "04.2": [parts_in_place],
    "04.3": [lambda train, test: np.abs(test / (train.std(axis=0) + 1e-9)).max(axis=1)],
}

WRONG = {
    "04.1": [
        (lambda n: (np.eye(n), np.eye(n)), "negative ones"),
        (lambda n: (np.tile(np.eye(n), 2), np.tile(np.eye(n), 2).T), "positive values comes back"),
        (lambda n: (np.eye(n, 2 * n), np.eye(n, 2 * n)), "shapes"),
    ],
    "04.2": [
        (parts(spread=1), "the deviation that"),
        (parts(join=np.mean), "pay in full"),
        (parts(constant=0), "cost nothing"),
        (lambda *given: (np.zeros((5, 4)), np.zeros(5)), "latent vectors are off"),
    ],
    "04.3": [
        (lambda train, test: np.abs(test).sum(axis=1), "drowned"),
        (lambda train, test: np.abs(test / train.std(axis=0)).sum(axis=1), "perfect channel"),
        (lambda train, test: (test / (train.std(axis=0) + 1e-6)).sum(axis=1), "below zero"),
        (lambda train, test: np.abs(test / (test.std(axis=0) + 1e-6)).sum(axis=1), "hides itself"),
    ],
    "04.4": [
        (lambda windows: keep(4)(windows)[..., 0], BEATS, 1.0, "shape of the windows"),
        (lambda windows: np.maximum(keep(4)(windows), 0), BEATS, 1.0, "activation left"),
        (keep(8), BEATS, 0.2, "More than four"),
        (keep(1), BEATS, 3.0, "for longer"),
        (keep(4), BEATS, 0.3, "Measure it"),
    ],
    "04.5": [
        (networks(latent=8), flatten, "four numbers"),
        (networks(length=44), flatten, "Follow the lengths"),
        (networks(convolve=False), flatten, "no convolution"),
        (networks(), lambda *given: 0, "as they were"),
        (networks(), flatten, "times PCA's"),
    ],
}
