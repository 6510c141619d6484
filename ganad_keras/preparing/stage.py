"""The first stage: which columns are channels, and how their rows are filled and scaled."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from ganad_keras.errors import InputError, note
from ganad_keras.preparing.cleaning import is_counter, wild_cells
from ganad_keras.preparing.scaling import Scaler, fill
from ganad_keras.preparing.settings import PrepareSettings
from ganad_keras.preparing.tables import as_table, listed, match_channels, require_rows


class Rows(NamedTuple):
    """A series' `table`, its `values` with each gap given the last value, and the `known` cells."""

    table: pd.DataFrame
    values: np.ndarray
    known: np.ndarray


def choose_channels(tables: Sequence[pd.DataFrame], settings: PrepareSettings) -> list[Any]:
    """The training columns that are worth scoring."""
    columns = tables[0].columns
    empty = [c for c in columns if not any(np.isfinite(table[c]).any() for table in tables)]
    if len(empty) == len(columns):
        raise InputError("Every cell of the series is missing or infinite.")
    if empty:
        note(f"Left out, as empty: {listed(empty)}.")
    channels = [c for c in columns if c not in empty]
    counters = [c for c in channels if is_counter([table[c].to_numpy() for table in tables])]
    if not settings.drop_counters or len(counters) in (0, len(channels)):
        return channels
    note(
        f"Left out, as clocks or counters: {listed(counters)}. To watch a counter, give its "
        "differences; to keep it as it is, set drop_counters=False."
    )
    return [c for c in channels if c not in counters]


def training_rows(
    tables: Sequence[pd.DataFrame], settings: PrepareSettings, median: np.ndarray | None = None
) -> list[Rows]:
    """Each recording, with its wild values set aside as if they were missing."""
    raw = np.concatenate([table.to_numpy() for table in tables])
    known = np.isfinite(raw)
    _note_missing(known)
    if settings.set_aside and (wild := wild_cells(raw)).any():
        row, column = np.argwhere(wild)[0]
        note(
            f"Set aside from training, as far from all the others: {wild.sum()} values of "
            f"{listed(tables[0].columns[wild.any(axis=0)])}, the first being "
            f"{raw[row, column]:g} in row {row}. If they are normal, set set_aside=False."
        )
        known &= ~wild
    raw[~known] = np.nan
    median = np.nanmedian(raw, axis=0) if median is None else median
    seams = np.cumsum([len(table) for table in tables])[:-1]
    parts = zip(tables, np.split(raw, seams), np.split(known, seams), strict=True)
    return [Rows(table, fill(values, median), seen) for table, values, seen in parts]


@dataclass(frozen=True)
class Preparer:
    """The training `columns`, those `left_out`, and the `scaler` of the rest."""

    columns: list[Any]
    left_out: list[Any]
    scaler: Scaler

    @classmethod
    def fit(
        cls,
        columns: list[Any],
        recordings: Sequence[Rows],
        settings: PrepareSettings,
        centred: bool = False,
    ) -> Self:
        channels, values = recordings[0].table.columns, [rows.values for rows in recordings]
        if constant := channels[np.ptp(np.concatenate(values), axis=0) == 0].tolist():
            note(f"Constant in training, so any change will stand out: {listed(constant)}.")
        scaler = Scaler.fit(values, settings, centred)
        if trending := channels[scaler.slope != 0].tolist():
            note(f"A steady trend was taken out of: {listed(trending)}.")
        return cls(columns, [c for c in columns if c not in channels], scaler)

    def table(self, series: Any) -> pd.DataFrame:
        """The series' channels, in the order of training."""
        return match_channels(as_table(series), self.columns, self.left_out)

    def admit(self, series: Any, settings: PrepareSettings) -> Rows:
        table = self.table(series)
        require_rows(len(table), settings.length)
        known = np.isfinite(table.to_numpy())
        _note_missing(known)
        return Rows(table, fill(table.to_numpy(), self.scaler.median), known)


def _note_missing(known: np.ndarray) -> None:
    if missing := known.size - int(known.sum()):
        note(f"Filled {missing} missing or infinite cells, which count as no evidence.")
