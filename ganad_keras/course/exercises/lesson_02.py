"""Checks for lesson 02, classical detectors."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from ganad_keras import datasets, make_detector
from ganad_keras.course.exercises import close, expect, fresh
from ganad_keras.scoring import sliding_windows


def check_1(robust_zscore: Callable[..., Any]) -> None:
    centre, spread = fresh().uniform(10, 40), fresh().uniform(1, 4)
    clean, x = fresh().normal(centre, spread, 20_000), centre + spread * np.array([0, 3, -3])
    answer = np.asarray(robust_zscore(clean, x))
    expect(answer.shape == x.shape, "Return one score for each value of x.")
    expect((answer >= 0).all(), "A value far below the centre should score high too.")
    expect(
        close(answer, [0, 3, 3], 0.05),
        "On clean Gaussian data, a value three deviations out should score 3. Check your scale.",
    )
    for bad in (9999.0, -500.0):
        dirty = np.asarray(robust_zscore(np.where(np.arange(len(clean)) % 20, clean, bad), x))
        expect(dirty[0] < 0.5, f"Rows of {bad:g} make a typical value look odd. Your centre moved.")
        expect(dirty[1:].min() > 2.5, f"Rows of {bad:g} hide a real fault. Your spread grew.")
    steps = fresh().uniform(-5, 5, 20)
    expect(
        close(robust_zscore(clean, centre + spread * steps), np.abs(steps), 0.07),
        "A value's score should be its distance from the centre, in deviations.",
    )


def check_2(self_profile: Callable[..., Any]) -> None:
    length, rows = 20, np.arange(400)
    x = datasets.periodic(400, period=length)["value"].to_numpy() / 10
    x += np.exp(-(((rows - fresh().integers(120, 280)) / 12) ** 2))
    windows = sliding_windows(x, length)[..., 0]
    distances = cdist(windows, windows) / np.sqrt(length)
    apart = np.abs(rows[: len(windows), None] - rows[: len(windows)])
    expected = np.where(apart < length, np.inf, distances).min(axis=1)

    answer = np.asarray(self_profile(x, length))
    expect(answer.shape == expected.shape, "Return one distance for each window.")
    expect(answer.max() > 1e-6, "Every distance is 0. Which window is each one nearest to?")
    expect(np.isfinite(answer).all(), "Some windows have no neighbour left. Look both ways.")
    expect(answer.max() < 1.5 * expected.max(), "Too large. Does length inflate your distance?")
    expect(
        answer.max() > 0.95 * expected.max(),
        "A smooth bump finds a close match. Does that match share rows with it?",
    )
    expect(close(answer, expected, 0.02), "Rule out just the windows that share a row, no others.")


def check_3(sabotage: Callable[..., Any]) -> None:
    size = fresh().uniform(0.5, 2)
    train = size * datasets.periodic(1500)["value"].to_numpy()
    x = size * datasets.periodic(1000, seed=1)["value"].to_numpy()
    faulty = np.asarray(sabotage(x), dtype=float)
    expect(faulty.shape == x.shape, "Return a series of the same shape.")
    expect(close(faulty[:200], x[:200]), "Leave the first 200 rows as they are.")

    def rise(name: str, **settings: Any) -> float:
        score = make_detector(name, window=50, **settings).fit(train).decision_function
        return float(score(faulty).max() / score(x).max())

    expect(rise("knn") >= 3, "The fault is too faint: the nearest neighbour does not see it.")
    expect(
        rise("matrix-profile", length_shares=(1.0,)) < 1.5,
        "The matrix profile sees it. Does any window change its shape, perhaps at the onset?",
    )
