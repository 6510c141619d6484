"""A table whose times have been read, while its rows are rearranged."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ganad_keras.io.cells import words_of
from ganad_keras.io.table import Table
from ganad_keras.io.times.ordering import as_numbers

_ID = r"(?: ?(?:id|name|no|nr|num|number|code|key|path))?"
SENSOR_NAME = re.compile(
    r"(?:\w+ )?(?:sensor|tag|entity|metric|measurement|field|variable|parameter|param|signal"
    r"|channel|series|symbol|ticker|device|meter|station|site|node|host|instance|topic|probe"
    rf"|element|datatype){_ID}|name|friendly name|key|stn|stations id|point{_ID}"
)
RUN_NAME = re.compile(rf"(?:\w+ |simulation|test)?(?:run|trial|experiment|recording){_ID}")
# With dates these may be machines that work side by side, but with elapsed times they are runs.
MAYBE_RUN_NAME = re.compile(
    r"(?:\w+ )?(?:test|segment|batch|episode|session|unit|engine|flight|trip|shot|sweep|cycle"
    rf"|sequence|subject|lap){_ID}"
)
ID_NAME = re.compile(r"(?:.* )?id|table")


@dataclass
class TimedTable:
    """The cells, and what is known of each row.

    Attributes:
        channels: Positions of the columns that may be channels.
        spare: Positions of those that may tell whose row it is.
        timed: Whether the index holds times, and not row numbers.
        labels: 0 or 1 for each row, if labels were asked for.
        runs: For each row, its run's place in `run_names`, if the file holds several.
    """

    table: Table
    index: pd.Index
    channels: list[int]
    spare: list[int]
    timed: bool
    labels: np.ndarray | None = None
    runs: np.ndarray | None = None
    run_names: tuple[str, ...] = ()

    @cached_property
    def times(self) -> np.ndarray:
        return as_numbers(self.index)

    def named(self, position: int, *patterns: re.Pattern[str]) -> bool:
        return any(name.fullmatch(words_of(self.table.header[position])) for name in patterns)

    def moments(self) -> np.ndarray:
        """For each row, the rank of its run and time. Rows of one moment share it."""
        ranks = pd.factorize(self.times, sort=True)[0]
        if self.runs is None:
            return ranks
        return pd.factorize(self.runs * len(ranks) + ranks, sort=True)[0]

    def at(self, rows: np.ndarray, table: Table, channels: list[int]) -> "TimedTable":
        """Another table, whose rows have the times of these rows."""
        labels, runs = (None if part is None else part[rows] for part in (self.labels, self.runs))
        index = self.index[rows]
        return replace(self, table=table, index=index, channels=channels, labels=labels, runs=runs)

    def where(self, keep: np.ndarray) -> "TimedTable":
        return self.at(np.flatnonzero(keep), self.table.where(keep), self.channels)

    def without(self, positions: list[int]) -> "TimedTable":
        channels, spare = (
            [p for p in old if p not in positions] for old in (self.channels, self.spare)
        )
        return replace(self, channels=channels, spare=spare)
