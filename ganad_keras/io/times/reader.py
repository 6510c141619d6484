"""Turn the time column, of text or numbers, into an index."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ganad_keras.errors import listed, note
from ganad_keras.io.cells import ANY_DATE, CLOCK, DATE_SPAN, INTERVAL, words_of
from ganad_keras.io.table import Column, Options, Table, holds, is_text, matches, sample
from ganad_keras.io.times.calendars import SPREADSHEET_1970, Parts, join_parts, parts_of
from ganad_keras.io.times.dates import compose, parse_dates
from ganad_keras.io.times.intervals import edge_of, names_edge, span_kind
from ganad_keras.io.values.numbers import Numbers, numbers_in

_MICROSECONDS = {"s": 1e6, "ms": 1e3, "us": 1.0, "ns": 1e-3}
_UNIX_SECONDS = (3e8, 4.2e9)  # 1979 to 2103
_SPREADSHEET_DAYS = (SPREADSHEET_1970, 60_000)  # 1970 to 2064
_COMPACT = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
_DAY = 86_400
_SPOKEN = {"doy": "day of the year", "week": "ISO week", "zone": "zone or half of the day"}


def holds_dates(column: Column) -> bool:
    if pa.types.is_timestamp(column.type):
        return True
    # Compiling the long patterns costs more than matching them, so a short one goes first.
    if not is_text(column) or holds(column, r"-?\d+(?:[.,]\d+)?|\D*"):
        return False
    return holds(column, ANY_DATE) or (holds(column, INTERVAL) and holds(column, DATE_SPAN))


def unix_unit(values: np.ndarray) -> str | None:
    """The unit in which these numbers are Unix times of our era, if there is one."""
    low, high = _UNIX_SECONDS
    for unit, micros in _MICROSECONDS.items():
        seconds = values * (micros / 1e6)
        if ((seconds > low) & (seconds < high)).mean() > 0.9:
            return unit
    return None


@dataclass
class TimeReader:
    """Reads times. What the first call works out holds for later calls, as a stream needs."""

    name: str
    order: str | None = None  # of day, month and year
    decimal: str | None = None
    parts: Parts = ()  # what each of several columns holds
    edge: str | None = None  # of an interval
    _spans: list[str | None] = field(default_factory=list)
    _form: str | None = None
    _last_clock: float = np.nan

    def read(self, parts: list[Column]) -> pd.Index:
        """The index for one column, a date and a clock, or year, month, day and so on."""
        parts = self._edges(parts)
        form = tuple(part for part in self.parts if part != "millisecond")
        column = join_parts(parts[: len(form)], form) if len(form) > 1 else parts[0]
        if self._form is None:
            self._form = self._find_form(column)
        if pa.types.is_timestamp(column.type):
            index = pd.DatetimeIndex(column.to_pandas())
        elif self._form == "date":
            index, self.order = parse_dates(column, self.order)
        elif self._form == "clock":
            index = self._from_clock(column)
        else:
            index = self._from_numbers(numbers_in(column, self.decimal))
        if form != self.parts and isinstance(index, pd.DatetimeIndex):
            index += np.clip(numbers_in(parts[-1], self.decimal) * 1e3, 0, 1e6).astype(
                "timedelta64[us]"
            )
        return _in_usual_unit(index).rename(self.name)

    def _edges(self, parts: list[Column]) -> list[Column]:
        if not self._spans:
            self._spans = [span_kind(part) for part in parts]
            if any(self._spans) and not self.edge:
                note(
                    "The times are intervals, so each row has the time at which its own begins. "
                    "For the end, pass interval='end' or --interval end."
                )
            if self.edge == "end" and not (any(self._spans) or names_edge(self.name, "end")):
                note("Found no interval with an end to take, so the times are kept as written.")
        return [
            edge_of(part, span, self.edge or "start") if span else part
            for part, span in zip(parts, self._spans, strict=True)
        ]

    def _find_form(self, column: Column) -> str:
        if holds_dates(column):
            return "date"
        if holds(column, CLOCK):
            note(f"{self.name!r} has no dates, so its times are given in seconds.")
            return "clock"
        values = numbers_in(sample(column), self.decimal)
        values = values[~np.isnan(values)]
        if not len(values):
            return "number"
        whole = bool((values % 1 == 0).all())
        if compact := compact_form(values):
            return compact
        if unit := unix_unit(values):
            return unit
        low, high = _SPREADSHEET_DAYS
        dated = re.search("date|datum|stamp", words_of(self.name))
        plausible = low < values.min() and values.max() < high
        if plausible and not dated and not whole:
            note(f"Kept {self.name!r} as numbers. If they are spreadsheet dates, name it 'date'.")
        if plausible and dated:
            note(f"Read the numbers in {self.name!r} as spreadsheet dates: days since 1900.")
            return "spreadsheet"
        return "number"

    def _from_numbers(self, values: np.ndarray) -> pd.Index:
        if self._form == "number":
            whole = (values % 1 == 0).all() and (np.abs(values) < 2**53).all()
            return pd.Index(values.astype(np.int64) if whole else values)
        if self._form == "spreadsheet":
            micros = np.round((values - _SPREADSHEET_DAYS[0]) * _DAY * 1e3) * 1e3
        elif self._form in _MICROSECONDS:
            micros = np.round(values * _MICROSECONDS[self._form])
        else:
            return _from_compact(values, str(self._form))
        micros[np.abs(micros) > 9e15] = np.nan
        return pd.DatetimeIndex(micros.astype("datetime64[us]"))

    def _from_clock(self, column: Column) -> pd.Index:
        """Seconds since the first midnight. A clock that falls back by hours has passed one."""
        pattern = r"(?i)^(?P<h>\d+):(?P<m>\d\d)(?::(?P<s>\d\d))?(?P<f>[.,]\d+)?\s*(?P<half>[ap]?)"
        parts = pc.extract_regex(column, pattern)
        cells = {key: pc.struct_field(parts, key) for key in ("h", "m", "s", "f", "half")}
        hours, minutes, rest, part = (
            Numbers(pc.binary_join_element_wise("0", cells[key], "")).values for key in "hmsf"
        )
        hours = np.where(matches(cells["half"], "[ap]"), hours % 12, hours)
        hours += 12 * matches(cells["half"], "p")
        seconds = hours * 3600 + minutes * 60 + rest + part
        no_hour = matches(cells["s"], "") & ~matches(cells["f"], "")  # 59:30.5
        seconds = np.where(no_hour, hours * 60 + minutes + part, seconds)
        known = ~np.isnan(seconds)
        if known.any():
            start = seconds[known][0] if np.isnan(self._last_clock) else self._last_clock
            period = 3600 if no_hour.any() else _DAY
            steps = np.diff(seconds[known], prepend=start)
            seconds[known] -= period * np.cumsum(np.round(steps / period))
            self._last_clock = seconds[known][-1]
        return pd.Index(seconds)


def compact_form(values: np.ndarray) -> str | None:
    """The form in which these numbers all spell a date, as 2024013113 does, if there is one."""
    text = f"{values[0]:.0f}"
    form = _COMPACT.get(len(text))
    # Unix seconds of our era begin with 17 or 18, and a date of eight digits is no Unix time.
    if not (form and ("1700" if len(text) == 8 else "1950") <= text < "2100"):
        return None
    return form if (values % 1 == 0).all() and _from_compact(values, form).notna().all() else None


def _from_compact(values: np.ndarray, form: str) -> pd.DatetimeIndex:
    digits = np.where((values > 0) & (values < 1e14), values, np.nan) * 10.0 ** (12 - len(form))
    year, rest = np.divmod(digits, 1e10)
    month, day, hour, minute, second = (rest // 10.0**power % 100 for power in (8, 6, 4, 2, 0))
    seconds = hour * 3600 + minute * 60 + second
    valid = (year >= 1000) & (minute < 60) & (second < 60) & (seconds <= _DAY)
    return pd.DatetimeIndex(compose(year, month, day, np.where(valid, seconds * 1e6, np.nan)))


def _in_usual_unit(index: pd.Index) -> pd.Index:
    """Give times the resolution that this pandas gives them, so that indexes compare equal."""
    if not isinstance(index, pd.DatetimeIndex):
        return index
    try:
        usual = index.as_unit(pd.DatetimeIndex(["2000-01-01"]).unit)
    except pd.errors.OutOfBoundsDatetime:
        return index
    return index if index.unit == "ns" and index.dropna().nanosecond.any() else usual


def time_reader(table: Table, positions: list[int], options: Options) -> TimeReader:
    """A reader for these columns of a table."""
    names = [table.header[position] for position in positions if table.header[position]]
    order = None if options.dayfirst is None else "dmy" if options.dayfirst else "mdy"
    decimal = options.decimal or table.decimal
    parts = parts_of(table, positions) if len(positions) > 1 else ()
    if parts not in ((), ("date", "clock")) and options.time_column is None:
        note(
            f"Joined {listed([table.names[p] for p in positions])} into the time, as "
            f"{', '.join(_SPOKEN.get(part, part) for part in parts)}. Choose others with "
            "time_column= or --time-column, or keep one as a channel with columns= or --columns."
        )
    name = names[0] if len(names) == 1 else "time"
    return TimeReader(name, order, decimal, parts, options.interval)
