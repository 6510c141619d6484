"""The steps of assignment 1: a baseline and honest metrics."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.spatial.distance import cdist

from ganad_keras.course.assignments import signals
from ganad_keras.course.assignments.steps import TRUTH, Assignment, Case, Step, expect_value
from ganad_keras.scoring import find_runs


class Standardise(Step):
    title, points, names = "Scale without looking ahead", 5, ("standardise",)

    def draw(self, rng: np.random.Generator) -> Case:
        return {"train": rng.gamma(2, rng.uniform(1, 9), 401), "x": rng.normal(30, 9, 50)}

    def judge(self, case: Case, *got: np.ndarray) -> None:
        train, x = case["train"], case["x"]

        def scaled_by(values: np.ndarray) -> np.ndarray:
            low, middle, high = np.quantile(values, [0.25, 0.5, 0.75])
            return (x - middle) / (high - low)

        mistakes = {
            "You scale x by its own quartiles, which a fault would move.": scaled_by(x),
            "That is the mean and standard deviation.": (x - train.mean()) / train.std(),
        }
        expect_value(got[0], scaled_by(train), "Check the centre, and then the spread.", mistakes)


class NearestDistances(Step):
    title, points, names = "The distance to the nearest window", 10, ("nearest_distances",)

    def draw(self, rng: np.random.Generator) -> Case:
        train, x = rng.normal(size=rng.integers(40, 80)), rng.normal(size=rng.integers(90, 120))
        return {"train": train, "x": x, "length": int(rng.integers(3, 20))}

    def judge(self, case: Case, *got: np.ndarray) -> None:
        apart = cdist(*(sliding_window_view(case[name], case["length"]) for name in ("x", "train")))
        mistakes = {
            "These are squared distances.": apart.min(axis=1) ** 2,
            "That is the mean distance to all training windows.": apart.mean(axis=1),
        }
        hint = "The distances differ. Does a training window start at every row, up to the last?"
        expect_value(got[0], apart.min(axis=1), hint, mistakes)


class RowScores(Step):
    title, points, names = "From windows to rows", 5, ("row_scores",)

    def draw(self, rng: np.random.Generator) -> Case:
        return {"scores": rng.gamma(2, size=rng.integers(5, 60)), "length": int(rng.integers(2, 9))}

    def judge(self, case: Case, *got: np.ndarray) -> None:
        scores, ones = case["scores"], np.ones(case["length"])
        sums, counts = np.convolve(scores, ones), np.convolve(np.ones(len(scores)), ones)
        mistakes = {
            "The scores sag at the ends. How many windows hold those rows?": sums / len(ones)
        }
        expect_value(got[0], sums / counts, "Which windows hold row t?", mistakes)


class Threshold(Step):
    title, points, names, cases = "A threshold without labels", 10, ("choose_threshold",), 12

    def draw(self, rng: np.random.Generator) -> Case:
        # Ties, and a share that no count of the scores equals, so that rounding cannot matter.
        count = int(rng.integers(50, 200))
        scores = (rng.integers(0, 60, count) + rng.random()) * rng.uniform(1, 3)
        return {"scores": scores, "share": (int(rng.integers(0, 20)) + 0.5) / count}

    def judge(self, case: Case, *got: np.ndarray) -> None:
        scores, share = case["scores"], case["share"]
        right = min(score for score in scores if np.mean(scores > score) <= share)
        mistakes = {"A plain quantile may fall between two scores.": np.quantile(scores, 1 - share)}
        hint = "Count the scores strictly above yours. Are they too many, or would a lower one do?"
        expect_value(got[0], right, hint, mistakes)


class CountEvents(Step):
    title, points, names, cases = "Count events", 10, ("count_events",), 20

    def draw(self, rng: np.random.Generator) -> Case:
        truth, flags = (np.repeat(rng.random(240 // run) < 0.2, run).astype(int) for run in (6, 2))
        return {"labels": truth, "flags": flags, "grace": int(rng.integers(0, 9))}

    def judge(self, case: Case, *got: np.ndarray) -> None:
        events, alarms = find_runs(case["labels"]), find_runs(case["flags"])

        def counts(early: int, late: int) -> list[int]:
            touch = (alarms[:, 0] <= events[:, 1:] + late) & (alarms[:, 1] >= events[:, :1] - early)
            return [touch.any(axis=1).sum(), (~touch.any(axis=0)).sum(), (~touch.any(axis=1)).sum()]

        mistakes = {
            "An alarm that comes a little late gets no grace.": counts(0, 0),
            "An alarm before an event gets grace too.": counts(case["grace"], case["grace"]),
        }
        hint = "Try an event at each end of the series, two alarms in one event, and one in two."
        expect_value(got[0], counts(0, case["grace"]), hint, mistakes)


class ShareByLuck(Step):
    title, points, names, cases = "Could it be luck?", 10, ("share_by_luck",), 12

    def draw(self, rng: np.random.Generator) -> Case:
        labels, flags = (np.repeat(rng.random(30) < 0.3, 4).astype(int) for _ in range(2))
        return {"labels": labels, "flags": flags}

    def judge(self, case: Case, *got: np.ndarray) -> None:
        labels, flags = case["labels"], case["flags"]
        hits = np.array([labels @ np.roll(flags, shift) for shift in range(len(flags))])
        mistakes = {
            "A shift that does just as well counts too.": np.mean(hits > hits[0]),
            "The shift by 0 rows counts too.": np.mean(hits[1:] >= hits[0]),
        }
        hint = "Shift only the flags, by every number of rows, and count flagged faulty rows."
        expect_value(got[0], np.mean(hits >= hits[0]), hint, mistakes)


class Detect(Step):
    title, points, names, cases = "A whole detector", 10, ("detect",), 3

    def draw(self, rng: np.random.Generator) -> Case:
        data = signals.recordings(rng)
        return {name: data[name] for name in ("train", "test", TRUTH)}

    def judge(self, case: Case, *got: np.ndarray) -> None:
        signals.judge_flags(case[TRUTH], got[0])


ASSIGNMENT = Assignment(
    "1_baseline",
    signals.recordings,
    [
        Standardise(),
        NearestDistances(),
        RowScores(),
        Threshold(),
        CountEvents(),
        ShareByLuck(),
        Detect(),
        signals.OwnFaults(points=10),
    ],
)
