"""Checks for lesson 17, alarms you can trust."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect, fresh


def check_1(p_values: Callable[..., Any]) -> None:
    calibration = np.array([3.0, 9, 1, 5, 7, 5, 2, 8, 4])
    answer = np.asarray(p_values(calibration, np.array([10, 0, 6, 5.0])), dtype=float)
    expect(answer.shape == (4,), "Return one p-value for each new score.")
    expect(answer[0] < answer[1], "A higher score should get a smaller p-value.")
    expect(answer[0] > 0, "A record score gets 0. Is the new score in your pool?")
    expect(close(answer[:3], [0.1, 1, 0.4]), "The shares are off. How many scores are in the pool?")
    expect(close(answer[3], 0.6), "A score that ties with calibration scores gets a wrong p-value.")
    calibration, scores = fresh().normal(size=49), fresh().normal(size=8)
    expected = [np.mean(np.append(calibration, score) >= score) for score in scores]
    expect(close(p_values(calibration, scores), expected), "It goes wrong with 49 scores.")


def check_2(plan: Callable[..., Any]) -> None:
    for presses, per_week in ((1, 1008), (20, 1), (3, 14), fresh().integers(2, 30, 2).tolist()):
        answer = plan(presses, per_week)
        expect(np.shape(answer) == (2,), "Return two numbers: the rate and the days.")
        alpha, days = answer
        alarms = alpha * presses * 7 * 1440
        expect(
            close(alarms, per_week),
            f"With presses={presses} and per_week={per_week}, your rate gives {alarms:.4g} false "
            "alarms a week.",
        )
        needed = 1 / alpha - 1
        expect(not close(days, needed), "Your second number counts strokes, not days.")
        # One stroke more, for 1 / alpha, is near enough.
        expect(days * 1440 > needed - 0.01, "With so few days, the threshold would be infinite.")
        expect(days * 1440 < needed + 1.01, "A threshold exists sooner. Give the bare minimum.")


def check_3(cusum_alarms: Callable[..., Any]) -> None:
    def rings(*scores: float) -> list[int]:
        return list(cusum_alarms(np.array(scores, dtype=float), 1.0, 4.0))

    expect(rings(*[1] * 20) == [], "Scores that only equal the allowance should never ring.")
    expect(rings(1, 9) == [1], "One very high score should ring at its own position, from 0.")
    expect(rings(3, 3, 3) != [], "Small excesses should add up to an alarm.")
    expect(rings(3, 3, 3) == [2], "Ring when the total exceeds the limit, and no sooner.")
    expect(rings(*[0] * 20, 9) == [20], "A long quiet stretch hides the fault that follows it.")
    expect(rings(4, 0, 0, 0, 4) == [], "Scores under the allowance should lower the total.")
    expect(rings(4, 0, 4) == [2], "One low score should not wipe out the whole total.")
    expect(rings(9, 1, 1, 9) == [0, 3], "After an alarm, the total should start again and go on.")
    allowance, excess, count = fresh().uniform(1, 3), fresh().uniform(1, 2), fresh().integers(3, 9)
    alarms = cusum_alarms(np.full(30, allowance + excess), allowance, excess * (count - 0.5))
    expect(list(alarms) == list(range(count - 1, 30, count)), "Use the given allowance and limit.")


def check_4(told_once: Callable[..., Any]) -> None:
    unit = fresh().uniform(0.1, 10)

    def flags(*stretches: tuple[float, int]) -> np.ndarray:
        residuals = np.concatenate([np.full(rows, float(value)) for value, rows in stretches])
        answer = np.asarray(told_once(unit * residuals, unit, 20))
        expect(answer.shape == residuals.shape, "Return one flag for each residual.")
        return answer.astype(bool)

    for step in (50, 3, -3):
        told = flags((0, 100), (step, 100))
        expect(not told[:100].any(), "Normal rows before a step are flagged.")
        expect(told[100], f"A step of {step} is not flagged. Does your level use later rows?")
        expect(not told[-1], "The alarm never ends, though the new level has lasted.")
        expect(
            told[100:119].all() and not told[121:].any(),
            f"A step of {step} is flagged for {told.sum()} rows, with n = 20.",
        )
    expect(flags((0, 50), (5, 100), (9, 1))[-1], "A spike on top of the new level is missed.")
    expect(not flags((0, 50), (5, 100), (0, 50))[150:].any(), "Coming back raises a second alarm.")
    expect(flags((5, 10)).all(), "A fault in the very first rows is taken as the level.")
    start = int(fresh().integers(40, 90))
    expect(flags((0, start), (5, 60)).argmax() == start, "The alarm should start with the step.")
