"""Find the columns that hold the time."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ganad_keras.errors import note
from ganad_keras.io.cells import CLOCK, CLOCK_SPAN, is_time_name, words_of
from ganad_keras.io.table import Column, Options, Table, holds, matches, sample
from ganad_keras.io.times import calendars
from ganad_keras.io.times.intervals import holds_hour_spans, other_edges
from ganad_keras.io.times.reader import compact_form, holds_dates, unix_unit
from ganad_keras.io.values.numbers import Numbers

_DATE_HINT = re.compile(
    r"time|dat(?:e|um)|stamp|zeit|fecha|yyyy|^(?:day|dt|ts|ds|clock|index)$| (?:at|ts)$"
)
_DECIMAL_DATE = re.compile(
    r"(?:decimal|dec|fractional) (?:date|year)|(?:date|year) (?:decimal|frac)"
)
_MAYBE_TIME = re.compile(r"t(?: m?s)?|year|day|seconds?|secs?|millis|micros|elapsed.*|time ?step")
ENOUGH_ROWS = 10  # to tell a counter from a channel by its values alone


def find_time(table: Table, free: list[int], named: list[int], options: Options) -> list[int]:
    """The columns of the time: those that the user `named` with their clock, or else free ones."""
    if options.time_column is not None:
        dated = len(named) == 1 and holds_dates(table.columns[named[0]])
        return named + (_find_clock(table, named[0], free) if dated else [])
    unwanted = other_edges(table, free, options.interval or "start")
    candidates = [p for p in free if p not in unwanted]
    return (
        _find_dates(table, candidates)
        or ([] if any(table.header) else calendars.find_unnamed_clock(table, free))
        or _find_numeric_time(table, candidates, options.columns is not None)
        or calendars.find_unnamed_calendar(table, free)
    )


def _find_dates(table: Table, free: list[int]) -> list[int]:
    dates = [p for p in free if _may_be_time(table, p, free)]
    dates = [p for p in dates if not _is_dotted_clock(table, p)] or dates
    if dates:
        # A column of one date, such as the day of export, gives way to one that moves.
        date = max(dates, key=lambda p: (_varies(table.columns[p]), is_time_name(table.header[p])))
        if len(dates) > 1:
            note(
                f"Took {table.names[date]!r} as the time. "
                "Choose another column with time_column= or --time-column."
            )
        time = [date, *_find_clock(table, date, free)]
        return time + calendars.find_suffix(table, free, time)
    if (calendar := calendars.find_calendar(table, free)) and _is_the_time(table, calendar, free):
        return calendar + (
            calendars.find_suffix(table, free, calendar) if len(calendar) == 6 else []
        )
    clocks = [p for p in free if holds(table.columns[p], f"{CLOCK}|{CLOCK_SPAN}")]
    return [p for p in clocks if is_time_name(table.header[p]) or p == free[0]][:1]


def _is_dotted_clock(table: Table, position: int) -> bool:
    """Only the column's name tells 13.05.20 from a date."""
    named = words_of(table.header[position]) == "time"
    return named and holds(table.columns[position], r"\d\d\.\d\d\.\d\d")


def _is_the_time(table: Table, calendar: list[int], free: list[int]) -> bool:
    """Whether a year and a month are the table's time, and not features beside another."""
    if [words_of(table.header[p]) for p in calendar[:3]] == ["year", "month", "day"]:
        return True
    others = [p for p in free if p not in calendar]
    named = [p for p in others if is_time_name(table.header[p])]
    if not others or any(_is_second_time(table, p) for p in named):
        return False
    year, next_part = (top_values(table.columns[p]) for p in calendar[:2])
    if len(year) != len(next_part):  # months by name
        next_part = np.zeros(len(year))
    steps = np.diff(year * 1000 + next_part)
    if len(calendar) == 2 and min(calendar) > max(others) and 2 * (steps == 0).sum() > len(steps):
        return False  # added after the readings, and shared by many rows
    return len(year) > 0 and (not steps.any() or _is_steady(steps))


def _may_be_time(table: Table, position: int, free: list[int]) -> bool:
    column, named = table.columns[position], is_time_name(table.header[position])
    if not holds_dates(column):
        hinted = _DATE_HINT.search(words_of(table.header[position]))
        days = f"|{calendars.DAY_NUMBER}" * ("da" in table.header[position].lower())
        if not (hinted and holds(sample(column).cast(pa.string()), calendars.COMPACT_DATE + days)):
            return False
        return bool(_find_clock(table, position, free)) or (
            named and any(holds(table.columns[p], CLOCK) for p in free)
        )
    # A version such as 1.2.10 looks like a date, but stands still.
    return named or table.rows == 1 or _varies(column) or bool(_find_clock(table, position, free))


def _is_second_time(table: Table, position: int) -> bool:
    """Whether a column of numbers tells the time again, as Unix seconds beside a date do."""
    name = table.header[position]
    named = is_time_name(name) or _DECIMAL_DATE.fullmatch(words_of(name))
    if not (named or _DATE_HINT.search(words_of(name))):
        return False
    values = top_values(table.columns[position])
    if not len(values):
        return False
    if not named:
        return compact_form(values) is not None
    return unix_unit(values) is not None or _is_steady(np.diff(values))


def tells_time_again(table: Table, position: int, time: list[int]) -> bool:
    """Whether a column is a second time or, with no name, the year again with its fraction."""
    if table.header[position]:
        return _is_second_time(table, position)
    if len(time) < 2 or table.rows < ENOUGH_ROWS or position > time[0] + 6:
        return False
    values, years = (top_values(table.columns[p][:100]) for p in (position, time[0]))
    if len(values) != len(years) or not len(years) or years.min() < 1000:
        return False
    return bool((np.floor(values) == years).all() and (values % 1).any())


def _is_steady(steps: np.ndarray) -> bool:
    """A channel called "time" or "T" goes up and down; a clock does not."""
    return bool(max((steps > 0).sum(), (steps < 0).sum()) > 0.75 * (steps != 0).sum())


def _varies(column: Column) -> bool:
    return len(pc.unique(sample(column))) > 1


def _find_clock(table: Table, date: int, free: list[int]) -> list[int]:
    """The column that holds the time of day, if the dates have none."""
    dates = sample(table.columns[date]).cast(pa.string())
    if matches(dates, r".*(?:[1-9]\d?:\d\d|:0[1-9]|:[1-9]\d|[ t]\d?[1-9]$).*").any():
        return []
    for position in sorted({*free} - {date}, key=lambda p: (abs(p - date - 0.5), p)):
        column, name = table.columns[position], words_of(table.header[position])
        # "59:30.5" has lost its hour, so it cannot complete a date.
        if holds(column, f"{CLOCK}|{CLOCK_SPAN}") and not holds(column, r"\d+:\d\d[.,]\d+"):
            if abs(position - date) == 1 or is_time_name(name):
                return [position]
        elif _is_dotted_clock(table, position) or (
            position == date + 1 and holds_hour_spans(column)
        ):
            return [position]
    found = calendars.find_clock_parts(table, free, [date]) or calendars.find_unnamed_hour(
        table, free, date
    )
    # With a row a day, an hour that moves is more likely that of the day's peak.
    daily = table.rows > 1 and len(pc.unique(table.columns[date][:1000])) == min(table.rows, 1000)
    return [] if daily and found and _varies(table.columns[found[0]]) else found


def _find_numeric_time(table: Table, free: list[int], channels_asked: bool) -> list[int]:
    if len(free) == 1 and not channels_asked and not is_time_name(table.header[free[0]]):
        return []
    for position in sorted(free, key=lambda p: not is_time_name(table.header[p])):
        name = table.header[position]
        words = words_of(name)
        # An instrument's X is its time, unless a Y makes it a place.
        axis = words == "x value" and not any(words_of(n) == "y value" for n in table.header)
        hinted = axis or _MAYBE_TIME.fullmatch(words) or _DATE_HINT.search(words)
        if not (is_time_name(name) or hinted or (position in free[:2] and not name)):
            continue
        values = top_values(table.columns[position])
        if not len(values):
            continue
        steps = np.diff(values)
        steady = _is_steady(steps)
        even = len(values) >= ENOUGH_ROWS and steady and is_even(steps)
        unix = unix_unit(values) is not None
        if is_time_name(name):
            shuffled = len(values) == 1 or is_even(np.diff(np.sort(values)))
            found = steady or unix or shuffled or "stamp" in words
            if not (found or channels_asked):
                note(
                    f"Kept {name!r} as a channel, as it does not run in order. "
                    "If it is the time, say so with time_column= or --time-column."
                )
        elif _MAYBE_TIME.fullmatch(words) or axis:
            found = even or (name != "T" and (steady or len(values) == 1))
        elif position != free[0] and not name:  # after the station's number, in a bare table
            found = len(values) >= ENOUGH_ROWS and steady and compact_form(values) is not None
        elif name:
            found = (unix or compact_form(values) is not None) and (steady or len(values) == 1)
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


def is_even(steps: np.ndarray) -> bool:
    usual = np.median(steps)
    return bool(usual != 0 and np.isclose(steps, usual, rtol=0.01, atol=0).mean() > 0.9)


def top_values(column: Column) -> np.ndarray:
    """The numbers at the top of a column; none if it holds anything else."""
    if pa.types.is_timestamp(column.type):
        return np.empty(0)
    numbers = Numbers(column[:10_000])
    values = numbers.settle(numbers.mark or ".")
    return np.empty(0) if numbers.mostly_words else values[np.isfinite(values)]
