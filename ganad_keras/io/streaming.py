"""Read rows of text as they arrive, as on standard input."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ganad_keras.errors import InputError, listed, note
from ganad_keras.io.cells import TIMES, Kind, is_time_name, kind_of, words_of
from ganad_keras.io.formats.delimited import parse_rows, split_top
from ganad_keras.io.formats.encodings import WESTERN, marked_encoding, undecodable
from ganad_keras.io.formats.records import holds_records
from ganad_keras.io.formats.separators import (
    SPACES,
    best_separator,
    choose_separator,
    declared_separator,
    split_line,
)
from ganad_keras.io.layout.tidying import blank_rows, comment_rows
from ganad_keras.io.layout.top import TOP_ROWS, find_layout, is_numbering
from ganad_keras.io.limits import check_size
from ganad_keras.io.shapes.roles import assign_roles
from ganad_keras.io.shapes.rows import SENSOR_NAME
from ganad_keras.io.table import Options, Table, channel_names, example, is_none, keep_rows, matches
from ganad_keras.io.times.dates import ORDER_OPTION, SAME_EITHER_WAY
from ganad_keras.io.times.reader import time_reader
from ganad_keras.io.values.missing import blank_given, given_codes, without_words
from ganad_keras.io.values.numbers import Numbers, ambiguous, usual_mark

_READ = 1 << 16
_LONGEST_ROW = 1 << 20
_WHOLE_FILE_OPTIONS = ("header", "units", "sensor_column", "run_column", "run")
_NOT_TEXT = (b"PK\x03\x04", b"\x93NUM", b"\x1f\x8b", b"PAR1\x15")
# A row that stops inside a quoted cell, once its closed cells are taken out.
_CLOSED = re.compile(r'(?:^|(?<=[,;\t| ]))"(?:[^"]|"")*+"')
_OPEN = re.compile(r'(?:^|[,;\t|]) *"')


def read_chunks(binary_file: IO[bytes], **options: Any) -> Iterator[pd.DataFrame]:
    """Yield the rows of CSV or similar text as soon as they arrive, in bounded memory.

    The layout is settled by the header and the first row of data, so the rows are the same
    however the bytes are split. They are never sorted. Without a time column, the row
    numbers go on from one chunk to the next.

    Args:
        binary_file: A file open for bytes, such as `sys.stdin.buffer`.
        **options: The options of `read_series`.

    Yields:
        Tables as from `read_series`, each with at least one row.

    Example:
        >>> from io import BytesIO
        >>> [chunk.shape for chunk in read_chunks(BytesIO(b"a,b\\n1.5,2\\n2.5,3\\n"))]
        [(2, 2)]
    """
    settings = Options(**options)
    for name in _WHOLE_FILE_OPTIONS:
        if getattr(settings, name) is not None and not is_none(getattr(settings, name)):
            raise InputError(f"A stream cannot take the option {name}. Give the data as a file.")
    batches = _row_batches(binary_file, settings.encoding)
    top, rest = _read_top(batches, settings)
    separator = choose_separator(top, settings)
    rows, ends = split_top(top, separator)
    header_lines = settings.header_lines
    layout = find_layout(rows, spaced=separator == SPACES, header_lines=header_lines)
    converter = _Converter(layout.header, top[-1], separator, settings)
    for lines in chain([top[ends[layout.start] :] + rest], batches):
        try:
            chunks = iter([converter.convert(lines)])
        except InputError:
            # The rows before a bad one are delivered, as they would be had they come alone.
            chunks = (converter.convert([line]) for line in lines)
        yield from (chunk for chunk in chunks if len(chunk))


def _texts(file: IO[bytes], encoding: str | None) -> Iterator[str]:
    # `read` on a buffered pipe waits for a full buffer; `read1` gives what has come.
    read = getattr(file, "read1", file.read)
    data = b""
    while len(data) < 4 and not re.match(rb"[^\0\xfe\xff]+\n", data) and (more := read(_READ)):
        data += more
    if data.startswith(_NOT_TEXT):
        raise InputError("A stream must be text, such as CSV. Give other formats as a file.")
    name = encoding or marked_encoding(data) or "utf-8"
    lenient = not encoding and name.startswith("utf-8")
    decoder = codecs.getincrementaldecoder(name)(WESTERN if lenient else "strict")
    try:
        while data:
            yield decoder.decode(data)
            data = read(_READ)
        yield decoder.decode(b"", final=True) + "\n"
    except UnicodeError as error:
        raise undecodable(error) from None


def _row_batches(file: IO[bytes], encoding: str | None) -> Iterator[list[str]]:
    """The whole rows that each read completes."""
    partial = unclosed = ""
    for text in _texts(file, encoding):
        *lines, partial = re.split(r"[\r\n]", partial + text)
        rows = []
        for line in filter(str.strip, lines):
            row, unclosed = unclosed + line.lstrip("\ufeff") + "\n", ""
            if '"' in row and _OPEN.search(_CLOSED.sub("", row)):
                unclosed = row
            else:
                rows.append(row)
        if rows:
            yield rows
        if len(partial) + len(unclosed) > _LONGEST_ROW:
            raise InputError(
                "A row of the stream is over a million characters long. "
                'End each row with a line break, and close each quote (").'
            )
    if unclosed:
        raise InputError('The stream ended inside a quoted cell. Remove or close the quote (").')


def _read_top(batches: Iterator[list[str]], options: Options) -> tuple[list[str], list[str]]:
    """The lines up to and with the first row of data, and those that came with it."""
    top: list[str] = []
    for lines in batches:
        for position, line in enumerate(lines):
            top.append(line)
            if holds_records(top[0]):
                raise InputError("A stream must be CSV or the like. Give JSON lines as a file.")
            if _ends_in_data(top, options):
                return top, lines[position + 1 :]
            if len(top) >= TOP_ROWS:
                raise InputError(f"The stream's first {TOP_ROWS} lines have no row of numbers.")
    raise InputError("The stream ended before any row of numbers. Check what feeds it.")


def _ends_in_data(lines: list[str], options: Options) -> bool:
    separator = options.separator or declared_separator(lines[0]) or best_separator(lines[-2:])
    row = split_line(lines[-1], separator)
    kinds = [kind_of(cell) for cell in row]
    if not row or row[0].startswith("#") or is_time_name(row[0]) or Kind.NUMBER not in kinds:
        return False
    if is_numbering(row) and len(lines) == 1 and (len(row) > 2 or not row[0]):
        return False
    if Kind.WORD not in kinds or (separator != SPACES and any(kind in TIMES for kind in kinds)):
        return True
    return len(lines) > 1 and len(split_line(lines[-2], separator)) == len(row)


class _Converter:
    """Turns lines into tables, by what the first full row showed."""

    def __init__(self, header: list[str], first: str, separator: str, options: Options) -> None:
        self.header, self.separator = header, separator
        table = Table(header, parse_rows([first], separator, len(header))[0], separator)
        self.names = table.names
        roles = assign_roles(table, options)
        self.codes = given_codes(options, self.names)
        table = without_words(table, self.codes)
        # A table with a row for each sensor shows only when a second sensor's row comes.
        self.sensors = {
            p: column[0]
            for p, column in enumerate(table.columns)
            if SENSOR_NAME.fullmatch(words_of(header[p]))
            and Numbers(column).mostly_words
            and not is_none(options.sensor_column)
        }
        numbers = {p: Numbers(table.columns[p]) for p in roles.channels}
        asked = options.columns is not None
        self.channels = [p for p in numbers if asked or not numbers[p].mostly_words]
        if not self.channels:
            raise InputError("No column holds numbers. Name some in columns=[...] or --columns.")
        check_size(0, len(self.channels))
        self.titles = channel_names(table, self.channels)
        left_out = [p for p in [*numbers, *roles.labels] if p not in self.channels]
        if left_out and not asked:
            note(f"Left out the text or labels in {listed([self.names[p] for p in left_out])}.")
        marks = {numbers[p].mark for p in self.channels} - {None}
        self.decimal = options.decimal or (marks.pop() if len(marks) == 1 else None)
        self.time = roles.time
        self.margins = [
            p
            for p, name in enumerate(header)
            if not (name or asked or table.columns[p][0].is_valid)
        ]
        self.rows = 0
        self.told: set[str] = set()
        self.last: Any = None
        if self.time:
            self.reader = time_reader(table, self.time, options)
            self.zone = getattr(self.reader.read([table.columns[p] for p in self.time]), "tz", None)
            if self.reader.order == SAME_EITHER_WAY:
                raise InputError(
                    f"The stream's dates can be day first or month first. Pass {ORDER_OPTION}."
                )

    def convert(self, lines: list[str]) -> pd.DataFrame:
        columns, short = parse_rows(lines, self.separator, len(self.header))
        if short:
            self._tell("short", "Some rows have too few cells. The last are taken as missing.")
        table = Table(self.header, columns)
        table = keep_rows(table, ~(blank_rows(table) | comment_rows(table)))
        if not table.rows:
            return pd.DataFrame()
        if any(p not in self.channels and len(table.columns[p].drop_null()) for p in self.margins):
            self._tell("margin", "A column with no name and no first value is left out.")
        for position, first in self.sensors.items():
            if pc.any(pc.not_equal(table.columns[position], first)).as_py():
                self._tell(
                    "sensors",
                    f"{self.names[position]!r} changes, but a stream's rows all count as one "
                    "sensor's. Stream a column for each sensor, or give the data as a file.",
                )
        table = without_words(table, self.codes)
        values = np.column_stack([self._channel(table, p) for p in self.channels])
        values[np.isinf(values)] = np.nan
        if np.isnan(values).any():
            self._tell("missing", "Some cells are missing or infinite, and are left as NaN.")
        index = self._times(table) if self.time else pd.RangeIndex(table.rows) + self.rows
        self.rows += table.rows
        frame = pd.DataFrame(values, index=index, columns=self.titles)
        return frame[index.notna()] if index.hasnans else frame

    def _channel(self, table: Table, position: int) -> np.ndarray:
        numbers, name = Numbers(table.columns[position]), self.names[position]
        if numbers.unreadable.any():
            cell = example(numbers.text, numbers.unreadable)
            self._tell(f"text {name}", f"Text in {name!r}, such as {cell}, is taken as missing.")
        if numbers.doubtful.any():
            # Between semicolons 1.234 is as likely a thousand, and later rows cannot be waited for.
            points = numbers.doubtful & matches(numbers.text, r".*\..*")
            if not self.decimal and self.separator == ";" and points.any():
                raise ambiguous(numbers, name, points)
            numbers.settle(self.decimal or usual_mark(numbers, name, self.separator))
        blank_given(numbers.values, self.codes[position])
        return numbers.values

    def _times(self, table: Table) -> pd.Index:
        order = self.reader.order
        index = self.reader.read([table.columns[p] for p in self.time])
        known = index.dropna()
        if self.reader.order != order or (len(known) and getattr(index, "tz", None) != self.zone):
            self.reader.order = order
            raise InputError("The way times are written changes in the stream. Keep to one way.")
        if index.hasnans:
            cell = example(table.columns[self.time[0]], np.asarray(index.isna()))
            self._tell("time", f"Rows with no readable time, such as {cell}, are left out.")
        if len(known):
            back = self.last is not None and known[0] <= self.last
            if back or (known[1:] <= known[:-1]).any():
                self._tell("order", "Times repeat or step back. Rows are kept as they come.")
            self.last = known[-1]
        return index

    def _tell(self, kind: str, message: str) -> None:
        """Note each kind of flaw once: a stream may run for months."""
        if kind not in self.told:
            self.told.add(kind)
            note(message)
