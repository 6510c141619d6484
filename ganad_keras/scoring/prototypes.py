"""Remembering what kinds of window training had, without keeping any one of them."""

import numpy as np

MEMBERS = 3
_ROUNDS = 8  # In which the seeds are drawn.
_AT_ONCE = 512  # Windows, so that their distances stay in the cache.
_GRID = 512


def nearest(codes: np.ndarray, prototypes: np.ndarray) -> np.ndarray:
    """Each column's root mean square difference from the nearest row of `prototypes`."""
    # On a grid, short sums are exact, so a score does not depend on where the series was cut.
    codes, prototypes = (np.rint(each * _GRID) for each in (codes, prototypes))
    # The nearest p to a code c has the largest c·p - |p|²/2, which one product gives.
    known = np.column_stack([prototypes, -np.square(prototypes).sum(axis=1) / 2])
    asked = np.vstack([codes, np.ones_like(codes[0])])
    firsts = range(0, codes.shape[1], _AT_ONCE)
    nearness = np.concatenate([(known @ asked[:, i : i + _AT_ONCE]).max(axis=0) for i in firsts])
    squares = np.einsum("ij,ij->j", codes, codes) - 2 * nearness
    return np.sqrt(np.maximum(squares, 0) / len(codes)) / _GRID


def spread_out(codes: np.ndarray, count: int, luck: np.ndarray) -> np.ndarray:
    """About `count` columns, drawn as k-means++ does: the farther from those so far, the likelier.

    `luck` has an exponential random number for each column.
    """
    far, seeds = np.full(len(luck), 1e6), []
    for _ in range(_ROUNDS):
        drawn = np.argsort(luck / (far**2 + 1e-12))[: -(-count // _ROUNDS)]
        far = np.minimum(far, nearest(codes, codes[:, drawn].T))
        seeds.append(drawn)
    return np.unique(seeds)


def companions(
    windows: np.ndarray, seeds: np.ndarray, starts: np.ndarray, span: int, count: int = MEMBERS
) -> np.ndarray:
    """`(count, seeds)`: the windows most like each seed that share no row with it or each other.

    Args:
        windows: `(count, numbers)`.
        seeds: Places among those.
        starts: The row at which each window begins, ascending.
        span: The rows in a window. If training is too short for all to be apart, they overlap.
        count: How many for each seed.
    """
    apart = max(min(span, np.ptp(starts) // (2 * count + 1)), 1)
    centred = windows - windows.mean(axis=0)
    nearness = centred[seeds] @ centred.T
    nearness -= np.square(centred).sum(axis=1) / 2
    members = [seeds]
    while len(members) <= count:
        barred = np.searchsorted(starts, starts[members[-1], None] + [1 - apart, apart])
        for row, (first, last) in zip(nearness, barred.tolist(), strict=True):
            row[first:last] = -np.inf
        members.append(nearness.argmax(axis=1))
    return np.array(members[1:])


def blend(windows: np.ndarray, members: np.ndarray) -> np.ndarray:
    """The mean of each seed's companions. What recurs is kept, and what came once is blurred.

    They are sorted by value, so that their order says nothing of time.
    """
    return np.unique(windows[members].mean(axis=0), axis=0)
