"""Checks for lesson 08, MARU-GAN."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect


def check_1(pair_weights: Callable[..., Any]) -> None:
    first, last = (np.asarray(weights, dtype=float) for weights in pair_weights())
    expect(
        last.ndim == 1 and first.shape == (2, len(last)),
        "Return a matrix with two rows and a column for each hidden unit, and a weight for each.",
    )
    expect(
        (first != 0).all(axis=0).any(),
        "Each of your units sees the window alone or the code alone, so your logit is still a sum.",
    )
    for windows, side in (
        (np.array([0.1, 1, 3]), "positive"),
        (-np.array([0.1, 1, 3]), "negative"),
    ):
        real, fake = (
            np.maximum(np.column_stack([windows, codes]) @ first, 0) @ last
            for codes in (windows, -windows)
        )
        expect((real > 0).all(), f"A real pair with a {side} window gets no positive logit.")
        expect((fake < 0).all(), f"A fake pair with a {side} window gets no negative logit.")


def check_2(direction_score: Callable[..., Any]) -> None:
    angle = 0.4 * np.arange(600)
    rows = np.column_stack([np.sin(angle), np.cos(angle)])
    forwards = rows[:60].reshape(5, 12, 2)
    ahead = np.asarray(direction_score(rows, forwards))
    behind = np.asarray(direction_score(rows, forwards[:, ::-1]))
    expect(ahead.shape == (5,), "Return one score for each window.")
    expect(
        not close(ahead.mean(), behind.mean()),
        "Both directions score alike. What does your map learn from, and what does it predict?",
    )
    expect((behind > ahead).all(), "Normal windows score higher. Which way does your map run?")
    expect(close(ahead, np.zeros(5)), "A cycle with no noise should be predicted exactly.")
