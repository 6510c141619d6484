"""Checks for the MARU-GAN lab."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.stats import hypergeom

from ganad_keras.course.exercises import close, expect, fresh


def check_1(choose_alpha: Callable[..., Any]) -> None:
    rng = fresh()
    labels = rng.permutation(np.arange(200) < 40).astype(int)
    low, middle, high = rng.uniform([0, 0.45, 0.95], [0.05, 0.55, 1])
    alphas = [float(alpha) for alpha in rng.permutation([low, middle, high])]
    noise = rng.normal(0, 3, 200)

    def chosen(error: np.ndarray, doubt: np.ndarray) -> Any:
        return choose_alpha(error, doubt, labels, alphas)

    by_error, by_doubt = chosen(labels * 1.0, noise), chosen(noise, labels * 1.0)
    expect(np.ndim(by_error) == 0 and by_error in alphas, "Return one of the given alphas.")
    expect(by_error != by_doubt, "Your choice is the same whichever term knows the labels.")
    expect(
        (by_error, by_doubt) == (high, low),
        "Your choice favours the term that is only noise. Which term does alpha weigh, and "
        "which end of the scores is flagged?",
    )
    # Either term is noisy, and in this mixture alone their noise cancels.
    mixed = chosen(labels + noise * (1 - middle), labels - noise * middle)
    expect(mixed == middle, "A mixture can be better than either term. Try every alpha.")


def check_2(best_by_luck: Callable[..., Any]) -> None:
    rng = fresh()
    swapped = int(rng.integers(8, 13))

    def agrees(epochs: int) -> bool:
        # The best of the epochs has more than k hits unless none of them has.
        at_most = hypergeom.cdf(np.arange(swapped), 5 * swapped, swapped, swapped)
        expected = np.sum(1 - at_most**epochs) / swapped
        return close(best_by_luck(5 * swapped, epochs), expected, 0.04)

    expect(agrees(1), "With one epoch there is no choice, so the mean F1 should be that of chance.")
    expect(
        agrees(10) and agrees(int(rng.integers(150, 200))),
        "One epoch is right, but many are not. Keep the best epoch of each trial, and then average "
        "over the trials.",
    )
