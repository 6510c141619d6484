"""Checks for the lab on TadGAN."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect, fresh


def _f1(counts: np.ndarray) -> np.ndarray:
    hits, false_alarms, misses = counts.T
    return np.asarray(2 * hits / (2 * hits + false_alarms + misses))


def check_1(mean_of_sets: Callable[..., Any]) -> None:
    rng = fresh()
    for _ in range(3):
        sets = [rng.integers([1, 0, 0], 9, (signals, 3)) for signals in (2, 9, 4)]
        answer = mean_of_sets(sets)
        if close(answer, np.mean([_f1(counts.sum(axis=0)) for counts in sets])):
            continue
        expect(
            not close(answer, _f1(np.vstack(sets).sum(axis=0)), 1e-7),
            "You pool across the sets too, so the largest set decides.",
        )
        expect(
            not close(answer, np.mean([_f1(counts).mean() for counts in sets])),
            "You take an F1 for each signal. The paper adds up a set's counts first.",
        )
        expect(False, "Return one number: the mean, over the sets, of each set's pooled F1.")


def check_2(flattery: Callable[..., Any]) -> None:
    rng = fresh()
    for shape in ((10, 7), (4, 11)):
        table = rng.uniform(0.3, 0.8, shape)
        chosen, answer = table.max(axis=0).mean(), flattery(table)
        if close(answer, chosen - table.mean(axis=1).max()):
            continue
        expect(
            not close(answer, chosen - table.mean(), 1e-7),
            "You compare with the average variant. Compare with the best single one.",
        )
        expect(
            not close(answer, table.max(axis=1).mean() - table.mean(axis=0).max()),
            "Each row is a variant, and each column a set. Check your axes.",
        )
        expect(False, "Take the mean of each set's best F1, less the best mean of one variant.")
