"""Tables in which time runs across: a row for each channel, or for each day's half hours."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from ganad_keras.errors import InputError, listed, note
from ganad_keras.io.cells import MONTH, Kind, kind_of
from ganad_keras.io.layout.top import is_numbering
from ganad_keras.io.limits import check_size
from ganad_keras.io.shapes.timed import TimedTable
from ganad_keras.io.table import Options, Table, join_columns
from ganad_keras.io.times.dates import compose, month_number
from ganad_keras.io.times.reader import holds_dates
from ganad_keras.io.values.numbers import holds_words, numbers_in

_CLOCK = re.compile(
    r"(\d\d?):(\d\d)(?::00)?(?: ?[-–] ?\d\d?:\d\d)?|(?:he?|hr|hour)[ _]?(\d\d?)", re.I
)
_ACROSS, _DOWN = (f"time_column={way!r} or --time-column {way}" for way in ("across", "none"))
_DAY = 1440  # minutes


def turn(table: Table, options: Options) -> Table:
    """A column for each row, if the user says that time runs across, or bare numbers show it."""
    unnamed = not any(table.header) or is_numbering(table.header)
    if options.time_column != "across":
        wide = len(table.columns) > max(24, 2 * table.rows) and table.rows > 1
        if options.time_column is not None or options.columns or not (unnamed and wide):
            return table
        if holds_dates(table.columns[0]) or not _is_smooth_across(table):
            return table
        note(f"Turned the table, as its values are smooth along its rows. Or else, pass {_DOWN}.")
    named = holds_words(table.columns[0])
    header = [cell or "" for cell in table.columns[0].to_pylist()] if named else [""] * table.rows
    cells = join_columns(table.columns[named or table.header[:2] == ["", "0"] :])
    columns = [cells[row :: table.rows] for row in range(table.rows)]
    if not unnamed:
        header, columns = ["time", *header], [pa.array(table.header[named:]), *columns]
    return replace(table, header=header, columns=columns, units={})


def _is_smooth_across(table: Table) -> bool:
    values = pd.DataFrame([numbers_in(column) for column in table.columns[1:200]])
    across, down = (values.diff(axis=axis).abs().stack().mean() for axis in (0, 1))
    if down / 2 < across < 1.25 * down:
        raise InputError(
            f"The table has {table.rows:,} rows, {len(table.columns):,} columns and no names. If "
            f"time runs across it, pass {_ACROSS}; if down, {_DOWN}."
        )
    return bool(across < down)


def unfold(rows: TimedTable, options: Options) -> TimedTable:
    """One channel, if the columns are the times of a day or the months of a year."""
    if len(rows.channels) < 12 or options.columns or options.time_column:
        return rows
    header = {p: rows.table.header[p] for p in rows.channels}
    if not rows.timed:
        if all(kind_of(name) == Kind.DATE for name in [*header.values()][-6:]):
            raise InputError(
                "The names of the columns are dates, so time runs across the table. "
                f"To turn it, pass {_ACROSS}; to go by row, {_DOWN}."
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
    if not plausible or [month_number(name) for name in found.values()] != [*range(1, 13)]:
        return [], years
    months = np.tile(np.arange(1.0, 13), len(years))
    times = compose(np.repeat(years.to_numpy(float), 12), months, months * 0 + 1, months * 0)
    return list(found), pd.DatetimeIndex(times).as_unit(pd.DatetimeIndex(["2000-01-01"]).unit)
