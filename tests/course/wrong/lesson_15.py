from itertools import product

import numpy as np


def unbeaten(beats):
    return lambda s, q: np.array([not beats(s, q, i).any() for i in range(len(s))])


def means(differences):
    return (np.array(list(product([1, -1], repeat=len(differences)))) * differences).mean(axis=1)


def two_sided(differences):
    return np.mean(np.abs(means(differences)) >= abs(differences.mean()) - 1e-9)


WRONG = {
    "15.1": [
        (lambda s, q: np.argsort(s), "True or False"),
        (unbeaten(lambda s, q, i: (s <= s[i]) & (q >= q[i])), "Only that one"),
        (lambda s, q: q == q.max(), "both worth considering"),
        (lambda s, q: q >= np.maximum.accumulate(q), "no particular order"),
        (unbeaten(lambda s, q, i: (s < s[i]) & (q > q[i])), "ties with another"),
    ],
    "15.2": [
        (lambda f1: f1.max(axis=0), "one number"),
        (lambda f1: f1.max(axis=0).mean(), "headline itself"),
        (lambda f1: f1.max(axis=0).mean() - f1.mean(), "average variant"),
        (lambda f1: f1.max(axis=1).mean() - f1.mean(axis=0).max(), "Rows are variants"),
    ],
    "15.3": [
        (lambda d: np.mean(np.abs(means(d)) > abs(d.mean()) + 1e-9), "one of the ways"),
        (lambda d: np.mean(means(d) >= d.mean() - 1e-9), "other method"),
        (lambda d: np.mean(np.abs(means(d)) >= d.mean() - 1e-9), "other order"),
        (lambda d: two_sided(np.sign(d)), "sizes"),
    ],
}
RIGHT = {
    "15.2": [lambda f1: min((f1.max(axis=0) - row).mean() for row in f1)],
    "15.3": [two_sided],
}
