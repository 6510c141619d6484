"""Point, event and range metrics. Each takes the truth first, then flags or scores, one a row.

A ratio with nothing to count is 0, and no metric warns: a series may have no true event, and a
detector may stay silent.
"""

from ganad_keras.metrics.counts import Counts
from ganad_keras.metrics.curves import (
    best_f1,
    best_point_adjusted_f1,
    best_threshold,
    break_even_accuracy,
    pr_area,
    roc_area,
)
from ganad_keras.metrics.events import (
    averaged_overlap_f1,
    one_alarm_f1,
    overlap_counts,
    overlap_f1,
    point_adjust,
    point_adjusted_f1,
    pooled_overlap_f1,
    ucr_accuracy,
)
from ganad_keras.metrics.points import (
    anomalous_accuracy,
    flagged_share,
    harmonic_accuracy,
    normal_accuracy,
    point_counts,
    point_f1,
    point_precision,
    point_recall,
)
from ganad_keras.metrics.vus import vus_pr

__all__ = [
    "Counts",
    "anomalous_accuracy",
    "averaged_overlap_f1",
    "best_f1",
    "best_point_adjusted_f1",
    "best_threshold",
    "break_even_accuracy",
    "flagged_share",
    "harmonic_accuracy",
    "normal_accuracy",
    "one_alarm_f1",
    "overlap_counts",
    "overlap_f1",
    "point_adjust",
    "point_adjusted_f1",
    "point_counts",
    "point_f1",
    "point_precision",
    "point_recall",
    "pooled_overlap_f1",
    "pr_area",
    "roc_area",
    "ucr_accuracy",
    "vus_pr",
]
