"""A table's rows in order of time, with the absent ones put in as missing."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ganad_keras.errors import counted, note
from ganad_keras.io.limits import check_size
from ganad_keras.preparing.clock import Clock, has_times, instants, time_order


class Rows(NamedTuple):
    """The `table` as it was given, and its rows as the stages take them.

    Attributes:
        values: With each gap given the last value.
        known: Which cells were read.
        places: Where each row of the table is among these.
        times: Each row's instant and wall clock, in seconds: `(rows, 2)`. `None` with no clock.
    """

    table: pd.DataFrame
    values: np.ndarray
    known: np.ndarray
    places: np.ndarray | slice
    times: np.ndarray | None


def laid_out(table: pd.DataFrame, clock: Clock | None) -> Rows:
    """A whole series. Its gaps are still NaN."""
    if (order := time_order(table.index)) is not None:
        note("The rows were not in order of time. They were judged in that order.")
    if clock and has_times(table.index):
        clock.check_rate(table.index)
    rows = spread_out(table if order is None else table.iloc[order], clock)
    if absent := len(rows.values) - len(table):
        note(f"The times skip {counted(absent, 'row')}, which count as missing.")
    if order is None:
        return rows
    return rows._replace(
        table=table, places=np.arange(len(rows.values))[rows.places][order.argsort()]
    )


def spread_out(table: pd.DataFrame, clock: Clock | None, latest: float | None = None) -> Rows:
    """The rows as they come, after one at the instant `latest`."""
    values, local = table.to_numpy(), clock.local(table.index) if clock else None
    if clock is None or local is None:
        return Rows(table, values, np.isfinite(values), slice(None), None)
    times = np.c_[instants(local), instants(local.tz_localize(None))]
    places = clock.places(times[:, 0], latest)
    if (count := places[-1] + 1) == len(table):
        return Rows(table, values, np.isfinite(values), slice(None), times)
    check_size(count, table.shape[1])
    spread, rows = np.full((count, table.shape[1]), np.nan), np.arange(count)
    spread[places] = values
    following = np.searchsorted(places, rows)
    times = times[following] - clock.step * (places[following] - rows)[:, None]
    return Rows(table, spread, np.isfinite(spread), places, times)
