import numpy as np

from ganad_keras.scoring import find_runs


def starts(flags):
    return find_runs(flags)[:, 0].tolist()


def forgetful(chunks):
    row = 0
    for chunk in chunks:
        yield from (row + start for start in starts(chunk))
        row += len(chunk)


WRONG = {
    "16.1": [
        (lambda readings, grid: readings.reindex(grid), "in force"),
        (lambda readings, grid: readings.reindex(grid, method="nearest"), "from the future"),
        (lambda readings, grid: readings.reindex(grid, method="ffill"), "lives on"),
        (lambda readings, grid: readings.resample("15min").mean(), "each time of the grid"),
    ],
    "16.2": [
        (lambda s, levels, n: min(c for c in levels if len(starts(s > c)) <= n), "endless alarm"),
        (lambda s, levels, n: min(c for c in levels if np.sum(s > c) <= n), "alarms, or rows"),
        (lambda s, levels, n: max(c for c in levels if len(starts(s > c)) > n), "more than 2"),
    ],
    "16.3": [
        (lambda chunks: np.flatnonzero(np.concatenate(list(chunks))), "first row only"),
        (lambda chunks: (row for chunk in chunks for row in starts(chunk)), "not of the chunk"),
        (forgetful, "two calls"),
        (lambda chunks: starts(np.concatenate(list(chunks))), "may never end"),
    ],
}
