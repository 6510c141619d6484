import numpy as np


def choose(error, doubt, labels, alphas):
    def hits(alpha):
        scores = alpha * error + (1 - alpha) * doubt
        return labels[scores > np.quantile(scores, 0.8)].sum()

    return alphas[int(np.argmax([hits(alpha) for alpha in alphas]))]


def draws(windows, epochs):
    swapped = windows // 5
    hits = np.random.default_rng().hypergeometric(swapped, 4 * swapped, swapped, (500, epochs))
    return hits / swapped


WRONG = {
    "maru_gan.1": [
        (lambda error, doubt, labels, alphas: 0.1, "one of the given"),
        (lambda error, doubt, labels, alphas: alphas[0], "is the same"),
        (lambda error, doubt, labels, alphas: choose(doubt, error, labels, alphas), "only noise"),
        (lambda e, d, labels, alphas: choose(e, d, labels, sorted(alphas)[::2]), "A mixture"),
    ],
    "maru_gan.2": [
        (lambda windows, epochs: 0.2, "many are not"),
        (lambda windows, epochs: draws(windows, epochs).max(), "one epoch"),
        (lambda windows, epochs: draws(windows, epochs).mean(axis=0).max(), "many are not"),
    ],
}
RIGHT = {
    "maru_gan.1": [choose],
    "maru_gan.2": [lambda windows, epochs: draws(windows, epochs).max(axis=1).mean()],
}
