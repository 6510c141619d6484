"""Slow, obvious versions of the scoring routines, a row at a time."""

import math
from functools import cache
from itertools import groupby

import numpy as np
from scipy.stats import gaussian_kde


def held_by_each_row(count, window):
    """For each row, the (window number, place in it) of every window that holds it."""
    rows = range(count + window - 1)
    return [[(w, row - w) for w in range(count) if 0 <= row - w < window] for row in rows]


def median_over_windows(windows):
    held = held_by_each_row(*windows.shape[:2])
    return np.array([np.median([windows[place] for place in row], axis=0) for row in held])


def densities(values, window):
    """For each row, the values of its windows and, if they differ, their kernel density."""
    for row in held_by_each_row(len(values), window):
        near = np.array([values[w] for w, _ in row])
        yield near, gaussian_kde(near) if np.ptp(near) else None


def area_error(series, rebuilt, reach):
    difference = np.pad(series - rebuilt, reach)
    areas = [np.trapezoid(difference[row : row + 2 * reach + 1]) for row in range(len(series))]
    return np.abs(areas) / (2 * reach)


def dtw(first, second):
    @cache
    def cheapest(i, j):
        if i < 0 or j < 0:
            return 0 if i == j else math.inf
        before = min(cheapest(i - 1, j), cheapest(i, j - 1), cheapest(i - 1, j - 1))
        return (first[i] - second[j]) ** 2 + before

    return math.sqrt(cheapest(len(first) - 1, len(second) - 1))


def dtw_error(series, rebuilt, reach):
    a, b, size = np.pad(series, reach), np.pad(rebuilt, reach), 2 * reach + 1
    return np.array([dtw(a[i : i + size], b[i : i + size]) / size for i in range(len(series))])


def moving_average(values, width):
    padded = np.pad(values, width // 2, "symmetric")
    return np.array([padded[row : row + width].mean() for row in range(len(values))])


def hodrick_prescott(values, strength):
    bends = np.diff(np.eye(len(values)), 2, axis=0)
    return np.linalg.solve(np.eye(len(values)) + strength * bends.T @ bends, values)


def find_runs(flags):
    runs, row = [], 0
    for flag, group in groupby(flags):
        length = len(list(group))
        if flag:
            runs.append([row, row + length - 1])
        row += length
    return runs


def sliding_flags(scores, sigmas):
    size = math.ceil(len(scores) / 3)
    flags = np.zeros(len(scores), bool)
    for start in range(len(scores) - size + 1):
        if start % max(size // 10, 1) == 0 or start == len(scores) - size:
            stretch = scores[start : start + size]
            flags[start : start + size] |= stretch > stretch.mean() + sigmas * stretch.std()
    return flags


def prune(scores, flags, drop, rule):
    events = sorted(find_runs(flags), key=lambda run: -scores[run[0] : run[1] + 1].max())
    tops = [scores[first : last + 1].max() for first, last in events]
    if rule == "first":
        kept = 1
        while kept < len(tops) and (tops[kept - 1] - tops[kept]) / tops[kept - 1] >= drop:
            kept += 1
    else:
        kept = len(tops)
        tops.append(max(scores[flags == 0], default=0))
        while kept and (tops[kept - 1] - tops[kept]) / tops[kept - 1] < drop:
            kept -= 1
    result = np.zeros(len(scores), int)
    for first, last in events[:kept]:
        result[first : last + 1] = 1
    return result
