import numpy as np


def errors(before, after, windows):
    step = np.linalg.lstsq(before, after, rcond=None)[0]
    return np.abs(windows[:, 1:] - windows[:, :-1] @ step).mean(axis=(1, 2))


WRONG = {
    "08.1": [
        (lambda z: z, "too well"),
        (lambda z: 0 * z, "distribution"),
        (lambda z: -z[:, [0, 0]], "distribution"),
        (lambda z: z[::-1], "its own code"),
    ],
    "08.2": [
        (lambda x, w: errors(x[:-1], x[1:], w).mean(), "each window"),
        (lambda x, w: errors(x, x, w), "score alike"),
        (lambda x, w: errors(w[0, :-1], w[0, 1:], w), "score alike"),
        (lambda x, w: errors(x[1:], x[:-1], w), "Which way"),
        (lambda x, w: errors(x[:-2], x[2:], w), "exactly"),
    ],
}
