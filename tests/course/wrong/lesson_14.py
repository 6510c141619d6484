import numpy as np


def by_normal_error(model, rows):
    error = np.mean((rows - model(rows)) ** 2)
    if error > 0.5:
        return "constant"
    return "copies" if error < 1e-3 else "healthy"


WRONG = {
    "14.1": [
        (lambda n, m, rho: (n - m) ** 2, "no residual"),
        (lambda n, m, rho: n - m, "unrelated"),
        (lambda n, m, rho: n + m, "perfect residual"),
        (lambda n, m, rho: (n + m) * (1 - rho), "variances differ"),
    ],
    "14.2": [
        (np.zeros_like, by_normal_error, "would find them"),
        (np.copy, lambda model, rows: "healthy", "gives the mean"),
        (np.copy, by_normal_error, "normal rows alone"),
    ],
}
