"""Read CSV and its relatives into a table of raw cells."""

import io
import os
import re
from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import IO

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ganad_keras.errors import InputError, note, quoted
from ganad_keras.io.cells import TIMES, VALUES, Kind, kind_of
from ganad_keras.io.formats.encodings import choose_encoding, undecodable
from ganad_keras.io.formats.records import (
    holds_lists,
    holds_records,
    read_records,
    without_brackets,
)
from ganad_keras.io.formats.separators import (
    ONE_COLUMN,
    SEPARATOR_OPTION,
    SPACES,
    choose_separator,
    split_lines,
)
from ganad_keras.io.layout.blocks import title_key, titles_of
from ganad_keras.io.layout.top import TOP_ROWS, find_layout
from ganad_keras.io.limits import check_size
from ganad_keras.io.table import Column, Options, Table, is_text, join_columns, tidy

_BLOCK = 1 << 22  # characters parsed at a time
_TOP_CHARACTERS = 1 << 19
# A number such as 0.5 or 12.25, in which the point cannot be a thousands separator.
_CERTAIN_POINT = re.compile(r"-?(?:0\.\d+|\d{4,}\.\d+|\d+\.(?:\d\d?|\d{4,}))(?:[eE][+-]?\d+)?")


def read_delimited(file: IO[bytes], options: Options) -> Table:
    """Read a seekable file of text."""
    encoding, errors = choose_encoding(file.read(1 << 16), options.encoding)
    file.seek(0)
    text = io.TextIOWrapper(file, encoding, errors)
    try:
        return _read(text, file, options)
    except UnicodeError as error:
        raise undecodable(error) from None
    finally:
        text.detach()


def _read(text: IO[str], file: IO[bytes], options: Options) -> Table:
    lines = _top_lines(text, options)
    if holds_records("".join(lines[:5])):
        if lines[0].rstrip().endswith("}"):
            _refuse_if_too_long(file, len(lines[0]), 1, options)
        return read_records(chain(["".join(lines)], _blocks(text)), options)
    blocks = _blocks(text)
    if holds_lists(lines):
        lines, blocks = list(map(without_brackets, lines)), map(without_brackets, blocks)
        options = replace(options, separator=",")
    if re.match(
        r'\s*(?:\{\s*(?:"|$)|\[\s*(?:[\[{]|$)|<[?!a-z]+(?:\s|>(?![,;\t])))', lines[0], re.I
    ):
        raise InputError("The file is JSON, XML or HTML, not a table. Export the data as CSV.")
    if len(lines) == 1 and (table := _read_one_line(lines[0], options)):
        return table
    separator = choose_separator(lines, options)
    rows, ends = split_top(lines, separator)
    options.check_size(0, len(rows[-1]))
    layout = find_layout(rows, spaced=separator == SPACES, header_lines=options.header_lines)
    width = len(layout.header)
    _refuse_if_too_long(file, len(lines[-1]), width, options)
    # Columns that plainly hold numbers are parsed straight to floats, which saves memory.
    floats = {
        position
        for row in rows[layout.start :][:20]
        for position, cell in enumerate(row)
        if options.decimal != "," and _CERTAIN_POINT.fullmatch(cell)
    }
    parts: list[list[Column]] = [[] for _ in range(width)]
    count = short = 0
    titles = titles_of(layout.preamble)
    for block in chain(["".join(lines[ends[layout.start] :])], blocks):
        columns = _parse_regular(block, separator, width, floats)
        if columns is None:
            columns, short_here = parse_rows(io.StringIO(block), separator, width, titles)
            short += short_here
        if '"' in block:
            _check_quotes(columns, separator)
        for part, column in zip(parts, columns, strict=True):
            part.append(column)
        count += len(columns[0])
        options.check_size(count, width)
    columns = [join_columns(part) for part in parts]
    decimal = "." if any(not is_text(part[0]) for part in parts) else None
    return Table(layout.header, columns, separator, decimal, preamble=layout.preamble, short=short)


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
    size = 0
    for line in options.from_header(text):
        if line := line.lstrip("\ufeff") if line.strip() else "":
            lines.append(line)
            size += len(line)
        if len(lines) >= TOP_ROWS or (size > _TOP_CHARACTERS and len(lines) >= 20):
            break
    if not lines and options.header_lines:
        raise InputError("The file ends before the header's line. Check header= or --header.")
    if not lines:
        raise InputError("The file is empty. Export the data again.")
    return lines + _rest_of_quote("".join(lines), text)


def split_top(lines: list[str], separator: str) -> tuple[list[list[str]], list[int]]:
    """The rows in these lines, and how many lines come before each row and after the last."""
    remaining = iter(lines)
    rows, ends = [], [0]
    for row in split_lines(remaining, separator):
        rows.append([cell.strip() for cell in row])
        ends.append(len(lines) - remaining.__length_hint__())  # type: ignore[attr-defined]
    return rows, ends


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


def _blocks(text: IO[str]) -> Iterator[str]:
    while block := text.read(_BLOCK):
        block += text.readline()
        yield block + "".join(_rest_of_quote(block, text))


def _rest_of_quote(block: str, text: IO[str]) -> list[str]:
    """The lines that close a quoted cell in which the block ends."""
    lines = []
    if block.count('"') % 2:
        for line in islice(text, 100):
            lines.append(line)
            if line.count('"') % 2:
                break
    return lines


def _parse_regular(block: str, separator: str, width: int, floats: set[int]) -> list[Column] | None:
    """Parse with Arrow, which is quick but takes only rows of the right width."""
    if not separator.isascii() or f'{separator} "' in block:
        return None
    if separator == SPACES and any(odd in f"\n{block}" for odd in ("  ", "\t", "\n ", " \n")):
        return None
    names = [str(position) for position in range(width)]
    data = pa.py_buffer(block.encode())
    for typed in (floats, set()):
        types = {name: pa.float64() if n in typed else pa.string() for n, name in enumerate(names)}
        try:
            table = pyarrow.csv.read_csv(
                data,
                pyarrow.csv.ReadOptions(
                    column_names=names, use_threads=False, block_size=data.size + 1
                ),
                pyarrow.csv.ParseOptions(delimiter=separator, newlines_in_values=True),
                pyarrow.csv.ConvertOptions(column_types=types, null_values=[""]),
            )
        except pa.ArrowInvalid:
            continue
        if width == 1 and re.search(r"(?m)^[ \t]+$", block):
            return None  # a line of spaces is a blank line, not a missing value
        return [tidy(column.combine_chunks()) for column in table.columns]
    return None


def parse_rows(
    lines: Iterator[str] | list[str], separator: str, width: int, titles: Container[str] = ()
) -> tuple[list[Column], int]:
    """Parse rows of any width, and count the short ones. `titles` may come again, at any width."""
    rows, short = [], 0
    for row in split_lines((line for line in lines if line.strip()), separator):
        if len(row) != width:
            if row[0].startswith(("#", "```")) or not any(cell.strip(" \0\x1a\n") for cell in row):
                continue
            # With spaces between cells, nothing shows which cell of a short row is the absent one.
            lost = separator == SPACES and len(row) > 1 and kind_of(row[0]) != Kind.WORD
            if title_key(row[0]) in titles and kind_of(row[1 % len(row)]) not in TIMES:
                rows.append([row[0]] + [""] * (width - 1))
                continue
            if any(cell.strip() for cell in row[width:]) or lost:
                raise _wrong_width(row, separator, width)
            short += len(row) < width
            row = row[:width] + [""] * (width - len(row))
        rows.append(row)
    cells = zip(*rows, strict=True) if rows else [()] * width
    return [tidy(pa.array(column, pa.string())) for column in cells], short


def _wrong_width(row: list[str], separator: str, width: int) -> InputError:
    remedy = f"Mend it, or give the separator, as in {SEPARATOR_OPTION}."
    if not any(kind_of(cell) in VALUES for cell in row):
        remedy += " If another table begins there, split the file or pass header= or --header."
    return InputError(
        f"The row {quoted(separator.join(row))} has {len(row)} cells where others have {width}. "
        + remedy
    )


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
