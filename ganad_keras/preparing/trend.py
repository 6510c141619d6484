"""A steady rise or fall, carried on from training."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ganad_keras.preparing.medians import running_median
from ganad_keras.preparing.period import find_period
from ganad_keras.scoring import moving_average

_PARTS = 5
_SETTLING_ROWS = 400


@dataclass(frozen=True)
class Trend:
    """A line for each channel. Past training it may bend, as far as stopping or doubling.

    Attributes:
        slope: The rise in a row; 0 for a channel with no trend.
        start: The line's height at the first training row.
        span: Rows from there to the last. If it is 0, the line may lie at any height.
        period: Rows over which the series' seasons cancel.
    """

    slope: np.ndarray
    start: np.ndarray
    span: float
    period: int

    @classmethod
    def fit(cls, recordings: Sequence[np.ndarray], ticks: np.ndarray | None) -> Self | None:
        """`ticks` places the rows of one recording in time. `None` if no channel has a trend."""
        period = find_period(max(recordings, key=len))
        places = [np.arange(len(rows)) if ticks is None else ticks for rows in recordings]
        slopes = np.array(
            [_steady_slopes(*pair, period or 1) for pair in zip(recordings, places, strict=True)]
        )
        slope = np.median(slopes, axis=0) * (np.ptp(np.sign(slopes), axis=0) == 0)
        if not slope.any():
            return None
        start = _level(recordings[0] - np.outer(places[0], slope), period or 1) * (slope != 0)
        span = float(places[0][-1]) if len(recordings) == 1 else 0.0
        return cls(slope, start, span, period or 1)

    @property
    def width(self) -> int:
        """Rows over which a series' height above the line is measured: whole periods."""
        return max(round(_SETTLING_ROWS / self.period), 1) * self.period

    @property
    def reach(self) -> tuple[int, int]:
        """How many rows back and ahead it looks."""
        return 2 * self.width + self.period, 0

    def __call__(
        self, values: np.ndarray, known: np.ndarray, ticks: np.ndarray, height: np.ndarray
    ) -> np.ndarray:
        """The trend under these rows, for a line that is `height` above training's."""
        line = self.start + height + np.outer(ticks, self.slope)
        moving = self.slope != 0
        above = pd.DataFrame(np.where(known, values - line, np.nan)[:, moving])
        above = above.rolling(self.period, min_periods=self.period - self.period // 4).mean()
        bend = running_median(above.fillna(0).to_numpy(), 2 * self.width)
        beyond = np.abs(ticks - np.clip(ticks, 0, self.span))[:, None]
        room = np.abs(beyond * self.slope[moving]) + np.abs(height[moving])
        line[:, moving] += np.clip(bend, -room, room) if self.span else bend
        return line

    def height(self, values: np.ndarray) -> np.ndarray:
        """Rows with no times could come from anywhere near training, so their first ones say."""
        first = values[: self.width]
        line = self.start + np.outer(np.arange(len(first)), self.slope)
        height = _level(first - line, self.period) * (self.slope != 0)
        room = _PARTS * self.span * np.abs(self.slope)
        return np.clip(height, -room, room) if self.span else height


def _level(values: np.ndarray, period: int) -> np.ndarray:
    """The median of each period's mean, which neither seasons nor a few faults move."""
    whole = values[: len(values) // period * period] if len(values) >= period else values
    return np.median(whole.reshape(-1, min(period, len(whole)), values.shape[1]).mean(axis=1), 0)


def _steady_slopes(values: np.ndarray, ticks: np.ndarray, period: int) -> np.ndarray:
    """The slope of each channel that rises or falls all the way, and by more than it wobbles."""
    period = period if len(values) >= 2 * _PARTS * period else 1
    count = len(values) // period
    if count < 2 * _PARTS or len(values) < 10 * _PARTS:
        return np.zeros(values.shape[1])
    means = np.c_[ticks, values - values[0]][: count * period].reshape(count, period, -1).mean(1)
    parts = np.array([np.median(part, axis=0) for part in np.array_split(means, _PARTS)])
    slope, rises = np.polyfit(parts[:, 0], parts[:, 1:], 1)[0], np.diff(parts[:, 1:], axis=0)
    steady = (rises * np.sign(slope) > np.abs(rises.mean(axis=0)) / 4).all(axis=0)
    wobble = np.subtract(*np.quantile(means[:, 1:] - np.outer(means[:, 0], slope), [0.9, 0.1], 0))
    # A period that is no whole number of rows leaves a slow, slight drift in the means.
    wobble = np.maximum(wobble, values.std(axis=0) / 5)
    return np.where(steady & (2 * np.abs(rises.sum(axis=0)) > wobble), slope, 0.0)


@dataclass(frozen=True)
class MovingTrend:
    """What the files of releases 1.0 and 1.1 were trained with: a slope, and a moving mean."""

    slope: np.ndarray
    width: int
    centred: bool

    @classmethod
    def fit(cls, recordings: Sequence[np.ndarray], window: int, centred: bool) -> Self | None:
        """To finish a run whose checkpoint one of those releases began."""
        slopes = np.zeros((len(recordings), recordings[0].shape[1]))
        for found, values in zip(slopes, recordings, strict=True):
            if len(offsets := values - values[0]) >= 50:
                rises = np.diff([part.mean(axis=0) for part in np.array_split(offsets, 5)], axis=0)
                time = np.arange(len(values)) - (len(values) - 1) / 2
                slope = time @ offsets / (time @ time)
                steady = (rises * np.sign(slope) > np.abs(rises.mean(axis=0)) / 4).all(axis=0)
                found += slope * steady * (np.abs(slope) * time.std() > 0.3 * offsets.std(axis=0))
        slope = np.median(slopes, axis=0) * (np.ptp(np.sign(slopes), axis=0) == 0)
        width, rows = max(8 * window, 400) + 1, sum(map(len, recordings))
        width = width if centred else min(width, rows // 8 * 2 + 1)
        return cls(slope, width, centred) if slope.any() else None

    @property
    def reach(self) -> tuple[int, int]:
        return 2 * self.width, self.width // 2 * self.centred

    def __call__(self, values: np.ndarray) -> np.ndarray:
        line, moving = np.outer(np.arange(len(values)), self.slope) + values[0], self.slope != 0
        width, rest = min(self.width, len(values) - 1 + len(values) % 2), values - line
        if not self.centred:
            recent = pd.DataFrame(rest).rolling(width)
            rest = np.clip(rest, *(recent.quantile(q).bfill().to_numpy() for q in (0.02, 0.98)))
        inner = moving_average(rest, width)[width // 2 : len(values) - width // 2]
        ahead = width // 2 * self.centred
        return (line + np.pad(inner, [(width - 1 - ahead, ahead), (0, 0)], "edge")) * moving
