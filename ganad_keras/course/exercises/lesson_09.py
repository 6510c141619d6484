"""Checks for lesson 09, TadGAN."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from scipy.stats import norm, wasserstein_distance

from ganad_keras.course.exercises import close, expect


def check_1(encode: Callable[..., Any], generate: Callable[..., Any]) -> None:
    z = norm.ppf(np.linspace(0.0001, 0.9999, 5000))
    x = 3 + 2 * z
    codes, fakes = encode(x.copy()), generate(z.copy())
    expect(np.shape(codes) == np.shape(fakes) == z.shape, "Return one number for each one given.")
    expect(
        wasserstein_distance(codes, z) < 0.1,
        "The latent critic would catch you: your codes are not standard normal.",
    )
    expect(
        wasserstein_distance(fakes, x) < 0.2,
        "The window critic would catch you: your fakes are not distributed like the data.",
    )
    expect(
        np.mean((generate(codes) - x) ** 2) > x.var(),
        "Both critics are content, but your copies are too good. What change can neither see?",
    )


def check_2(matching_weight: Callable[..., Any]) -> None:
    weight = matching_weight(100, 0.1)
    expect(not close(weight, 100), "Check the factor from the square. Match gradients, not values.")
    expect(weight > 1, "Your weight weakens the mean squared error, which is already the weaker.")
    expect(
        matching_weight(100, 0.01) > weight,
        "One of the two gradients fades as the copy improves. Your weight does not make up for it.",
    )
    for size, rms in ((100, 0.1), (16, 0.5), (900, 0.02)):
        expect(
            close(matching_weight(size, rms), np.sqrt(size) / (2 * rms)),
            "The pulls still differ. How long is a vector of n values that are each of size rms?",
        )


def check_3(cycle: Iterable[str], window: Iterable[str], latent: Iterable[str]) -> None:
    changed = [set(names) for names in (cycle, window, latent)]
    named = set().union(*changed)
    expect(named <= {"E", "G", "Dx", "Dz"}, 'Give sets of the names "E", "G", "Dx" and "Dz".')
    expect(named <= {"E", "G"}, "A gradient passes through a critic, but whose turn is it?")
    expect(changed[0] == {"E", "G"}, "Follow a window to its copy. Which networks does it meet?")
    expect(changed[1] == {"G"}, "Look at the window term again. Where do its codes come from?")
    expect(changed[2] == {"E"}, "Look at the latent term again. What is that critic shown?")
