import keras
import numpy as np
from keras import layers, ops

from ganad_keras.training import l2_norm

DIP = np.r_[0, np.ones(999)]


def with_faults(*heights):
    return np.r_[heights, np.ones(1000 - len(heights))]


def lengths(a, b):
    return np.linalg.norm((a - b).reshape(len(a), -1), axis=1)


def norm(a, b):
    return lengths(a, b).mean()


def mean(a, b):
    return np.mean((a - b) ** 2)


def weight(miss):
    return miss.size / (2 * np.linalg.norm(miss))


def networks(code=None, last="tanh", stride=4, flatten=True):
    def make():
        encoder = [keras.Input((16, 16, 2)), layers.Conv2D(8, 16, activation=code)]
        generator = [keras.Input((8,)), layers.Reshape((1, 1, 8)), layers.Conv2DTranspose(16, 4)]
        encoder += [layers.Flatten()] * flatten
        generator += [layers.Conv2DTranspose(2, 4, stride, activation=last)]
        return keras.Sequential(encoder), keras.Sequential(generator)

    return make


def loss(sign=-1, gamma=10, judged="fakes", error=l2_norm):
    def joint(x, z, e, g, dx, dz):
        fooling = ops.mean(dx(g(z if judged == "fakes" else e(x)))) + ops.mean(dz(e(x)))
        return sign * fooling + gamma * ops.mean(error(x - g(e(x))))

    return joint


WRONG = {
    "11.1": [
        (lambda plot: np.diag(plot, 1), "one value for each"),
        (lambda plot: plot.mean(axis=0), "only rises"),
        (lambda plot: np.r_[0, np.diag(plot, 1).cumsum()], "turns round"),
        (lambda plot: plot[0], "folded together"),
    ],
    "11.2": [
        (DIP - 1, with_faults(20, 1e5), "none negative"),
        (with_faults(50), with_faults(20, 1e5), "pulls a mean down"),
        (DIP, with_faults(2, 1e5), "ten times"),
        (DIP, with_faults(20, 200), "Both faults"),
    ],
    "11.3": [
        (lengths, mean, weight, "one number"),
        (lambda a, b: np.linalg.norm(a - b), mean, weight, "one long vector"),
        (lambda a, b: np.mean(lengths(a, b) ** 2), mean, weight, "Euclidean length"),
        (lambda a, b: 9.0, mean, weight, "Euclidean length"),
        (norm, lambda a, b: np.mean(lengths(a, b) ** 2), weight, "every pixel"),
        (norm, mean, lambda miss: 1 / weight(miss), "upside down"),
        (norm, mean, lambda miss: 2 * weight(miss), "derivative of a square"),
        (norm, mean, lambda miss: 450.0, "depends on"),
    ],
    "11.4": [
        (lambda: networks()()[0], loss(), "two models"),
        (networks(flatten=False), loss(), "flatten"),
        (networks(code="relu"), loss(), "No latent number"),
        (networks(stride=2), loss(), "grows to"),
        (networks(last="sigmoid"), loss(), "no negative pixel"),
        (networks(last=None), loss(), "leave the images' range"),
        (networks(), loss(sign=1), "signs"),
        (networks(), loss(judged="copies"), "never a reconstruction"),
        (networks(), loss(gamma=1), "lacks its weight"),
        (networks(), loss(error=ops.square), "not a mean"),
        (networks(), lambda *given: 300.0, "three terms"),
        (networks(), loss(error=lambda miss: ops.stop_gradient(l2_norm(miss))), "do not come back"),
    ],
}

RIGHT = {
    "11.1": [lambda plot: 7 - plot[plot.max(axis=1).argmax()]],
    "11.2": [(list(DIP), list(with_faults(10, 1e6)))],
    "11.3": [(norm, mean, lambda miss: 1 / np.linalg.norm(2 * miss / miss.size))],
    "11.4": [(networks(), loss())],
}
