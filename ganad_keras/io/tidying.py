"""Leave out the rows of a table that are not data."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ganad_keras.errors import note
from ganad_keras.io.cells import Kind, kind_of
from ganad_keras.io.table import Table, counted, example, is_text, matches, quoted, to_mask

_SUMMARY = r"(?:grand )?(?:totals?|sum|summe|gesamt|average|avg|mean|min|max|minimum|maximum):?"


def drop_filler_rows(table: Table) -> Table:
    """Drop blank rows, comments, repeats of the header, and totals at the foot."""
    blank = blank_rows(table)
    other = comment_rows(table)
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
    return keep_rows(table, keep)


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


def keep_rows(table: Table, keep: np.ndarray) -> Table:
    if keep.all():
        return table
    return replace(table, columns=[column.filter(keep) for column in table.columns])
