"""Read CSV and its relatives into a table of raw cells."""

import io
import os
import re
from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, zip_longest
from operator import length_hint
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ganad_keras.errors import InputError, note, quoted
from ganad_keras.io.cells import TIMES, VALUES, Kind, kind_of
from ganad_keras.io.formats import records
from ganad_keras.io.formats.encodings import ENCODING_OPTION, guess_encoding
from ganad_keras.io.formats.separators import (
    ONE_COLUMN,
    SEPARATOR_OPTION,
    SPACES,
    choose_separator,
    evened,
    split_line,
    split_lines,
)
from ganad_keras.io.layout.blocks import title_key, titles_of
from ganad_keras.io.layout.top import TOP_ROWS, Layout, find_layout
from ganad_keras.io.limits import check_size
from ganad_keras.io.table import Column, Options, Table, is_text, join_columns, stack_blocks, tidy

_BLOCK = 1 << 22  # characters parsed at a time
_TOP_CHARACTERS = 1 << 19
# A number such as 0.5 or 12.25, in which the point cannot be a thousands separator.
_CERTAIN_POINT = re.compile(r"-?(?:0\.\d+|\d{4,}\.\d+|\d+\.(?:\d\d?|\d{4,}))(?:[eE][+-]?\d+)?")

_MARKUP = re.compile(r'\s*(?:\{\s*(?:"|$)|\[\s*(?:[\[{]|$)|<[?!a-z]+(?:\s|>(?![,;\t])))', re.I)


def read_delimited(file: IO[bytes], options: Options) -> Table:
    """Read a seekable file of text."""
    encoding = options.encoding or guess_encoding(file.read(1 << 16))
    file.seek(0)
    text = io.TextIOWrapper(file, encoding, "strict" if options.encoding else "replace")
    try:
        return _read(text, file, options)
    except UnicodeError:
        raise InputError(
            f"The text is not valid {encoding}. Give another, as in {ENCODING_OPTION}."
        ) from None
    finally:
        text.detach()


def _read(text: IO[str], file: IO[bytes], options: Options) -> Table:
    top = _top_lines(text, options)
    if records.holds_records("".join(top)):
        _refuse_if_too_long(file, len(top[-1]), 1, options)
        return records.read_records("".join(top) + text.read(), options)
    if bracketed := records.holds_lists(top):
        top, options = list(map(records.without_brackets, top)), replace(options, separator=",")
    filled = [n for n, line in enumerate(top) if line.strip()]
    lines = [top[n] for n in filled]
    if _MARKUP.match(lines[0]):
        raise InputError("The file is JSON, XML or HTML, not a table. Export the data as CSV.")
    if len(lines) == 1 and (table := _read_one_line(lines[0], options)):
        return table
    separator, layout, rows, above = lay_out(lines, options)
    _refuse_if_too_long(file, len(lines[-1]), len(layout.header), options)
    # Columns that plainly hold numbers become floats block by block, which saves memory.
    floats = {
        position
        for row in rows[:20]
        for position, cell in enumerate(row)
        if options.decimal != "," and _CERTAIN_POINT.fullmatch(cell)
    }
    blocks = _blocks("".join(top[[*filled, len(top)][above] :]), text, separator)
    blocks = map(records.without_brackets, blocks) if bracketed else blocks
    parsed = stack_blocks((_parse(block, separator, layout, floats) for block in blocks), options)
    if not parsed:
        raise InputError("The file has no rows of data. Export it again.")
    lacks, columns = parsed.pop("lacks").to_numpy(), list(parsed.values())
    decimal = None if all(map(is_text, columns)) else "."
    return Table(layout.header, columns, separator, decimal, preamble=layout.preamble, lacks=lacks)


def _refuse_if_too_long(file: IO[bytes], line_length: int, width: int, options: Options) -> None:
    """Count the lines of a file that looks past the limits: far quicker than parsing them."""
    try:
        options.check_size(2 * os.fstat(file.fileno()).st_size // line_length, width)
    except io.UnsupportedOperation:
        return
    except InputError:
        position, lines = file.tell(), 0
        while block := file.read(_BLOCK):
            lines += block.count(b"\n") - block.count(b"\n\n") - block.count(b"\n\r\n")
            options.check_size(lines - TOP_ROWS, width)
        file.seek(position)


def _top_lines(text: IO[str], options: Options) -> list[str]:
    lines: list[str] = []
    count = size = 0
    for line in options.from_header(text):
        lines.append(line.lstrip("\ufeff"))
        count, size = count + bool(lines[-1].strip()), size + len(line)
        if count >= TOP_ROWS or (size > _TOP_CHARACTERS and count >= 20):
            break
    if not count and options.header_lines:
        raise InputError("The file ends before the header's line. Check header= or --header.")
    if not count:
        raise InputError("The file is empty. Export the data again.")
    return lines + _rest_of_quote("".join(lines), text)


def lay_out(lines: list[str], options: Options) -> tuple[str, Layout, list[list[str]], int]:
    """The separator, the layout, the rows of data, and how many lines lie above those."""
    separator, remaining = choose_separator(lines, options), iter(lines)
    rows, ends = [], [0]
    for row in split_lines(remaining, separator):
        rows.append([cell.strip() for cell in row])
        ends.append(len(lines) - length_hint(remaining))
    options.check_size(0, len(rows[-1]))
    layout = find_layout(rows, spaced=separator == SPACES, header_lines=options.header_lines)
    return separator, layout, rows[layout.start :], ends[layout.start]


def _read_one_line(line: str, options: Options) -> Table | None:
    """A series written along one line, as some files of the UCR archive are."""
    marks = [mark for mark in ";," if mark in line and mark != options.decimal]
    if marks == [","] and re.search(r"\d\s+[-\d]", line):
        marks = []
    separator = options.separator or next(iter(marks), SPACES)
    check_size(line.count(separator) if separator != SPACES else 0, 1)
    cells = line.split() if separator == SPACES else line.strip().rstrip(separator).split(separator)
    if len(cells) < 3 or any(kind_of(c) not in (Kind.NUMBER, Kind.MISSING) for c in cells[:100]):
        return None
    note(f"The file has one line, so its {len(cells):,} values were read as one channel.")
    return Table([""], [tidy(pa.array(cells, pa.string()))], separator)


def _blocks(start: str, text: IO[str], separator: str) -> Iterator[str]:
    while (more := text.read(_BLOCK)) or start:
        block, start = start + more + text.readline(), ""
        block += "".join(_rest_of_quote(block, text))
        if not block.endswith("\n"):
            block = without_cut_cell(block, separator)
        yield block.rstrip(" \n") + "\n" if len(more) < _BLOCK else block


def without_cut_cell(text: str, separator: str) -> str:
    """Text that stops with no line break, less its last number if that has lost digits."""
    *above, last = (split_line(line, separator) for line in text[-100_000:].split("\n")[-500:])
    cells = [row[len(last) - 1] for row in above if 0 < len(last) <= len(row)]
    cells = [cell for cell in cells if kind_of(cell) in VALUES]
    if len(cells) < 20 or not (text.endswith(last[-1]) and re.fullmatch(r"[-\d.,]+", last[-1])):
        return text
    *usual, own = ((len(re.sub(r"^[^.,]*", "", cell)), len(cell)) for cell in [*cells, last[-1]])
    if own >= min(usual) or 0 < own[0] == min(usual)[0]:  # by decimals, or with none by length
        return text
    note(
        f"The file stops at {quoted(last[-1])}, which has fewer digits than any cell above it, so "
        "it was taken as cut off and missing. If it is whole, end the file with a line break."
    )
    return text.removesuffix(last[-1]) + "NaN"


def _rest_of_quote(block: str, text: IO[str]) -> list[str]:
    """The lines that close a quoted cell in which the block ends."""
    lines = []
    if block.count('"') % 2:
        for line in islice(text, 100):
            lines.append(line)
            if line.count('"') % 2:
                break
    return lines


def _parse(block: str, separator: str, layout: Layout, floats: set[int]) -> dict[Any, Column]:
    """The columns by position, and under "lacks" how many cells each row was short of."""
    width, titles = len(layout.header), titles_of(layout.preamble)
    mark = separator if separator.isascii() else ONE_COLUMN
    block = evened(block, separator).replace(separator, mark)
    if ' "' in block:
        block = re.sub(rf'(?m)(^|{re.escape(mark)}) +"', r'\1"', block)
    # In one column a blank line is a missing value, unless one follows every line.
    blanks_count = width == 1 and bool(re.search(r"\S *\n *\S", block))
    block = re.sub(r"(?m)^[ \t]+$", "", block) if width == 1 else block
    names, odd = [str(position) for position in range(width)], []
    table = pyarrow.csv.read_csv(
        data := pa.py_buffer(block.encode()),
        pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=data.size + 1),
        pyarrow.csv.ParseOptions(
            delimiter=mark,
            newlines_in_values=True,
            ignore_empty_lines=not blanks_count,
            invalid_row_handler=lambda row: odd.append(row) or "skip",  # type: ignore[func-returns-value]
        ),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
    )
    columns, lacks = list(map(tidy, table.columns)), np.zeros(table.num_rows, np.int32)
    if odd:
        rows = {row.number - 1: next(split_lines([row.text], mark), []) for row in odd}
        places = np.delete(np.arange(table.num_rows + len(odd)), list(rows))
        rows = {n: own for n, row in rows.items() if (own := fitted(row, mark, width, titles))}
        order = np.argsort(np.r_[places, list(rows)])
        others, short = padded(list(rows.values()), width)
        columns = [join_columns([a, b]).take(order) for a, b in zip(columns, others, strict=True)]
        lacks = np.r_[lacks, short][order]
    if '"' in block:
        _check_quotes(columns, mark)
    for position in floats.intersection(range(width)):
        with suppress(pa.ArrowInvalid):
            columns[position] = columns[position].cast(pa.float64())
    return {**dict(enumerate(columns)), "lacks": pa.array(lacks)}


def fitted(row: list[str], separator: str, width: int, titles: Container[str]) -> list[str]:
    """The cells of a row of the wrong width; none for a comment. `titles` may come again."""
    if not any(cell.strip(" \t\0\x1a\n") for cell in row) or row[0].startswith(("#", "```")):
        return []
    if title_key(row[0]) in titles and kind_of(row[1 % len(row)]) not in TIMES:
        return [row[0]] + [""] * (width - 1)
    # With spaces between cells, a short row may as well hold two cells that have run together.
    lost = separator == SPACES and len(row) > 1 and kind_of(row[0]) != Kind.WORD
    if not (lost or any(cell.strip() for cell in row[width:])):
        return row[:width]
    remedy = f"Mend it, or give the separator, as in {SEPARATOR_OPTION}."
    if not any(kind_of(cell) in VALUES for cell in row):
        remedy += " If another table begins there, split the file or pass header= or --header."
    cause = f"The row {quoted(separator.join(row))} has {len(row)} cells where others have {width}."
    raise InputError(f"{cause} {remedy}")


def padded(rows: list[list[str]], width: int) -> tuple[list[Column], np.ndarray]:
    """Rows as columns, and how many cells each row was short of."""
    cells = [column[1:] for column in zip_longest([""] * width, *rows)]
    lacks = np.array([width - len(row) for row in rows], np.int32)
    return [tidy(pa.array(column, pa.string())) for column in cells], lacks


def _check_quotes(columns: list[Column], separator: str) -> None:
    """Refuse a cell that has swallowed the rows below it."""
    mark = "" if separator == ONE_COLUMN else rf"[^\n]*\x{{{ord(separator):x}}}"
    rows_inside = rf"\n(?:{mark}){{{min(len(columns) - 1, 5)}}}"
    for column in filter(is_text, columns):
        found = column.filter(pc.match_substring_regex(column, rows_inside))
        for cell in found.to_pylist():
            if re.search(r"\n.*\d", cell):
                raise InputError(
                    f'A quote (") before {quoted(cell)} is not closed on its line, so it hides '
                    "the rows after it. Remove or close the quote."
                )
