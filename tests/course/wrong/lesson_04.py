import numpy as np


def parts(spread=0.5, join=np.sum, constant=1):
    def vae_parts(mean, log_variance, noise):
        terms = mean**2 + np.exp(log_variance) - log_variance - constant
        return mean + np.exp(spread * log_variance) * noise, join(terms, axis=1) / 2

    return vae_parts


WRONG = {
    "04.1": [
        (lambda n: (np.eye(n), np.eye(n)), "negative ones"),
        (lambda n: (np.tile(np.eye(n), 2), np.tile(np.eye(n), 2).T), "positive values comes back"),
        (lambda n: (np.eye(n, 2 * n), np.eye(n, 2 * n)), "shapes"),
    ],
    "04.2": [
        (parts(spread=1), "by the deviation"),
        (parts(join=np.mean), "pay in full"),
        (parts(constant=0), "cost nothing"),
    ],
    "04.3": [
        (lambda train, test: np.abs(test).sum(axis=1), "drowned"),
        (lambda train, test: np.abs(test / train.std(axis=0)).sum(axis=1), "perfect channel"),
        (lambda train, test: (test / (train.std(axis=0) + 1e-6)).sum(axis=1), "below zero"),
        (lambda train, test: np.abs(test / (test.std(axis=0) + 1e-6)).sum(axis=1), "hides itself"),
    ],
}
