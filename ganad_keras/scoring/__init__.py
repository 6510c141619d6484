"""From windows to row scores, thresholds and alarms, in NumPy."""

from ganad_keras.scoring.differences import area_error, dtw_error, point_error
from ganad_keras.scoring.joining import confidence, join_scores
from ganad_keras.scoring.period import find_period
from ganad_keras.scoring.pruning import prune
from ganad_keras.scoring.runs import find_runs, flag_runs
from ganad_keras.scoring.settings import Settings
from ganad_keras.scoring.smoothing import hodrick_prescott, moving_average
from ganad_keras.scoring.thresholds import (
    peaks_over_threshold,
    sliding_threshold,
)
from ganad_keras.scoring.windows import (
    centre_on_rows,
    density_peak,
    median_over_windows,
    sliding_windows,
)

__all__ = [
    "Settings",
    "area_error",
    "centre_on_rows",
    "confidence",
    "density_peak",
    "dtw_error",
    "find_period",
    "find_runs",
    "flag_runs",
    "hodrick_prescott",
    "join_scores",
    "median_over_windows",
    "moving_average",
    "peaks_over_threshold",
    "point_error",
    "prune",
    "sliding_threshold",
    "sliding_windows",
]
