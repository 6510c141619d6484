"""Metrics of the scores themselves, over every threshold."""

import numpy as np
from numpy.typing import ArrayLike
from sklearn.metrics import (
    average_precision_score,
    precision_recall_curve,
    roc_auc_score,
    roc_curve,
)

from ganad_keras.metrics.checks import checked_scores
from ganad_keras.scoring.runs import find_runs


def roc_area(truth: ArrayLike, scores: ArrayLike) -> float:
    """The chance that an anomalous row scores above a normal one; 0.5 if either kind is absent.

    >>> roc_area([0, 0, 1, 1], [0.1, 0.4, 0.35, 0.8])
    0.75
    """
    actual, values = checked_scores(truth, scores)
    return float(roc_auc_score(actual, values)) if _has_both(actual) else 0.5


def pr_area(truth: ArrayLike, scores: ArrayLike) -> float:
    """The area under the precision-recall curve, as average precision.

    Random scores get about the share of rows that are anomalous.

    >>> round(pr_area([0, 0, 1, 1], [0.1, 0.4, 0.35, 0.8]), 3)
    0.833
    """
    actual, values = checked_scores(truth, scores)
    return float(average_precision_score(actual, values)) if actual.any() else 0.0


def break_even_accuracy(truth: ArrayLike, scores: ArrayLike) -> float:
    """The accuracy where normal and anomalous accuracy meet; 0.5 if either kind is absent.

    Between two thresholds both are interpolated, along the ROC curve.

    >>> break_even_accuracy([0, 0, 1, 1], [0.1, 0.4, 0.35, 0.8])
    0.5
    """
    actual, values = checked_scores(truth, scores)
    if not _has_both(actual):
        return 0.5
    false_rate, anomalous, _ = roc_curve(actual, values)
    return float(np.interp(0, anomalous - (1 - false_rate), anomalous))


def best_f1(truth: ArrayLike, scores: ArrayLike) -> float:
    """Point-wise F1 at the best threshold. The labels choose that threshold, so say so.

    Args:
        truth: 1 for each anomalous row, otherwise 0.
        scores: One finite number a row; higher is more anomalous.

    >>> round(best_f1([0, 0, 1, 1], [0.1, 0.4, 0.35, 0.8]), 3)
    0.8
    """
    return _best_cut(*checked_scores(truth, scores))[0]


def best_threshold(truth: ArrayLike, scores: ArrayLike) -> float:
    """The threshold at which `scores > threshold` gives `best_f1`.

    It lies halfway between the lowest flagged score and the next one down. With no anomalous row
    it is the top score, so that nothing is flagged.

    >>> best_threshold([0, 0, 1, 1], [1, 2, 4, 5])
    3.0
    """
    actual, values = checked_scores(truth, scores)
    if not actual.any():
        return float(values.max(initial=-np.inf))
    lowest = _best_cut(actual, values)[1]
    just_below = np.nextafter(lowest, -np.inf)
    rest = values[values < lowest]
    return float(min(lowest / 2 + rest.max() / 2, just_below) if rest.size else just_below)


def best_point_adjusted_f1(truth: ArrayLike, scores: ArrayLike) -> float:
    """Point-adjusted F1 at the best threshold: the figure that random scores can win.

    >>> best_point_adjusted_f1([0, 1, 1, 1, 0], [0.5, 0.1, 0.9, 0.2, 0.4])
    1.0
    """
    actual, values = checked_scores(truth, scores)
    if not actual.any():
        return 0.0
    # An event counts as flagged as soon as its top score is, so give all its rows that score.
    lengths = np.diff(find_runs(actual)).ravel() + 1
    tops = np.maximum.reduceat(values[actual], np.cumsum(lengths) - lengths)
    adjusted = values.copy()
    adjusted[actual] = np.repeat(tops, lengths)
    return _best_cut(actual, adjusted)[0]


def _best_cut(actual: np.ndarray, values: np.ndarray) -> tuple[float, float]:
    """The best F1, and the lowest score that is flagged to reach it."""
    if not actual.any():
        return 0.0, np.inf
    precision, recall, cuts = precision_recall_curve(actual, values)
    f1 = (2 * precision * recall / np.maximum(precision + recall, np.finfo(float).tiny))[:-1]
    best = np.flatnonzero(f1 == f1.max())[-1]
    return float(f1[best]), float(cuts[best])


def _has_both(actual: np.ndarray) -> bool:
    return bool(actual.any() and not actual.all())
