"""Turn the time column, of text or numbers, into an index."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ganad_keras.errors import note
from ganad_keras.io.cells import ANY_DATE, CLOCK, words_of
from ganad_keras.io.dates import parse_dates
from ganad_keras.io.numbers import Numbers
from ganad_keras.io.table import Column, Options, Table, is_text, matches, sample

_MICROSECONDS = {"s": 1e6, "ms": 1e3, "us": 1.0, "ns": 1e-3}
_UNIX_SECONDS = (3e8, 4.2e9)  # 1979 to 2103
_SPREADSHEET_DAYS = (25_569, 60_000)  # 1970 to 2064
_COMPACT = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
_DAY = 86_400


def holds(column: Column, pattern: str) -> bool:
    """Whether most cells of a column are text of this pattern."""
    if not is_text(column):
        return False
    found = matches(pc.utf8_normalize(sample(column), "NFKC"), pattern)
    return 2 * found.sum() > len(found)


def holds_dates(column: Column) -> bool:
    return pa.types.is_timestamp(column.type) or holds(column, ANY_DATE)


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
    _form: str | None = None
    _last_clock: float = np.nan

    def read(self, parts: list[Column]) -> pd.Index:
        """The index for one column, a date and a clock, or year, month, day and so on."""
        column = _combine(parts)
        if self._form is None:
            self._form = self._find_form(column)
        if pa.types.is_timestamp(column.type):
            index = pd.DatetimeIndex(column.to_pandas())
        elif self._form == "date":
            index, self.order = parse_dates(column, self.order)
        elif self._form == "clock":
            index = self._from_clock(column)
        else:
            index = self._from_numbers(self._numbers(column))
        return _in_usual_unit(index).rename(self.name)

    def _numbers(self, column: Column) -> np.ndarray:
        numbers = Numbers(column)
        values = numbers.settle(self.decimal or numbers.mark or ".")
        return np.where(np.isfinite(values), values, np.nan)

    def _find_form(self, column: Column) -> str:
        if holds_dates(column):
            return "date"
        if holds(column, CLOCK):
            note(f"{self.name!r} has no dates, so its times are given in seconds.")
            return "clock"
        values = self._numbers(sample(column))
        values = values[~np.isnan(values)]
        if not len(values):
            return "number"
        whole = bool((values % 1 == 0).all())
        compact = _COMPACT.get(len(f"{values[0]:.0f}"))
        begins_with_year = "1950" <= f"{values[0]:.0f}" < "2100"
        if compact and whole and begins_with_year and _from_compact(values, compact).notna().all():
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


def _combine(parts: list[Column]) -> Column:
    if len(parts) == 1:
        return parts[0]
    text = [part.cast(pa.string()) for part in parts]
    if len(parts) == 2:
        # A spreadsheet gives a date a clock of midnight.
        date = pc.replace_substring_regex(text[0], r"[T ]0?0:00(?::00(?:\.0+)?)?$", "")
        return pc.binary_join_element_wise(date, text[1], " ")
    date = pc.binary_join_element_wise(*text[:3], "-")
    if len(parts) == 3:
        return date
    clock = pc.binary_join_element_wise(*(pc.utf8_lpad(part, 2, "0") for part in text[3:]), ":")
    return pc.binary_join_element_wise(date, clock, " ")


def _from_compact(values: np.ndarray, form: str) -> pd.DatetimeIndex:
    return pd.to_datetime([f"{value:.0f}" for value in values], format=form, errors="coerce")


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
    return TimeReader(names[0] if len(names) == 1 else "time", order, decimal)
