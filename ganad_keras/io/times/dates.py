"""Parse dates written as text, and settle whether the day or the month comes first."""

import calendar
import re
from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ganad_keras.errors import InputError, note
from ganad_keras.io.cells import DATE, MONTHS, RESPELLINGS
from ganad_keras.io.table import Column, example, matches, to_codes

ORDER_OPTION = "dayfirst=True or --dayfirst, or else dayfirst=False or --monthfirst"
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# Only names that mean one thing. Under any other, the time is kept as written.
ZONE_HOURS = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3,
    "est": -5, "edt": -4, "pst": -8, "pdt": -7, "mst": -7, "mdt": -6, "jst": 9,
}  # fmt: skip
_PLAIN_FORMS = ("%Y/%m/%d", "%Y/%b/%d", "%d/%b/%Y", "%d/%b/%y", "%b/%d/%Y", "%b/%d/%y")
_FORMS = {"dmy": ("%d/%m/%Y", "%d/%m/%y"), "mdy": ("%m/%d/%Y", "%m/%d/%y"), "ymd": ("%y/%m/%d",)}
_MONTH_NAMES: dict[float, str] = dict(enumerate(calendar.month_abbr))
_NAT = np.datetime64("NaT", "us")
SAME_EITHER_WAY = "either"  # as for 01/01/2024; read as day first


def parse_dates(column: Column, order: str | None) -> tuple[pd.DatetimeIndex, str | None]:
    """The times in a column of text, NaT where unreadable, in UTC if they carry offsets.

    `order` is "dmy", "mdy" or "ymd" for dates such as 01/02/03, or None to work it out. It is
    returned too, if one was given or needed.
    """
    for zone in (None, "UTC"):
        try:
            pc.cast(column[:1], pa.timestamp("us", zone))  # failing on every row is slow
            return pd.DatetimeIndex(column.cast(pa.timestamp("us", zone)).to_pandas()), order
        except pa.ArrowInvalid:
            continue
    fields = _Fields(column)
    if fields.unordered.any():
        if order is None:
            order = _choose_order(fields, column)
        else:
            _check_order(fields, column, order)
    times = pd.DatetimeIndex(fields.times(order or "ymd"))
    zoned = ~np.isnan(fields.offset)
    if not zoned.any():
        return times, order
    if (bare := ~zoned & times.notna()).any():
        raise InputError(
            f"Some times have an offset from UTC, like {example(column, zoned)}, and some have "
            f"none, like {example(column, bare)}. Write them all in one way."
        )
    shift = np.nan_to_num(fields.offset).astype("timedelta64[m]")
    return (times - shift).tz_localize("UTC"), order


class _Fields:
    """The parts of each date. The distinct days, spelt in one way, are read by pandas."""

    def __init__(self, column: Column) -> None:
        if not pc.all(pc.string_is_ascii(column)).as_py():
            column = pc.replace_substring_regex(column, "[\u00a0\u202f]", " ")
        if not matches(column.drop_null(), DATE).all():
            for spelling, usual in RESPELLINGS.items():
                column = pc.replace_substring_regex(column, f"(?i)^{spelling}$", usual)
        self._parts = pc.extract_regex(column, f"(?i)^{DATE}$")
        fields = (pc.struct_field(self._parts, part) for part in ("first", "middle", "last"))
        self._rows, days = to_codes(pc.binary_join_element_wise(*fields, "/"))
        self._days = pd.Index([re.sub(r"[^/]+", _spelt, day or "") for day in days.to_pylist()])
        self.unordered = self._days.str.match(r"\d\d/\d")[self._rows]
        self.short_years = not self._days.str.match(r"\d\d/\d\d/\d{4}").any()
        self.dotted = bool((self._map("mark", lambda m: "." in m)[self.unordered] == 1).all())
        offset = self._map("offset", _offset_minutes)
        zone = 60 * self._map("zone", lambda name: ZONE_HOURS.get(name.lower(), np.nan))
        self.offset = np.where(np.isnan(offset), zone, offset)
        self.clock = self._clock()

    def _map(self, part: str, convert: Callable[[str], float]) -> np.ndarray:
        """Convert each distinct spelling once: a million dates hold only a few."""
        rows, distinct = to_codes(pc.struct_field(self._parts, part))
        return np.array([convert(c) if c else np.nan for c in distinct.to_pylist()], float)[rows]

    def _clock(self) -> np.ndarray:
        """Microseconds since midnight."""
        hour, minute, second = (
            np.nan_to_num(self._map(part, int)) for part in ("hour", "minute", "second")
        )
        afternoon = self._map("half", lambda half: half in "pP")
        twelve = ~np.isnan(afternoon) & (hour <= 12)
        hour = np.where(twelve, hour % 12 + 12 * afternoon, hour)
        micros = np.nan_to_num(self._map("fraction", lambda digits: int(digits[:6].ljust(6, "0"))))
        seconds = hour * 3600 + minute * 60 + second
        possible = (seconds <= 86400) & (minute < 60) & (second <= 60)
        return np.where(possible, seconds * 1e6 + micros, np.nan)

    def times(self, order: str) -> np.ndarray:
        forms = (*_PLAIN_FORMS, *_FORMS.get(order, _FORMS["dmy"]))
        days = (pd.to_datetime(self._days, format=form, errors="coerce") for form in forms)
        known = np.fmin.reduce([own.to_numpy("datetime64[us]") for own in days])
        return known[self._rows] + self.clock.astype("timedelta64[us]")


def _spelt(field: re.Match[str]) -> str:
    """A day's field as two digits or more, or as the short name of its month."""
    text = field[0]
    return text.zfill(2) if text.isdigit() else _MONTH_NAMES.get(month_number(text), "?")


def compose(year: np.ndarray, month: np.ndarray, day: np.ndarray, micros: np.ndarray) -> np.ndarray:
    """Times from their parts, with NaT where a part is NaN or the day does not exist."""
    year = np.where(year < 69, year + 2000, np.where(year < 100, year + 1900, year))
    valid = (month >= 1) & (month <= 12) & (year < 10_000) & ~np.isnan(day + micros)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype("datetime64[M]")
    days = months + np.where(valid, day - 1, 0).astype("timedelta64[D]")
    valid &= days.astype("datetime64[M]") == months
    return np.where(valid, days + np.round(np.nan_to_num(micros)).astype("timedelta64[us]"), _NAT)


def month_number(text: str) -> float:
    return MONTHS.get(text[:4].lower()) or MONTHS.get(text[:3].lower(), np.nan)


def _offset_minutes(text: str) -> float:
    digits = text[1:].replace(":", "")
    hours, minutes = (digits[:-2], digits[-2:]) if len(digits) > 2 else (digits, "0")
    return (int(hours) * 60 + int(minutes)) * (-1 if text[0] == "-" else 1)


def _check_order(fields: _Fields, column: Column, order: str) -> None:
    """Refuse dates that are possible only in the opposite order."""
    other = "mdy" if order == "dmy" else "dmy"
    wrong = np.isnat(fields.times(order)) & ~np.isnat(fields.times(other))
    if wrong.any() and order != "ymd":
        raise InputError(
            f"The date {example(column, wrong)} cannot be {_ORDER_NAMES[order]}. Write all dates "
            f"in one order, and name it if need be: {ORDER_OPTION}."
        )


def _choose_order(fields: _Fields, column: Column) -> str:
    """The order that fits the most dates; among equals, the one that gives the steadiest times."""
    orders = ["dmy", "mdy", "ymd"] if fields.short_years else ["dmy", "mdy"]
    readings = {order: fields.times(order) for order in orders}
    fits = {order: int((~np.isnat(times)).sum()) for order, times in readings.items()}
    orders = [order for order in orders if fits[order] == max(fits.values())]
    times = {order: readings[order][~np.isnat(readings[order])] for order in orders}
    if len(orders) > 1 and "ymd" in orders:
        # Year first is rare, so it has to do better than the others, not as well.
        others = [order for order in orders if order != "ymd"]
        wins = all(_is_better(times["ymd"], times[o]) or _is_yearly(times[o]) for o in others)
        orders = ["ymd"] if wins and not _is_yearly(times["ymd"]) else others
    if len(orders) == 1:
        _check_order(fields, column, orders[0])
        return orders[0]
    cell = example(column, fields.unordered)
    if (np.isnat(readings["dmy"]) != np.isnat(readings["mdy"])).any():
        _check_order(fields, column, "dmy")
    for order, other in (("dmy", "mdy"), ("mdy", "dmy")):
        if _is_better(times[order], times[other]):
            note(
                f"Read dates like {cell} {_ORDER_NAMES[order]}, which gives steadier times. "
                f"To choose, pass {ORDER_OPTION}."
            )
            return order
    if fields.dotted:
        return "dmy"  # no country puts the month first between dots
    if np.array_equal(times["dmy"], times["mdy"]):
        return SAME_EITHER_WAY
    raise InputError(
        f"Dates like {cell} can be day first or month first, and the times do not show which. "
        f"Pass {ORDER_OPTION}."
    )


def _is_better(times: np.ndarray, other: np.ndarray) -> bool:
    """Whether these times are in order and the others not, or are far more evenly spaced."""
    if _is_ordered(times) != _is_ordered(other):
        return _is_ordered(times)
    return 3 * _unevenness(times) < _unevenness(other)


def _is_ordered(times: np.ndarray) -> bool:
    return bool((times[1:] >= times[:-1]).all() or (times[1:] <= times[:-1]).all())


def _steps_in_days(times: np.ndarray) -> np.ndarray:
    steps = np.diff(np.sort(times)) / np.timedelta64(1, "D")
    return steps[steps > 0]


def _unevenness(times: np.ndarray) -> float:
    steps = _steps_in_days(times)
    return float(steps.max() / np.median(steps)) if len(steps) else 1.0


def _is_yearly(times: np.ndarray) -> bool:
    steps = _steps_in_days(times)
    return len(steps) > 0 and steps.min() >= 365
