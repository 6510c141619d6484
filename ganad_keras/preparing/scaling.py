"""Filling, detrending and scaling, with what `fit` learned and nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import signal

from ganad_keras.preparing.cleaning import is_stepwise
from ganad_keras.preparing.settings import PrepareSettings
from ganad_keras.scoring import moving_average

_TREND_WINDOWS = 8
_SWITCH_SHRINK = 4
_FURTHEST = 1e4  # Scaled values are cut off here, so that their squares stay finite in float32.
_ROWS_AT_ONCE = 4096


def fill(values: np.ndarray, before: np.ndarray) -> np.ndarray:
    """Give each missing or infinite cell the last value above it, or at the top `before`'s."""
    known = np.isfinite(values)
    if known.all():
        return values
    carried = pd.DataFrame(np.where(known, values, np.nan)).ffill().to_numpy()
    return np.where(np.isnan(carried), before, carried)


@dataclass(frozen=True)
class Scaler:
    """Maps each channel's training range to [-1, 1] or [0, 1], after taking out any trend."""

    median: np.ndarray
    slope: np.ndarray
    centre: np.ndarray
    unit: np.ndarray
    constant: np.ndarray
    trend_rows: int  # In the moving mean that follows a trend; 0 if there is none.
    trend_centred: bool = False  # As in the detectors that release 1 saved.

    @classmethod
    def fit(
        cls, recordings: Sequence[np.ndarray], settings: PrepareSettings, centred: bool = False
    ) -> "Scaler":
        values = np.concatenate(recordings)
        median, slope = np.median(values, axis=0), np.zeros(values.shape[1])
        if settings.detrend == "auto":
            slopes = np.array([_steady_slopes(part) for part in recordings])
            slope = np.median(slopes, axis=0) * (np.ptp(np.sign(slopes), axis=0) == 0)
        width = trend_width(settings.length) * int(slope.any())
        # A slope from few rows may not last, so the mean must be quick to correct it.
        width = width if centred else min(width, len(values) // 8 * 2 + 1)
        level = np.concatenate(
            [part - _trend(part, slope, width, settings, centred) for part in recordings]
        )
        low, span = level.min(axis=0), np.ptp(level, axis=0)
        # A constant channel has no range, so its own size says how large a change is.
        constant = span <= 1e-15 * np.abs(values).max(axis=0)
        span = np.where(constant, np.where(median == 0, 1, np.abs(median)), span)
        centre = np.where(constant, low, low + span / 2)
        if settings.quiet_switches and not (constant | (stepwise := is_stepwise(values))).all():
            # Its jumps cannot be foreseen, and at full size they would spoil the other channels.
            span = np.where(stepwise, span * _SWITCH_SHRINK, span)
        if settings.scaling == "unit":
            return cls(median, slope, low, span, constant, width, centred)
        return cls(median, slope, centre, span / 2, constant, width, centred)

    def scale(self, values: np.ndarray, settings: PrepareSettings) -> np.ndarray:
        trend = _trend(values, self.slope, self.trend_rows, settings, self.trend_centred)
        trend, scaled = np.broadcast_to(trend, values.shape), np.empty(values.shape, "float32")
        for start in range(0, len(values), _ROWS_AT_ONCE):  # Copies of a long series are large.
            rows = slice(start, start + _ROWS_AT_ONCE)
            moved = values[rows] - trend[rows] - self.centre
            scaled[rows] = np.clip(moved / self.unit, -_FURTHEST, _FURTHEST)
        return scaled


def trend_width(window: int) -> int:
    return max(_TREND_WINDOWS * window, 400) + 1


def _trend(
    values: np.ndarray,
    slope: np.ndarray,
    width: int,
    settings: PrepareSettings,
    centred: bool = False,
) -> np.ndarray | float:
    if settings.detrend is True:
        return values - signal.detrend(values - values[0], axis=0)
    if not slope.any():
        return 0.0
    # The training slope plus the local mean: this needs no clock, so it suits any later rows.
    line = np.arange(len(values))[:, None] * slope + values[0]
    width = min(width, len(values) - 1 + len(values) % 2)
    rest = values - line
    if not centred:
        rest[:, slope != 0] = _tamed(rest[:, slope != 0], width)
    inner = moving_average(rest, width)[width // 2 : len(values) - width // 2]
    ahead = width // 2 if centred else 0
    return (line + np.pad(inner, [(width - 1 - ahead, ahead), (0, 0)], "edge")) * (slope != 0)


def _tamed(values: np.ndarray, width: int) -> np.ndarray:
    """Cut off at the last rows' quantiles, so that a spike does not drag the trend after it."""
    recent = pd.DataFrame(values).rolling(width)
    return np.clip(values, *(recent.quantile(share).bfill().to_numpy() for share in (0.02, 0.98)))


def _steady_slopes(values: np.ndarray) -> np.ndarray:
    """The slope of each channel that rises or falls all the way, and by more than it wobbles."""
    if len(values) < 50:
        return np.zeros(values.shape[1])
    offsets = values - values[0]
    rises = np.diff([part.mean(axis=0) for part in np.array_split(offsets, 5)], axis=0)
    time = np.arange(len(values)) - (len(values) - 1) / 2
    slope = time @ offsets / (time @ time)
    steady = (rises * np.sign(slope) > 0.25 * np.abs(rises.mean(axis=0))).all(axis=0)
    return np.where(steady & (np.abs(slope) * time.std() > 0.3 * offsets.std(axis=0)), slope, 0.0)
