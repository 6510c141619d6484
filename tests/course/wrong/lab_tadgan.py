import numpy as np


def f1(counts):
    return 2 * counts[..., 0] / (counts.sum(axis=-1) + counts[..., 0])


RIGHT = {
    "tadgan.1": [lambda sets: sum(f1(counts.mean(axis=0)) for counts in sets) / len(sets)],
    "tadgan.2": [lambda table: min((table.max(axis=0) - row).mean() for row in table)],
}
WRONG = {
    "tadgan.1": [
        (lambda sets: f1(np.vstack(sets).sum(axis=0)), "across the sets"),
        (lambda sets: np.mean([f1(counts).mean() for counts in sets]), "for each signal"),
        (lambda sets: 0.05, "Return one number"),
    ],
    "tadgan.2": [
        (lambda table: table.max(axis=0).mean() - table.mean(), "average variant"),
        (lambda table: table.max(axis=1).mean() - table.mean(axis=0).max(), "axes"),
        (lambda table: 0.667, "each set's best"),
    ],
}
