"""Filling and scaling, with what `fit` learned and nothing else."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ganad_keras.preparing.cleaning import is_stepwise
from ganad_keras.preparing.settings import PrepareSettings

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
    """Maps each channel's training range, about its trend, to [-1, 1] or [0, 1]."""

    median: np.ndarray
    centre: np.ndarray
    unit: np.ndarray
    constant: np.ndarray

    @classmethod
    def fit(cls, values: np.ndarray, level: np.ndarray, settings: PrepareSettings) -> Self:
        """`level` is the `values` less their trend."""
        median, low, span = np.median(values, axis=0), level.min(axis=0), np.ptp(level, axis=0)
        # A constant channel has no range, so its own size says how large a change is.
        constant = span <= 1e-15 * np.abs(values).max(axis=0)
        span = np.where(constant, np.where(median == 0, 1, np.abs(median)), span)
        centre = np.where(constant, low, low + span / 2)
        if settings.quiet_switches and not (constant | (stepwise := is_stepwise(values))).all():
            # Its jumps cannot be foreseen, and at full size they would spoil the other channels.
            span = np.where(stepwise, span * _SWITCH_SHRINK, span)
        if settings.scaling == "unit":
            return cls(median, low, span, constant)
        return cls(median, centre, span / 2, constant)

    def scale(self, values: np.ndarray, trend: np.ndarray) -> np.ndarray:
        scaled = np.empty(values.shape, "float32")
        for start in range(0, len(values), _ROWS_AT_ONCE):  # Copies of a long series are large.
            rows = slice(start, start + _ROWS_AT_ONCE)
            moved = values[rows] - trend[rows] - self.centre
            scaled[rows] = np.clip(moved / self.unit, -_FURTHEST, _FURTHEST)
        return scaled
