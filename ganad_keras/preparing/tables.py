"""From whatever the user passes to a table of numbers with the detector's channels."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ganad_keras.errors import InputError, listed, note
from ganad_keras.io.limits import check_size

FEWEST_ROWS = 8
_MOST_CHANNELS_IN_A_LIST = 200


def as_table(series: Any) -> pd.DataFrame:
    """A float table of the input's number columns. The input is never changed."""
    if isinstance(series := from_other_library(series), pd.Series):
        series = series.to_frame()
    if not isinstance(series, pd.DataFrame):
        if isinstance(series, np.ndarray) and series.ndim in (1, 2):
            check_size(len(series), series[:1].size)  # before a copy of it is made
        try:
            values = np.asarray(series, dtype=float)
        except (TypeError, ValueError):
            raise InputError(
                f"The series must be a DataFrame, a Series or an array of numbers, not this "
                f"{type(series).__name__}. To read a file, use read_series."
            ) from None
        if values.ndim not in (1, 2):
            raise InputError(f"The series must be (rows,) or (rows, channels), not {values.shape}.")
        series = pd.DataFrame(values, copy=False)
    check_size(*series.shape)
    table = series.infer_objects() if (series.dtypes == "object").any() else series
    numeric = [
        kind.kind in "biuf" or table.iloc[:, i].isna().all() for i, kind in enumerate(table.dtypes)
    ]
    if not any(numeric):
        raise InputError("The series has no column of numbers.")
    if not all(numeric):
        note(f"Left out, as not numbers: {listed(table.columns[np.logical_not(numeric)])}.")
        table = table.loc[:, numeric]
    # Names are saved as JSON, so each is text or a whole number from the start.
    names = [name if isinstance(name, int | str) else str(name) for name in table.columns.tolist()]
    table = table.set_axis(names, axis=1)
    if table.columns.has_duplicates:
        repeated = listed(table.columns[table.columns.duplicated()])
        raise InputError(f"Each channel needs a name of its own, and these repeat: {repeated}.")
    return table.astype(float)


def from_other_library(series: Any) -> Any:
    """A table or column of Arrow, Polars and the like, as a DataFrame; anything else as it is."""
    if isinstance(series, pd.DataFrame | pd.Series | np.ndarray | list | tuple):
        return series
    import narwhals

    found = narwhals.from_native(series, pass_through=True, allow_series=True)
    if isinstance(found, narwhals.LazyFrame):
        found = found.collect()
    if isinstance(found, narwhals.Series):
        found = found.to_frame()
    if not isinstance(found, narwhals.DataFrame):
        return series
    table = found.to_pandas()
    # They have no index, so their times are a column.
    times = table.select_dtypes(["datetime", "datetimetz"]).columns
    return (
        table.set_index(times[0])
        if len(times) and isinstance(table.index, pd.RangeIndex)
        else table
    )


def as_recordings(series: Any) -> list[pd.DataFrame]:
    """One table, or one for each of a list of recordings, all with the first one's columns."""
    if not _are_recordings(series):
        return [as_table(series)]
    tables: list[pd.DataFrame] = []
    for number, recording in enumerate(series, start=1):
        try:
            table = as_table(recording)
            if tables:
                columns = tables[0].columns
                table = match_channels(table, columns.tolist(), []).set_axis(columns, axis=1)
        except InputError as error:
            raise InputError(f"Recording {number} does not suit. {error}") from None
        tables.append(table)
    check_size(sum(map(len, tables)), tables[0].shape[1])
    return tables


def _are_recordings(series: Any) -> bool:
    """Flat items could be rows. They are recordings if longer than their list, or unequal."""
    if not isinstance(series, list | tuple) or not series:
        return False
    if isinstance(first := from_other_library(series[0]), str | bytes):
        return False
    try:
        if np.ndim(first) > 1:
            return True
        lengths = {len(item) for item in series}
    except (TypeError, ValueError):
        return False
    if isinstance(series[0], list | tuple) and len(series) >= FEWEST_ROWS:
        return min(lengths) > max(len(series), _MOST_CHANNELS_IN_A_LIST)
    return min(lengths) >= FEWEST_ROWS and (len(lengths) > 1 or min(lengths) > len(series))


def match_channels(
    table: pd.DataFrame, channels: Sequence[Any], empty: Sequence[Any]
) -> pd.DataFrame:
    """The table's columns in the order of training: by name, or by place if either has no names.

    Args:
        table: From `as_table`.
        channels: All the training columns.
        empty: Those that were left out in training, which are dropped if present.
    """
    used = [name for name in channels if name not in empty]
    counts = f"The detector was fitted on {len(used)} channels, and this series has "
    counts += f"{table.shape[1]}."
    nameless = _unnamed(table.columns) or _unnamed(channels) or len(channels) == table.shape[1] == 1
    if nameless and set(table.columns) != set(channels):
        if table.shape[1] == len(channels):
            table = table.loc[:, [name not in empty for name in channels]]
        if table.shape[1] != len(used):
            raise InputError(f"{counts} Give it the same columns, in the same order.")
        return table.set_axis(used, axis=1) if _unnamed(table.columns) else table
    loose = {_loosely(name): name for name in table.columns}
    found = {
        name: name if name in table.columns else loose.get(_loosely(name)) for name in channels
    }
    missing = [name for name in used if found[name] is None]
    extra = [name for name in table.columns if name not in found.values()]
    if missing or extra:
        faults = {"Missing": missing, "Not seen in training": extra}
        raise InputError(
            f"{counts} "
            + "".join(f"{fault}: {listed(names)}. " for fault, names in faults.items() if names)
            + "Give it the same columns (--columns picks them from a file)."
        )
    return table[[found[name] for name in used]]


def require_rows(found: int, needed: int) -> None:
    if found < needed:
        raise InputError(
            f"The series has {found} rows, and this detector needs at least {needed}. "
            "Give it more rows, or a shorter window."
        )


def _unnamed(names: Any) -> bool:
    """Whether these are only column numbers. A file's date and clock may take the first two."""
    places = list(names)
    return all(isinstance(p, int) for p in places) and places == sorted(places) and places[0] <= 2


def _loosely(name: Any) -> str:
    return str(name).strip().casefold()
