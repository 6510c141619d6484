"""Checks for lesson 12, sparse attention."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import softmax

from ganad_keras.course.exercises import close, expect, fresh


def check_1(water_line: Callable[..., Any]) -> None:
    expect(np.ndim(water_line(np.array([0.3, 0.2]))) == 0, "Return one number, not the weights.")
    cases = [
        ([0.3, 0.2, 0.1], "Even when every step stays above water, the weights do not sum to 1."),
        ([2.0, 1.5, -1.0], "A step far below the others moves your line. Should it have a say?"),
        ([-1.0, 2.0, 1.5], "The order of the logits changes your answer."),
        ([1.0, 0.9, 0.3, -9.0], "A step just under water is counted. Dropping one can sink more."),
        ([5.0, 0.0, 0.0], "With one clear leader, the weights do not sum to 1."),
        (list(fresh().normal(0, 0.5, 12)), "With a dozen random logits, the sum is not 1."),
    ]
    for logits, hint in cases:
        weights = np.maximum(np.array(logits) - water_line(np.array(logits)), 0)
        expect(close(weights.sum(), 1), hint)


def check_2(slopes: Callable[..., Any]) -> None:
    p = np.append(fresh().dirichlet([20, 10, 5]), 0)
    answer, root = np.asarray(slopes(p)), np.sqrt(p)
    expect(answer.shape == (4, 4), "Return a row for each weight and a column for each logit.")
    expect(
        close(answer.sum(axis=0), np.zeros(4)),
        "Raising one logit changes the sum of your weights. Does the water line move?",
    )
    expect(not close(answer, np.diag(p) - np.outer(p, p)), "Those are the slopes of softmax.")
    expected = np.diag(root) - np.outer(root, root) / root.sum()
    expect(not close(answer, 2 * expected), "The pattern is right, but a constant factor is lost.")
    expect(close(answer, expected), "The slopes are off. Compare with small nudges to the logits.")


def check_3(stretched_softmax: Callable[..., Any], critical_gap: float) -> None:
    short, long = fresh().normal(size=8), fresh().normal(size=64)
    weights = stretched_softmax(long)
    expect(close(np.sum(weights), 1), "The weights do not sum to 1. What did you multiply?")
    expect(
        close(stretched_softmax(short), softmax(short)),
        "With 8 logits, your weights should be those of plain softmax.",
    )
    expect(close(weights, softmax(2 * long)), "With 64 logits, your factor is off.")
    expect(
        abs(critical_gap - np.log(8)) <= 0.05,
        "At your gap the leader's weight still drifts. Compare 1,000 steps with 100,000.",
    )
