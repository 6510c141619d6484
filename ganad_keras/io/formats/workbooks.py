"""Read a sheet of an xlsx workbook into a table of raw cells."""

import warnings
from itertools import chain, islice, zip_longest
from typing import IO, Any

import pyarrow as pa

from ganad_keras.errors import InputError, listed, note, unknown
from ganad_keras.io.cells import Kind, kind_of
from ganad_keras.io.layout.top import TOP_ROWS, find_layout
from ganad_keras.io.table import Options, Table, cell_text, stack_blocks, to_column

_BLOCK = 10_000  # rows held as Python objects at a time


def read_workbook(file: IO[bytes], options: Options) -> Table:
    """Read the sheet asked for, or the only one that holds data."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles, not data
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs store a wrong size
        return _read_sheet(_choose_sheet(book.worksheets, options), options)
    except InputError:
        raise
    except (KeyError, IndexError, ValueError, TypeError, SyntaxError) as error:
        raise InputError(
            f"The workbook is damaged ({error}). Open it in a spreadsheet and save it again."
        ) from None


def _choose_sheet(sheets: list[Any], options: Options) -> Any:
    titles = [sheet.title for sheet in sheets]
    if options.sheet is not None:
        asked = str(options.sheet).strip().casefold()
        for sheet in sheets:
            if sheet.title.strip().casefold() == asked:
                return sheet
        if asked.isdecimal() and int(asked) < len(sheets):
            return sheets[int(asked)]
        raise unknown("sheet", options.sheet, titles)
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    if len(visible) == 1:
        return visible[0]
    counts = [_rows_with_numbers(sheet) for sheet in visible]
    # A cover sheet with a few figures is no rival to a series.
    full = [s for s, count in zip(visible, counts, strict=True) if 10 * count >= max(counts)]
    if len(full) > 1 and max(counts):
        raise InputError(
            f"Several sheets hold numbers: {listed([sheet.title for sheet in full])}. "
            f"Choose one, as in sheet={full[0].title!r} or --sheet {full[0].title!r}."
        )
    note(f"Read the sheet {full[0].title!r}. Choose another with sheet= or --sheet.")
    return full[0]


def _rows_with_numbers(sheet: Any) -> int:
    rows = islice(sheet.iter_rows(values_only=True), TOP_ROWS)
    return sum(any(kind_of(cell_text(cell)) == Kind.NUMBER for cell in row) for row in rows)


def _read_sheet(sheet: Any, options: Options) -> Table:
    lines = options.from_header(sheet.iter_rows(values_only=True))
    rows = (row for row in lines if any(c is not None for c in row))
    top = list(islice(rows, TOP_ROWS))
    width = max(map(len, top), default=0)
    texts = [[cell_text(c) for c in row] + [""] * (width - len(row)) for row in top]
    layout = find_layout(texts, header_lines=options.header_lines)
    body = chain(top[layout.start :], rows)
    blocks = iter(lambda: [to_column(cells) for cells in zip_longest(*islice(body, _BLOCK))], [])
    columns = list(stack_blocks((dict(enumerate(block)) for block in blocks), options).values())
    columns += [pa.nulls(len(columns[0]) if columns else 0, pa.float64())] * (width - len(columns))
    return Table(layout.header + [""] * (len(columns) - width), columns, preamble=layout.preamble)
