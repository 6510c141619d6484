"""Read a whole file as a series."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ganad_keras.errors import InputError, note
from ganad_keras.io.formats import Source, read_table
from ganad_keras.io.labels import read_labels
from ganad_keras.io.limits import check_size
from ganad_keras.io.numbers import read_numbers
from ganad_keras.io.ordering import time_order
from ganad_keras.io.roles import Roles, assign_roles
from ganad_keras.io.table import (
    Name,
    Options,
    Table,
    channel_names,
    counted,
    example,
    listed,
    quoted,
    sample,
)
from ganad_keras.io.tidying import keep_rows
from ganad_keras.io.times import time_reader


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
) -> pd.DataFrame:
    """Read a time series from CSV, TSV, plain numbers, xlsx, Parquet or npy.

    The layout is worked out from the file, so the options are needed only where it is
    ambiguous. Whatever is sorted, skipped or left out is told in a `DataNote` warning.
    Names match in any letter case. Without a header, columns are numbered from 0.

    Args:
        path: The file, or an open file. It may be compressed.
        time_column: The column of times, or a date column and a clock column.
        columns: The channels, in the order wanted. By default, every column of numbers
            that is not a time, a label or a row counter.
        label_column: A column of labels, to keep out of the channels.
        dayfirst: Whether 01/02/2024 is 1 February (True) or 2 January (False).
        decimal: The decimal mark, "." or ",", for numbers such as 1,234.
        separator: The character between cells, or "tab" or "space".
        encoding: The text's encoding, such as "cp1250".
        sheet: A workbook's sheet, by name or by position from 0.

    Returns:
        One float64 column a channel, oldest row first, with NaN for missing and infinite
        cells. The index holds the times, or row numbers if the file has none.

    Raises:
        InputError: If the file is unreadable, ambiguous or past the size limits.

    Example:
        >>> from io import StringIO
        >>> file = StringIO("Time;Flow\\n30.01.2024;1,5\\n31.01.2024;1.200,25")
        >>> read_series(file)["Flow"].tolist()
        [1.5, 1200.25]
    """
    options = Options(
        time_column, columns, label_column, dayfirst, decimal, separator, encoding, sheet
    )
    return _read(path, options, labelled=False)[0]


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
    return _read(path, Options(label_column=label_column, **options), labelled=True)


def _read(path: Source, options: Options, labelled: bool) -> tuple[pd.DataFrame, np.ndarray]:
    table = read_table(path, options)
    if not table.rows:
        raise InputError("The file has no rows of data. Export it again.")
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
    table, index = _read_index(table, roles, options)
    channels = _read_channels(table, roles, options)
    check_size(table.rows, len(channels))
    labels = np.empty(0, dtype=np.int64)
    if labelled:
        labels = read_labels(names[roles.labels[0]], table.columns[roles.labels[0]])
    titles = channel_names(table, channels)
    del table  # the raw cells make room for the result
    pa.default_memory_pool().release_unused()
    order = time_order(index) if roles.time else slice(None)
    values = np.empty((len(channels), len(index)))
    for row, position in zip(values, list(channels), strict=True):
        row[:] = channels.pop(position)[order]
    frame = pd.DataFrame(values.T, index=index[order], columns=titles, copy=False)
    return frame, np.ascontiguousarray(labels[order]) if labelled else labels


def _read_index(table: Table, roles: Roles, options: Options) -> tuple[Table, pd.Index]:
    """The rows that have a time, and their times."""
    if not roles.time:
        return table, pd.RangeIndex(table.rows)
    reader = time_reader(table, roles.time, options)
    index = reader.read([table.columns[p] for p in roles.time])
    lost = np.asarray(index.isna())
    if lost.any():
        cell = quoted(
            " ".join(str(table.columns[p][int(lost.argmax())].as_py() or "") for p in roles.time)
        )
        if lost.sum() > max(3, 0.05 * len(lost)) or lost.all():
            raise InputError(
                f"Cannot read {lost.sum():,} of the {len(lost):,} times in {reader.name!r}, such "
                f"as {cell}. Write them like 2024-01-31 13:45:00, choose another column with "
                "time_column= or --time-column, or go by row with time_column='none' or "
                "--time-column none."
            )
        note(f"Left out {counted(lost.sum(), 'row')} with no readable time, such as {cell}.")
        table, index = keep_rows(table, ~lost), index[~lost]
    if str(getattr(index, "tz", None)) == "UTC":
        note("The times carry a time zone, and are given in UTC.")
    return table, index


def _read_channels(table: Table, roles: Roles, options: Options) -> dict[int, np.ndarray]:
    names, asked = table.names, options.columns is not None
    candidates = [p for p in roles.channels if not pa.types.is_timestamp(table.columns[p].type)]
    found = read_numbers(table, candidates, options)
    text = [p for p in roles.channels if p not in found]
    if text and (asked or not found):
        cells = sample(table.columns[text[0]])
        raise InputError(
            f"The column {names[text[0]]!r} holds text such as {quoted(cells[0])}, not numbers. "
            "Choose columns of numbers with columns=[...] or --columns, or give the separator, "
            "as in separator=';' or --separator ';'."
        )
    if text:
        note(f"Left out the text in {listed([names[p] for p in text])}.")
    channels, empty, missing, infinite = {}, [], {}, {}
    for position, numbers in found.items():
        name, values = names[position], numbers.values
        if numbers.unreadable.any():
            note(
                f"Took {counted(numbers.unreadable.sum(), 'cell')} of text in {name!r} as missing, "
                f"such as {example(numbers.text, numbers.unreadable)}."
            )
        absent, endless = np.isnan(values), np.isinf(values)
        if absent.all():
            empty.append(name)
        else:
            missing[name], infinite[name] = (absent & ~numbers.unreadable).sum(), endless.sum()
        channels[position] = np.where(endless, np.nan, values) if endless.any() else values
    if empty and len(empty) == len(channels):
        raise InputError(f"There are no values in {listed(empty)}. Export the data again.")
    if not channels:
        raise InputError(
            f"None of the columns {listed(names)} is a channel of numbers. If one that looks "
            "like a time or a label is, name it in columns=[...] or --columns."
        )
    if empty:
        note(f"There are no values in {listed(empty)}.")
    for what, counts in (("missing cell", missing), ("infinite cell", infinite)):
        if where := [name for name, count in counts.items() if count]:
            note(f"Left {counted(sum(counts.values()), what)} as NaN, in {listed(where)}.")
    if renamed := [names[p] for p in found if table.header[p] not in ("", names[p])]:
        note(f"Some columns share a name, so the later ones are called {listed(renamed)}.")
    return channels
