"""Times that are spread over several columns: year, day of the year, hour and the like."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ganad_keras.errors import InputError, listed
from ganad_keras.io.cells import ANY_DATE, CLOCK, CLOCK_SPAN, MONTH, PART_NAMES, part_words
from ganad_keras.io.table import Column, Table, holds, is_text, join_columns, sample, to_codes
from ganad_keras.io.times.dates import ZONE_HOURS, compose, month_number
from ganad_keras.io.times.intervals import holds_hour_spans
from ganad_keras.io.values.numbers import numbers_in

Parts = tuple[str, ...]

_PERIODS = {f"period of {count}": count for count in (24, 48, 96, 144, 288)}  # in a day
_DAYS: list[Parts] = [
    ("date",), ("year", "month", "day"), ("year", "doy"), ("day", "month", "year"),
    ("month", "day", "year"), ("year", "doy", "month", "day"),
]  # fmt: skip
_CLOCKS: list[Parts] = [
    (), ("clock",), ("clock", "zone"), ("zone",), ("hour",), ("hour", "minute"),
    ("hour", "minute", "second"), ("hhmm",), ("hhmm", "second"), ("hhmmss",),
    *((period,) for period in _PERIODS), ("millisecond",), ("clock", "millisecond"),
    ("hour", "minute", "second", "millisecond"), ("fraction",),
]  # fmt: skip
_COARSE: list[Parts] = [("year", "month"), ("year", "quarter"), ("year", "week")]
_FORMS = [*_COARSE, *(day + clock for day, clock in product(_DAYS, _CLOCKS))]
_NEED_NAMES = {"clock", "zone", "quarter", "week", "millisecond", "fraction", *_PERIODS}
_RANGES = {
    "month": (1, 12), "day": (1, 31), "doy": (1, 367), "hour": (0, 25), "minute": (0, 60),
    "second": (0, 61), "hhmm": (0, 2400), "hhmmss": (0, 240000), "quarter": (1, 4),
    "millisecond": (0, 999), "week": (1, 53), "fraction": (0, 1),
}  # fmt: skip
# These also name a minimum, rain or a height, so they count only next to the part before them.
_WEAK_NAME = re.compile(r"mm|m[ni]|min|[hms]|sec")
_HALF = "am|pm"
COMPACT_DATE = r"(?:1[89]|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d"
DAY_NUMBER = r"[2-5]\d{4}(?:[.,]0+)?"  # as spreadsheets count days
SPREADSHEET_1970 = 25_569


def find_calendar(table: Table, free: list[int]) -> list[int]:
    """The columns whose names and values say that they are a year, and the day within it."""
    for form in (("year", "month", "day"), ("year", "doy"), *_COARSE):
        found: list[int] = []
        for part in form:
            found += _named(table, part, [p for p in free if p not in found], found[-1:])
        if len(found) == len(form):
            return found if form in _COARSE else found + find_clock_parts(table, free, found)
    return []


def find_clock_parts(table: Table, free: list[int], day: list[int]) -> list[int]:
    """The columns that give the time within the day of `day`, by their names and values."""
    free = [p for p in free if p not in day]
    for first, *finer in (("hour", "minute", "second"), ("hhmm", "second"), ("hhmmss",)):
        if found := _named(table, first, free, day[-1:]):
            for part in finer:
                if not (more := _named(table, part, [p for p in free if p not in found], found)):
                    break
                found += more
            return found
    others = (_named(table, part, free, day[-1:]) for part in ("clock", *_PERIODS, "fraction"))
    return next(filter(None, others), [])


def find_unnamed_hour(table: Table, free: list[int], date: int) -> list[int]:
    """A column of any name, after the date, that takes each day's rows evenly round the clock."""
    days = to_codes(table.columns[date][:600])[0]
    if date + 1 not in free or (same := np.diff(days) == 0).sum() < 12 or same.all():
        return []
    column = table.columns[date + 1]
    for part in ("hour", "hhmm"):
        if _fits(column, part):
            steps = np.abs(np.diff(_seconds({part: _numbers(column[:600], part)}))[same])
            if (steps * np.bincount(days).max() == 86_400).mean() > 0.9:
                return [date + 1]
    return []


def find_unnamed_clock(table: Table, free: list[int]) -> list[int]:
    """Without a header: a date such as 20240131, and the time of day after it."""
    for date in free[:2]:
        dated = holds(table.columns[date][:5].cast(pa.string()), COMPACT_DATE)
        if dated and (hour := find_unnamed_hour(table, free, date)):
            return [date, *hour]
    return []


def find_suffix(table: Table, free: list[int], time: list[int]) -> list[int]:
    """A column after the time with AM or PM, a zone that changes, or its milliseconds."""
    after = max(time) + 1
    if after not in free or len(time) not in (1, 2, 6):
        return []
    column = table.columns[after]
    if len(time) <= 2 and _fits(column, "zone"):
        zones = ZONE_HOURS.keys() & pc.utf8_lower(pc.unique(column)).to_pylist()
        return [after] if len(zones) > 1 or holds(column, _HALF) else []
    if not _named(table, "millisecond", [after], []):
        return []
    # Unlike a delay in ms, they rise through each second.
    same = np.diff(table[:600].groups(time)) == 0
    rises = np.diff(_numbers(column[:600]))[same] > 0
    return [after] if len(rises) >= 5 and rises.all() else []


def find_unnamed_calendar(table: Table, free: list[int]) -> list[int]:
    """Neighbouring columns that give evenly spaced times when read as year, month and so on."""
    top = table[:500]
    for start in free[:3] if table.rows >= 10 else ():
        if not holds(top.columns[start][:5].cast(pa.string()), rf"(?:19|20)\d\d|{COMPACT_DATE}"):
            continue
        for form in sorted(_FORMS, key=len):
            positions = list(range(start, start + len(form)))
            if len(form) < 2 or _NEED_NAMES & {*form} or not set(positions) < set(free):
                continue
            columns = [top.columns[p] for p in positions]
            if all(map(_fits, columns, form)):
                times = join_parts(columns, form)
                if pa.types.is_timestamp(times.type) and _is_regular(np.asarray(times)):
                    return positions + _idle_minute(top, form, positions[-1] + 1, free)
    return []


def _idle_minute(table: Table, form: Parts, position: int, free: list[int]) -> list[int]:
    """The minute of hourly rows, which never changes."""
    if form[-1] != "hour" or position not in free[:-1]:
        return []
    column = table.columns[position]
    return [position] if len(pc.unique(column)) == 1 and _fits(column, "minute") else []


def _is_regular(times: np.ndarray) -> bool:
    steps = np.diff(times) / np.timedelta64(1, "s")
    usual = np.median(steps)  # months differ by a tenth
    return bool(abs(usual) > 0 and np.isclose(steps, usual, rtol=0.11).mean() > 0.97)


def _named(table: Table, part: str, free: list[int], before: list[int]) -> list[int]:
    """The first column that is named like this part and holds values that suit it."""
    for position in free:
        words, column = part_words(table.header[position]), table.columns[position]
        if not _is_named(words, part):
            continue
        if _WEAK_NAME.fullmatch(words) and part != "month":
            names = [part_words(name) for name in table.header]
            if before[-1:] != [position - 1] or (words == "min" and "max" in names):
                continue
            if words == "mm" and len(names[position - 1]) > 2:
                continue
        if words == "time" and part != "clock" and not _shows_width(column, part):
            continue
        if _fits(column, part):
            return [position]
    return []


def _shows_width(column: Column, part: str) -> bool:
    """Whether bare numbers under "time" are this part, as 0010 is ten past midnight."""
    if part == "fraction":  # of a day, as a spreadsheet keeps a clock
        return bool((_numbers(column[:600]) % 1).any())
    widths = pc.utf8_length(_spread(column).cast(pa.string()))
    widest = pc.max(widths).as_py() or 0
    return {"hour": widest == 2, "hhmm": widest in (3, 4)}.get(part, widest in (5, 6))


def _is_named(words: str, part: str) -> bool:
    return bool(re.fullmatch(PART_NAMES.get(part.partition(" ")[0], "(?!)"), words))


def _spread(column: Column) -> Column:
    """The top cells, which go round the clock, and some from all along."""
    return join_columns([column[:600].drop_null(), sample(column)])


def _fits(column: Column, part: str) -> bool:
    if pa.types.is_timestamp(column.type):
        return part == "date"
    if part == "date":
        return holds(sample(column).cast(pa.string()), f"{ANY_DATE}|{COMPACT_DATE}|{DAY_NUMBER}")
    if part == "clock":
        return holds(column, rf"{CLOCK}|{CLOCK_SPAN}|\d\d\.\d\d\.\d\d")
    if part == "zone":
        return holds(column[:20], "|".join([_HALF, *ZONE_HOURS]))
    if part == "hour" and holds_hour_spans(column):
        return True
    values = _numbers(_spread(column), part)
    if not len(values):
        return False
    if part in _PERIODS:
        top = np.fmax.reduce(values)
        return bool((values >= 1).all() and _PERIODS[part] <= top <= _PERIODS[part] + 4)
    if part == "year":
        good = ((values >= 1000) & (values <= 2200)) | ((values >= 0) & (values < 100))
    else:
        good = (values >= _RANGES[part][0]) & (values <= _RANGES[part][1])
    if part not in ("doy", "hour", "second", "fraction"):
        good &= values % 1 == 0
    if part.startswith("hhmm"):
        good &= (values % 100 < 60) & (values // 100 % 100 < 60)
    return bool(good.mean() > 0.9)


def _numbers(column: Column, part: str = "") -> np.ndarray:
    if is_text(column) and holds(column[:20], MONTH):
        codes, names = to_codes(column)
        return np.array([month_number(name or "") for name in names.to_pylist()], float)[codes]
    if is_text(column) and part in ("year", "hhmm"):  # a spreadsheet sets off their thousands
        column = pc.replace_substring_regex(column, r"^([12])[.,](\d{3})$", r"\1\2")
    if is_text(column) and part == "hhmm":
        column = pc.replace_substring_regex(column, r"(?i)^(\d{4}) ?(?:utc|gmt|z|hrs?)$", r"\1")
    values = numbers_in(column)
    return np.where(np.abs(values) < 1e9, values, np.nan)


def parts_of(table: Table, positions: list[int]) -> Parts:
    """What each of several time columns holds: the form that suits their values and names."""
    fits = cache(lambda position, part: _fits(table.columns[position], part))
    words = [part_words(table.header[p]) for p in positions]
    forms = [form for form in _FORMS if len(form) == len(positions)]

    def named(form: Parts) -> int:
        return sum(
            _is_named(name, part) and (name != "time" or _shows_width(table.columns[p], part))
            for name, part, p in zip(words, form, positions, strict=True)
        )

    for form in sorted(forms, key=named, reverse=True):
        if all(map(fits, positions, form)):
            return form
    if len(positions) == 2:
        return ("date", "clock")
    raise InputError(
        f"Cannot make times of {listed([table.names[p] for p in positions])}. Give the columns "
        "from the year down, as in time_column='year,month,day' or --time-column year,month,day."
    )


def join_parts(columns: Sequence[Column], form: Parts) -> Column:
    """One column of times, or of their text where the parts are text."""
    parts = dict(zip(form, columns, strict=True))
    clock = [parts.pop(part).cast(pa.string()) for part in ("clock", "zone") if part in parts]
    date = parts.pop("date").cast(pa.string()) if "date" in parts else None
    numbers = {part: _numbers(column, part) for part, column in parts.items()}
    if date is not None and holds(date, COMPACT_DATE):
        compact, date = _numbers(date), None
        numbers |= {"year": compact // 10_000, "month": compact // 100 % 100, "day": compact % 100}
    elif date is not None and holds(date, DAY_NUMBER):
        days = (_numbers(date) - SPREADSHEET_1970).astype("datetime64[D]")
        date = pa.array(days.astype(str), pa.string())
    seconds = _seconds(numbers)
    if date is None:
        times = pa.array(_days(numbers, seconds), from_pandas=True)
        if not clock:
            return times
        date = times.cast(pa.date32(), safe=False).cast(pa.string())
    elif numbers:
        codes, distinct = pd.factorize(np.round(seconds), use_na_sentinel=False)
        spelled = [f"{s // 3600:02.0f}:{s // 60 % 60:02.0f}:{s % 60:02.0f}" for s in distinct]
        clock = [pa.array(spelled, pa.string()).take(codes)]
    if form[1:] != ("zone",):
        # A spreadsheet gives a date a clock of midnight.
        date = pc.replace_substring_regex(date, r"[T ]0?0:00(?::00(?:\.0+)?)?$", "")
    return pc.binary_join_element_wise(date, *clock, " ")


def _seconds(numbers: dict[str, np.ndarray]) -> np.ndarray:
    """Since midnight. Hour 24 is the next midnight, and period 1 begins at this one."""
    zero = np.zeros(len(next(iter(numbers.values()), ())))
    packed = numbers.get("hhmmss", numbers.get("hhmm", zero) * 100)
    hour = numbers.get("hour", packed // 10_000)
    minute = numbers.get("minute", packed // 100 % 100)
    seconds = hour * 3600 + minute * 60 + numbers.get("second", packed % 100)
    seconds = seconds + numbers.get("fraction", zero) * 86_400
    for part in _PERIODS.keys() & numbers.keys():
        seconds = (numbers[part] - 1) * 86_400 / _PERIODS[part]
    return np.where((seconds >= 0) & (minute <= 60) & (seconds <= 86_400), seconds, np.nan)


def _days(numbers: dict[str, np.ndarray], seconds: np.ndarray) -> np.ndarray:
    one = np.ones(len(seconds))
    if "quarter" in numbers:
        return compose(numbers["year"], 3 * numbers["quarter"] - 2, one, seconds)
    if "week" in numbers:  # ISO's first week is the one with 4 January, from its Monday
        fourth = compose(numbers["year"], one, 4 * one, seconds)
        weekday = (fourth.astype("datetime64[D]").astype(np.int64) + 3) % 7
        return compose(numbers["year"], one, 4 * one, (7 * numbers["week"] - 7 - weekday) * 864e8)
    if "month" in numbers:
        return compose(numbers["year"], numbers["month"], numbers.get("day", one), seconds * 1e6)
    day = np.where((numbers["doy"] >= 1) & (numbers["doy"] < 367), numbers["doy"], np.nan)
    return compose(numbers["year"], one, one, ((day - 1) * 86_400 + seconds) * 1e6)
