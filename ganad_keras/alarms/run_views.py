"""The views of runs: a sensor that repeats itself, or says nothing, for too long."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.ndimage import maximum_filter1d

from ganad_keras.alarms.rarity import SPAN
from ganad_keras.scoring.runs import find_runs

_SHORTEST_FREEZE, _LONGEST_FREEZE = 10, 10_000
_DECIMALS = (1, 2, 3, 4)  # Not 0: a dead sensor often reads a whole number.
_FEWEST_RUNS = 20
_SHORTEST_SILENCE = 4 * SPAN


@dataclass(frozen=True)
class FrozenCheck:
    """A value that repeats for far longer than any did in training.

    Attributes:
        resting: Each channel's commonest value, such as a rain gauge's zero, which may last.
        limits: `(channels, 2)`: the most repeats of any other value, and of that one; 0 for any.
        rounded: `(channels, 4)`: the most repeats of readings that come with only 1 to 4 decimals,
            as in a coarser export; 0 for any, and -1 if training had no more decimals than that.
    """

    resting: np.ndarray
    limits: np.ndarray
    rounded: np.ndarray

    @classmethod
    def fit(cls, recordings: Sequence[np.ndarray], *, searching: bool) -> Self:
        """Each recording has NaN where a cell is not known."""
        resting, limits, rounded = [], [], []
        for columns in zip(*(values.T for values in recordings), strict=True):
            columns = tuple(column[~np.isnan(column)] for column in columns)
            edges = [_edges(column) for column in columns]
            lengths = np.concatenate([np.diff(own) for own in edges])
            held = np.concatenate([c[own[:-1]] for c, own in zip(columns, edges, strict=True)])
            distinct, which = np.unique(held, return_inverse=True)
            rest = distinct[np.bincount(which, lengths).argmax()] if len(held) else np.nan
            resting.append(rest)
            limits.append([_limit(own, searching) for own in (lengths[held != rest], lengths)])
            rounded.append([_rounded_limit(columns, d, searching) for d in _DECIMALS])
        return cls(np.array(resting), np.array(limits), np.array(rounded))

    @property
    def reach(self) -> int:
        """How many rows back it counts: room for the limit, and as many missing cells."""
        return 2 * int(max(self.limits.max(), self.rounded.max()))

    def __call__(self, values: np.ndarray, known: np.ndarray, ahead: int) -> np.ndarray:
        """The frozen cells. A run counts from `ahead` rows before it passes its limit."""
        frozen = np.zeros(values.shape, dtype=bool)
        for c in np.flatnonzero(self.limits.any(axis=1)):
            edges, seen = _edges(values[:, c]), np.concatenate([[0], np.cumsum(known[:, c])])
            limits = self.limits[c, (values[edges[:-1], c] == self.resting[c]).astype(int)]
            for run in np.flatnonzero((np.diff(seen[edges]) > limits) & (limits > 0)):
                first, stop, own = edges[run], edges[run + 1], limits[run]
                rows = np.arange(first, stop)
                recent = values[max(first - 2 * own, 0) : stop, c]
                decimals = _most_decimals(recent, 2 * own)[-len(rows) :]
                coarse = np.array([-1, *self.rounded[c], -1])[decimals]
                limit = np.where(coarse == 0, 0, np.maximum(coarse, own))
                counted = (
                    seen[np.minimum(rows + ahead + 1, stop)]
                    - seen[np.maximum(rows - 2 * limit, first)]
                )
                frozen[rows, c] = (counted > limit) & (limit > 0)
        return frozen & known


def _most_decimals(column: np.ndarray, back: int) -> np.ndarray:
    """The most decimals among each value and the `back` before it; 5 for any more than 4."""
    own = np.sum([column != column.round(decimals) for decimals in (0, *_DECIMALS)], axis=0)
    return maximum_filter1d(own, back + 1, origin=back // 2, mode="nearest")


def _rounded_limit(columns: Sequence[np.ndarray], decimals: int, searching: bool) -> int:
    if all(np.array_equal(column, column.round(decimals)) for column in columns):
        return -1
    limit = _limit(np.concatenate([np.diff(_edges(c.round(decimals))) for c in columns]), searching)
    # Rounding's own runs are regular, so three times the longest will do, not its square.
    return min(limit, max(round(3 * limit**0.5), _SHORTEST_FREEZE))


def _edges(column: np.ndarray) -> np.ndarray:
    """Where each run of equal values begins, and then the column's length."""
    return np.flatnonzero(np.diff(column, prepend=np.nan, append=np.nan) != 0)


def _limit(lengths: np.ndarray, searching: bool) -> int:
    if len(lengths) < _FEWEST_RUNS:
        return 0
    limit = _run_limit(lengths, lengths.sum(), _SHORTEST_FREEZE, searching)
    return limit if limit <= _LONGEST_FREEZE else 0


def _run_limit(lengths: np.ndarray, rows: int, least: int, searching: bool) -> int:
    """Each run that is normal allows one of its length squared, or three times as long.

    The longest runs are faults if they lie beyond that, and fill under a fifth of the rows.
    Monitoring doubts only three of them.
    """
    ranked = np.sort(np.r_[0, lengths])
    limits = np.maximum(ranked * np.maximum(ranked, 3), least)
    doubted = int(np.sum(np.cumsum(ranked[:0:-1]) < rows / 5))
    first = len(ranked) - 1 - min(doubted, _FEWEST_RUNS if searching else 3)
    gaps = np.append(ranked[first + 1 :] > limits[first:-1], True)
    return int(limits[first + gaps.argmax()])


@dataclass(frozen=True)
class SilenceCheck:
    """More missing values in a row than each channel's limit; 0 for any."""

    limits: np.ndarray

    @classmethod
    def fit(cls, recordings: Sequence[np.ndarray], *, searching: bool) -> Self:
        """From each recording's known cells."""
        known = np.concatenate(recordings)
        gaps = (np.diff(find_runs(~column)).ravel() + 1 for column in known.T)
        limits = np.array(
            [_run_limit(own, len(known), _SHORTEST_SILENCE, searching) for own in gaps]
        )
        return cls(np.where(limits <= _LONGEST_FREEZE, limits, 0))

    def __call__(self, known: np.ndarray, ahead: int) -> np.ndarray:
        """The silent cells. A run counts from `ahead` rows before it passes its limit."""
        silent = np.zeros(known.shape, dtype=bool)
        for c in np.flatnonzero(~known.all(axis=0) & (self.limits > 0)):
            runs = find_runs(~known[:, c])
            for first, last in runs[runs[:, 1] - runs[:, 0] >= self.limits[c]]:
                silent[first + max(self.limits[c] - ahead, 0) : last + 1, c] = True
        return silent
