import numpy as np


def kept(ranked, which=-1, otherwise=0):
    large = np.flatnonzero(-np.diff(ranked) / ranked[:-1] >= 0.1)
    return large[which] + 1 if len(large) else otherwise


def ranking(tops, normal):
    return np.append(np.sort(tops)[::-1], normal)


def merging(slack, end=max):
    def merge(events, gap):
        merged = events[:1]
        for first, last in events[1:]:
            if first - merged[-1][1] <= gap + slack:
                merged[-1] = (merged[-1][0], end(merged[-1][1], last))
            else:
                merged.append((first, last))
        return merged

    return merge


WRONG = {
    "10.1": [
        (lambda tops, normal: len(tops), "Keep just those"),
        (lambda tops, normal: kept(ranking(tops, normal), which=0), "which one decides"),
        (lambda tops, normal: kept(np.sort(tops)[::-1]), "Is it ranked"),
        (lambda tops, normal: kept(ranking(tops, normal), otherwise=1), "slope gently"),
        (lambda tops, normal: kept(np.append(tops, normal)), "order"),
    ],
    "10.2": [
        (lambda k, h: 1 + k**2, "between 0 and 1"),
        (lambda k, h: h / (h + k**2), "depends on the height"),
        (lambda k, h: 1 / k**2, "times the height"),
        (lambda k, h: 1 / (1 + k), "times the height"),
    ],
    "10.3": [
        (lambda events, gap: [(events[0][0], events[-1][1])], "far apart"),
        (merging(0), "exactly"),
        (merging(2), "too wide"),
        (merging(1, end=lambda old, new: new), "inside another"),
    ],
}
