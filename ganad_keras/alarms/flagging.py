"""From scores and a threshold to flags."""

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from ganad_keras.scoring.runs import find_runs, flag_runs


def raise_alarms(
    scores: np.ndarray, threshold: np.ndarray | float, padding: int, gap: int
) -> np.ndarray:
    """The flags: rows above the threshold, widened and merged."""
    runs = find_runs(scores > threshold) + np.array([-padding, padding])
    return merged(flag_runs(runs, len(scores)), gap)


def all_flags(by_model: np.ndarray, objections: dict[str, np.ndarray], gap: int) -> np.ndarray:
    """The model's flags, with the rows in which a check objects to a cell."""
    return merged(np.any([by_model, *(cells.any(axis=1) for cells in objections.values())], 0), gap)


def merged(flags: np.ndarray, gap: int) -> np.ndarray:
    runs = find_runs(flags)
    gaps = np.column_stack([runs[:-1, 1], runs[1:, 0]])
    return flag_runs(np.concatenate([runs, gaps[gaps[:, 1] - gaps[:, 0] - 1 <= gap]]), len(flags))


def widened_scores(scores: np.ndarray, padding: int, gap: int) -> np.ndarray:
    """For each row, the threshold below which padding and merging would flag it.

    >>> widened_scores(np.array([0, 5, 0, 0, 0, 1]), 1, 0).tolist()
    [5, 5, 5, 0, 1, 1]
    """
    gap = (gap + 1) | 1
    return minimum_filter1d(maximum_filter1d(scores, 2 * padding + gap), gap)
