import numpy as np
from scipy.special import softmax


def line_for(support):
    return (support.sum() - 1) / len(support)


def jacobian(v):
    return np.diag(v) - np.outer(v, v) / v.sum()


def factor(logits):
    return np.log(len(logits)) / np.log(8)


def in_place(logits):
    logits *= factor(logits)
    return softmax(logits)


RIGHT = {
    "12.1": [lambda a: max(line_for(np.sort(a)[start:]) for start in range(len(a)))],
    "12.2": [lambda p: p[:, None] ** 0.5 * (np.eye(len(p)) - p**0.5 / np.sum(p**0.5))],
    "12.3": [(in_place, 2.1)],
}

WRONG = {
    "12.1": [
        (lambda a: np.maximum(a - line_for(a), 0), "one number"),
        (lambda a: -0.4 / 3, "far below"),
        (lambda a: a.mean(), "every step stays"),
        (line_for, "far below"),
        (lambda a: line_for(a[a > line_for(a)]), "sink more"),
    ],
    "12.2": [
        (np.sqrt, "a row for each"),
        (lambda p: np.diag(np.sqrt(p)), "water line move"),
        (jacobian, "of softmax"),
        (lambda p: 2 * jacobian(np.sqrt(p)), "constant factor"),
    ],
    "12.3": [
        (lambda a: factor(a) * softmax(a), 2.08, "sum to 1"),
        (lambda a: softmax(a * np.log(len(a))), 2.08, "plain softmax"),
        (lambda a: softmax(a * len(a) / 8), 2.08, "factor is off"),
        (lambda a: softmax(a * factor(a)), 1.0, "still drifts"),
    ],
}
