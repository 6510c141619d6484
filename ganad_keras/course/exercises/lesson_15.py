"""Checks for lesson 15, Do GANs win?"""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect, fresh


def check_1(on_front: Callable[..., Any]) -> None:
    def front(seconds: list[float], quality: list[float]) -> list[bool]:
        kept = np.asarray(on_front(np.array(seconds), np.array(quality)))
        expect(
            kept.shape == (len(seconds),) and kept.dtype == bool,
            "Return one True or False for each method.",
        )
        return list(kept)

    expect(
        front([1, 2], [0.8, 0.5]) == [True, False],
        "One of two methods is both quicker and better. Only that one should stay.",
    )
    expect(
        front([1, 2], [0.5, 0.8]) == [True, True],
        "A quick, rough method and a slow, good one are both worth considering.",
    )
    expect(
        front([9, 1, 5, 3], [0.9, 0.2, 0.5, 0.6]) == [True, True, False, True],
        "The methods come in no particular order. Compare each with all the others.",
    )
    expect(
        front([1, 2, 3, 3], [0.5, 0.5, 0.7, 0.8]) == [True, False, False, True],
        "You keep a method that ties with another in one respect, and loses in the other.",
    )
    expect(
        front([1, 1], [0.5, 0.5]) == [True, True],
        "Of two methods that tie in both respects, neither is better.",
    )
    seconds, quality = fresh().random((2, 12))
    unbeaten = [
        not ((seconds < s) & (quality > q)).any() for s, q in zip(seconds, quality, strict=True)
    ]
    expect(
        front(list(seconds), list(quality)) == unbeaten,
        "It goes wrong among twelve methods. Compare each with all the others.",
    )


def check_2(hindsight_gain: Callable[..., Any]) -> None:
    f1 = np.array([[0.9, 0.2, 0.4], [0.5, 0.6, 0.7], [0.1, 0.3, 0.8], [0.2, 0.1, 0.3]])
    for table in (f1, f1[1:, 1:], f1 * fresh().uniform(0.8, 1, f1.shape)):
        gain, headline = hindsight_gain(table), table.max(axis=0).mean()
        expect(np.ndim(gain) == 0, "Return one number.")
        expect(not close(gain, headline), "That is the headline itself. How much of it is gain?")
        expect(
            not close(gain, headline - table.mean()),
            "You compare with an average variant. The user may pick the best single one.",
        )
        expect(
            close(gain, headline - table.mean(axis=1).max()),
            "Rows are variants and columns are sets. Which choice comes before the mean, and "
            "which after?",
        )


def check_3(chance_of_lead: Callable[..., Any]) -> None:
    steady = chance_of_lead(np.array([0.1, 0.2, 0.4]))
    expect(
        not close(steady, 0), "The real signs are one of the ways, and are as far as themselves."
    )
    expect(not close(steady, 1 / 8), "A lead for the other method is just as far from zero.")
    expect(close(steady, 2 / 8), "Three differences can be signed in eight ways. Try them all.")
    expect(
        close(chance_of_lead(np.array([-0.1, -0.2, -0.4])), steady),
        "Naming the two methods in the other order should change nothing.",
    )
    expect(
        close(chance_of_lead(np.array([0.5, 0.4, 0.3, -0.1])), 4 / 16),
        "The sizes of the differences count too, and not only who won.",
    )
    leads = fresh().normal(0.3, 1, 7)
    means = np.array(list(product((1, -1), repeat=7))) @ leads / 7
    expect(
        close(chance_of_lead(leads), np.mean(abs(means) >= abs(leads.mean()) - 1e-9)),
        "It goes wrong with seven differences. Do you try every way, and allow for rounding?",
    )
