"""The threshold rules that settings can name, and the way from scores to flags."""

import numpy as np

from ganad_keras.errors import note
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
    sigmas_up = scores.mean() + settings.sigmas * scores.std()
    rules = {
        "guarded": lambda: max(guard_level(scores, settings.length, settings.guard), sigmas_up),
        "sliding": lambda: sigmas_up,
        "mean": scores.mean,
        "top": lambda: np.quantile(scores, 1 - settings.top_share),
        "pot": lambda: peaks_over_threshold(scores, settings.risk),
        "dynamic": lambda: dynamic_threshold(scores),
    }
    return float(_adjusted(rules[settings.threshold](), scores, settings))


def adapted_threshold(scores: np.ndarray, settings: Settings, kept: float) -> np.ndarray:
    """A level for each row of a whole series. `kept` is the training data's fixed one."""
    if settings.threshold == "pot":
        return np.full(len(scores), kept)
    if settings.threshold not in ("guarded", "sliding"):
        return np.full(len(scores), fixed_threshold(scores, settings))
    levels = sliding_threshold(scores, settings.sigmas)
    if settings.threshold == "sliding":
        return _adjusted(levels, scores, settings)
    guard = guard_level(scores, settings.length, settings.guard)
    levels = _adjusted(np.maximum(levels, guard), scores, settings)
    # Long or many anomalies raise their own threshold, so it may not go far past training's.
    ceiling = settings.ceiling * kept
    if np.median(scores) <= ceiling:
        return np.minimum(levels, ceiling)
    note(
        "Most of this series scores far above the training data, so the threshold adapted to it. "
        "To flag all that is unlike training, use adaptive=False or --fixed-threshold."
    )
    return levels


def _adjusted(levels: np.ndarray | float, scores: np.ndarray, settings: Settings) -> np.ndarray:
    """Sensitivity divides a level's height over the median score."""
    lowered = levels + (levels - np.median(scores)) * (1 / settings.sensitivity - 1)
    return np.asarray(lowered + _TOLERANCE * np.abs(lowered))


def raise_alarms(
    scores: np.ndarray, threshold: np.ndarray | float, settings: Settings, *, pruned: bool
) -> np.ndarray:
    """The flags: rows above the threshold, widened and merged, and pruned if asked."""
    runs = find_runs(scores > threshold) + np.array([-1, 1]) * settings.padding
    gaps = np.column_stack([runs[:-1, 1], runs[1:, 0]])
    short_gaps = gaps[gaps[:, 1] - gaps[:, 0] - 1 <= settings.merge_gap]
    flags = flag_runs(np.concatenate([runs, np.sort(short_gaps)]), len(scores))
    return prune(scores, flags, settings.prune, settings.prune_rule) if pruned else flags
