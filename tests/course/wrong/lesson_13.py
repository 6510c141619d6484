import numpy as np
from scipy.special import entr


def entropy(maps):
    return entr(maps).sum(axis=-1)


WRONG = {
    "13.1": [
        (lambda q, u, share, xi, s: u + s / xi * (q**-xi - 1), "where the peaks start"),
        (lambda q, u, share, xi, s: u + s / xi * ((q / share) ** xi - 1), "should raise"),
        (lambda q, u, share, xi, s: u + s * np.log(share / q), "shape of 0.2"),
        (lambda q, u, share, xi, s: u + s / xi * ((share / q) ** xi - 1), "shape of 0,"),
    ],
    "13.2": [
        (lambda m: np.exp(entropy(m)).mean(), "each head"),
        (lambda m: entropy(m).mean(axis=(0, 2)), "four steps"),
        (lambda m: np.exp(-(m * np.log(m)).sum(axis=-1)).mean(axis=(0, 2)), "exactly zero"),
        (lambda m: np.exp(entropy(m.mean(axis=(0, 2)))), "When do you average"),
        (lambda m: np.exp(entropy(m).mean(axis=(0, 2))), "not the entropies"),
    ],
}
