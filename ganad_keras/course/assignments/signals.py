"""The simulated pumps of the first three assignments, and how results on them are judged."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import maximum_filter1d
from scipy.spatial.distance import cdist

from ganad_keras import datasets, metrics
from ganad_keras.course.assignments.steps import TRUTH, Case, Step, expect_shape
from ganad_keras.course.exercises import expect

WINDOW = 32
_FAULTS, _FEWEST_FOUND, _MOST_FALSE_ALARMS = 8, 6, 2
_NEAR, _MOST_STRAY_SHARE = 60, 0.02
_SPACING = 250


@dataclass(frozen=True)
class Pump:
    """A wave of three harmonics, with a standard deviation of 1, and noise."""

    period: float
    heights: np.ndarray
    phases: np.ndarray
    noise: float

    @classmethod
    def draw(cls, rng: np.random.Generator) -> Self:
        heights = np.array([1, rng.uniform(0.4, 0.9), rng.uniform(0.1, 0.4)])
        heights /= np.sqrt(np.sum(heights**2) / 2)
        phases = rng.uniform(0, 2 * np.pi, 3)
        return cls(rng.uniform(20, 36), heights, phases, rng.uniform(0.05, 0.1))

    def wave(self, times: np.ndarray) -> np.ndarray:
        angles = 2 * np.pi * times[..., None] / self.period * [1, 2, 3]
        return np.sin(angles + self.phases) @ self.heights

    def record(self, rng: np.random.Generator, rows: int) -> np.ndarray:
        times = np.arange(rows) + rng.uniform(0, self.period)
        return self.wave(times) + rng.normal(0, self.noise, rows)

    def windows(self, rng: np.random.Generator, count: int) -> np.ndarray:
        """Normal windows, `(count, WINDOW, 1)`."""
        windows = sliding_window_view(self.record(rng, count + WINDOW - 1), WINDOW)
        return windows[..., None].round(4).astype("float32")

    def cycle(self) -> np.ndarray:
        """Windows without noise, from all round the cycle."""
        starts = np.linspace(0, self.period, 200, endpoint=False)
        return self.wave(starts[:, None] + np.arange(WINDOW))[..., None]

    def record_with_faults(self, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """A long recording and its labels. It is long so that guessed places all but never hit."""
        rows = 12_000
        series, labels = self.record(rng, rows), np.zeros(rows, dtype=int)
        slack = np.sort(rng.integers(0, rows - (_FAULTS + 1) * _SPACING, _FAULTS))
        starts = slack + _SPACING * np.arange(1, _FAULTS + 1)
        kinds = rng.permutation(np.resize(["collective", "contextual", "flat"], _FAULTS))
        for start, kind in zip(starts.tolist(), kinds.tolist(), strict=True):
            length = int(rng.integers(30, 60))
            series, labels = datasets.inject(series, kind, start, length, labels=labels)
        return series, labels


def recordings(rng: np.random.Generator) -> Case:
    """One pump's recordings, in its sensor's units. The truth is the labels of `test`."""
    pump, level, gain = Pump.draw(rng), rng.uniform(20, 80), rng.uniform(2, 9)
    validation, validation_labels = pump.record_with_faults(rng)
    test, test_labels = pump.record_with_faults(rng)
    series = {"train": pump.record(rng, 3000), "validation": validation, "test": test}
    measured = {name: (level + gain * values).round(3) for name, values in series.items()}
    return measured | {"validation_labels": validation_labels, TRUTH: test_labels}


def judge_flags(labels: np.ndarray, flags: np.ndarray) -> None:
    expect_shape(flags, labels.shape, "The array of flags")
    expect(np.isin(flags, (0, 1)).all(), "Each flag must be 0 or 1. Are these scores?")
    near = maximum_filter1d(labels, 2 * _NEAR + 1)
    hits = metrics.overlap_counts(labels, flags).hits
    false_alarms = metrics.overlap_counts(near, flags).false_alarms
    stray = flags[near == 0].mean()
    expect(
        hits >= _FEWEST_FOUND and false_alarms <= _MOST_FALSE_ALARMS and stray <= _MOST_STRAY_SHARE,
        f"Faults found: {hits} of {_FAULTS} (at least {_FEWEST_FOUND}). "
        f"False alarms: {false_alarms} (at most {_MOST_FALSE_ALARMS}). "
        f"Rows flagged far from any fault: {stray:.1%} (at most {_MOST_STRAY_SHARE:.0%}).",
    )


class OwnFaults(Step):
    title, names, personal = "The faults in your own recording", ("my_flags",), True

    def __init__(self, points: int) -> None:
        self.points = points

    def call(self, given: Case, *answers: Any) -> list[Any]:
        expect_shape(np.asarray(answers[0]), given["test"].shape, "`my_flags`")
        return [answers[0]]

    def judge(self, case: Case, *got: np.ndarray) -> None:
        judge_flags(case[TRUTH], got[0])


def distances_to_nearest(windows: np.ndarray, others: np.ndarray) -> np.ndarray:
    """For each window, the root mean square of its difference from the nearest of the others."""
    return cdist(windows[..., 0], others[..., 0]).min(axis=1) / np.sqrt(windows.shape[1])
