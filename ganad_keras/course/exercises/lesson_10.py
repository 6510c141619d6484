"""Checks for lesson 10, from errors to alarms."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect


def check_1(count_kept_safely: Callable[..., Any]) -> None:
    cases = [
        ([9, 8.9, 3, 2.9], 2.8, 2, "Two equal faults stand far above the rest. Keep just those."),
        ([9, 6, 3, 2.9], 2.8, 2, "With several large drops, which one decides?"),
        ([9, 8.9], 3, 2, "Both events are far above the highest normal score. Is it ranked?"),
        ([3, 2.9], 2.8, 0, "These events slope gently into the noise, yet you keep some."),
        ([3, 9, 2.9, 8.9], 2.8, 2, "Your answer depends on the order in which the events came."),
        ([10], 9.05, 0, "A drop is a share of which of its two scores?"),
    ]
    for tops, highest_normal, kept, hint in cases:
        expect(close(count_kept_safely(np.array(tops, dtype=float), highest_normal), kept), hint)


def check_2(hiding_share: Callable[..., Any]) -> None:
    expect(0 < hiding_share(4.0, 1.0) < 1, "A share lies between 0 and 1.")
    expect(
        close(hiding_share(4.0, 1.0), hiding_share(4.0, 50.0)),
        "Your share depends on the height. What does a louder fault do to the deviation?",
    )
    for sigmas in (4.0, 2.0, 1.5):
        share = hiding_share(sigmas, 1.0)
        level = share + sigmas * np.sqrt(share * (1 - share))
        expect(
            close(level, 1, 1e-3),
            f"With k = {sigmas:g} and your share, the threshold is {level:.2f} times the height.",
        )


def check_3(merge: Callable[..., Any]) -> None:
    cases = [
        ([(0, 4), (20, 24)], [(0, 4), (20, 24)], "Events that are far apart should both remain."),
        ([(0, 4), (8, 9)], [(0, 9)], "A gap of exactly `gap` rows is left open. Count its rows."),
        ([(0, 4), (9, 9)], [(0, 4), (9, 9)], "You close a gap that is one row too wide."),
        ([(0, 1), (3, 4), (6, 7)], [(0, 7)], "A chain of three near events should become one."),
        ([(0, 20), (5, 8), (22, 23)], [(0, 23)], "An event inside another cuts the outer short."),
        ([], [], "A quiet night has no events, before merging or after."),
    ]
    for events, merged, hint in cases:
        expect([tuple(event) for event in merge(events, 3)] == merged, hint)


def check_4(row_alarms: Callable[..., Any]) -> None:
    period, rows = 24, np.arange(10_000)
    values = (
        5 + np.sin(2 * np.pi * rows / period) + np.random.default_rng(0).normal(0, 0.05, 10_000)
    )
    history, new = values[:4810], values[4810:]

    def flags(history: np.ndarray, new: np.ndarray, p: float = 1e-4) -> np.ndarray:
        answer = np.asarray(row_alarms(history.copy(), new.copy(), period, p))
        expect(answer.shape == new.shape, "Return one flag for each new row.")
        return answer.astype(bool)

    expect(
        flags(history, new).mean() < 0.002,
        "Many normal rows are flagged. At which phase do the new rows begin?",
    )
    for change, hint in (
        (0.5, "A value that is wrong only for its phase is missed."),
        (-0.5, "A value that is too low is missed."),
    ):
        expect(flags(history, new + change * (rows[:5190] == 14))[14], hint)
    expect(
        flags(history, new + 0.5).mean() > 0.9 and flags(history, new[:1] + 0.5)[0],
        "A fault that fills all the new rows hides itself. Which rows set your limit?",
    )
    expect(
        0.004 < flags(history, new, 0.01).mean() < 0.02,
        "With p = 0.01, about one normal row in a hundred should be flagged.",
    )
    coded = np.where(rows[:4810] % 701 == 5, 999, history)
    expect(
        flags(coded, new).mean() < 0.002,
        "Error codes in the history make normal rows ring. What do they do to your profile?",
    )
    expect(
        flags(coded, new + 0.5).mean() > 0.9,
        "Error codes in the history hide later faults. What do they do to your limit?",
    )
