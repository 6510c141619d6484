"""What repeats: by the clock, each day and week, or to a series' own rhythm. NaN is missing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from scipy import fft

from ganad_keras.alarms.rarity import FOLDS
from ganad_keras.preparing.period import find_period

DAY, WEEK = 86_400, 604_800
_GAIN = 0.9  # A season is kept for the channels whose error it cuts to this share.
_SLOTS = 288
_TRACKED_PERIODS = 6
_SHIFTS, _ROWS_AT_ONCE = 128, 8192


def folds(rows: int) -> list[np.ndarray]:
    """Masks of the unbroken parts of training that are left out in turn."""
    return [np.arange(rows) * FOLDS // rows == fold for fold in range(FOLDS)]


def fit_profile(values: np.ndarray, phases: np.ndarray, slots: int) -> np.ndarray:
    """Each channel's median in each slot of a cycle: `(slots, channels)`. Phases count cycles."""
    medians = pd.DataFrame(values).groupby(np.floor(phases * slots + 0.499) % slots).median()
    places = np.arange(slots)
    seen = (medians[channel].dropna() for channel in medians)
    return np.column_stack(
        [np.interp(places, s.index, s, period=slots) if len(s) else 0 * places for s in seen]
    ).astype("float32")


def read_profile(profile: np.ndarray, phases: np.ndarray) -> np.ndarray:
    """The profile at each phase, on a straight line between its slots."""
    places = phases % 1 * len(profile)
    below, part = places.astype(int), (places % 1).astype("float32")[:, None]
    low, high = (profile.take(slot, axis=0, mode="wrap") for slot in (below, below + 1))
    return low + part * (high - low)


def fit_season(values: np.ndarray, phases: np.ndarray, slots: int) -> tuple[np.ndarray, np.ndarray]:
    """The profile, zero for channels that it does not help; and what it leaves of unseen rows."""
    left = np.empty_like(values)
    for held in folds(len(values)):
        others = fit_profile(values[~held], phases[~held], slots)
        left[held] = values[held] - read_profile(others, phases[held])
    helps = _error(left) < _GAIN * _error(values)
    return fit_profile(values, phases, slots) * helps, np.where(helps, left, values)


def _error(misses: np.ndarray) -> np.ndarray:
    """Each channel's mean miss. A wild value counts as no more than the training range."""
    return pd.DataFrame(np.minimum(np.abs(misses), 2)).mean().to_numpy()


@dataclass(frozen=True)
class Calendar:
    """Each channel's usual value by the time of `day`, and what the time of `week` adds."""

    day: np.ndarray
    week: np.ndarray

    @classmethod
    def fit(
        cls, values: np.ndarray, seconds: np.ndarray, step: float
    ) -> tuple[Self | None, np.ndarray]:
        """`None` if no channel follows the clock. With it, what it leaves of unseen rows."""
        profiles = []
        for season in (DAY, WEEK):
            profile = np.zeros((1, values.shape[1]), "float32")
            if step < season <= (len(values) + 1) * step / (FOLDS - 1):
                slots = min(round(season / step), _SLOTS if season == DAY else 7 * 48)
                profile, values = fit_season(values, seconds / season, slots)
            profiles.append(profile)
        return cls(*profiles) if any(map(np.any, profiles)) else None, values

    @property
    def channels(self) -> np.ndarray:
        return np.asarray(np.r_[self.day, self.week].any(axis=0))

    def __call__(self, seconds: np.ndarray) -> np.ndarray:
        return read_profile(self.day, seconds / DAY) + read_profile(self.week, seconds / WEEK)


@dataclass(frozen=True)
class Rhythm:
    """A `shape` that repeats every `period` rows. The last few periods say where in it a row is.

    `noise` is each channel's usual distance from the shape.
    """

    period: float
    shape: np.ndarray
    noise: np.ndarray

    @classmethod
    def fit(cls, recordings: Sequence[np.ndarray]) -> tuple[Self | None, np.ndarray]:
        """`None` if nothing repeats. With it, what it leaves of unseen rows."""
        values, longest = np.concatenate(recordings), max(recordings, key=len)
        period = _exact_period(np.nan_to_num(longest))
        if period is None or len(values) < FOLDS * period:
            return None, values
        slots = min(round(period), 2 * _SLOTS)
        first = longest[len(longest) // 2 :][: round(_TRACKED_PERIODS * period)]
        shape = fit_profile(first, np.arange(len(first)) / period, slots)
        rhythm = cls(period, shape, np.nan_to_num(_error(values)) / 2 + 1e-6)
        for _ in range(2):
            phases = np.concatenate([rhythm.phases(rows) for rows in recordings])
            shape, left = fit_season(values, phases, slots)
            if not shape.any():
                return None, values
            noise = np.maximum(np.nan_to_num(_error(left)), np.ptp(shape, axis=0) / _SHIFTS)
            rhythm = replace(rhythm, shape=shape, noise=noise + 1e-6)
        return rhythm, left

    @property
    def reach(self) -> int:
        return round((_TRACKED_PERIODS + 1) * self.period) + 1

    def __call__(self, values: np.ndarray, first_row: int = 0) -> np.ndarray:
        return read_profile(self.shape, self.phases(values, first_row))

    def phases(self, values: np.ndarray, first_row: int = 0) -> np.ndarray:
        """For each row, the phase at which the shape best fits the rows that end with it."""
        used = self.shape.any(axis=0)
        values, noise = values[:, used], self.noise[used]
        known = ~np.isnan(values)
        values = np.nan_to_num(values - _offset(values, self.shape[:, used], self.period)) / noise
        shape = read_profile(self.shape[:, used], np.arange(_SHIFTS) / _SHIFTS) / noise
        beat = (first_row + np.arange(len(values))) / self.period
        memory, shifts = round(_TRACKED_PERIODS * self.period), np.empty(len(values))
        for start in range(0, len(values), size := _ROWS_AT_ONCE + memory):
            rows = slice(max(start - memory, 0), start + size)
            squares = np.square(values[rows]).sum(axis=1, keepdims=True)
            costs = squares - 2 * values[rows] @ shape.T + known[rows] @ np.square(shape).T
            # Capped, so that a fault does not pull the phase towards itself.
            costs = np.minimum(costs, 16 * used.sum())
            turns = np.round(beat[rows] * _SHIFTS).astype(int) % _SHIFTS
            turned = np.lib.stride_tricks.sliding_window_view(np.tile(costs, 2), _SHIFTS, axis=1)
            sums = np.cumsum(turned[np.arange(len(turns)), turns], axis=0, dtype=float)
            sums[memory:] = sums[memory:] - sums[:-memory]
            shifts[start : start + size] = _lowest(sums[start - rows.start :])
        return beat + shifts / _SHIFTS


def _offset(values: np.ndarray, shape: np.ndarray, period: float) -> np.ndarray:
    """How far the last period lies above the shape. Part of one shows only a large offset."""
    recent = pd.DataFrame(values).rolling(round(period), min_periods=max(round(period) // 2, 1))
    offset = np.nan_to_num(recent.mean().to_numpy("float32") - shape.mean(axis=0))
    whole = recent.count().to_numpy() == round(period)
    return offset * (whole | (np.abs(offset) > np.ptp(shape, axis=0) / 2))


def _lowest(costs: np.ndarray) -> np.ndarray:
    """Where each row of a circular table is lowest, by a parabola through its best three."""
    best = costs.argmin(axis=1)
    before, at, after = (costs[np.arange(len(best)), (best + k) % _SHIFTS] for k in (-1, 0, 1))
    return best + (before - after) / (2 * (before - 2 * at + after) + 1e-3)


def _exact_period(values: np.ndarray) -> float | None:
    """The whole period, sharpened by ever further multiples of it for as long as they repeat."""
    if (found := find_period(values)) is None:
        return None
    values = np.clip(values, *np.quantile(values, [0.005, 0.995], axis=0))[-30_000:]
    values = (values - values.mean(axis=0)) / (values.std(axis=0) + 1e-9)
    size = fft.next_fast_len(2 * len(values))
    sums = fft.irfft(np.square(np.abs(fft.rfft(values, size, axis=0))).sum(axis=1), size)
    likeness = sums[: len(values)] / np.arange(len(values), 0, -1)
    period, times = float(found), 1
    while (times + 0.5) * period + 1 < len(values) / 2:
        low = round((times - 0.25) * period)
        lag = low + int(likeness[low : round((times + 0.25) * period) + 1].argmax())
        if likeness[lag] < likeness[found] / 2:
            break
        period, times = lag / times, 2 * times
    return period
