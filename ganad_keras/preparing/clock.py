"""The times of rows: their order, their spacing, and the rows that are absent."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timezone
from typing import Self
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from ganad_keras.errors import InputError, note
from ganad_keras.io.times.ordering import as_numbers

FEWEST_STEPS = 8  # That show a sampling rate.
_LONGEST_GAP = 2000  # Rows put in for one gap. Nothing looks further across it.


def has_times(index: pd.Index) -> bool:
    return isinstance(index, pd.DatetimeIndex) and not index.hasnans


def instants(index: pd.Index) -> np.ndarray:
    """Seconds since 1970: by UTC if the times have a zone."""
    epoch = pd.Timestamp(0, tz=None if index.tz is None else "UTC").as_unit("s")
    return np.asarray((index - epoch).total_seconds())


def zone_name(index: pd.DatetimeIndex) -> str:
    """What pandas can find the zone by again; or "" if there is none."""
    if index.tz is None or isinstance(index.tz, ZoneInfo | timezone):
        return str(index.tz or "")
    return str(getattr(index.tz, "zone", None) or timezone(index[0].utcoffset()))


def time_order(index: pd.Index) -> np.ndarray | None:
    """The rows from oldest to newest, or `None` if they stay as they are."""
    if not has_times(index) or index.is_monotonic_increasing:
        return None
    if index.is_monotonic_decreasing:
        return np.arange(len(index))[::-1]
    # A clock that was set back repeats its times, and sorting would shuffle two passes together.
    back = np.mean(np.diff(times := as_numbers(index)) < 0)
    return None if back <= 0.1 * index.has_duplicates else np.argsort(times, kind="stable")


@dataclass(frozen=True)
class Clock:
    """How the training rows lay in time.

    Attributes:
        origin: The instant of the first.
        step: The usual seconds between two; 0 if that is not known.
        zone: The zone whose wall clock they kept, or "" if they named none.
        regular: Whether there was a row at nearly every step.
    """

    origin: float
    step: float
    zone: str
    regular: bool

    @classmethod
    def fit(cls, indexes: Sequence[pd.Index]) -> Self | None:
        if not all(has_times(i) and (i.tz is None) == (indexes[0].tz is None) for i in indexes):
            return None
        steps = np.concatenate([np.diff(np.unique(instants(index))) for index in indexes])
        if len(steps) < FEWEST_STEPS:
            return None
        step = float(np.median(steps))
        regular = np.sum(np.round(steps / step) == 1) > 0.9 * steps.sum() / step
        return cls(float(instants(indexes[0]).min()), step, zone_name(indexes[0]), bool(regular))

    def local(self, index: pd.Index) -> pd.DatetimeIndex | None:
        """The times, if they can be set beside training's."""
        if not has_times(index):
            return None
        if self.step and (index.tz is None) == bool(self.zone):
            have = "new times have no zone" if self.zone else "training times had no zone"
            note(
                f"The {have}, and the others do, so the hour and the weekday were not used. "
                "Give both a zone, with tz_localize, or neither."
            )
            return None
        return index.tz_convert(self.zone) if self.zone else index

    def check_rate(self, times: pd.Index) -> None:
        """A window means nothing at another sampling rate."""
        steps = np.diff(np.unique(instants(times)))
        if not self.regular or len(steps) < FEWEST_STEPS:
            return
        low, step, high = np.quantile(steps, [0.25, 0.5, 0.75])
        if low > 1.25 * self.step or high < self.step / 1.25:
            found, fitted = (pd.Timedelta(seconds=s).to_pytimedelta() for s in (step, self.step))
            raise InputError(
                f"These rows are {found} apart, and the training rows were {fitted} apart. "
                "Resample them to that interval, or fit a detector at this sampling rate."
            )

    def places(self, times: np.ndarray, latest: float | None = None) -> np.ndarray:
        """Where rows at these instants lie once absent ones are put in, from after the `latest`."""
        if not self.regular:
            return np.arange(len(times))
        before = np.maximum.accumulate(np.r_[times[0] if latest is None else latest, times[:-1]])
        steps = np.clip(np.floor((times - before) / self.step + 0.25), 1, _LONGEST_GAP)
        return np.cumsum(steps.astype(int)) - 1
