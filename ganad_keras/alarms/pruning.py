"""Dropping the alarms that do not stand clear of the rest (Hundman and others, 2018)."""

from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from ganad_keras.alarms.thresholds import sliding_stretches
from ganad_keras.errors import unknown
from ganad_keras.scoring.runs import find_runs, flag_runs

PruneRule = Literal["first", "pair", "last", "stretches"]


def prune(
    scores: ArrayLike, flags: ArrayLike, drop: float = 0.1, rule: PruneRule = "first"
) -> np.ndarray:
    """Rank the events by their top score, and keep those above a clear step down.

    Args:
        scores: One a row, not negative.
        flags: 1 for each row in an event.
        drop: The least fall from one event's top score to the next, as a share, that is a step.
        rule: `"first"` is the papers' text: from the first event that is not a step below the
            one before, all go. `"pair"` is TSI-GAN's code: the one before goes too. `"last"` is
            Hundman's: the highest normal score joins the ranking, and all events above the last
            step stay. `"stretches"` is Orion's: `"last"` inside each stretch of
            `sliding_threshold`, and a row stays if any stretch keeps it.

    Returns:
        The flags of the events kept.

    >>> prune([9, 0, 5, 0, 4.9, 0], [1, 0, 1, 0, 1, 0]).tolist()
    [1, 0, 1, 0, 0, 0]
    >>> prune([9, 0, 5, 0, 4.9, 0], [1, 0, 1, 0, 1, 0], rule="pair").tolist()
    [1, 0, 0, 0, 0, 0]
    """
    if rule not in get_args(PruneRule):
        raise unknown("pruning rule", rule, get_args(PruneRule))
    values, flagged = np.asarray(scores, dtype=float), np.asarray(flags, dtype=bool)
    runs = find_runs(flagged)
    if not len(runs) or not drop:
        return flagged.astype(int)
    if rule == "stretches":
        staying = np.zeros(len(values), dtype=int)
        for rows in sliding_stretches(len(values)):
            staying[rows] |= prune(values[rows], flagged[rows], drop, "last")
        return staying
    tops = np.maximum.reduceat(np.where(flagged, values, -np.inf), runs[:, 0])
    order = np.argsort(-tops, kind="stable")
    ranked = np.append(tops[order], values[~flagged].max(initial=0))
    steps = ranked[:-1] - ranked[1:] >= drop * np.abs(ranked[:-1])
    if rule == "last":
        kept = np.flatnonzero(steps).max(initial=-1) + 1
    elif steps[:-1].all():
        kept = len(runs)
    else:
        kept = np.argmin(steps) + (rule == "first")
    return flag_runs(runs[order[:kept]], len(values))
