"""Find which cells a short row lacks, so that the others stay in their own columns."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from ganad_keras.errors import counted, listed, note
from ganad_keras.io.table import Table, join_columns
from ganad_keras.io.values.numbers import numbers_in

_NO_NUMBER = 1e100
_WORST_MISFIT, _DOUBT = 8, 5  # as logarithms of odds


def place_short_rows(table: Table, lacks: np.ndarray) -> Table:
    """Move cells to the columns that they fit. `lacks` is how many each row was short of."""
    if not lacks.any():
        return table
    width = max((p + 1 for p, c in enumerate(table.columns) if c.null_count < len(c)), default=1)
    if lacks.all() and table.rows > 1 and width < len(table.columns) and not table.growing:
        if unused := list(filter(None, table.header[width:])):
            note(f"Left out {listed(unused)}, for which no row has a cell.")
        return replace(table, header=table.header[:width], columns=table.columns[:width])
    note(
        f"Found too few cells in {counted((lacks > 0).sum(), 'row')}. Each cell was put "
        "where it fits the row above, and is missing where that is in doubt."
    )
    full = np.flatnonzero(lacks == 0)
    for lack in np.unique(lacks[lacks > 0]).tolist() if len(full) > 2 else ():
        rows = np.flatnonzero(lacks == lack)
        first, last = _gap(table, rows, full, lack)
        columns = list(table.columns)
        for p in range(first.min(), len(columns)) if first.min() + lack < len(columns) else ():
            source = np.arange(table.rows)
            source[rows[p >= first]] = -1
            source[rows[p - lack >= last]] = table.rows + rows[p - lack >= last]
            both = join_columns([table.columns[p], table.columns[max(p - lack, 0)]])
            columns[p] = both.take(pa.array(source, mask=source < 0))
        table = replace(table, columns=columns)
    return table


def _gap(table: Table, rows: np.ndarray, full: np.ndarray, lack: int) -> tuple[np.ndarray, ...]:
    """For each row, the first and the last column at which its absent cells may begin."""
    heads = rows[np.diff(rows, prepend=-2) > 1]  # a stretch of short rows follows its first
    above = full[np.maximum(np.searchsorted(full, heads) - 1, 0)]
    cells, usual, top = (_numbers(table, chosen) for chosen in (heads, above, full[:1000]))
    step = np.median(np.abs(np.diff(top, axis=0)), axis=0) + 1e-9
    staying, moving = (
        np.minimum(((cells[:, :-lack] - usual[:, part]) / step[part]) ** 2 / 4, _WORST_MISFIT)
        for part in (slice(-lack), slice(lack, None))
    )
    moving[cells[:, 0] == _NO_NUMBER, 0] = 10 * _WORST_MISFIT  # a date that comes first stays
    misfit = np.pad(np.cumsum(staying - moving, axis=1), ((0, 0), (1, 0)))
    likely = misfit <= misfit.min(axis=1, keepdims=True) + _DOUBT
    if len(rows) > 3 and likely[:, -1].mean() > 0.8:  # the writer leaves out empty cells at the end
        likely[:, :-1], likely[:, -1] = False, True
    likely = likely[np.searchsorted(heads, rows, side="right") - 1]
    return likely.argmax(axis=1), likely.shape[1] - 1 - likely[:, ::-1].argmax(axis=1)


def _numbers(table: Table, rows: np.ndarray) -> np.ndarray:
    values = np.column_stack([numbers_in(column.take(rows)) for column in table.columns])
    return np.where(np.abs(values) < _NO_NUMBER, values, _NO_NUMBER)
