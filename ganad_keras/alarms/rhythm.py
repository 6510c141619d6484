"""What repeats to a series' own beat, which no clock tells. NaN is a missing value."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from scipy import fft

from ganad_keras.alarms.rarity import FOLDS, SPAN
from ganad_keras.alarms.seasons import MOST_SLOTS, Season, mean_miss
from ganad_keras.preparing.period import find_period

_TRACKED_PERIODS = 6
_SMOOTH = 0.8  # Misses that correlate so well from row to row are no noise.
_SHIFTS, _ROWS_AT_ONCE = 128, 8192


@dataclass(frozen=True)
class Rhythm:
    """A `shape` that repeats every `period` rows. The last few periods say where in it a row is.

    `noise` is each channel's usual distance from the shape.
    """

    period: float
    shape: Season
    noise: np.ndarray

    @classmethod
    def fit(cls, recordings: Sequence[np.ndarray]) -> tuple[Self | None, np.ndarray]:
        """`None` if nothing repeats. With it, what it leaves of unseen rows."""
        values, longest = np.concatenate(recordings), max(recordings, key=len)
        period = _exact_period(np.nan_to_num(longest))
        if period is None or len(values) < FOLDS * period:
            return None, values
        slots = min(round(period), MOST_SLOTS)
        first = longest[len(longest) // 2 :][: round(_TRACKED_PERIODS * period)]
        shape = Season.of(first, np.arange(len(first)) / period, slots)
        rhythm = cls(period, shape, mean_miss(values) / 2 + 1e-6)
        for _ in range(2):
            phases = np.concatenate([rhythm.phases(rows) for rows in recordings])
            shape, left = Season.fit(values, phases, slots)
            if not shape.channels.any():
                return None, values
            noise = np.maximum(mean_miss(left), np.ptp(shape.profile, axis=0) / _SHIFTS)
            rhythm = replace(rhythm, shape=shape, noise=noise + 1e-6)
        return rhythm, left

    @property
    def reach(self) -> int:
        return round((_TRACKED_PERIODS + 1) * self.period) + 1

    def __call__(self, values: np.ndarray, first_row: int = 0) -> np.ndarray:
        expected = self.shape(values, self.phases(values, first_row))
        # A few rows fit many phases, so until more have come any value of the shape will do.
        known = pd.Series(~np.isnan(values).all(axis=1))
        seen = known.rolling(round(_TRACKED_PERIODS * self.period), min_periods=1).sum().to_numpy()
        lost = (seen < min(SPAN, self.period)) & known.to_numpy()
        within = np.clip(
            values[lost], self.shape.profile.min(axis=0), self.shape.profile.max(axis=0)
        )
        expected[lost] = np.where(np.isnan(within), expected[lost], within)
        return expected

    def phases(self, values: np.ndarray, first_row: int = 0) -> np.ndarray:
        """For each row, the phase at which the shape best fits the rows that end with it."""
        used = self.shape.channels
        values, noise = values[:, used], self.noise[used].astype("float32")
        known = ~np.isnan(values)
        values = (
            np.nan_to_num(values - _offset(values, self.shape.profile[:, used], self.period))
            / noise
        )
        shape = self.shape.at(np.arange(_SHIFTS) / _SHIFTS)[:, used] / noise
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


def fit_rhythms(
    values: np.ndarray, seams: np.ndarray, searching: bool
) -> tuple[list[Rhythm], np.ndarray]:
    """Up to two, each in what the other leaves. With them, what they leave of unseen rows."""
    found: list[Rhythm] = []
    rhythm, left = Rhythm.fit(np.split(values, seams))
    while rhythm is not None:
        found.append(rhythm)
        rhythm, left = Rhythm.fit(np.split(left, seams)) if len(found) < 2 else (None, left)
    if not found:
        return [], values
    # A loose beat leaves a smooth remainder, which is large whenever it slips: the model's job.
    misses = pd.DataFrame(left)
    reach = (5 if searching else 10) * misses.abs().median()  # A search expects more faults.
    misses = misses.clip(-reach, reach, axis=1)
    tight = (misses * misses.shift()).mean().to_numpy() <= _SMOOTH * misses.pow(2).mean().to_numpy()
    kept = [replace(r, shape=Season(r.shape.profile * tight, r.shape.slack * tight)) for r in found]
    return [r for r in kept if r.shape.channels.any()], np.where(tight, left, values)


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
