"""The rows that a stream holds, and their file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from ganad_keras.errors import InputError
from ganad_keras.preparing.clock import zone_name
from ganad_keras.preparing.rows import Rows
from ganad_keras.preparing.scaling import fill
from ganad_keras.saving.archive import or_damaged, read_archive, write_archive

_ARRAYS = ("values", "known", "given", "told", "opening", "times")


@dataclass
class Backlog:
    """The last rows of a series, with the absent ones put in.

    Attributes:
        given: Which of them came, under the labels in `index`.
        told: Which are in an event that has had its alert.
        opening: The series' first values, which place it on a trend.
        first_row: How many rows came before these.
        waiting: How many of the last have had no result yet.
    """

    values: np.ndarray
    known: np.ndarray
    given: np.ndarray
    told: np.ndarray
    opening: np.ndarray
    times: np.ndarray | None
    index: pd.Index
    first_row: int = 0
    waiting: int = 0

    @classmethod
    def empty(cls, channels: int) -> Self:
        values, marks = np.empty((0, channels)), np.empty(0, dtype=bool)
        return cls(values, values > 0, marks, marks, values, np.empty((0, 2)), pd.RangeIndex(0))

    @property
    def latest(self) -> float | None:
        return float(self.times[:, 0].max()) if self.times is not None and len(self.times) else None

    def labels_with(self, index: pd.Index) -> pd.Index:
        if getattr(self.index, "tz", None) and getattr(index, "tz", None):
            index = index.tz_convert(self.index.tz)
        return self.index.append(index) if len(self.index) else index

    def joined(self, new: Rows, median: np.ndarray, opening_rows: int) -> Self:
        values = fill(new.values, self.values[-1] if len(self.values) else median)
        given = np.zeros(len(values), dtype=bool)
        given[new.places] = True
        timed = self.times is not None and new.times is not None
        return replace(
            self,
            values=np.concatenate([self.values, values]),
            known=np.concatenate([self.known, new.known]),
            given=np.concatenate([self.given, given]),
            told=np.concatenate([self.told, np.zeros_like(given)]),
            opening=np.concatenate([self.opening, values[: opening_rows - len(self.opening)]]),
            times=np.concatenate([self.times, new.times]) if timed else None,
            index=self.labels_with(new.table.index),
            waiting=self.waiting + len(values),
        )

    def rows(self, channels: Sequence[Any]) -> Rows:
        table = pd.DataFrame(self.values[self.given], self.index, channels, copy=False)
        return Rows(table, self.values, self.known, np.flatnonzero(self.given), self.times)

    def settle(self, count: int) -> np.ndarray:
        """The places of those among the next rows to wait that came. They then wait no more."""
        first, self.waiting = len(self.values) - self.waiting, self.waiting - count
        return first + np.flatnonzero(self.given[first : first + count])

    def without_first(self, count: int) -> Self:
        by_row = {name: getattr(self, name) for name in _ARRAYS if name != "opening"}
        kept = {name: array[count:].copy() for name, array in by_row.items() if array is not None}
        index = self.index[int(self.given[:count].sum()) :]
        return replace(self, **kept, index=index, first_row=self.first_row + count)

    def save(self, path: Path, detector: list[float], alerts: list[pd.DataFrame]) -> None:
        facts = {name: getattr(self, name) for name in (*_ARRAYS, "first_row", "waiting")}
        unread = [
            {name: _stored(pd.Index(table[name], tupleize_cols=False)) for name in table}
            for table in alerts
        ]
        write_archive(
            path,
            "stream",
            facts | {"index": _stored(self.index), "detector": detector, "alerts": unread},
            {},
        )

    @classmethod
    def load(cls, path: Path, detector: list[float]) -> tuple[Self, list[pd.DataFrame]]:
        facts, _ = read_archive(path, "stream")
        if facts.get("detector") != detector:
            raise InputError(f"{path} is the stream of another detector, or of other settings.")
        with or_damaged(path, "stream"):
            alerts = [
                pd.DataFrame({n: _restored(c) for n, c in a.items()}) for a in facts["alerts"]
            ]
            held = {name: facts[name] for name in (*_ARRAYS, "first_row", "waiting")}
            return cls(**held, index=_restored(facts["index"])), alerts


def _stored(labels: pd.Index) -> dict[str, Any]:
    """Times and numbers as they are, lists of names as lists, and anything else as text."""
    zone = zone_name(labels) if isinstance(labels, pd.DatetimeIndex) else ""
    values: Any = np.asarray(labels.tz_convert(None) if zone else labels)
    if values.dtype == object:
        values = [v if isinstance(v, int | float | tuple) else str(v) for v in values]
    return {"values": values, "zone": zone, "name": labels.name and str(labels.name)}


def _restored(stored: dict[str, Any]) -> pd.Index:
    values = stored["values"]
    if isinstance(values, list):
        values = [tuple(value) if isinstance(value, list) else value for value in values]
    labels = pd.Index(values, name=stored["name"], tupleize_cols=False)
    return labels.tz_localize("UTC").tz_convert(stored["zone"]) if stored["zone"] else labels
