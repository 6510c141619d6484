"""Metrics that judge each row's flag alone."""

from numpy.typing import ArrayLike

from ganad_keras.metrics.checks import checked_flags
from ganad_keras.metrics.counts import Counts, ratio


def point_counts(truth: ArrayLike, flags: ArrayLike) -> Counts:
    """Anomalous rows flagged, normal rows flagged, and anomalous rows not flagged.

    >>> point_counts([0, 1, 1, 0], [1, 1, 0, 0])
    Counts(hits=1, false_alarms=1, misses=1)
    """
    actual, flagged = checked_flags(truth, flags)
    hits = int((actual & flagged).sum())
    return Counts(hits, int(flagged.sum()) - hits, int(actual.sum()) - hits)


def point_precision(truth: ArrayLike, flags: ArrayLike) -> float:
    """The share of flagged rows that are anomalous."""
    return point_counts(truth, flags).precision


def point_recall(truth: ArrayLike, flags: ArrayLike) -> float:
    """The share of anomalous rows that are flagged."""
    return point_counts(truth, flags).recall


def point_f1(truth: ArrayLike, flags: ArrayLike) -> float:
    """The usual F1: the harmonic mean of point-wise precision and recall.

    Args:
        truth: 1 for each anomalous row, otherwise 0.
        flags: 1 for each row that the detector flagged, otherwise 0.

    >>> point_f1([0, 1, 1, 1, 0], [0, 0, 1, 0, 0])
    0.5
    """
    return point_counts(truth, flags).f1


def normal_accuracy(truth: ArrayLike, flags: ArrayLike) -> float:
    """The share of normal rows that are not flagged (specificity)."""
    actual, flagged = checked_flags(truth, flags)
    return ratio((~actual & ~flagged).sum(), (~actual).sum())


def anomalous_accuracy(truth: ArrayLike, flags: ArrayLike) -> float:
    """The share of anomalous rows that are flagged: the MARU-GAN thesis's name for recall."""
    return point_recall(truth, flags)


def harmonic_accuracy(truth: ArrayLike, flags: ArrayLike) -> float:
    """The harmonic mean of normal and anomalous accuracy.

    Section 2.2.3 of the MARU-GAN thesis calls this "F1". Its tables use `point_f1`.

    >>> harmonic_accuracy([0, 0, 1, 1], [0, 1, 1, 0])
    0.5
    """
    normal, anomalous = normal_accuracy(truth, flags), anomalous_accuracy(truth, flags)
    return ratio(2 * normal * anomalous, normal + anomalous)


def flagged_share(truth: ArrayLike, flags: ArrayLike) -> float:
    """The share of rows flagged. Show it beside any event metric, which one long alarm can win.

    The truth does not change it; it is taken so that every metric is called alike.

    >>> flagged_share([0, 1, 1, 0], [0, 0, 1, 0])
    0.25
    """
    _, flagged = checked_flags(truth, flags)
    return ratio(flagged.sum(), len(flagged))
