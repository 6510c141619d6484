"""The first stage: which columns are channels, and how their rows are filled and scaled."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from scipy import signal

from ganad_keras.errors import InputError, listed, note
from ganad_keras.preparing.cleaning import wild_cells
from ganad_keras.preparing.clock import Clock
from ganad_keras.preparing.counters import is_counter, is_meter, rises, with_rates
from ganad_keras.preparing.rows import Rows, laid_out
from ganad_keras.preparing.scaling import Scaler, fill
from ganad_keras.preparing.settings import PrepareSettings
from ganad_keras.preparing.tables import as_table, match_channels
from ganad_keras.preparing.trend import MovingTrend, Trend

_AS_IS = "To keep such columns as they are, set drop_counters=False."


class Readings(NamedTuple):
    """Rows as the method and the alarms see them. All but the last are `(rows, channels)`."""

    values: np.ndarray
    trend: np.ndarray
    scaled: np.ndarray
    known: np.ndarray
    wall_clock: np.ndarray | None  # Seconds, one a row.
    first_row: int = 0  # Of a stream, which holds only its last rows.


def choose_channels(
    tables: Sequence[pd.DataFrame], settings: PrepareSettings, release: int | None = None
) -> tuple[list[Any], list[int]]:
    """The training columns that are worth scoring, and the places of the meters among them."""
    columns = tables[0].columns
    empty = [c for c in columns if not any(np.isfinite(table[c]).any() for table in tables)]
    if len(empty) == len(columns):
        raise InputError("Every cell of the series is missing or infinite.")
    if empty:
        note(f"Left out, as empty: {listed(empty)}.")
    channels = [c for c in columns if c not in empty]
    if not settings.drop_counters:
        return channels, []
    parts = {c: [table[c].to_numpy() for table in tables] for c in channels}
    counters = [c for c in channels if is_counter(parts[c])]
    # An earlier release began its checkpoint without the meters.
    if meters := [c for c in counters if is_meter(c, parts[c]) and not release]:
        note(f"Judged by the rise from one row to the next, as meters: {listed(meters)}. {_AS_IS}")
    if 0 < len(clocks := [c for c in counters if c not in meters]) < len(channels):
        note(f"Left out, as clocks or counters: {listed(clocks)}. {_AS_IS}")
        channels = [c for c in channels if c not in clocks]
    return channels, [channels.index(c) for c in meters]


def training_rows(
    tables: Sequence[pd.DataFrame],
    clock: Clock | None,
    settings: PrepareSettings,
    meters: list[int],
    median: np.ndarray | None = None,
) -> list[Rows]:
    """Each recording, with its wild values set aside as if they were missing."""
    _note_missing(tables)
    recordings = [laid_out(table, clock) for table in tables]
    raw = np.concatenate([rows.values for rows in recordings])
    known = np.isfinite(raw)
    if settings.set_aside and (wild := _wild_readings(recordings, raw, meters)).any():
        row, column = np.argwhere(wild)[0]
        note(
            f"Set aside from training, as far from all the others: {wild.sum()} values of "
            f"{listed(tables[0].columns[wild.any(axis=0)])}, the first being "
            f"{raw[row, column]:g} in row {row}. If they are normal, set set_aside=False."
        )
        known &= ~wild
    raw[~known] = np.nan
    median = np.nanmedian(raw, axis=0) if median is None else median
    seams = np.cumsum([len(rows.values) for rows in recordings])[:-1]
    parts = zip(recordings, np.split(raw, seams), np.split(known, seams), strict=True)
    return [rows._replace(values=fill(values, median), known=seen) for rows, values, seen in parts]


def _wild_readings(recordings: Sequence[Rows], raw: np.ndarray, meters: list[int]) -> np.ndarray:
    """A meter's reading is wild if its rise is, or if it turns back, as when it is reset."""
    wild = wild_cells(raw)
    if meters:
        steps = np.concatenate([rises(rows.values[:, meters]) for rows in recordings])
        wild[:, meters] = wild_cells(steps) | (steps * np.nansum(np.sign(steps), axis=0) < 0)
    return wild


@dataclass(frozen=True)
class Preparer:
    """The training `columns`, those `left_out`, and the `units`, times and sizes of the rest.

    `meters` are places among the rest. A meter's trend is its reading in the row before, so the
    method and the alarms see its rise, and events are told in its own readings.
    """

    columns: list[Any]
    left_out: list[Any]
    units: dict[str, str]
    clock: Clock | None
    scaler: Scaler
    trend: Trend | None = None
    moving_trend: MovingTrend | None = None
    meters: list[int] = field(default_factory=list)

    @classmethod
    def fit(
        cls,
        columns: list[Any],
        recordings: Sequence[Rows],
        clock: Clock | None,
        settings: PrepareSettings,
        meters: list[int],
        release: int | None = None,
    ) -> Self:
        """From recordings `with_rates`. `release` is any earlier one whose checkpoint resumes."""
        table, parts = recordings[0].table, [rows.values for rows in recordings]
        values, channels = np.concatenate(parts), table.columns
        if constant := channels[np.ptp(values, axis=0) == 0].tolist():
            note(f"Constant in training, so any change will stand out: {listed(constant)}.")
        left_out = [c for c in columns if c not in channels]
        made = cls(columns, left_out, _units(table), clock, Scaler.fit(values, values, settings))
        if settings.detrend == "auto" and release:
            made = replace(made, moving_trend=MovingTrend.fit(parts, settings.length, release == 1))
        elif settings.detrend == "auto":
            ticks = made._ticks(recordings[0].times) if len(parts) == 1 else None
            # A stream cannot place a rate on a line, so a meter's gets none.
            plain = np.isin(np.arange(len(channels)), meters, invert=True)
            made = replace(made, trend=Trend.fit([part * plain for part in parts], ticks))
        if trend := made.trend or made.moving_trend:
            note(f"A steady trend was taken out of: {listed(channels[trend.slope != 0])}.")
        level = values - np.concatenate([made.readings(r, settings).trend for r in recordings])
        return replace(made, scaler=Scaler.fit(values, level, settings), meters=meters)

    @property
    def step(self) -> float:
        """The usual seconds between rows, or 0."""
        return self.clock.step if self.clock else 0.0

    def table(self, series: Any) -> pd.DataFrame:
        """The series' channels, in the order of training."""
        for name, unit in _units(series).items():
            if self.units.get(name, unit) != unit:
                raise InputError(
                    f"{name!r} is in {unit}, and was in {self.units[name]} in training. Convert "
                    'it with units= or --units, or yourself, setting the table\'s attrs["units"].'
                )
        return match_channels(as_table(series), self.columns, self.left_out)

    def admit(self, series: Any) -> Rows:
        if not len(table := self.table(series)):
            raise InputError("The series has no rows.")
        _note_missing([table])
        rows = laid_out(table, self.clock)
        return rows._replace(values=fill(rows.values, self.scaler.median))

    def readings(
        self, rows: Rows, settings: PrepareSettings, first_row: int = 0, opening: Any = None
    ) -> Readings:
        """A stream gives the place of its first row, and the `opening` values of its series."""
        given, rows = rows.values, with_rates(rows, self.meters, self.scaler.median)
        values = rows.values
        trend = np.broadcast_to(0.0, values.shape)
        if settings.detrend is True:
            trend = values - signal.detrend(values - values[0], axis=0)
        elif self.moving_trend:
            trend = self.moving_trend(values)
        elif self.trend and self.trend.span and (ticks := self._ticks(rows.times)) is not None:
            trend = self.trend(values, rows.known, ticks, np.zeros(values.shape[1]))
        elif self.trend:
            height = self.trend.height(values if opening is None else opening)
            trend = self.trend(values, rows.known, first_row + np.arange(len(values)), height)
        scaled = self.scaler.scale(values, trend)
        trend = trend + (given - values) if self.meters else trend
        wall_clock = None if rows.times is None else rows.times[:, 1]
        return Readings(given, trend, scaled, rows.known, wall_clock, first_row)

    def scaled_apart(self, windows: np.ndarray, settings: PrepareSettings) -> np.ndarray:
        """Each of `(count, rows, columns)` windows, filled and scaled as a series of its own."""
        if windows.shape[2] == len(self.columns):
            windows = windows[..., [name not in self.left_out for name in self.columns]]
        filled = (fill(window, self.scaler.median) for window in windows)
        apart = (Rows(None, values, np.isfinite(values), slice(None), None) for values in filled)
        return np.stack([self.readings(rows, settings).scaled for rows in apart])

    def unscaled(self, scaled: np.ndarray, trend: np.ndarray) -> np.ndarray:
        values = scaled * self.scaler.unit
        values += self.scaler.centre  # In place: copies of a long series are large.
        values += trend
        return values

    def informative(self, rows: Readings) -> np.ndarray:
        """The cells that are known, and not just a constant channel at its constant."""
        return rows.known & ~(self.scaler.constant & (rows.scaled == 0))

    def _ticks(self, times: np.ndarray | None) -> np.ndarray | None:
        if times is None or self.clock is None:
            return None
        return (times[:, 0] - self.clock.origin) / self.clock.step


def _units(series: Any) -> dict[str, str]:
    units = series.attrs.get("units") if isinstance(series, pd.DataFrame | pd.Series) else None
    return {str(n): str(u) for n, u in units.items() if u} if isinstance(units, dict) else {}


def _note_missing(tables: Sequence[pd.DataFrame]) -> None:
    if missing := sum(int(np.sum(~np.isfinite(table.to_numpy()))) for table in tables):
        note(f"Filled {missing} missing or infinite cells, which count as no evidence.")
