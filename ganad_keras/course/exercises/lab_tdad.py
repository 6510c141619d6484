"""Checks for the TDAD lab."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect, fresh


def check_1(recall_by_chance: Callable[..., Any]) -> None:
    rng = fresh()
    share, length = rng.uniform(0.005, 0.02), int(rng.integers(100, 200))
    expect(
        close(recall_by_chance(np.array([1]), share), share),
        "An event of one row is found exactly when that row is flagged.",
    )
    expect(
        close(recall_by_chance(np.array([length]), share), 1 - (1 - share) ** length),
        "A long event is missed only if every one of its rows goes unflagged.",
    )
    lengths = np.array([2, length, 3 * length])
    expected = np.average(1 - (1 - share) ** lengths, weights=lengths)
    expect(
        close(recall_by_chance(lengths, share), expected),
        "One event is right, but several are not. Recall counts rows, not events.",
    )


def check_2(false_rows: Callable[..., Any]) -> None:
    rng = fresh()
    for _ in range(3):
        anomalous, false = int(rng.integers(500, 900)), int(rng.integers(30, 90))
        precision = round(anomalous / (anomalous + false), 4)
        answer = false_rows(precision, anomalous)
        expect(
            abs(answer - anomalous - false) > 1, "That is all the flagged rows, the true ones too."
        )
        expect(
            abs(answer - false) < 0.5,
            "With that many false rows the precision would be another. It is the true share of "
            "the flagged rows.",
        )
