"""From scores to the level above which a row is an alarm."""

import numpy as np
from numpy.typing import ArrayLike

from ganad_keras.errors import note
from ganad_keras.scoring.runs import find_runs

_FEWEST_PEAKS = 10


def sliding_stretches(rows: int) -> list[slice]:
    """Stretches of a third of so many rows, each a thirtieth after the one before."""
    size = -(-rows // 3)
    last = rows - size
    return [slice(start, start + size) for start in [*range(0, last, max(size // 10, 1)), last]]


def sliding_threshold(scores: ArrayLike, sigmas: float = 4.0) -> np.ndarray:
    """TadGAN's adaptive threshold (section V-D), one value a row.

    Each of the `sliding_stretches` sets its mean plus `sigmas` deviations. A row is an alarm if
    any stretch that holds it says so, so it gets their lowest.
    """
    values = np.asarray(scores, dtype=float)
    threshold = np.full(len(values), np.inf)
    for rows in sliding_stretches(len(values)):
        stretch, held = values[rows], threshold[rows]
        np.minimum(held, stretch.mean() + sigmas * stretch.std(), out=held)
    return threshold


def peaks_over_threshold(scores: ArrayLike, risk: float = 1e-4, level: float = 0.98) -> float:
    """The score that normal data passes with probability `risk` (Siffer and others, 2017).

    A generalised Pareto distribution is fitted to the scores above their `level` quantile. With
    fewer than ten of those there is no tail to fit: the highest score is returned, with a note.
    """
    from scipy.stats import genpareto

    values = np.asarray(scores, dtype=float)
    start = np.quantile(values, level)
    peaks = values[values > start] - start
    if len(peaks) < _FEWEST_PEAKS:
        note(f"Only {len(peaks)} scores are peaks, too few to fit: the threshold is the highest.")
        return float(values.max())
    shape, _, scale = genpareto.fit(peaks / peaks.mean(), 0.1, floc=0)
    beyond = min(risk * len(values) / len(peaks), 1.0)
    return float(start + peaks.mean() * genpareto.isf(beyond, shape, scale=scale))


def dynamic_threshold(scores: ArrayLike) -> float:
    """The level whose alarms, once removed, calm the scores most for their number.

    This is the nonparametric threshold of Hundman and others, 2018, over the whole series.
    """
    values = np.asarray(scores, dtype=float)
    mean, spread = values.mean(), values.std()
    best, best_gain = values.max(), 0.0
    for level in mean + spread * np.arange(2.5, 12, 0.5):
        above = values > level
        if above.any() and mean > 0 and spread > 0:
            calmer = 2 - values[~above].mean() / mean - values[~above].std() / spread
            gain = calmer / (above.sum() + len(find_runs(above)) ** 2)
            if gain > best_gain:
                best, best_gain = level, gain
    return float(best)
