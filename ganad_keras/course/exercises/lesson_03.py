"""Checks for lesson 03, measuring a detector."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras import metrics
from ganad_keras.course.exercises import close, expect, fresh
from ganad_keras.scoring import flag_runs


def check_1(blind_flags: Callable[..., Any]) -> None:
    rows, random = 20_000, fresh()
    flags = np.asarray(blind_flags(rows))
    expect(flags.shape == (rows,) and np.isin(flags, (0, 1)).all(), "Return a 0 or 1 for each row.")
    widest = np.diff(np.flatnonzero(np.r_[1, flags, 1])).max() - 1
    expect(widest < 200, "An event can slip between your flags. How wide is the widest gap?")
    for _ in range(20):
        starts = np.arange(0, rows, 4000) + random.integers(0, 3500, 5)
        truth = flag_runs(np.column_stack([starts, starts + random.integers(199, 400, 5)]), rows)
        counts = metrics.point_counts(truth, metrics.point_adjust(truth, flags))
        expect(counts.f1 >= 0.95, "False alarms cost you too much. How few flags would do?")


def check_2(mixed_f1: Callable[..., Any]) -> None:
    truth = flag_runs([[10, 17], [50, 51]], 100)

    def value(*runs: tuple[int, int]) -> Any:
        return mixed_f1(truth, flag_runs(runs, 100))

    expect(close(value((12, 12), (50, 50)), 1), "One correct flag in each event should get 1.")
    expect(value((0, 99)) < 0.5, "The endless alarm does well. What should its normal rows cost?")
    with np.errstate(invalid="ignore"):
        expect(close(value((80, 80)), 0), "With no hit, the result should be 0.")
    expect(
        close(value((12, 12), (50, 50), (70, 70), (80, 80)), 2 / 3),
        "Half of the flags are false and both events are found. Check precision, and the mean.",
    )
    expect(close(value((10, 17)), 2 / 3), "A long event and a short one should count alike.")
    flags = (fresh().random(100) < 0.2) | flag_runs([[12, 12]], 100).astype(bool)
    precision = metrics.point_precision(truth, flags)
    recall = metrics.overlap_counts(truth, flags).recall
    expect(
        close(mixed_f1(truth, flags.astype(int)), 2 * precision * recall / (precision + recall)),
        "It is wrong for scattered flags. Does every flagged row count in the precision?",
    )


def check_3(cheapest_threshold: Callable[..., Any]) -> None:
    truth = flag_runs([[10, 29], [100, 101]], 200)
    scores = np.ones(200)
    scores[10:30], scores[100] = 9, 3
    scores[50:60] = scores[70] = scores[150] = 5
    scores[180] = 7
    unit = fresh().uniform(0.5, 2)
    scores, candidates = unit * scores, unit * np.array([0.0, 2.0, 4.0, 6.0, 8.0, 10.0])
    dear, cheap = (cheapest_threshold(truth, scores, candidates, cost) for cost in (5, 3))
    expect(np.ndim(dear) == 0 and dear in candidates, "Return one of the candidates.")
    expect(dear != candidates[0], "Your threshold flags every row. Remember the limit.")
    expect(
        dear == candidates[1],
        "A miss costs 5, yet you accept one to save 4 call-outs. Count in events.",
    )
    expect(
        cheap == candidates[4], "A miss costs 3, yet you pay more to avoid one. Count in events."
    )
    levels = unit * np.array([3.0, 7.0])  # Each equals a score.
    expect(
        cheapest_threshold(truth, scores, levels, 5) == levels[1],
        "Is a row flagged when its score equals the threshold?",
    )
