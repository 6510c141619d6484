"""Decide what each column is for: time, label, row counter or channel."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ganad_keras.errors import InputError, note, unknown
from ganad_keras.io.cells import CLOCK, is_time_name, words_of
from ganad_keras.io.labels import is_obvious_label
from ganad_keras.io.numbers import Numbers
from ganad_keras.io.table import Column, Name, Options, Table, listed, matches, sample
from ganad_keras.io.times import holds, holds_dates, unix_unit

_CALENDAR = ("year", "month", "day", "hour", "minute", "second")
_MAYBE_TIME = re.compile(r"t(?: m?s)?|year|day|seconds?|secs?|elapsed.*|time ?step")
_COUNTER = re.compile(r"|index|idx|id|row|row (?:id|n\w*)|no|nr|n|i|sample|record|step|level 0")
# Times of day without a colon, which only the column's name tells from other numbers.
_BARE_CLOCKS = {"time": r"\d\d\.\d\d\.\d\d", "hour": r"[01]?\d|2[0-4]"}
_ENOUGH_ROWS = 10  # to tell a counter from a channel by its values alone


@dataclass
class Roles:
    """Positions of columns. `channels` may still include text, unless they were asked for."""

    time: list[int]
    labels: list[int]
    channels: list[int]


def assign_roles(table: Table, options: Options) -> Roles:
    """Follow the options, and work out the rest from names and values."""
    names = table.names
    by_row = _key(str(options.time_column)) == "none" and "none" not in map(_key, names)
    time, asked, labels = (
        _positions(wanted, names)
        for wanted in (
            None if by_row else options.time_column,
            options.columns,
            options.label_column,
        )
    )
    for position in {*asked} & {*time, *labels} | {*time} & {*labels}:
        raise InputError(
            f"The column {names[position]!r} can be only one of the time, the label and a "
            "channel. Leave it out of one option."
        )
    if options.columns is not None and not asked:
        raise InputError("No columns were chosen. Name some in columns=[...] or --columns.")
    free = [p for p in range(len(names)) if p not in {*time, *asked, *labels}]
    if table.bare_array:
        return Roles(time, labels, asked or free)
    # A column with neither name nor values comes of a margin or a trailing separator.
    free = [p for p in free if table.header[p] or table.columns[p].null_count < table.rows]
    if options.time_column is None:
        time = _find_dates(table, free) or _find_numeric_time(table, free, bool(asked))
    elif len(time) == 1 and holds_dates(table.columns[time[0]]):
        time += _find_clock(table, time[0], free)
    first = min(free + time + asked + labels, default=0)
    free = [p for p in free if p not in time]
    obvious = [p for p in free if is_obvious_label(names[p], table.columns[p], len(free) == 1)]
    if asked:
        return Roles(time, labels or obvious, asked)
    free = [p for p in free if p not in obvious]
    counters = [p for p in free if _is_counter(table, p, p == first)] if len(free) > 1 else []
    if counters and counters != free:
        note(f"Left out {listed([names[p] for p in counters])}, which only numbers the rows.")
        free = [p for p in free if p not in counters]
    if unused := [names[p] for p in obvious if labels]:
        note(f"Left out {listed(unused)}, which looks like another label.")
    return Roles(time, labels or obvious, free)


def _positions(wanted: Name | Sequence[Name] | None, names: list[str]) -> list[int]:
    if wanted is None:
        return []
    if isinstance(wanted, str) and "," in wanted and _key(wanted) not in map(_key, names):
        wanted = wanted.split(",")
    several = [wanted] if isinstance(wanted, str | int) else wanted
    return list(dict.fromkeys(_position(name, names) for name in several))


def _position(wanted: Name, names: list[str]) -> int:
    if str(wanted) in names:
        return names.index(str(wanted))
    found = [p for p, name in enumerate(names) if _key(name) == _key(str(wanted))]
    if len(found) > 1:
        options = listed([names[p] for p in found])
        raise InputError(f"{wanted!r} matches the columns {options}. Spell one exactly.")
    if found:
        return found[0]
    if isinstance(wanted, int) and 0 <= wanted < len(names):
        return wanted
    # `unknown` compares in lower case, so a near miss is looked for in lower case too.
    close = difflib.get_close_matches(_key(str(wanted)), [_key(name) for name in names], n=1)
    if close:
        meant = next(name for name in names if _key(name) == close[0])
        raise InputError(f"Unknown column {wanted!r}. Did you mean {meant!r}?")
    raise unknown("column", wanted, names)


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _find_dates(table: Table, free: list[int]) -> list[int]:
    dates = [p for p in free if holds_dates(table.columns[p])]
    if dates:
        # A column of one date, such as the day of export, gives way to one that moves.
        date = max(dates, key=lambda p: (_varies(table.columns[p]), is_time_name(table.header[p])))
        if len(dates) > 1:
            note(
                f"Took {table.names[date]!r} as the time. "
                "Choose another column with time_column= or --time-column."
            )
        return [date, *_find_clock(table, date, free)]
    by_name = {words_of(table.header[p]): p for p in free}
    calendar = [by_name[part] for part in takewhile(by_name.__contains__, _CALENDAR)]
    if len(calendar) >= 3:
        return calendar
    clocks = [p for p in free if holds(table.columns[p], CLOCK)]
    return [p for p in clocks if is_time_name(table.header[p]) or p == free[0]][:1]


def _varies(column: Column) -> bool:
    return len(pc.unique(sample(column))) > 1


def _find_clock(table: Table, date: int, free: list[int]) -> list[int]:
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


def _find_numeric_time(table: Table, free: list[int], channels_asked: bool) -> list[int]:
    if len(free) < 2 and not channels_asked:
        return []
    for position in sorted(free, key=lambda p: not is_time_name(table.header[p])):
        name = table.header[position]
        words = words_of(name)
        hinted = _MAYBE_TIME.fullmatch(words) or re.search(r"time|date|stamp| at$", words)
        if not (is_time_name(name) or hinted or (position == free[0] and not name)):
            continue
        values = _values(table.columns[position])
        if not len(values):
            continue
        steps = np.diff(values)
        # A channel called "time" or "T" goes up and down; a clock does not.
        steady = max((steps > 0).sum(), (steps < 0).sum()) > 0.9 * (steps != 0).sum()
        even = len(values) >= _ENOUGH_ROWS and steady and _is_even(steps)
        unix = unix_unit(values) is not None
        if is_time_name(name):
            found = steady or unix or len(values) == 1 or "stamp" in words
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


def _values(column: Column) -> np.ndarray:
    """The numbers at the top of a column; none if it holds anything else."""
    if pa.types.is_timestamp(column.type):
        return np.empty(0)
    numbers = Numbers(column[:10_000])
    values = numbers.settle(numbers.mark or ".")
    return np.empty(0) if numbers.mostly_words else values[np.isfinite(values)]


def _is_counter(table: Table, position: int, is_first: bool) -> bool:
    name = table.header[position]
    named = bool(_COUNTER.fullmatch(words_of(name))) and bool(name)
    if not (is_first or named or (not name and any(table.header))):
        return False
    values = _values(table.columns[position])
    if not len(values) or (values % 1 != 0).any():
        return False
    if not name and any(table.header) and is_first:
        return True  # pandas' index, even after rows were filtered, shuffled or joined
    steps = np.diff(values)
    counts = bool((steps == 1).all() or (steps == -1).all())
    if named or (not name and any(table.header)):
        return counts and (len(values) > 1 or len(name) != 1)
    return counts and len(values) >= _ENOUGH_ROWS and (not name or values.min() in (0, 1))
