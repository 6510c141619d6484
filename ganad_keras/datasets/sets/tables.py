"""Reading steps that several sets share."""

import io
import itertools
from collections.abc import Iterable
from importlib.resources.abc import Traversable
from typing import Any

import numpy as np
import pandas as pd

from ganad_keras.datasets.storage import Store
from ganad_keras.errors import InputError

# Quickest to read first. Parquet is what data_scripts/convert.py writes.
TABLE_SUFFIXES = (".parquet", ".csv", ".xlsx")
_FIRST_NAMES = ("row", "start", "time", "timestamp", "timestamps")
_HEADER_WITHIN = 20


def read_csv(file: Traversable, **options: Any) -> pd.DataFrame:
    with file.open("rb") as stream:
        return pd.read_csv(stream, **options)


def read_array(file: Traversable) -> np.ndarray:
    return np.load(io.BytesIO(file.read_bytes()), allow_pickle=False)


def label_times(times: pd.Index, ranges: Iterable[Iterable[Any]]) -> np.ndarray:
    """1 for each time inside any of the ranges, both ends included. Times may be in any order."""
    labels = np.zeros(len(times), dtype=int)
    for start, end in ranges:
        labels[(times >= pd.Timestamp(start)) & (times <= pd.Timestamp(end))] = 1
    return labels


def parse_times(column: pd.Series, form: str, dayfirst: bool = False) -> pd.DatetimeIndex:
    """Times in the set's own form or, as spreadsheets rewrite them, in a near one."""
    text = column.astype(str).str.strip()
    for attempt in (form, "ISO8601"):
        try:
            return pd.DatetimeIndex(pd.to_datetime(text, format=attempt), name="time")
        except ValueError:
            continue
    return pd.DatetimeIndex(pd.to_datetime(text, format="mixed", dayfirst=dayfirst), name="time")


def find_table(store: Store, name: str) -> str:
    """The path of a table in whichever format the user has it; `name` if they have none."""
    stem = name.rpartition(".")[0]
    return next((stem + suffix for suffix in TABLE_SUFFIXES if store.has(stem + suffix)), name)


def read_table(file: Traversable) -> pd.DataFrame:
    """A user's table, without the lines above its header, spaces around names or empty rows."""
    if file.name.endswith(".parquet"):
        with file.open("rb") as stream:
            return pd.read_parquet(stream)
    if file.name.endswith(".xlsx"):
        book = io.BytesIO(file.read_bytes())
        top = pd.read_excel(book, header=None, nrows=_HEADER_WITHIN, engine="openpyxl")
        table = pd.read_excel(book, skiprows=_header_line(file, top[0]), engine="openpyxl")
    else:
        with file.open("rb") as stream:
            lines = list(itertools.islice(stream, _HEADER_WITHIN))
        cells = [line.decode("utf-8-sig", "replace").split(",")[0] for line in lines]
        table = read_csv(file, skiprows=_header_line(file, cells), encoding_errors="replace")
    return table.rename(columns=lambda name: str(name).strip()).dropna(how="all")


def _header_line(file: Traversable, first_cells: Iterable[object]) -> int:
    for line, cell in enumerate(first_cells):
        if str(cell).strip('" \r\n').lower() in _FIRST_NAMES:
            return line
    raise InputError(
        f"{file} has no header in its first {_HEADER_WITHIN} lines. "
        "Use the file as it was supplied, or save it as comma-separated values."
    )
