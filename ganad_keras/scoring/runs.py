"""Flags as runs of rows, and back."""

import numpy as np
from numpy.typing import ArrayLike


def find_runs(flags: ArrayLike) -> np.ndarray:
    """The first and last row of each run of true values, as an array of `(runs, 2)`.

    >>> find_runs([0, 1, 1, 0, 1]).tolist()
    [[1, 2], [4, 4]]
    """
    edges = np.flatnonzero(np.diff(np.asarray(flags, dtype=bool), prepend=False, append=False))
    return edges.reshape(-1, 2) - [0, 1]


def flag_runs(runs: ArrayLike, rows: int) -> np.ndarray:
    """A 0 or 1 for each of `rows` rows: 1 inside any run. Runs may overlap or pass the ends.

    >>> flag_runs([[1, 2], [4, 9]], 5).tolist()
    [0, 1, 1, 0, 1]
    """
    ends = np.clip(np.asarray(runs, dtype=int).reshape(-1, 2) + np.array([0, 1]), 0, rows)
    steps = np.bincount(ends[:, 0], minlength=rows + 1) - np.bincount(
        ends[:, 1], minlength=rows + 1
    )
    return (np.cumsum(steps[:rows]) > 0).astype(int)
