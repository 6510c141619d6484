"""Leave out the rows of a table that are not data."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ganad_keras.errors import counted, listed, note, quoted
from ganad_keras.io.cells import Kind, kind_of
from ganad_keras.io.layout.blocks import header_rows, join_by_name, repeated_preamble
from ganad_keras.io.layout.headers import clean_name
from ganad_keras.io.table import Options, Table, example, is_text, keep_rows, matches, to_mask

_SUMMARY = r"(?:grand )?(?:totals?|sum|summe|gesamt|average|avg|mean|min|max|minimum|maximum):?"


def drop_filler_rows(table: Table, options: Options) -> Table:
    """Drop blank rows, comments, repeats of the header, and totals at the foot."""
    blank = blank_rows(table)
    headers = header_rows(table)
    other = comment_rows(table) | repeated_preamble(table, list(headers))
    other[list(headers)] = True
    if other.any():
        text = example(table.columns[0], other)
        note(f"Skipped {counted(other.sum(), 'comment or repeated header')}, such as {text}.")
    inside = blank[: len(blank) - int(blank[::-1].argmin())] if len(blank) else blank
    if inside.any():
        note(f"Skipped {counted(inside.sum(), 'row')} of empty cells.")
    keep = ~(blank | other)
    foot = np.flatnonzero(keep)[-6:]
    for column in filter(is_text, table.columns):
        summary = matches(column.take(foot), _SUMMARY)
        if summary.any() and summary[-1] and not matches(column[: foot[0] + 1], _SUMMARY).any():
            note(f"Skipped the row {example(column.take(foot), summary)} below the data.")
            keep[foot[summary]] = False
    if len(table.columns) > 1 and keep.sum() > 1:
        last = np.flatnonzero(keep)[-1]
        cells = [column[last].as_py() for column in table.columns]
        if (
            isinstance(cells[0], str)
            and kind_of(cells[0]) == Kind.WORD
            and set(cells[1:]) == {None}
        ):
            note(f"Skipped the line {quoted(cells[0])} below the data.")
            keep[last] = False
    table = replace(table, later_headers=len(headers))
    known = [table.header, *([clean_name(cell) for cell in row] for row in table.preamble)]
    if any(_differ(names, known) for names in headers.values()):
        return _tell_of_short_rows(join_by_name(table, headers, keep, options))
    return _tell_of_short_rows(keep_rows(table, keep))


def _tell_of_short_rows(table: Table) -> Table:
    """If every row stops short, the last names, such as "Comment", are not channels."""
    if not table.short:
        return table
    filled = [p for p, column in enumerate(table.columns) if column.null_count < table.rows]
    width = max(filled, default=0) + 1
    if table.short >= table.rows > 1 and width < len(table.columns):
        if unused := list(filter(None, table.header[width:])):
            note(f"Left out {listed(unused)}, for which no row has a cell.")
        return replace(table, header=table.header[:width], columns=table.columns[:width])
    note(f"{counted(table.short, 'row')} had too few cells. The last cells were taken as missing.")
    return table


def _differ(names: list[str], known: list[list[str]]) -> bool:
    return list(filter(None, names)) not in (list(filter(None, row)) for row in known)


def blank_rows(table: Table) -> np.ndarray:
    # In a single column, an empty cell is a missing value: blank lines are already gone.
    blank = np.full(table.rows, len(table.columns) > 1)
    for column in table.columns:
        if blank.any():
            blank &= to_mask(column.is_null())
    return blank


def comment_rows(table: Table) -> np.ndarray:
    """Comments, and the header again, as when files are joined end to end."""
    first = table.columns[0]
    if not is_text(first):
        return np.zeros(table.rows, dtype=bool)
    repeated = np.full(table.rows, any(table.header))
    for name, column in zip(table.header, table.columns, strict=True):
        if name and repeated.any():
            repeated &= to_mask(pc.equal(column, name)) if is_text(column) else False
    return repeated | to_mask(pc.starts_with(first, "# ")) | to_mask(pc.starts_with(first, "```"))
