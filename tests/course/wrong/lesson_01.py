import numpy as np


def distance(x):
    return np.abs(x - np.median(x))


def spread(scores, length):
    return np.convolve(scores, np.ones(length))


WRONG = {
    "01.1": [
        (lambda x: (x - np.median(x)) / np.median(distance(x)), "negative"),
        (lambda x: np.abs(x - x.mean()) / x.std(), "moved the centre"),
        (lambda x: distance(x) / x.std(), "inflates your unit"),
        (distance, "units of the series"),
        (lambda x: distance(x) / np.median(x), "should score 1"),
        (lambda x: np.array([1, 0, 1, 2, 2, 0.5, 50]), "should score 1"),
    ],
    "01.2": [
        (lambda s, n: np.convolve(s, np.ones(n) / n, "same"), "how many rows"),
        (spread, "mean should be 2"),
        (lambda s, n: spread(s, n) / n, "sag at the ends"),
        (lambda s, n: np.pad(s, (n // 2, (n - 1) // 2), "edge"), "all the rows"),
    ],
    "01.3": [
        (lambda pair: pair[:, 0], "shape that you were given"),
        (lambda pair: pair * [1, -1], "Channel 1 alone"),
        (lambda pair: pair[::-1], "Channel 0 alone"),
        (lambda pair: np.roll(pair, 25, axis=0), "still agree"),
    ],
}


def in_place(x):
    x -= np.median(x)
    return np.abs(x) / np.median(np.abs(x))


def by_loop(scores, length):
    rows = range(len(scores) + length - 1)
    return [np.mean(scores[max(row - length + 1, 0) : row + 1]) for row in rows]


RIGHT = {
    "01.1": [in_place],
    "01.2": [by_loop],
    "01.3": [lambda pair: np.column_stack([np.roll(pair[:, 0], 20), pair[:, 1]])],
}
