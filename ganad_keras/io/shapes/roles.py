"""Decide what each column is for: time, label, row counter or channel."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ganad_keras.errors import InputError, listed, note, unknown
from ganad_keras.io.cells import words_of
from ganad_keras.io.table import Name, Options, Table
from ganad_keras.io.times.finding import ENOUGH_ROWS, find_time, tells_time_again, top_values
from ganad_keras.io.values.labels import is_obvious_label

_COUNTER = re.compile(r"|index|idx|id|row|row (?:id|n\w*)|no|nr|n|i|sample|record|step|level 0")


@dataclass
class Roles:
    """Positions of columns. `channels` may still include text, unless they were asked for."""

    time: list[int]
    labels: list[int]
    channels: list[int]


def assign_roles(table: Table, options: Options) -> Roles:
    """Follow the options, and work out the rest from names and values."""
    names = table.names
    by_row = name_key(str(options.time_column)) == "none" and "none" not in map(name_key, names)
    time, asked, labels = (
        positions_of(wanted, names)
        for wanted in (
            None if by_row else options.time_column,
            options.columns,
            options.label_column,
        )
    )
    for position in {*asked} & {*time, *labels} | {*time} & {*labels}:
        raise InputError(
            f"The column {names[position]!r} can be only one of the time, the label and a "
            "channel. Leave it out of one option."
        )
    if options.columns is not None and not asked:
        raise InputError("No columns were chosen. Name some in columns=[...] or --columns.")
    free = [p for p in range(len(names)) if p not in {*time, *asked, *labels}]
    if table.bare_array:
        return Roles(time, labels, asked or free)
    free = [p for p in free if not _is_margin(table, p)]
    time = find_time(table, free, time, options)
    first = min(free + time + asked + labels, default=0)
    free = [p for p in free if p not in time]
    y_is_channel = len(free) == 1 or "z" in map(words_of, names)  # alone, or one of three axes
    obvious = [p for p in free if is_obvious_label(names[p], table.columns[p], y_is_channel)]
    if asked:
        return Roles(time, labels or obvious, asked)
    free = [p for p in free if p not in obvious]
    again = [p for p in free if time and tells_time_again(table, p, time)]
    if again:
        note(f"Left out {listed([names[p] for p in again])}, which also tells the time.")
        free = [p for p in free if p not in again]
    counters = [p for p in free if _is_counter(table, p, p == first)] if len(free) > 1 else []
    if counters and counters != free:
        note(f"Left out {listed([names[p] for p in counters])}, which only numbers the rows.")
        free = [p for p in free if p not in counters]
    if unused := [names[p] for p in obvious if labels]:
        note(f"Left out {listed(unused)}, which looks like another label.")
    return Roles(time, labels or obvious, free)


def _is_margin(table: Table, position: int) -> bool:
    """Whether a column is only the space around a table, as a trailing separator makes."""
    if name := table.header[position]:
        empty = table.columns[position].null_count == table.rows
        return empty and words_of(name) == "x value"  # a time axis that was not recorded
    # Without a header, an empty column of text keeps the later ones in their places.
    stop = position + 1 if any(table.header) or not table.separator else None
    return all(column.null_count == table.rows for column in table.columns[position:stop])


def positions_of(wanted: Name | Sequence[Name] | None, names: list[str]) -> list[int]:
    if wanted is None:
        return []
    if isinstance(wanted, str) and "," in wanted and name_key(wanted) not in map(name_key, names):
        wanted = wanted.split(",")
    several = [wanted] if isinstance(wanted, str | int) else wanted
    return list(dict.fromkeys(_position(name, names) for name in several))


def _position(wanted: Name, names: list[str]) -> int:
    if str(wanted) in names:
        return names.index(str(wanted))
    found = [p for p, name in enumerate(names) if name_key(name) == name_key(str(wanted))]
    if len(found) > 1:
        options = listed([names[p] for p in found])
        raise InputError(f"{wanted!r} matches the columns {options}. Spell one exactly.")
    if found:
        return found[0]
    if isinstance(wanted, int) and 0 <= wanted < len(names):
        return wanted
    raise unknown("column", wanted, names)


def name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _is_counter(table: Table, position: int, is_first: bool) -> bool:
    name = table.header[position]
    named = bool(_COUNTER.fullmatch(words_of(name))) and bool(name)
    if not (is_first or named or (not name and any(table.header))):
        return False
    values = top_values(table.columns[position])
    if not len(values) or (values % 1 != 0).any():
        return False
    if not name and any(table.header) and is_first:
        return True  # pandas' index, even after rows were filtered, shuffled or joined
    steps = np.diff(values)
    counts = bool((steps == 1).all() or (steps == -1).all())
    if named or (not name and any(table.header)):
        return counts and (len(values) > 1 or len(name) != 1)
    return counts and len(values) >= ENOUGH_ROWS and (not name or values.min() in (0, 1))
