"""Checks for lesson 13, TDAD and STDAD."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.stats import genpareto

from ganad_keras.course.exercises import close, expect


def check_1(level: Callable[..., Any]) -> None:
    expect(
        close(level(0.02, 5.0, 0.02, 0.2, 2.0), 5),
        "When the risk equals the share of peaks, the threshold should be where the peaks start.",
    )
    expect(level(1e-4, 5.0, 0.02, 0.2, 2.0) > 5, "A smaller risk should raise the threshold.")
    for shape in (0.2, -0.3, 0.0):
        try:
            with np.errstate(all="ignore"):
                answer = level(1e-4, 5.0, 0.02, shape, 2.0)
        except ZeroDivisionError:
            answer = np.nan
        expect(
            close(answer, 5 + genpareto.isf(1e-4 / 0.02, shape, scale=2)),
            f"With a shape of {shape:g}, the tail's chance at your threshold is not the risk.",
        )


def check_2(steps_used: Callable[..., Any]) -> None:
    even = np.full((3, 2, 4, 4), 0.25)
    answer = steps_used(even)
    expect(np.shape(answer) == (2,), "Return one number for each head.")
    expect(close(answer, [4, 4]), "Equal weights on four steps should count as four steps.")

    sharp = even.copy()
    sharp[:, 0] = np.eye(4)[:3, None]
    mixed = even.copy()
    mixed[:, 0, :2] = [1, 0, 0, 0]
    with np.errstate(all="ignore"):
        on_sharp, on_mixed = steps_used(sharp), steps_used(mixed)
    expect(np.isfinite(on_sharp).all(), "A weight of exactly zero breaks your measure.")
    expect(
        close(on_sharp, [1, 4], 1e-3),
        "A head that always looks at a single step counts as using more. When do you average?",
    )
    expect(close(on_mixed, [2.5, 4], 1e-3), "Average the numbers of steps, not the entropies.")
