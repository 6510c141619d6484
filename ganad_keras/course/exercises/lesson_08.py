"""Checks for lesson 08, MARU-GAN."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect


def check_1(useless_generator: Callable[..., Any]) -> None:
    z = np.random.default_rng(0).normal(size=(5000, 2))
    made = np.asarray(useless_generator(z.copy()))
    expect(made.shape == z.shape, "Return one window of two numbers for each code.")
    expect(
        close(useless_generator(z[:7].copy()), made[:7]),
        "The same code gave two different windows. A window should depend on its own code alone.",
    )
    moments = [*made.mean(axis=0), *np.cov(made.T).ravel(), *np.abs(made).mean(axis=0)]
    expect(
        close(moments, [0, 0, 1, 0, 0, 1, 0.8, 0.8], 0.06),
        "A discriminator could tell your windows from real ones by their distribution.",
    )
    expect(np.mean((made - z) ** 2) > 0.95, "Your generator rebuilds windows too well.")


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
