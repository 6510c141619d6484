"""Tables that share a file: one below another, each with its header, or side by side."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ganad_keras.errors import counted, listed, note, quoted
from ganad_keras.io.cells import VALUES, Kind, is_time_name, kind_of, words_of
from ganad_keras.io.layout.headers import clean_name
from ganad_keras.io.table import (
    Column,
    Options,
    Table,
    distinct_names,
    is_text,
    stack_blocks,
    to_mask,
)
from ganad_keras.io.values.numbers import numbers_in

_TIME_WORD = re.compile(r"time|date|stamp|zeit|datum|^t$|^x value$")


def title_key(cell: str) -> str:
    """What the lines `Run 1` and `Run 2` have in common."""
    return re.sub(r"\d+", "", cell.partition(":")[0]).strip()


def titles_of(preamble: list[list[str]]) -> set[str]:
    """How the lines above the data begin, to know them when they come again."""
    keys = {title_key(row[0]) for row in preamble if row and kind_of(row[0]) == Kind.WORD}
    return {key for key in keys if re.search(r"[^\W\d]|#", key)}


def header_rows(table: Table) -> dict[int, list[str]]:
    """The rows below the first that name the columns again, in the same way or in another."""
    anchor = next((p for p, name in enumerate(table.header) if name), None)
    if anchor is None or not is_text(table.columns[anchor]):
        return {}
    rows = np.flatnonzero(to_mask(pc.equal(table.columns[anchor], table.header[anchor])))
    if not len(rows) or len(rows) > 0.5 * table.rows:
        return {}
    cells = _cells(table, rows)
    wordy = {row for row in set(cells) if not any(kind_of(cell) in VALUES for cell in row)}
    return {
        int(n): [clean_name(cell) for cell in row]
        for n, row in zip(rows, cells, strict=True)
        if row in wordy and sum(map(bool, row)) >= min(2, len(row))
    }


def repeated_preamble(table: Table, headers: list[int]) -> np.ndarray:
    """The titles, details and units that come again: alone in a row, or around a later header."""
    found = np.zeros(table.rows, dtype=bool)
    if not table.preamble:
        return found
    if len(table.columns) > 1 and all(column.null_count for column in table.columns[1:]):
        found = np.logical_and.reduce([to_mask(column.is_null()) for column in table.columns[1:]])
        found &= to_mask(table.columns[0].is_valid())
    for offset in range(-len(table.preamble), len(table.preamble) + 1) if headers else ():
        found[np.clip(np.array(headers) + offset, 0, table.rows - 1)] = True
    if not len(near := np.flatnonzero(found)):
        return found
    titles = titles_of(table.preamble) - {title_key(_cells(table, np.array([0]))[0][0])}
    lines = {tuple(filter(None, row)) for row in table.preamble}
    found[near] = [
        title_key(row[0]) in titles or tuple(filter(None, row)) in lines
        for row in _cells(table, near)
    ]
    return found


def _cells(table: Table, rows: np.ndarray) -> list[tuple[str, ...]]:
    columns = (pc.fill_null(c.take(rows).cast(pa.string()), "").to_pylist() for c in table.columns)
    return list(zip(*columns, strict=True))


def join_by_name(
    table: Table, headers: dict[int, list[str]], keep: np.ndarray, options: Options
) -> Table:
    """Where a later header has other names, put the cells below it under those names."""
    own = table.names
    named = {start: distinct_names(names) for start, names in headers.items()}
    starts = [0, *named, table.rows]
    blocks = (
        dict(zip(header, table[start:stop].where(keep[start:stop]).columns, strict=True))
        for start, stop, header in zip(starts, starts[1:], [own, *named.values()], strict=False)
    )
    cells = stack_blocks(blocks, options)
    other = next(header for header in named.values() if header != own)
    note(
        f"The columns change at the header {quoted(', '.join(other))}, so the tables in the file "
        "were joined by name. Start at a later one with header= or --header."
    )
    header = table.header + list(cells)[len(own) :]
    return replace(table, header=header, columns=list(cells.values()), scattered=True)


def stack_sideways(table: Table, options: Options) -> Table:
    """Where each channel has a time column of its own, put them all under the first one."""
    if options.time_column is not None or not (groups := _sideways_groups(table)):
        return table
    times = [table.columns[group[0]] for group in groups]
    names = table.names
    channels = [p for group in groups for p in group[1:]]
    first = table.header[0] if is_time_name(table.header[0]) else "time"
    header = [first, *(names[p] for p in channels)]
    if all(time.equals(times[0]) for time in times):
        note(f"Left out {listed([names[g[0]] for g in groups[1:]])}, which also tells the time.")
        return replace(table, header=header, columns=[table.columns[p] for p in [0, *channels]])
    blocks = (
        {0 if p == group[0] else p: table.columns[p].filter(time.is_valid()) for p in group}
        for group, time in zip(groups, times, strict=True)
    )
    columns = list(stack_blocks(blocks, options).values())
    note(
        f"The file has {counted(len(groups), 'column')} of times, so each channel was read by the "
        "one before it. To use one for all, name it with time_column= or --time-column."
    )
    return replace(table, header=header, columns=columns, scattered=True)


def _sideways_groups(table: Table) -> list[list[int]]:
    """Groups of columns of one width, each led by a time that is named like the others."""
    words = [words_of(name) for name in table.header]
    if not _TIME_WORD.search(words[0]):
        return []
    width = len(words)
    for stride in (2, 3, 4):
        # An empty last column, for remarks or from a trailing separator, belongs to no group.
        spare = width % stride == 1 and table.columns[-1].null_count == table.rows
        if width < 2 * stride or width % stride != spare:
            continue
        starts = range(0, width - spare, stride)
        # "Pump 1 time" and "Fan time" are alike, before "Pump 1 value" and "Fan value".
        stems = {
            " ".join(w for w in title_key(words[p]).split() if w not in words[p + 1].split())
            for p in starts
        }
        kinds = {kind_of(str(table.columns[p][0].as_py())) for p in starts}
        alike = len(stems) == 1 and _TIME_WORD.search(stems.pop()) and len(kinds) == 1
        if alike and all(_runs_forward(table.columns[p]) for p in starts):
            return [list(range(p, p + stride)) for p in starts]
    return []


def _runs_forward(column: Column) -> bool:
    """Whether a column holds times, unlike "time 2" for the duration of a second task."""
    cells = column[:50].drop_null().cast(pa.string()).to_pylist()
    kinds = set(map(kind_of, cells))
    if kinds == {Kind.NUMBER}:
        return len(cells) > 2 and bool((np.diff(numbers_in(column[:50].drop_null())) > 0).all())
    return kinds in ({Kind.DATE}, {Kind.CLOCK})
