"""Checks for lesson 11, TSI-GAN."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect


def _plot(window: Any) -> np.ndarray:
    return np.abs(np.subtract.outer(window, window))


def check_1(window_from: Callable[..., Any]) -> None:
    cases = [
        ([0.0, 1.0, 3.0, 7.0], "Even for a window that only rises, your window has another plot."),
        ([0.0, 3.0, 1.0, 2.0], "It fails when the window turns round. Distances have no sign."),
        ([2.0, 5.0, 0.0, 3.0], "Values above and below the first one are folded together."),
        ([1.0, 1.0, -4.0, 6.0, 0.0], "It fails for a window that starts with two equal values."),
    ]
    for window, hint in cases:
        answer = window_from(_plot(window))
        expect(np.shape(answer) == (len(window),), "Return one value for each row of the plot.")
        expect(close(_plot(answer), _plot(window)), hint)


def check_2(nearly_all: Any, one_hidden: Any) -> None:
    many, two = np.asarray(nearly_all, dtype=float), np.asarray(one_hidden, dtype=float)
    for scores in (many, two):
        expect(scores.shape == (1000,) and scores.min() >= 0, "Give 1,000 scores, none negative.")
    share = np.mean(many > many.mean())
    expect(share > 0.9, f"The first scores get {share:.0%} flagged. What pulls a mean down?")
    normal, lesser, greater = np.sort(two)[-3:]
    expect(
        lesser >= 10 * normal and lesser > 0,
        "The second scores need two rows that are ten times as high as all the others.",
    )
    expect(lesser <= two.mean() < greater, "Both faults are flagged. What could lift the mean?")
