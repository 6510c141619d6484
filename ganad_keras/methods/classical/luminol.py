"""LinkedIn's Luminol: the bitmaps of Wei and others, 2005, or moving averages on a short series."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import signal

from ganad_keras.errors import InputError
from ganad_keras.fit_inputs import FitOptions, Training
from ganad_keras.methods.base import Method
from ganad_keras.scoring import centre_on_rows
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.settings import CurveSettings
from ganad_keras.settings import MethodSettings, Settings
from ganad_keras.validation import Count

# Luminol's constants.
_HALF_SHARE, _LONGEST_HALF, _SHORTEST_BITMAP = 0.0125, 200, 50
_SMOOTHING, _LEVEL_WEIGHT, _SIGNIFICANT = 0.2, 0.65, 0.94

_AVERAGE_ROWS = 100  # Beyond these, a value's weight in a moving average is under a billionth.


@dataclass(frozen=True, kw_only=True)
class LuminolSettings(MethodSettings):
    levels: Count = 4
    chunk_rows: Count = 2

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.chunk_rows > _SHORTEST_BITMAP // 2:
            raise InputError(
                f"chunk_rows must be at most {_SHORTEST_BITMAP // 2}, not {self.chunk_rows}."
            )

    def choose_window(self, values: np.ndarray) -> int | None:
        """Luminol's lagging and future windows together, if they are long enough for bitmaps."""
        both = 2 * min(int(_HALF_SHARE * len(values)), _LONGEST_HALF)
        return both if both >= _SHORTEST_BITMAP else None


class Luminol(Method[LuminolSettings, CurveSettings]):
    presets: ClassVar = {
        "fast": Settings.of(
            LuminolSettings,
            CurveSettings,
            fixed=("holdout_share",),
            window_limits=(16, 48),
            aperiodic_window=48,
            smoothing=11,
        )
    }

    needs_holdout = False

    def fit(self, training: Training, settings: LuminolSettings, options: FitOptions) -> None:
        parts = [part.astype(float) for part in training.stretches()]
        rows, slopes = np.concatenate(parts), np.concatenate([_slope_errors(p) for p in parts])
        self.arrays = {
            "low": rows.min(axis=0),
            "high": rows.max(axis=0),
            "deviations": np.maximum([rows.std(axis=0), slopes.std(axis=0)], 1e-6),
        }

    def evidence(
        self,
        values: np.ndarray,
        windows: np.ndarray,
        settings: LuminolSettings,
        scoring: CurveSettings,
    ) -> Evidence:
        if settings.length < _SHORTEST_BITMAP:
            return {"error": self._by_averages(values.astype(float))}
        low, high = self.arrays["low"], self.arrays["high"]
        bands = np.floor((values - low) / np.maximum(high - low, 1e-6) * settings.levels)
        # A value outside the training range gets a symbol that training never had.
        symbols = np.where(values > high, settings.levels, np.clip(bands, -1, settings.levels - 1))
        distances = np.column_stack([bitmap_distances(s, settings) for s in symbols.T])
        return {"error": centre_on_rows(distances, settings.length)}

    def _by_averages(self, values: np.ndarray) -> np.ndarray:
        """Luminol's fallback: how far the value and its slope are from their moving averages."""
        level = _from_average(values) / self.arrays["deviations"][0]
        slope = _slope_errors(values) / self.arrays["deviations"][1]
        mixed = np.maximum(level, _LEVEL_WEIGHT * level + (1 - _LEVEL_WEIGHT) * slope)
        return np.where(level > _SIGNIFICANT, np.maximum(mixed, slope), mixed)

    def reach(self, settings: LuminolSettings, scoring: CurveSettings) -> tuple[int, int]:
        return settings.length + _AVERAGE_ROWS, settings.length


def bitmap_distances(symbols: np.ndarray, settings: LuminolSettings) -> np.ndarray:
    """For each window, the distance between its two halves' counts of each chunk of symbols."""
    chunks = np.lib.stride_tricks.sliding_window_view(symbols, settings.chunk_rows)
    kinds = np.unique(chunks, axis=0, return_inverse=True)[1].ravel()
    half, starts = settings.length // 2, np.arange(len(symbols) - settings.length + 1)
    held, squares = half - settings.chunk_rows + 1, np.zeros(len(starts))
    for kind in range(kinds.max() + 1):
        before = np.concatenate([[0], np.cumsum(kinds == kind)])
        counts = before[held:] - before[:-held]  # In the half that starts at each row.
        squares += (counts[starts + half] - counts[starts]) ** 2
    return np.sqrt(squares)


def _from_average(values: np.ndarray) -> np.ndarray:
    """The distance from an exponential moving average that starts at the first value."""
    moved = values - values[0]
    return np.abs(moved - signal.lfilter([_SMOOTHING], [1, _SMOOTHING - 1], moved, axis=0))


def _slope_errors(values: np.ndarray) -> np.ndarray:
    second = values[min(1, len(values) - 1)]  # The first row is given the second's slope.
    return _from_average(np.abs(np.diff(values, axis=0, prepend=[second])))
