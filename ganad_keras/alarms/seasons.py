"""What repeats by the clock, each day and each week. NaN is a missing value."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from ganad_keras.alarms.rarity import FOLDS

DAY, WEEK = 86_400, 604_800
MOST_SLOTS = 576
_GAIN = 0.9  # A season is kept for the channels whose error it cuts to this share.
_EDGE = 6  # Noise peaks at under so many times its median size in a cycle.


def folds(rows: int) -> list[np.ndarray]:
    """Masks of the unbroken parts of training that are left out in turn."""
    return [np.arange(rows) * FOLDS // rows == fold for fold in range(FOLDS)]


def mean_miss(misses: np.ndarray) -> np.ndarray:
    """Of each channel. A wild value counts as no more than the training range."""
    return np.nan_to_num(pd.DataFrame(np.minimum(np.abs(misses), 2)).mean().to_numpy())


@dataclass(frozen=True)
class Season:
    """Each channel's median in each slot of a cycle, and the slots by which it may be off.

    Phases count cycles, so 2.25 is a quarter of the way through one.
    """

    profile: np.ndarray
    slack: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray, phases: np.ndarray, slots: int) -> Self:
        medians = pd.DataFrame(values).groupby(np.floor(phases * slots + 0.499) % slots).median()
        places, profile = np.arange(slots), np.zeros((slots, values.shape[1]), "float32")
        for channel, column in enumerate(medians.to_numpy().T):
            if (seen := ~np.isnan(column)).any():
                profile[:, channel] = np.interp(
                    places, medians.index[seen], column[seen], period=slots
                )
        return cls(profile, np.zeros(values.shape[1], int))

    @classmethod
    def fit(cls, values: np.ndarray, phases: np.ndarray, slots: int) -> tuple[Self, np.ndarray]:
        """Zero for the channels that it does not help. With it, what it leaves of unseen rows."""
        parts = [(held, cls.of(values[~held], phases[~held], slots)) for held in folds(len(values))]

        def left_by(slack: np.ndarray) -> np.ndarray:
            left = np.empty_like(values)
            for held, part in parts:
                left[held] = values[held] - cls(part.profile, slack)(values[held], phases[held])
            return left

        def usual_peak(left: np.ndarray) -> np.ndarray:
            return pd.DataFrame(np.abs(left)).groupby(np.floor(phases)).max().median().to_numpy()

        slack = np.zeros(values.shape[1], int)
        left = left_by(slack)
        helps = mean_miss(left) < _GAIN * mean_miss(values)
        if helps.any():
            # A sharp edge that comes a row early is no fault, but leaves a peak in every cycle.
            edgy = usual_peak(left) > _EDGE * pd.DataFrame(np.abs(left)).median().to_numpy()
            for wider in (1, 3):
                loose = left_by(0 * slack + wider)
                better = helps & edgy & (usual_peak(loose) < usual_peak(left) / 2)
                slack, left = np.where(better, wider, slack), np.where(better, loose, left)
        return cls(cls.of(values, phases, slots).profile * helps, slack), np.where(
            helps, left, values
        )

    @property
    def channels(self) -> np.ndarray:
        return np.asarray(self.profile.any(axis=0))

    def __call__(self, values: np.ndarray, phases: np.ndarray) -> np.ndarray:
        """What it expects at each phase: within its slack, the nearest to the `values`."""
        expected = self.at(phases)
        for channel in np.flatnonzero(self.slack):
            size, column = 2 * self.slack[channel] + 1, self.profile[:, channel]
            slots = np.round(phases * len(column)).astype(int) % len(column)
            low, high = (
                f(column, size, mode="wrap")[slots] for f in (minimum_filter1d, maximum_filter1d)
            )
            nearest = np.clip(values[:, channel], low, high)
            expected[:, channel] = np.where(np.isnan(nearest), expected[:, channel], nearest)
        return expected

    def at(self, phases: np.ndarray) -> np.ndarray:
        """The profile, on a straight line between its slots."""
        places = phases % 1 * len(self.profile)
        below, part = places.astype(int), (places % 1).astype("float32")[:, None]
        low, high = (self.profile.take(slot, axis=0, mode="wrap") for slot in (below, below + 1))
        return low + part * (high - low)


@dataclass(frozen=True)
class Calendar:
    """Each channel's usual value by the time of `day`, and what the time of `week` adds."""

    day: Season
    week: Season

    @classmethod
    def fit(
        cls, values: np.ndarray, seconds: np.ndarray, step: float
    ) -> tuple[Self | None, np.ndarray]:
        """`None` if no channel follows the clock. With it, what it leaves of unseen rows."""
        seasons = []
        for length in (DAY, WEEK):
            season = Season.of(values[:0], seconds[:0], 1)
            if step < length <= (len(values) + 1) * step / (FOLDS - 1):
                slots = min(round(length / step), 288 if length == DAY else 7 * 48)
                season, values = Season.fit(values, seconds / length, slots)
            seasons.append(season)
        made = cls(*seasons)
        return made if made.channels.any() else None, values

    @property
    def channels(self) -> np.ndarray:
        return self.day.channels | self.week.channels

    def __call__(self, values: np.ndarray, seconds: np.ndarray) -> np.ndarray:
        daily = self.day(values, seconds / DAY)
        return daily + self.week(values - daily, seconds / WEEK)
