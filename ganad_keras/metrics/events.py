"""Metrics that count events: runs of anomalous rows, against runs of flagged rows."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ganad_keras.errors import InputError, check_count
from ganad_keras.metrics.checks import checked_flags, checked_scores
from ganad_keras.metrics.counts import Counts, ratio
from ganad_keras.metrics.points import point_f1
from ganad_keras.scoring.runs import find_runs, flag_runs


def overlap_counts(truth: ArrayLike, flags: ArrayLike) -> Counts:
    """True events touched by an alarm, alarms that touch no event, and events left untouched.

    >>> overlap_counts([0, 1, 1, 0, 0, 0, 1], [0, 0, 1, 0, 1, 0, 0])
    Counts(hits=1, false_alarms=1, misses=1)
    """
    actual, flagged = checked_flags(truth, flags)
    found = _touched(find_runs(actual), flagged)
    right = _touched(find_runs(flagged), actual)
    return Counts(int(found.sum()), int((~right).sum()), int((~found).sum()))


def overlap_f1(truth: ArrayLike, flags: ArrayLike) -> float:
    """The F1 of `overlap_counts`, as in TadGAN. Flagging every row scores 1.

    Args:
        truth: 1 for each anomalous row, otherwise 0.
        flags: 1 for each row that the detector flagged, otherwise 0.

    >>> overlap_f1([0, 1, 1, 0, 0, 0, 1], [0, 0, 1, 0, 1, 0, 0])
    0.5
    """
    return overlap_counts(truth, flags).f1


def pooled_overlap_f1(truths: Iterable[ArrayLike], flags: Iterable[ArrayLike]) -> float:
    """One F1 from the overlap counts of several signals, added up.

    >>> pooled_overlap_f1([[1, 0, 1, 0, 1], [0, 1]], [[1, 0, 1, 0, 1], [1, 0]])
    0.75
    """
    totals = np.array(_counts_of_each(truths, flags)).reshape(-1, 3).sum(axis=0)
    return Counts(*totals).f1


def averaged_overlap_f1(truths: Iterable[ArrayLike], flags: Iterable[ArrayLike]) -> float:
    """The mean overlap F1 of the signals that have an event. One with no hit counts as 0.

    >>> averaged_overlap_f1([[1, 0, 1, 0, 1], [0, 1]], [[1, 0, 1, 0, 1], [1, 0]])
    0.5
    """
    each = [counts.f1 for counts in _counts_of_each(truths, flags) if counts.hits + counts.misses]
    return ratio(sum(each), len(each))


def point_adjust(truth: ArrayLike, flags: ArrayLike) -> np.ndarray:
    """The flags, with every true event that holds one flagged from end to end.

    >>> point_adjust([0, 1, 1, 1, 0], [0, 0, 1, 0, 1]).tolist()
    [0, 1, 1, 1, 1]
    """
    actual, flagged = checked_flags(truth, flags)
    events = find_runs(actual)
    return flag_runs(events[_touched(events, flagged)], len(actual)) | flagged


def point_adjusted_f1(truth: ArrayLike, flags: ArrayLike) -> float:
    """Point-wise F1 after `point_adjust`. Where events are long, random flags score well.

    >>> point_adjusted_f1([0, 1, 1, 1, 0], [0, 0, 1, 0, 0])
    1.0
    """
    return point_f1(truth, point_adjust(truth, flags))


def ucr_accuracy(truth: ArrayLike, scores: ArrayLike, *, tolerance: int = 100) -> float:
    """1 if the top score lies within `tolerance` rows of an anomalous row, otherwise 0.

    This is the UCR archive's rule, for series with exactly one anomaly. Of equal top scores the
    first counts.

    >>> ucr_accuracy([0, 0, 0, 1], [0.1, 0.9, 0.2, 0.3], tolerance=2)
    1.0
    """
    actual, alarm = _alarm_at_top(truth, scores, tolerance)
    return float((actual & alarm).any())


def one_alarm_f1(truth: ArrayLike, scores: ArrayLike, *, tolerance: int = 50) -> float:
    """The overlap F1 of a single alarm: the top score, and `tolerance` rows each side of it.

    It uses the knowledge that a series has one anomaly, which a detector does not have.

    >>> one_alarm_f1([0, 0, 0, 1], [0.1, 0.9, 0.2, 0.3], tolerance=1)
    0.0
    """
    return overlap_f1(*_alarm_at_top(truth, scores, tolerance))


def _alarm_at_top(
    truth: ArrayLike, scores: ArrayLike, tolerance: int
) -> tuple[np.ndarray, np.ndarray]:
    actual, values = checked_scores(truth, scores)
    check_count("tolerance", tolerance, 0)
    top = values.argmax() if len(values) else 0
    return actual, np.abs(np.arange(len(values)) - top) <= tolerance


def _touched(runs: np.ndarray, marked: np.ndarray) -> np.ndarray:
    """For each run, whether it holds a marked row."""
    before = np.concatenate([[0], np.cumsum(marked)])
    return before[runs[:, 1] + 1] > before[runs[:, 0]]


def _counts_of_each(truths: Iterable[ArrayLike], flags: Iterable[ArrayLike]) -> list[Counts]:
    truths, flags = list(truths), list(flags)
    if len(truths) != len(flags):
        raise InputError(
            f"There are {len(truths)} truths and {len(flags)} arrays of flags. "
            "Give one of each for every signal."
        )
    return list(map(overlap_counts, truths, flags))
