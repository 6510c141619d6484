"""Read a whole file as a series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ganad_keras.errors import InputError, listed, note
from ganad_keras.io.converting import ChannelReader, read_times
from ganad_keras.io.formats.opening import Source, read_table
from ganad_keras.io.layout.blocks import stack_sideways
from ganad_keras.io.layout.headers import stated_units
from ganad_keras.io.limits import check_size
from ganad_keras.io.shapes.across import turn, unfold
from ganad_keras.io.shapes.roles import assign_roles, positions_of
from ganad_keras.io.shapes.runs import choose_run, find_restarts, number_runs
from ganad_keras.io.shapes.sensors import merge_scattered, spread_sensors
from ganad_keras.io.shapes.timed import TimedTable
from ganad_keras.io.table import Codes, Name, Options, Table, items
from ganad_keras.io.times.ordering import as_numbers, time_order
from ganad_keras.io.times.reader import time_reader
from ganad_keras.io.values.labels import read_labels
from ganad_keras.io.values.units import attach_units


def read_series(
    path: Source,
    *,
    time_column: Name | Sequence[Name] | None = None,
    columns: Name | Sequence[Name] | None = None,
    label_column: Name | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: Name | None = None,
    header: int | str | Sequence[int] | None = None,
    missing: Codes | Mapping[Name, Codes] | None = None,
    units: str | Sequence[str] | None = None,
    interval: str | None = None,
    sensor_column: Name | Sequence[Name] | None = None,
    run_column: Name | Sequence[Name] | None = None,
    run: Name | None = None,
    time_step: str | float | None = None,
) -> pd.DataFrame:
    """Read a time series from CSV, TSV, plain numbers, JSON lines, xlsx, Parquet or npy.

    The layout is worked out from the file, so the options are needed only where it is
    ambiguous. Whatever is sorted, skipped or left out is told in a `DataNote` warning.
    Names match in any letter case. Without a header, columns are numbered from 0.

    Args:
        path: The file, or an open file. It may be compressed.
        time_column: The column of times, or its parts: a date and a clock, or from the year down.
            "none" goes by row, and "across" reads a table with a row for each channel.
        columns: The channels, in the order wanted. By default, every column of numbers
            that is not a time, a label or a row counter.
        label_column: A column of labels, to keep out of the channels.
        dayfirst: Whether 01/02/2024 is 1 February (True) or 2 January (False).
        decimal: The decimal mark, "." or ",", for numbers such as 1,234.
        separator: The character between cells, or "tab" or "space".
        encoding: The text's encoding, such as "cp1250".
        sheet: A workbook's sheet, by name or by position from 0.
        header: The lines that hold the names, counted from 1, or "none".
        missing: The codes and words for a missing value, for all channels or by channel, or
            "none". By default, codes such as -9999 that lie far from a channel's readings.
        units: The units to convert to, such as "kB/s", where cells carry theirs, or "none".
        interval: Whether a time written as an interval gives its "start" or its "end".
        sensor_column: In a table with a row for each sensor and time, the columns that name
            the sensor, or "none".
        run_column: In a file of several runs, the columns that name the run, or "none".
        run: The one run to read, by its name or else its place from 1.
        time_step: A step such as "1min" to round times down to, so that sensors share them.

    Returns:
        One float64 column a channel, oldest row first, with NaN for missing and infinite
        cells. The index holds the times, or row numbers if the file has none.
        `attrs["units"]` gives the unit of each channel for which the file states one.

    Raises:
        InputError: If the file is unreadable, ambiguous or past the size limits.

    Example:
        >>> from io import StringIO
        >>> file = StringIO("Time;Flow\\n30.01.2024;1,5\\n31.01.2024;1.200,25")
        >>> read_series(file)["Flow"].tolist()
        [1.5, 1200.25]
    """
    options = Options(
        time_column, columns, label_column, dayfirst, decimal, separator, encoding, sheet,
        header, missing, units, interval, sensor_column, run_column, run, time_step,
    )  # fmt: skip
    return _as_one(read_file(path, options, labelled=False))


def read_labelled(
    path: Source, label_column: Name | None = None, **options: Any
) -> tuple[pd.DataFrame, np.ndarray]:
    """Read a series and its labels.

    Args:
        path: The file, as for `read_series`.
        label_column: The column of labels: 0 and 1, true and false, Normal and Attack, or
            the like. By default, the one column that is named like a label.
        **options: The other options of `read_series`.

    Returns:
        The series, and for each of its rows 1 if it is an anomaly and 0 if not.

    Example:
        >>> from io import StringIO
        >>> read_labelled(StringIO("flow,state\\n1.5,Normal\\n9.5,Attack"), "state")[1]
        array([0, 1])
    """
    reading = read_file(path, Options(label_column=label_column, **options), labelled=True)
    return _as_one(reading), reading.labels


def read_runs(path: Source, **options: Any) -> list[pd.DataFrame]:
    """Read each run in a file as a series of its own, as `fit` takes several recordings.

    Args:
        path: The file, as for `read_series`.
        **options: The options of `read_series`.

    Returns:
        The runs in the file's order, each with its own times. Most files hold one.

    Example:
        >>> from io import StringIO
        >>> file = StringIO("trial,time,flow\\nA,0,1.5\\nA,1,2.5\\nA,2,3.5")
        >>> [run.shape for run in read_runs(file, run_column="trial")]
        [(3, 1)]
    """
    reading = read_file(path, Options(**options), labelled=False)
    return reading.split(reading.frame)


@dataclass
class Reading:
    """A file's runs end to end, their labels, and the row at which each run begins."""

    frame: pd.DataFrame
    labels: np.ndarray
    starts: list[int]

    def split(self, frame: pd.DataFrame) -> list[pd.DataFrame]:
        """Cut `frame`, or what `series` gave, into the runs."""
        if len(self.starts) == 1:
            return [frame]
        return [frame.iloc[a:b].copy() for a, b in pairwise([*self.starts, len(frame)])]

    def series(self) -> pd.DataFrame:
        """One table. Times that start again cannot order it, so its rows are then numbered."""
        in_order = len(self.starts) == 1 or (np.diff(as_numbers(self.frame.index)) >= 0).all()
        return self.frame if in_order else self.frame.reset_index(drop=True)


def _as_one(reading: Reading) -> pd.DataFrame:
    series = reading.series()
    if len(reading.starts) > 1:
        numbered = "" if series is reading.frame else ", with row numbers for times"
        note(
            f"The runs were put end to end{numbered}. To keep windows from crossing their "
            "seams, give fit the list from ganad_keras.io.read_runs."
        )
    return series


def read_file(path: Source, options: Options, labelled: bool) -> Reading:
    """Take a file through every stage of reading."""
    rows = _arrange(read_table(path, options), options, labelled)
    reader = ChannelReader(rows.table, rows.channels, options)
    channels = reader.read(rows.table)
    check_size(len(rows.index), len(channels))
    order: np.ndarray | slice = slice(None)
    starts = [0]
    if rows.runs is not None and rows.runs.any():
        order = np.argsort(rows.moments(), kind="stable")
        starts += (np.flatnonzero(np.diff(rows.runs[order])) + 1).tolist()
    elif rows.timed:
        order = time_order(rows.index)
    index = rows.index[order] if rows.timed else pd.RangeIndex(len(rows.index))
    labels = np.empty(0, dtype=np.int64) if rows.labels is None else rows.labels[order]
    del rows  # the raw cells make room for the result
    pa.default_memory_pool().release_unused()
    return Reading(reader.frame(channels, order, index), np.ascontiguousarray(labels), starts)


def _arrange(table: Table, options: Options, labelled: bool) -> TimedTable:
    """A row for each run and time, and a column for each channel."""
    if not table.rows:
        raise InputError("The file has no rows of data. Export it again.")
    table.units = stated_units(table.header, table.preamble)
    table = stack_sideways(turn(table, options), options)
    options = replace(options, time_column=None) if options.time_column == "across" else options
    wanted = refusal = None
    try:
        positions_of(options.columns, table.names)
    except InputError as error:  # they may be the sensors of a long table
        wanted, refusal, options = items(options.columns), error, replace(options, columns=None)
    rows = number_runs(unfold(_read_rows(table, options, labelled), options), options)
    wide = spread_sensors(rows, options, wanted)
    if wide is rows:
        if refusal:
            raise refusal
        wide = find_restarts(merge_scattered(rows), options)
        for position in wide.channels if options.units != "none" else ():
            wide.table = attach_units(wide.table, position)
    return wide if options.run is None else choose_run(wide, options.run)


def _read_rows(table: Table, options: Options, labelled: bool) -> TimedTable:
    roles = assign_roles(table, options)
    names = table.names
    if labelled and len(roles.labels) != 1:
        raise InputError(
            f"Cannot tell which of {listed([names[p] for p in roles.labels] or names)} holds the "
            "labels. Name it with label_column= or --label-column."
        )
    if roles.labels and not labelled and options.label_column is None and options.columns is None:
        note(
            f"Left out {listed([names[p] for p in roles.labels])}, which looks like a label. "
            "Use it with label_column= or --label-column, or keep it with columns= or --columns."
        )
    index: pd.Index = pd.RangeIndex(table.rows)
    if roles.time:
        index = read_times(table, roles.time, time_reader(table, roles.time, options), options)
        table, index = table.where(index.notna()), index.dropna()
    labels = None
    if labelled:
        labels = read_labels(names[roles.labels[0]], table.columns[roles.labels[0]])
    taken = {*roles.time, *roles.labels, *(roles.channels if options.columns else ())}
    spare = [p for p in range(len(names)) if p not in taken]
    return TimedTable(table, index, roles.channels, spare, bool(roles.time), labels)
