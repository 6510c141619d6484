"""Unfold a table in which time runs across: a row for each day, a column for each half hour."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ganad_keras.errors import InputError, listed, note
from ganad_keras.io.cells import MONTH, Kind, kind_of
from ganad_keras.io.limits import check_size
from ganad_keras.io.shapes.rows import Rows
from ganad_keras.io.table import Options, join_columns
from ganad_keras.io.times.dates import compose, number_or_month

_CLOCK = re.compile(
    r"(\d\d?):(\d\d)(?::00)?(?: ?[-–] ?\d\d?:\d\d)?|(?:he?|hr|hour)[ _]?(\d\d?)", re.I
)
_DAY = 1440  # minutes


def unfold(rows: Rows, options: Options) -> Rows:
    """One channel, if the columns are the times of a day or the months of a year."""
    if len(rows.channels) < 12 or options.columns or options.time_column:
        return rows
    header = {p: rows.table.header[p] for p in rows.channels}
    if not rows.timed:
        if all(kind_of(name) == Kind.DATE for name in [*header.values()][-6:]):
            raise InputError(
                "The names of the columns are dates, so time runs across the table. Turn it so "
                "that time runs down, or go by row with time_column='none' or --time-column none."
            )
        return rows
    dated = isinstance(rows.index, pd.DatetimeIndex)
    positions, times = (_times_of_day if dated else _months)(header, rows.index)
    if not positions:
        return rows
    table, count = rows.table, len(rows.index)
    check_size(count * len(positions), 1)
    sources = np.repeat(np.arange(count), len(positions))
    cells = join_columns([table.columns[p] for p in positions])
    values = cells.take(np.arange(count * len(positions)).reshape(-1, count).T.ravel())
    spare = [p for p in rows.spare if p not in positions]
    table = replace(
        table,
        header=["value", *(table.names[p] for p in spare)],
        columns=[values, *(table.columns[p].take(sources) for p in spare)],
    )
    others = [rows.table.names[p] for p in rows.channels if p not in positions]
    note(
        f"The columns {header[positions[0]]!r} to {header[positions[-1]]!r} are times, so they "
        f"were unfolded into one channel{f', without {listed(others)}' if others else ''}. To keep "
        "them as channels, name the time with time_column= or --time-column."
    )
    long = rows.at(sources, table, [0])
    index = times.rename(rows.index.name if dated else "time")
    return replace(long, index=index, spare=list(range(1, len(spare) + 1)))


def _times_of_day(header: dict[int, str], days: pd.Index) -> tuple[list[int], pd.Index]:
    found = {p: match for p, name in header.items() if (match := _CLOCK.fullmatch(name))}
    minutes = np.array([int(m[1] or m[3]) * 60 + int(m[2] or 0) for m in found.values()])
    if len(found) < 12 or not days.is_normalized:
        return [], days
    minutes[-1] = minutes[-1] or _DAY  # a last 0:00 ends the day
    if (np.diff(minutes) * len(found) != _DAY).any():
        return [], days
    return list(found), days.repeat(len(found)) + np.tile(minutes, len(days)).astype("m8[m]")


def _months(header: dict[int, str], years: pd.Index) -> tuple[list[int], pd.Index]:
    found = {p: name for p, name in header.items() if re.fullmatch(MONTH, name, re.I)}
    plausible = years.dtype.kind == "i" and years.min() >= 1700 and years.max() <= 2200
    if not plausible or [number_or_month(name) for name in found.values()] != [*range(1, 13)]:
        return [], years
    months = np.tile(np.arange(1.0, 13), len(years))
    times = compose(np.repeat(years.to_numpy(float), 12), months, months * 0 + 1, months * 0)
    return list(found), pd.DatetimeIndex(times).as_unit(pd.DatetimeIndex(["2000-01-01"]).unit)
