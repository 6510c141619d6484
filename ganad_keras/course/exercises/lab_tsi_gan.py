"""Checks for the TSI-GAN lab."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import expect, fresh


def check_1(events_kept: Callable[..., Any]) -> None:
    rng = fresh()

    def peaks(drops: str) -> np.ndarray:
        """Falling peaks, with a large or a small drop from each to the next."""
        shares = [rng.uniform(*{"L": (0.4, 0.7), "s": (0.93, 0.99)}[drop]) for drop in drops]
        return rng.uniform(200, 900) * np.cumprod([1, *shares])

    for large in rng.permutation([1, 2, 3]):
        found = events_kept(peaks("L" * large + "ss"))
        expect(isinstance(found, int | np.integer), "Return a whole number of events.")
        expect(found != large + 1, "That is the printed rule. What of the pair's upper event?")
        expect(found == large, "Stop at the first drop of under a tenth of the upper peak.")
    expect(events_kept(peaks("LsLL")) == 1, "A large drop after the first small one saves nothing.")
    expect(events_kept(peaks("sL")) == 0, "What if the two highest peaks are nearly equal?")
    for count in (1, int(rng.integers(2, 6))):
        expect(events_kept(peaks("L" * (count - 1))) == count, "What if no drop is small?")
    expect(events_kept(peaks("LLss")[::-1]) == 2, "The peaks come in time order. Rank them first.")
