import numpy as np
from scipy.spatial.distance import cdist
from scipy.stats import iqr

ROWS = np.arange(1000)


def median_deviation(train):
    return np.median(np.abs(train - np.median(train)))


def profile(x, length, ruled_out):
    windows = np.lib.stride_tricks.sliding_window_view(x, length)
    starts = np.arange(len(windows))
    near = np.abs(starts[:, None] - starts) < ruled_out
    return np.where(near, np.inf, cdist(windows, windows)).min(axis=1) / np.sqrt(length)


WRONG = {
    "02.1": [
        (lambda t, x: np.abs(x - t.mean()) / t.std(), "spread grew"),
        (lambda t, x: np.abs(x - np.median(t)) / median_deviation(t), "your scale"),
        (lambda t, x: np.abs(x - t.mean()) / median_deviation(t) * 0.6745, "centre moved"),
        (lambda t, x: (x - np.median(t)) / median_deviation(t) * 0.6745, "far below"),
        (lambda t, x: np.resize([0, 3, 3], len(x)), "in deviations"),
    ],
    "02.2": [
        (lambda x, n: profile(x, n, 0), "Every distance is 0"),
        (lambda x, n: profile(x, n, 1), "share rows"),
        (lambda x, n: profile(x, n, n) * np.sqrt(n), "length inflate"),
        (lambda x, n: profile(x, n, n + 10), "no others"),
    ],
    "02.3": [
        (lambda x: 2 * x, "first 200 rows"),
        (lambda x: x + 0.01 * (ROWS > 500), "too faint"),
        (lambda x: x + 2 * (ROWS > 500), "at the onset"),
    ],
}
RIGHT = {
    "02.1": [lambda t, x: np.abs(x - np.median(t)) / iqr(t, scale="normal")],
    "02.2": [lambda x, n: profile(x, n, n)],
    "02.3": [lambda x: x + x.std() * np.maximum(ROWS - 200, 0) / 900],
}
