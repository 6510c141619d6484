"""Leave out the rows of a table that are not data."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ganad_keras.errors import counted, note, quoted
from ganad_keras.io.cells import Kind, kind_of
from ganad_keras.io.layout.blocks import header_rows, join_by_name, repeated_preamble
from ganad_keras.io.layout.headers import clean_name
from ganad_keras.io.layout.short_rows import place_short_rows
from ganad_keras.io.table import Options, Table, cell_text, example, is_text, matches, to_mask

_SUMMARY = r"(?:grand )?(?:totals?|sum|summe|gesamt|average|avg|mean|min|max|minimum|maximum):?"


def drop_filler_rows(table: Table, options: Options) -> Table:
    """Drop blank rows, comments, repeats of the header, and totals at the foot."""
    blank = np.full(table.rows, len(table.columns) > 1)  # in one column, it is a missing value
    for column in table.columns:
        blank &= to_mask(column.is_null()) if blank.any() else False
    headers = header_rows(table)
    other = _comment_rows(table) | repeated_preamble(table, list(headers))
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
        if set(cells[1:]) == {None} and kind_of(cell_text(cells[0])) == Kind.WORD:
            note(f"Skipped the line {quoted(cells[0])} below the data.")
            keep[last] = False
    table = replace(table, later_headers=len(headers))
    known = [table.header, *([clean_name(cell) for cell in row] for row in table.preamble)]
    filled = [list(filter(None, row)) for row in known]
    if any(list(filter(None, names)) not in filled for names in headers.values()):
        return join_by_name(table, headers, keep, options)
    kept = table.where(keep)
    return kept if table.lacks is None else place_short_rows(kept, table.lacks[keep])


def _comment_rows(table: Table) -> np.ndarray:
    """Comments, and the header again, as when files are joined end to end."""
    first = table.columns[0]
    if not is_text(first):
        return np.zeros(table.rows, dtype=bool)
    repeated = np.full(table.rows, any(table.header))
    for name, column in zip(table.header, table.columns, strict=True):
        if name and repeated.any():
            repeated &= to_mask(pc.equal(column, name)) if is_text(column) else False
    return repeated | to_mask(pc.starts_with(first, "# ")) | to_mask(pc.starts_with(first, "```"))
