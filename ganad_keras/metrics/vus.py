"""VUS-PR: the volume under the precision-recall surface (Paparrizos and others, 2022).

The definition visits every row for each threshold and each tolerance. Here each row is given its
*level* once: the first threshold, from the top, that flags it. Every sum over flagged rows is then
a running total of a histogram of levels, and a wider tolerance only adds a few rows to it.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ganad_keras.errors import check_count
from ganad_keras.metrics.checks import checked_scores
from ganad_keras.scoring.runs import find_runs


def vus_pr(
    truth: ArrayLike, scores: ArrayLike, *, max_tolerance: int = 100, thresholds: int = 250
) -> float:
    """The precision-recall area, averaged over tolerances at the edges of events.

    At tolerance `w`, a normal row `d <= w / 2` rows from an event counts as `sqrt(1 - d / w)` of
    an anomalous one. Recall is multiplied by the share of events that hold a flag. The values
    are those of the authors' TSB-AD package, and so are the defaults.

    Args:
        truth: 1 for each anomalous row, otherwise 0.
        scores: One finite number a row; higher is more anomalous.
        max_tolerance: The areas at tolerances 0 to this are averaged (TSB-AD's `slidingWindow`).
        thresholds: How many thresholds, evenly spaced in rank, trace each curve.

    Returns:
        A number from 0 to 1; 0 if there is no true event.

    >>> truth = [0, 0, 0, 1, 1, 0, 0, 0]
    >>> vus_pr(truth, [0, 0, 0, 9, 8, 0, 0, 0], max_tolerance=4)
    1.0
    """
    actual, values = checked_scores(truth, scores)
    check_count("max_tolerance", max_tolerance, 0)
    check_count("thresholds", thresholds, 2)
    if not actual.any():
        return 0.0

    ranks = np.linspace(0, len(values) - 1, thresholds).astype(int)
    cuts = np.sort(values)[::-1][ranks]
    levels = np.searchsorted(-cuts, -values)
    flagged = _flagged_at_each(levels, thresholds)
    inside = _flagged_at_each(levels[actual], thresholds)
    anomalous = inside[-1]

    events = find_runs(actual)
    areas = []
    for near, found in zip(
        _credit_near_events(events, actual, levels, max_tolerance, thresholds),
        _share_of_events_found(events, actual, levels, max_tolerance, thresholds),
        strict=True,
    ):
        credit = inside + near
        recall = np.minimum(credit / (anomalous + near / 2), 1) * found
        areas.append(np.diff(recall, prepend=0) @ (credit / flagged))
    return float(np.mean(areas))


def _flagged_at_each(levels: np.ndarray, thresholds: int) -> np.ndarray:
    return np.cumsum(np.bincount(levels, minlength=thresholds))


def _credit_near_events(
    events: np.ndarray, actual: np.ndarray, levels: np.ndarray, max_tolerance: int, thresholds: int
) -> Iterator[np.ndarray]:
    """For each tolerance, what the flagged normal rows are worth at each threshold."""
    max_reach = max_tolerance // 2
    normal = np.flatnonzero(~actual)
    nearest, second = _two_nearest_edges(events, normal, max_reach + 1)
    close = nearest <= max_reach
    nearest, second, levels = nearest[close], second[close], levels[normal[close]]

    # by_distance[d, level] counts the rows that only one event reaches, from d rows away. An
    # event gives at least sqrt(1/2), so a row that two events reach has the full worth of 1.
    cells = np.bincount(nearest * thresholds + levels, minlength=(max_reach + 1) * thresholds)
    by_distance = cells.reshape(-1, thresholds).astype(float)
    full = np.zeros(thresholds)
    for tolerance in range(max_tolerance + 1):
        reach = tolerance // 2
        if tolerance % 2 == 0:
            shared = np.flatnonzero(second == reach)
            np.subtract.at(by_distance, (nearest[shared], levels[shared]), 1)
            full += np.bincount(levels[shared], minlength=thresholds)
        worth = np.sqrt(1 - np.arange(reach + 1) / max(tolerance, 1))
        yield np.cumsum(worth @ by_distance[: reach + 1] + full)


def _two_nearest_edges(
    events: np.ndarray, rows: np.ndarray, far: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each normal row's distance to its nearest event and to the next, `far` or more if none."""
    ends = np.concatenate([[-far, -far], events[:, 1]])
    starts = np.concatenate([events[:, 0], np.full(2, rows.max(initial=0) + far)])
    passed = np.searchsorted(events[:, 0], rows)
    left, right = rows - ends[passed + 1], starts[passed] - rows
    beyond = np.minimum(rows - ends[passed], starts[passed + 1] - rows)
    return np.minimum(left, right), np.minimum(np.maximum(left, right), beyond)


def _share_of_events_found(
    events: np.ndarray, actual: np.ndarray, levels: np.ndarray, max_tolerance: int, thresholds: int
) -> Iterator[np.ndarray]:
    """For each tolerance, the share of widened events that hold a flag at each threshold."""
    starts, ends = events.T
    gaps = starts[1:] - ends[:-1]
    first_level = np.minimum.reduceat(np.where(actual, levels, thresholds), starts)
    for tolerance in range(max_tolerance + 1):
        if tolerance % 2 == 0:
            reach = tolerance // 2
            for edge in (starts - reach, ends + reach):
                first_level = np.minimum(first_level, levels.take(edge, mode="clip"))
            # Events whose margins meet count as one.
            apart = np.flatnonzero(np.concatenate([[True], gaps > 2 * reach]))
            merged = np.minimum.reduceat(first_level, apart)
            share = _flagged_at_each(merged, thresholds) / len(merged)
        yield share
