import numpy as np

from ganad_keras.scoring import find_runs


def starts(flags):
    return find_runs(flags)[:, 0].tolist()


def forgetful(chunks):
    row = 0
    for chunk in chunks:
        yield from (row + start for start in starts(chunk))
        row += len(chunk)


def extremes(values, size, picks=(np.argmin, np.argmax), shift=1):
    starts = range(0, len(values), size)
    return [
        shift * start + pick(values[start : start + size]) for start in starts for pick in picks
    ]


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
    "16.4": [
        (lambda values, size: values[extremes(values, size)], "not values"),
        (lambda values, size: np.arange(0, len(values), size), "spike in row 1"),
        (lambda values, size: extremes(values, size, [np.argmax]), "point down"),
        (lambda values, size: extremes(values, size, shift=0), "not of the stretch"),
        (lambda values, size: extremes(values[: len(values) // size * size], size), "shorter"),
        (lambda values, size: np.arange(len(values)), "neither lowest nor highest"),
        (extremes, "in order"),
    ],
}
RIGHT = {"16.4": [lambda values, size: sorted(set(extremes(values, size)))]}
