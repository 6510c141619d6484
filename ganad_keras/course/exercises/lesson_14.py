"""Checks for lesson 14, the decoupled AE-GAN."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect


def check_1(error_of_sum: Callable[..., Any]) -> None:
    expect(close(error_of_sum(4.0, 0.0, 0.0), 4), "With no residual, what error is left?")
    expect(
        error_of_sum(4.0, 4.0, 0.0) > 4,
        "A residual that is unrelated to the noise does no harm in your formula. Should it?",
    )
    expect(close(error_of_sum(4.0, 4.0, 1.0), 0), "A perfect residual should leave no error.")
    expect(
        close([error_of_sum(4.0, 9.0, 0.5), error_of_sum(1.0, 4.0, -0.25)], [7, 6]),
        "It is off when the two variances differ. Expand the square of the difference.",
    )


def check_2(broken: Callable[..., Any], diagnose: Callable[..., Any]) -> None:
    random = np.random.default_rng(1)
    faults = random.normal(size=(200, 10))
    expect(
        np.mean((faults - broken(faults)) ** 2) < 0.02,
        "Your broken model still has a large error on faulty rows, so it would find them.",
    )

    axes = np.linalg.qr(random.normal(size=(10, 3)))[0]
    clean = 1.8 * random.normal(size=(500, 3)) @ axes.T
    noisy = clean + random.normal(0, 0.3, clean.shape)
    cases = [
        (np.zeros_like, noisy, "constant", "A model that always gives the mean is not recognised."),
        (np.copy, noisy, "copies", "A model that returns its input is not recognised."),
        (lambda x: x @ axes @ axes.T, noisy, "healthy", "A healthy model is called broken."),
        (
            lambda x: x @ axes @ axes.T,
            clean,
            "healthy",
            "A healthy model on clean data is called broken. Can normal rows alone tell you?",
        ),
    ]
    for model, rows, verdict, hint in cases:
        expect(diagnose(model, rows.copy()) == verdict, hint)
