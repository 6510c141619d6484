"""Find the columns that hold the time."""

import re
from itertools import takewhile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ganad_keras.errors import note
from ganad_keras.io.cells import CLOCK, is_time_name, words_of
from ganad_keras.io.numbers import Numbers
from ganad_keras.io.table import Column, Table, matches, sample
from ganad_keras.io.times import holds, holds_dates, unix_unit

_CALENDAR = ("year", "month", "day", "hour", "minute", "second")
_MAYBE_TIME = re.compile(r"t(?: m?s)?|year|day|seconds?|secs?|elapsed.*|time ?step")
# Times of day without a colon, which only the column's name tells from other numbers.
_BARE_CLOCKS = {"time": r"\d\d\.\d\d\.\d\d", "hour": r"[01]?\d|2[0-4]"}
ENOUGH_ROWS = 10  # to tell a counter from a channel by its values alone


def find_dates(table: Table, free: list[int]) -> list[int]:
    dates = [p for p in free if _may_be_time(table, p, free)]
    if dates:
        # A column of one date, such as the day of export, gives way to one that moves.
        date = max(dates, key=lambda p: (_varies(table.columns[p]), is_time_name(table.header[p])))
        if len(dates) > 1:
            note(
                f"Took {table.names[date]!r} as the time. "
                "Choose another column with time_column= or --time-column."
            )
        return [date, *find_clock(table, date, free)]
    by_name = {words_of(table.header[p]): p for p in free}
    calendar = [by_name[part] for part in takewhile(by_name.__contains__, _CALENDAR)]
    if len(calendar) >= 3:
        return calendar
    clocks = [p for p in free if holds(table.columns[p], CLOCK)]
    return [p for p in clocks if is_time_name(table.header[p]) or p == free[0]][:1]


def _may_be_time(table: Table, position: int, free: list[int]) -> bool:
    column, named = table.columns[position], is_time_name(table.header[position])
    if not holds_dates(column):
        compact = named and holds(sample(column).cast(pa.string()), r"(?:19|20)\d{6}")
        return compact and any(holds(table.columns[p], CLOCK) for p in free)
    # A version such as 1.2.10 looks like a date, but stands still.
    return named or table.rows == 1 or _varies(column) or bool(find_clock(table, position, free))


def is_second_time(table: Table, position: int) -> bool:
    """Whether a column of numbers tells the time again, as Unix seconds beside a date do."""
    if not is_time_name(table.header[position]):
        return False
    values = top_values(table.columns[position])
    return len(values) > 0 and (unix_unit(values) is not None or _is_steady(np.diff(values)))


def _is_steady(steps: np.ndarray) -> bool:
    """A channel called "time" or "T" goes up and down; a clock does not."""
    return bool(max((steps > 0).sum(), (steps < 0).sum()) > 0.75 * (steps != 0).sum())


def _varies(column: Column) -> bool:
    return len(pc.unique(sample(column))) > 1


def find_clock(table: Table, date: int, free: list[int]) -> list[int]:
    """The column that holds the time of day, if the dates have none."""
    dates = sample(table.columns[date]).cast(pa.string())
    if matches(dates, r".*(?:[1-9]\d?:\d\d|:0[1-9]|:[1-9]\d|[ t]\d?[1-9]$).*").any():
        return []
    for position in sorted(free, key=lambda p: abs(p - date - 0.5)):
        column, name = table.columns[position], words_of(table.header[position])
        # "59:30.5" has lost its hour, so it cannot complete a date.
        if holds(column, CLOCK) and not holds(column, r"\d+:\d\d[.,]\d+"):
            if abs(position - date) == 1 or is_time_name(name):
                return [position]
        elif name in _BARE_CLOCKS and holds(sample(column).cast(pa.string()), _BARE_CLOCKS[name]):
            return [position]
    return []


def find_numeric_time(table: Table, free: list[int], channels_asked: bool) -> list[int]:
    if len(free) == 1 and not channels_asked and not is_time_name(table.header[free[0]]):
        return []
    for position in sorted(free, key=lambda p: not is_time_name(table.header[p])):
        name = table.header[position]
        words = words_of(name)
        hinted = _MAYBE_TIME.fullmatch(words) or re.search(r"time|date|stamp| at$", words)
        if not (is_time_name(name) or hinted or (position == free[0] and not name)):
            continue
        values = top_values(table.columns[position])
        if not len(values):
            continue
        steps = np.diff(values)
        steady = _is_steady(steps)
        even = len(values) >= ENOUGH_ROWS and steady and _is_even(steps)
        unix = unix_unit(values) is not None
        if is_time_name(name):
            shuffled = len(values) == 1 or _is_even(np.diff(np.sort(values)))
            found = steady or unix or shuffled or "stamp" in words
            if not (found or channels_asked):
                note(
                    f"Kept {name!r} as a channel, as it does not run in order. "
                    "If it is the time, say so with time_column= or --time-column."
                )
        elif _MAYBE_TIME.fullmatch(words):
            found = even or (name != "T" and (steady or len(values) == 1))
        elif name:
            found = unix and (steady or len(values) == 1)
        else:
            whole = (values % 1 == 0).all()
            unnamed_index = any(table.header) and (steady or len(values) == 1)
            counts = whole and not unix and (any(table.header) or (steps == 1).all())
            found = (even or unnamed_index) and not counts
        if found:
            if not is_time_name(name):
                note(
                    f"Took the column {table.names[position]!r} as the time. "
                    "If it is a channel, name it in columns=[...] or --columns."
                )
            return [position]
    return []


def _is_even(steps: np.ndarray) -> bool:
    usual = np.median(steps)
    return bool(usual != 0 and np.isclose(steps, usual, rtol=0.01, atol=0).mean() > 0.9)


def top_values(column: Column) -> np.ndarray:
    """The numbers at the top of a column; none if it holds anything else."""
    if pa.types.is_timestamp(column.type):
        return np.empty(0)
    numbers = Numbers(column[:10_000])
    values = numbers.settle(numbers.mark or ".")
    return np.empty(0) if numbers.mostly_words else values[np.isfinite(values)]
