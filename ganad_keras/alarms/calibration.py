"""The level that normal scores pass at a given rate."""

import numpy as np

from ganad_keras.scoring import find_runs, flag_runs
from ganad_keras.scoring.memory import memory_rows

_TAIL = 0.2  # The share of the scores among which peaks are sought.
_BLOCKS = 10
# Rows are held on for a while after an alarm, and any sample's quantile is unsure.
_CAUTION = 3.0
_TOP_PEAKS = 5
_COINCIDENCE = 0.25
_TAIL_SLOPE = 0.75  # An exponential tail has 1, and a Gaussian one less.


def as_if_unseen(scores: np.ndarray, held: np.ndarray) -> np.ndarray:
    """The scores, with those of rows that the model trained on raised to the `held` rows' level."""
    if held.all() or not held.any():
        return scores
    seen, unseen = np.median(scores[~held]), np.median(scores[held])
    if unseen <= seen:
        return scores
    return np.where(held, scores, scores * (unseen / seen) if seen > 0 else scores + unseen - seen)


def unusual_rows(scores: np.ndarray, window: int, far: float = 4.0) -> np.ndarray:
    """The episodes that rise `far` times as high as the usual peak, and a window either side.

    The usual peak is the median of ten blocks' highest scores, which a few anomalies leave alone.
    """
    count = min(max(len(scores) // window, 3), _BLOCKS, len(scores))
    peak = np.median([block.max() for block in np.array_split(scores, count)])
    usual, runs = np.median(scores), find_runs(scores > peak)
    tops = np.array([scores[first : last + 1].max() for first, last in runs])
    # Few blocks say little of the usual peak.
    runs = runs[tops - usual > far * _BLOCKS / count * (peak - usual)]
    unusual = flag_runs(runs + np.array([-window, window]), len(scores)) > 0
    return unusual if unusual.mean() < 0.5 else np.zeros(len(scores), dtype=bool)


def calibrated_level(scores: np.ndarray, rate: float, window: int, margin: float = 0.2) -> float:
    """A level that at most a share `rate` of further scores like these should pass.

    As in split conformal prediction it is a quantile of the scores, counted in independent rows.
    Where those are too few to hold so rare a score, it goes on past the highest. For each factor
    of e that is lacking it rises by the scale of the top peaks, as in peaks over threshold, and
    to at least `margin` more times the median. Peaks within a `window` count as one.
    """
    independent, rate = len(scores) / memory_rows(scores)[0], rate / _CAUTION
    shares = [0.5, 1 - _TAIL, min((1 - rate) * (1 + 1 / independent), 1)]
    usual, start, seen = np.quantile(scores, shares)
    clusters = find_runs(flag_runs(find_runs(scores > start) + np.array([0, window]), len(scores)))
    peaks = np.sort([start, *np.maximum.reduceat(scores, clusters[:, 0])])[-_TOP_PEAKS - 1 :]
    excess = (peaks - peaks[0]).sum() / max(len(peaks) - 1, 1)
    # Where rare events make the peaks, as with counts, they can be alike until two coincide.
    excess = max(excess, _COINCIDENCE * (seen - 2 * usual))
    lacking = max(-np.log(rate * independent), 0)
    return float(max(seen + _TAIL_SLOPE * excess * lacking, usual * (1 + margin * lacking)))
