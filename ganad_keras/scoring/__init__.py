"""From windows to row scores, in NumPy."""

from ganad_keras.scoring.differences import area_error, dtw_error, point_error
from ganad_keras.scoring.joining import confidence, join_scores
from ganad_keras.scoring.runs import find_runs, flag_runs
from ganad_keras.scoring.smoothing import hodrick_prescott, moving_average
from ganad_keras.scoring.windows import (
    centre_on_rows,
    density_peak,
    median_over_windows,
    sliding_windows,
)

__all__ = [
    "area_error",
    "centre_on_rows",
    "confidence",
    "density_peak",
    "dtw_error",
    "find_runs",
    "flag_runs",
    "hodrick_prescott",
    "join_scores",
    "median_over_windows",
    "moving_average",
    "point_error",
    "sliding_windows",
]
