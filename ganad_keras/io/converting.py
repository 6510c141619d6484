"""Turn cells into times and channels, in one way for a file and for a stream."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ganad_keras.errors import InputError, counted, listed, note, quoted
from ganad_keras.io.formats.separators import SEPARATOR_OPTION
from ganad_keras.io.table import Name, Options, Table, cell_text, example, items, sample
from ganad_keras.io.times.reader import TimeReader
from ganad_keras.io.values.codes import blank_codes, blank_given, given_codes, without_words
from ganad_keras.io.values.numbers import Numbers, read_numbers
from ganad_keras.io.values.units import convert_unit, mixed_units, unit_beside


def read_times(
    table: Table, positions: list[int], reader: TimeReader, options: Options
) -> pd.Index:
    """The time of each row. A few may be unreadable, and their rows are to be left out."""
    index = reader.read([table.columns[p] for p in positions])
    if (lost := index.isna()).any():
        cells = (table.columns[p][int(lost.argmax())].as_py() for p in positions)
        cell = quoted(" ".join(map(cell_text, cells)))
        if lost.sum() > max(3, 0.05 * len(lost)) or lost.all():
            raise InputError(
                f"Cannot read {lost.sum():,} of the {len(lost):,} times in {reader.name!r}, such "
                f"as {cell}. Write them like 2024-01-31 13:45:00, choose another column with "
                "time_column= or --time-column, or go by row with time_column='none' or "
                "--time-column none."
            )
        note(f"Left out {counted(lost.sum(), 'row')} with no readable time, such as {cell}.")
    if str(getattr(index, "tz", None)) == "UTC":
        note("The times carry a time zone, and are given in UTC.")
    if (step := options.time_step) is None:
        return index
    try:
        return index.floor(step) if index.dtype.kind == "M" else index - index % float(step)
    except (ValueError, ZeroDivisionError):
        raise InputError(
            f"{step!r} cannot be the time step. Give one like '1min', or a number if times are."
        ) from None


class ChannelReader:
    """Reads channels. The columns, units and codes that one call finds hold for later calls."""

    def __init__(self, table: Table, positions: list[int], options: Options) -> None:
        self.positions, self.options, self.names = positions, options, table.names
        # Without a header, channels are numbered, as in pandas.
        self.titles: Sequence[Name] = self.names if any(table.header) else range(len(self.names))
        self.codes = given_codes(options, self.names)
        self.units: dict[int, str] = {}
        self.settled = False

    def read(self, table: Table) -> dict[int, np.ndarray]:
        """The values by position, with NaN for what is missing, infinite or unreadable."""
        table = without_words(table, self.codes)
        candidates = [p for p in self.positions if not pa.types.is_timestamp(table.columns[p].type)]
        sure = self.settled or self.options.columns is not None
        found = read_numbers(table, candidates, self.options, sure)
        self._leave_out([p for p in self.positions if p not in found], table, sure or not found)
        for position, numbers in found.items():
            self._bring_to_unit(position, numbers, table)
            blank_given(numbers.values, self.codes[position])
        if self.options.missing is None:
            codes = blank_codes({self.names[p]: n.values for p, n in found.items()}, table.preamble)
            for position in found:
                self.codes[position] += map(str, codes[self.names[position]])
        self._tell_of_gaps(found, table)
        self.positions, self.settled = self.positions if self.settled else list(found), True
        return {
            p: found[p].values if p in found else np.full(table.rows, np.nan)
            for p in self.positions
        }

    def frame(self, channels: dict[int, np.ndarray], rows: Any, index: pd.Index) -> pd.DataFrame:
        """Some rows of what `read` gave, which is emptied as the table fills."""
        values = np.empty((len(channels), len(index)))
        for row, position in zip(values, self.positions, strict=True):
            row[:] = channels.pop(position)[rows]
        frame = pd.DataFrame(values.T, index, [self.titles[p] for p in self.positions], copy=False)
        frame.attrs["units"] = {self.titles[p]: unit for p, unit in self.units.items() if unit}
        return frame

    def _bring_to_unit(self, position: int, numbers: Numbers, table: Table) -> None:
        unit = unit_beside(table, position) if numbers.unit is None else numbers.unit
        if unit is not None:
            wanted = [*(items(self.options.units) or ()), self.units.get(position, unit)]
            self.units[position] = convert_unit(numbers.values, self.names[position], unit, wanted)

    def _leave_out(self, text: list[int], table: Table, needed: bool) -> None:
        choose = "columns=[...] or --columns"
        for position in list(text):
            if self.options.units != "none" and (units := mixed_units(table.columns[position])):
                cause = f"The column {self.names[position]!r} mixes the units {listed(units)}"
                if needed:
                    raise InputError(f"{cause}. Write it in one, or choose others with {choose}.")
                note(f"{cause}, so it was left out. Write it in one unit.")
                text.remove(position)
        if text and needed and not self.settled:
            cell = next(iter(sample(table.columns[text[0]])), "")
            raise InputError(
                f"The column {self.names[text[0]]!r} holds text such as {quoted(cell)}, not "
                f"numbers. Choose others with {choose}, or a separator, as in {SEPARATOR_OPTION}."
            )
        if text:
            note(f"Left out the text in {listed([self.names[p] for p in text])}.")
        if not self.positions:
            raise InputError(
                f"None of the columns {listed(self.names)} is a channel of numbers. If one that "
                f"looks like a time or a label is, name it in {choose}."
            )

    def _tell_of_gaps(self, found: dict[int, Numbers], table: Table) -> None:
        empty, missing, infinite = [], {}, {}
        for position, numbers in found.items():
            name, values = self.names[position], numbers.values
            if numbers.unreadable.any():
                note(
                    f"Took {counted(numbers.unreadable.sum(), 'cell')} of text in {name!r} as "
                    f"missing, such as {example(numbers.text, numbers.unreadable)}."
                )
            absent, endless = np.isnan(values), np.isinf(values)
            values[endless] = np.nan
            if absent.all():
                empty.append(name)
            else:
                missing[name], infinite[name] = (absent & ~numbers.unreadable).sum(), endless.sum()
        if len(empty) == len(found) and not table.growing:
            raise InputError(f"There are no values in {listed(empty)}. Export the data again.")
        if empty:
            note(f"There are no values in {listed(empty)}.")
        for what, counts in (("missing cell", missing), ("infinite cell", infinite)):
            if where := [name for name, count in counts.items() if count]:
                note(f"Left {counted(sum(counts.values()), what)} as NaN, in {listed(where)}.")
        if renamed := [self.names[p] for p in found if table.header[p] not in ("", self.names[p])]:
            note(f"Some columns share a name, so the later ones are called {listed(renamed)}.")
