"""Checks for lesson 10, from errors to alarms."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect, fresh


def check_1(count_kept_safely: Callable[..., Any]) -> None:
    cases = [
        ([9, 8.9, 3, 2.9], 2.8, 2, "Two equal faults stand far above the rest. Keep just those."),
        ([9, 6, 3, 2.9], 2.8, 2, "With several large drops, which one decides?"),
        ([9, 8.9], 3, 2, "Both events are far above the highest normal score. Is it ranked?"),
        ([3, 2.9], 2.8, 0, "These events slope gently into the noise, yet you keep some."),
        ([3, 9, 2.9, 8.9], 2.8, 2, "Your answer depends on the order in which the events came."),
        ([10], 9.05, 0, "A drop is a share of which of its two scores?"),
    ]
    rng = fresh()
    for tops, highest_normal, kept, hint in cases:
        unit = rng.uniform(0.5, 20)
        expect(close(count_kept_safely(unit * np.array(tops), unit * highest_normal), kept), hint)
    for _ in range(5):
        large = rng.random(12) < 0.3
        ranked = 50 * np.cumprod(np.r_[1, np.where(large, 0.8, 0.97)])
        kept = np.flatnonzero(np.r_[True, large])[-1]
        expect(
            close(count_kept_safely(rng.permutation(ranked[:-1]), ranked[-1]), kept),
            "With a dozen events your count is off. Count those above the last large drop.",
        )


def check_2(hiding_share: Callable[..., Any]) -> None:
    expect(0 < hiding_share(4.0, 1.0) < 1, "A share lies between 0 and 1.")
    expect(
        close(hiding_share(4.0, 1.0), hiding_share(4.0, 50.0)),
        "Your share depends on the height. What does a louder fault do to the deviation?",
    )
    for sigmas in (4.0, *fresh().uniform(1, 5, 2).round(2)):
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
    rng = fresh()
    for events, merged, hint in cases:
        shift = int(rng.integers(1000))
        events, merged = ([(a + shift, b + shift) for a, b in runs] for runs in (events, merged))
        expect([tuple(event) for event in merge(events, 3)] == merged, hint)
    gap = int(rng.integers(5, 50))
    events = [(0, 0), (gap + 1, gap + 1), (2 * gap + 3, 2 * gap + 3)]
    expect(
        [tuple(event) for event in merge(events, gap)] == [(0, gap + 1), events[2]],
        "With another `gap`, your events are joined wrongly.",
    )


def check_4(row_alarms: Callable[..., Any]) -> None:
    rng = fresh()
    period, rows = int(rng.integers(20, 30)), np.arange(20_000)
    values = 5 + np.sin(2 * np.pi * rows / period) + rng.normal(0, 0.05, len(rows))
    history, new = np.split(values, [400 * period + rng.integers(5, 15)])
    # Moved towards the mean, a row near a crest or a trough is wrong only for its phase.
    trough, crest = (pick(new[:period]) for pick in (np.argmin, np.argmax))

    def flags(history: np.ndarray, new: np.ndarray, p: float = 1e-4) -> np.ndarray:
        answer = np.asarray(row_alarms(history.copy(), new.copy(), period, p))
        expect(answer.shape == new.shape, "Return one flag for each new row.")
        return answer.astype(bool)

    expect(
        flags(history, new).mean() < 0.002,
        "Many normal rows are flagged. At which phase do the new rows begin?",
    )
    for row, change, hint in (
        (trough, 0.7, "A value that is wrong only for its phase is missed."),
        (crest, -0.7, "A value that is too low is missed."),
    ):
        expect(flags(history, new + change * (rows[: len(new)] == row))[row], hint)
    expect(
        flags(history, new + 0.5).mean() > 0.9 and flags(history, new[:1] + 0.7)[0],
        "A fault that fills all the new rows hides itself. Which rows set your limit?",
    )
    expect(
        0.003 < flags(history, new, 0.01).mean() < 0.025,
        "With p = 0.01, about one normal row in a hundred should be flagged.",
    )
    coded = np.where(rows[: len(history)] % 701 == 5, 999, history)
    expect(
        flags(coded, new).mean() < 0.002,
        "Error codes in the history make normal rows ring. What do they do to your profile?",
    )
    expect(
        flags(coded, new + 0.5).mean() > 0.9,
        "Error codes in the history hide later faults. What do they do to your limit?",
    )
