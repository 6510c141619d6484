"""The threshold rules that settings can name, and the way from scores to flags."""

import numpy as np

from ganad_keras.scoring.pruning import prune
from ganad_keras.scoring.runs import find_runs, flag_runs
from ganad_keras.scoring.settings import Settings
from ganad_keras.scoring.thresholds import (
    dynamic_threshold,
    guard_level,
    peaks_over_threshold,
    sliding_threshold,
)

# Scores that differ by rounding alone are no alarm.
_TOLERANCE = 1e-6


def fixed_threshold(scores: np.ndarray, settings: Settings) -> float:
    """One level for all rows."""
    rules = {
        "guarded": lambda: max(guard_level(scores, settings.guard), rules["sliding"]()),
        "sliding": lambda: scores.mean() + settings.sigmas * scores.std(),
        "mean": scores.mean,
        "top": lambda: np.quantile(scores, 1 - settings.top_share),
        "pot": lambda: peaks_over_threshold(scores, settings.risk),
        "dynamic": lambda: dynamic_threshold(scores),
    }
    level = float(rules[settings.threshold]())
    return level + _TOLERANCE * abs(level)


def adapted_threshold(scores: np.ndarray, settings: Settings, kept: float) -> np.ndarray:
    """A level for each row of a whole series. `kept` is the training data's fixed one."""
    if settings.threshold == "pot":
        return np.full(len(scores), kept)
    if settings.threshold not in ("guarded", "sliding"):
        return np.full(len(scores), fixed_threshold(scores, settings))
    levels = sliding_threshold(scores, settings.sigmas)
    if settings.threshold == "guarded":
        levels = np.maximum(levels, guard_level(scores, settings.guard))
    return levels + _TOLERANCE * np.abs(levels)


def raise_alarms(
    scores: np.ndarray, threshold: np.ndarray | float, settings: Settings, *, pruned: bool
) -> np.ndarray:
    """The flags: rows above the threshold, widened, and pruned if the whole series is at hand."""
    runs = find_runs(scores > threshold) + np.array([-1, 1]) * settings.padding
    flags = flag_runs(runs, len(scores))
    return prune(scores, flags, settings.prune, settings.prune_rule) if pruned else flags
