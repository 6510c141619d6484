"""Checks for lesson 01, kinds of anomaly."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from ganad_keras.course.exercises import close, expect, fresh
from ganad_keras.datasets import periodic
from ganad_keras.scoring import sliding_windows


def check_1(robust_score: Callable[..., Any]) -> None:
    x = np.array([8.0, 10.0, 12.0, 6.0, 14.0, 9.0, 110.0])
    answer = np.asarray(robust_score(x))
    expect(answer.shape == x.shape, "Return one score for each value.")
    expect((answer >= 0).all(), "Some scores are negative. A value far too low is strange too.")
    expect(
        close(answer[1], 0), "The middle value should score 0. Has the outlier moved the centre?"
    )
    louder = robust_score(np.append(x[:-1], 1000.0))
    expect(
        close(louder[:-1], answer[:-1]),
        "A larger outlier changes the other values' scores, so it still inflates your unit.",
    )
    expect(close(robust_score(10 * x), answer), "Your scores depend on the units of the series.")
    x = fresh().normal(20, 3, 101)
    distance = np.abs(x - np.median(x))
    expect(
        close(robust_score(x), distance / np.median(distance)),
        "A value at the median distance should score 1.",
    )


def check_2(row_scores: Callable[..., Any]) -> None:
    level = np.asarray(row_scores(np.full(6, 2.0), 3))
    expect(level.shape == (8,), "Six windows of three rows cover how many rows? Score each one.")
    expect(close(level[2:-2], [2] * 4), "If every window scores 2, a row's mean should be 2.")
    expect(close(level, [2] * 8), "The scores sag at the ends. How many windows hold those rows?")
    for scores, length in ((fresh().random(9), 3), (fresh().random(3), 4)):
        rows = range(len(scores) + length - 1)
        expected = [scores[max(row - length + 1, 0) : row + 1].mean() for row in rows]
        expect(
            close(row_scores(scores, length), expected),
            "A window's score should reach all the rows that it holds, and no others.",
        )


def check_3(tamper: Callable[..., Any]) -> None:
    pair = periodic(300, channels=2, noise=0.02).to_numpy() + fresh().uniform(-3, 3, 2)
    changed = np.asarray(tamper(pair), dtype=float)
    expect(changed.shape == pair.shape, "Return a series of the shape that you were given.")
    for channel in (0, 1):
        expect(
            _distances(changed[:, channel], pair[:, channel]).max() < 0.06,
            f"Channel {channel} alone gives you away: it has a shape or a seam that is not normal.",
        )
    expect(
        np.median(_distances(changed, pair)) > 0.15,
        "The channels still agree with each other, or nearly so, in most windows.",
    )


def _distances(series: np.ndarray, normal: np.ndarray) -> np.ndarray:
    """From each window of the series to the nearest normal one."""
    new, known = (sliding_windows(rows, 25) for rows in (series, normal))
    size = new[0].size
    return cdist(new.reshape(-1, size), known.reshape(-1, size)).min(axis=1) / np.sqrt(size)
