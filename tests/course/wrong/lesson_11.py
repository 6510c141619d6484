import numpy as np

DIP = np.r_[0, np.ones(999)]


def with_faults(*heights):
    return np.r_[heights, np.ones(1000 - len(heights))]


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
}
