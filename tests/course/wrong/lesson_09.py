from itertools import groupby

import keras
import numpy as np
from keras import layers, ops


def run_lengths(values):
    run = np.cumsum(np.r_[False, np.diff(values) != 0])
    return np.bincount(run)[run]


def right(train, x):
    return run_lengths(x) > run_lengths(train).max()


def pair(latent=None, output="tanh", first=layers.Flatten, channels=None):
    def make_pair(L, C, size):
        C_out = channels or C
        E = keras.Sequential([keras.Input((L, C)), first(), layers.Dense(size, latent)])
        G = keras.Sequential([layers.Dense(L * C_out, output), layers.Reshape((L, C_out))])
        return E, G

    return make_pair


def loss(axis=(1, 2), window=-1, latent=-1, judged="fake", encoded=True):
    def pair_loss(E, G, Dx, Dz, W, z):
        cycle = ops.mean(ops.sqrt(ops.sum((W - G(E(W))) ** 2, axis) + 1e-12))
        on_windows, on_latent = Dx(G(z if judged == "fake" else E(W))), Dz(E(W) if encoded else z)
        return cycle + window * ops.mean(on_windows) + latent * ops.mean(on_latent)

    return pair_loss


def stuck_by_a_loop(train, x):
    longest = max(len(list(run)) for _, run in groupby(train))
    runs = [len(list(run)) for _, run in groupby(x)]
    return [length > longest for length in runs for _ in range(length)]


RIGHT = {
    "09.1": [stuck_by_a_loop],
    "09.2": [lambda n, rms: n / (2 * (n * rms**2) ** 0.5)],
    "09.3": [(["G", "E"], ["G"], ["E"])],
    "09.4": [lambda E, G, z: np.linalg.norm(E(G(z)) - z, axis=-1).mean()],
    "09.5": [(pair(output=None), loss())],
}
WRONG = {
    "09.1": [
        (lambda train, x: np.diff(x) == 0, "one flag for each"),
        (lambda train, x: run_lengths(x) > 4, "no longer than"),
        (lambda train, x: run_lengths(x) > run_lengths(x).max(), "far longer"),
        (lambda train, x: right(train, x) & np.r_[False, np.diff(x) == 0], "Only part"),
        (lambda train, x: run_lengths(x) > run_lengths(train).max() + 1, "barely"),
    ],
    "09.2": [
        (lambda n, rms: np.sqrt(n) / rms, "not values"),
        (lambda n, rms: 2 * rms / np.sqrt(n), "weakens"),
        (lambda n, rms: n / 2, "fades"),
        (lambda n, rms: n / (2 * rms), "How long is a vector"),
    ],
    "09.3": [
        ({"encoder"}, {"G"}, {"E"}, "sets of the names"),
        ({"E", "G"}, {"G", "Dx"}, {"E", "Dz"}, "whose update"),
        ({"G"}, {"G"}, {"E"}, "Follow a window"),
        ({"E", "G"}, {"E", "G"}, {"E"}, "window term"),
        ({"E", "G"}, {"G"}, {"E", "G"}, "latent term"),
    ],
    "09.4": [
        (lambda E, G, z: np.linalg.norm(z - E(G(z)), axis=1), "one number"),
        (lambda E, G, z: np.linalg.norm(z - E(G(z)), axis=1).sum(), "size of the batch"),
        (lambda E, G, z: np.linalg.norm(z - E(G(z))), "of its own"),
        (lambda E, G, z: np.mean((z - E(G(z))) ** 2), "squared error"),
        (lambda E, G, z: np.abs(z - E(G(z))).sum(axis=1).mean(), "L2 norm"),
        (lambda E, G, z: 12, "L2 norm"),
    ],
    "09.5": [
        (pair(), lambda E, G, Dx, Dz, W, z: Dx(G(z)), "one number"),
        (pair(), lambda E, G, Dx, Dz, W, z: ops.convert_to_tensor(1.0), "silent critics"),
        (pair(), loss(axis=1), "its channels"),
        (pair(), loss(window=1), "window critic should lower"),
        (pair(), loss(latent=0), "latent critic should lower"),
        (pair(), loss(judged="reconstruction"), "no reconstruction"),
        (pair(), loss(encoded=False), "what E makes"),
        (pair(first=layers.Identity), loss(), "`size` numbers"),
        (pair(channels=1), loss(), "C channels"),
        (pair(output="sigmoid"), loss(), "no negative"),
        (pair(latent="tanh"), loss(), "like the prior"),
    ],
}
