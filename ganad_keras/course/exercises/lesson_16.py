"""Checks for lesson 16, your own data."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from ganad_keras.course.exercises import close, expect, fresh


def check_1(on_grid: Callable[..., Any]) -> None:
    grid = pd.date_range("2024-01-01", periods=24, freq="15min")
    times = grid[0] + pd.to_timedelta([0, 20, 25, 50, 310], unit="min")
    unit = fresh().uniform(1, 9)
    answer = on_grid(unit * pd.Series([1.0, 2.0, 4.0, 8.0, 16.0], times), grid)
    expect(
        isinstance(answer, pd.Series) and answer.index.equals(grid),
        "Return a Series with one value for each time of the grid.",
    )
    values = answer.to_numpy(dtype=float) / unit
    expect(
        np.isfinite(values[:12]).all(), "A time is missing, though a recent reading is in force."
    )
    expect(close(values[1], 1), "The value at 00:15 uses a reading from the future.")
    expect(close(values[2:12], [4, 4] + [8] * 8), "Each time should get the latest reading.")
    expect(np.isnan(values[12:21]).all(), "A reading lives on for more than two hours.")
    expect(close(values[21:], [16] * 3), "The values should resume when the logger does.")


def check_2(budget_threshold: Callable[..., Any]) -> None:
    scores = np.array([1, 9, 9, 9, 9, 1, 7, 1, 5, 1, 3, 1], dtype=float)
    unit = fresh().uniform(1, 9)
    scores, candidates = unit * scores, unit * np.arange(0.0, 11, 2)
    for budget, expected in ((2, candidates[3]), (3, candidates[2]), (0, candidates[5])):
        answer = budget_threshold(scores, candidates, budget)
        expect(np.ndim(answer) == 0 and answer in candidates, "Return one of the candidates.")
        expect(answer > 0, "Your threshold gives one endless alarm. From which end do you search?")
        expect(answer >= expected, f"Your threshold raises more than {budget} alarms.")
        expect(answer == expected, "You could go lower. Are you counting alarms, or rows?")


def check_3(calls: Callable[..., Any]) -> None:
    flags = np.array([1, 0, 0, 1, 1, 1, 0, 1, 0])

    def called(*cuts: int) -> list[int]:
        return list(calls(iter(np.split(flags, list(cuts)))))

    expect(called() == [0, 3, 7], "Even in a single chunk, call at each alarm's first row only.")
    expect(called(2) == [0, 3, 7], "Count rows from the start of the stream, not of the chunk.")
    expect(called(4) == [0, 3, 7], "An alarm that spans two chunks gets two calls.")
    expect(called(4, 4) == [0, 3, 7], "An empty chunk makes you forget the last flag.")
    noise = fresh().integers(2, size=60)
    expect(
        list(calls(iter(np.split(noise, 12))))
        == list(np.flatnonzero(np.diff(noise, prepend=0) > 0)),
        "It goes wrong on a longer stream. What must you remember from chunk to chunk?",
    )

    def unfinished() -> Iterator[np.ndarray]:
        yield flags
        expect(False, "You wait for more chunks before the first call. The stream may never end.")

    next(iter(calls(unfinished())))


def check_4(thin: Callable[..., Any]) -> None:
    values = np.array([1, 9, 2, 0, 5, -7, 6, 4, 3], dtype=float)
    rows = np.asarray(thin(values, 4))
    expect(
        rows.ndim == 1 and rows.dtype.kind in "iu" and set(rows) <= set(range(len(values))),
        "Return row numbers, not values.",
    )
    expect(1 in rows, "The spike in row 1 is lost.")
    expect(3 in rows, "A dip is lost. A spike can point down too.")
    expect({5, 6} <= set(rows), "Count rows from the start of the series, not of the stretch.")
    expect(8 in rows, "The last, shorter stretch is lost.")
    expect(set(rows) == {1, 3, 5, 6, 8}, "You keep rows that are neither lowest nor highest.")
    expect(rows.tolist() == [1, 3, 5, 6, 8], "Give each row once, in order, or the line runs back.")
    noise = fresh().normal(size=(9, 7))
    extremes = np.c_[noise.argmin(axis=1), noise.argmax(axis=1)] + 7 * np.arange(9)[:, None]
    expect(close(thin(noise.ravel(), 7), np.unique(extremes)), "It goes wrong with another size.")
