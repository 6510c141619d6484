"""Read rows of text as they arrive, as on standard input."""

import codecs
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import IO, Any

import pandas as pd

from ganad_keras.errors import DataNote, InputError, note, quoted
from ganad_keras.io.cells import VALUES, Kind, is_time_name, kind_of, words_of
from ganad_keras.io.converting import ChannelReader, read_times
from ganad_keras.io.formats.delimited import fitted, lay_out, padded, without_cut_cell
from ganad_keras.io.formats.encodings import guess_encoding
from ganad_keras.io.formats.records import holds_records
from ganad_keras.io.formats.separators import best_separator, given_separator, split_line
from ganad_keras.io.layout.blocks import titles_of
from ganad_keras.io.layout.headers import clean_name, stated_units
from ganad_keras.io.layout.short_rows import place_short_rows
from ganad_keras.io.layout.top import TOP_ROWS, Layout, is_numbering
from ganad_keras.io.shapes.roles import assign_roles
from ganad_keras.io.shapes.timed import SENSOR_NAME
from ganad_keras.io.table import Options, Table, distinct_names, is_constant, is_none
from ganad_keras.io.times.dates import ORDER_OPTION, SAME_EITHER_WAY
from ganad_keras.io.times.reader import time_reader
from ganad_keras.io.values.numbers import holds_words

_READ = 1 << 16
_RECENT_ROWS = 1000  # beside which a new row is read
_LONGEST_ROW = 1 << 20
_WHOLE_FILE_OPTIONS = ("header", "sensor_column", "run_column", "run")
_NOT_TEXT = (b"PK\x03\x04", b"\x93NUM", b"\x1f\x8b", b"PAR1\x15")
# A row that stops inside a quoted cell, once its closed cells are taken out.
_CLOSED = re.compile(r'(?:^|(?<=[,;\t| ]))"(?:[^"]|"")*+"')
_MARK = re.compile(r"[,;\t|]")
_OPEN = re.compile(r'(?:^|[,;\t|]) *"')


def read_chunks(binary_file: IO[bytes], **options: Any) -> Iterator[pd.DataFrame]:
    """Yield the rows of CSV or similar text as soon as they arrive, in bounded memory.

    The layout is settled by the header and the first rows of data. Cells are read as in a file
    of the last thousand rows. A bad line is left out with a note, and rows are never sorted.
    Without a time column, the row numbers go on from one chunk to the next.

    Args:
        binary_file: A file open for bytes, such as `sys.stdin.buffer`.
        **options: The options of `read_series`.

    Yields:
        Tables as from `read_series`, each with at least one row.

    Example:
        >>> from io import BytesIO
        >>> pd.concat(read_chunks(BytesIO(b"a,b\\n1.5,2\\n2.5,3\\n"))).shape
        (2, 2)
    """
    settings = Options(**options)
    for name in _WHOLE_FILE_OPTIONS:
        if getattr(settings, name) is not None and not is_none(getattr(settings, name)):
            raise InputError(f"A stream cannot take the option {name}. Give the data as a file.")
    batches = _row_batches(_texts(binary_file, settings.encoding))
    top, rest = _read_top(batches, settings)
    separator, layout, _, above = lay_out(top, settings)
    feed = _Feed(layout, separator, settings)
    for lines in chain([top[above:], rest], batches):
        yield from feed.take(lines)


def _texts(file: IO[bytes], encoding: str | None) -> Iterator[str]:
    # `read` on a buffered pipe waits for a full buffer; `read1` gives what has come.
    read = getattr(file, "read1", file.read)
    data = b""
    while len(data) < _READ and not re.search(rb"\d.*[\r\n]", data) and (more := read(_READ)):
        data += more
    if data.startswith(_NOT_TEXT):
        raise InputError("A stream must be text, such as CSV. Give other formats as a file.")
    pieces = chain([data], iter(lambda: read(_READ), b""))
    return codecs.iterdecode(pieces, encoding or guess_encoding(data), "replace")


def _row_batches(texts: Iterator[str]) -> Iterator[list[str]]:
    """The rows that each read completes. Only the last of all may lack its line break."""
    partial, unclosed, usual, after_return = "", "", None, False
    for text in texts:
        text, after_return = text.removeprefix("\n" * after_return), text.endswith("\r")
        *lines, partial = re.split(r"\r\n?|\n", partial[:_LONGEST_ROW] + text)
        rows: list[str] = []
        for line in lines:
            closes = line.count('"') % 2 and not _is_open(line)
            # A line with all its cells shows that the quote before it was a stray one.
            if unclosed and not closes and len(_MARK.findall(line)) >= (usual or 0):
                rows, unclosed = [*rows, unclosed], ""
            row, unclosed = unclosed[:_LONGEST_ROW] + line.lstrip("\ufeff") + "\n", ""
            if _is_open(row):
                unclosed = row
            else:
                rows.append(row)
                usual = len(_MARK.findall(_CLOSED.sub("", row) if '"' in row else row))
        if usual is None and len(partial) > _LONGEST_ROW:
            raise InputError("The stream's first line is too long. End each row with a line break.")
        yield rows
    yield list(filter(None, [unclosed, partial]))


def _is_open(row: str) -> bool:
    return '"' in row and bool(_OPEN.search(_CLOSED.sub("", row)))


def _read_top(batches: Iterator[list[str]], options: Options) -> tuple[list[str], list[str]]:
    """The lines that show the layout, and those that came with the last of them."""
    top: list[str] = []
    for lines in batches:
        for position, line in enumerate(lines):
            if _is_open(line):
                note(f"Skipped {quoted(line.strip())}, in which a quote is not closed.")
            elif line.strip():
                top.append(line)
                if holds_records(top[0]):
                    raise InputError("A stream must be CSV or the like. Give JSON lines as a file.")
                if _ends_in_data(top, options):
                    return top, lines[position + 1 :]
                if len(top) >= TOP_ROWS:
                    raise InputError(f"The stream's first {TOP_ROWS} lines have no row of numbers.")
    if not re.search(r"\d", "".join(top)):
        raise InputError("The stream ended before any row of numbers. Check what feeds it.")
    return top, []


def _ends_in_data(lines: list[str], options: Options) -> bool:
    """Whether the last line is a plain row below the names, or the second of two rows alike."""
    separator = given_separator(lines, options) or best_separator(lines[-2:])
    above, row = (split_line(line, separator) for line in ["", *lines][-2:])
    before, kinds = (list(map(kind_of, cells)) for cells in (above, row))
    if Kind.NUMBER not in kinds or row[0].startswith("#") or is_time_name(row[0]):
        return False
    if not above:
        return Kind.WORD not in kinds and not (is_numbering(row) and (len(row) > 2 or not row[0]))
    if Kind.NUMBER not in before:
        return Kind.WORD not in kinds and len(row) <= len(above)
    return [kind == Kind.WORD for kind in kinds] == [kind == Kind.WORD for kind in before]


class _Feed:
    """Turns lines into tables, by what the first rows showed."""

    def __init__(self, layout: Layout, separator: str, options: Options) -> None:
        self.options, self.separator, self.order = options, separator, layout.header
        units = stated_units(layout.header, layout.preamble)
        self.form = Table(layout.header, [], separator, preamble=layout.preamble, units=units)
        self.form.growing = True
        self.names = {name for name in layout.header if kind_of(name) == Kind.WORD}
        self.recent: list[list[str]] = []
        self.told: set[str] = set()
        self.count, self.blanks, self.single_spaced = 0, -1, False
        self.last: pd.Index = pd.Index([])

    def take(self, lines: list[str]) -> Iterator[pd.DataFrame]:
        rows: list[list[str]] = []
        for line in lines:
            try:
                if not line.endswith("\n"):
                    above = "".join(f"{self.separator.join(row)}\n" for row in self.recent + rows)
                    line = without_cut_cell(above + line, self.separator)[len(above) :]
                rows += self._rows_in(line)
            except InputError as error:
                note(f"Skipped {quoted(line.strip())}. {error}")
        return self._frames(rows)

    def _rows_in(self, line: str) -> list[list[str]]:
        if _is_open(line):
            raise InputError("A quote in it is not closed.")
        cells, header = split_line(line, self.separator), self.form.header
        if len(header) == 1:  # a blank line is a missing value, unless one follows every line
            blanks, self.blanks = self.blanks, 0 if line.strip() else self.blanks + 1
            self.single_spaced |= self.blanks == blanks == 0
            if line.strip() and blanks > 0 and self.single_spaced:
                return [[""]] * blanks + self._rows_in(line)
        if not self.names.isdisjoint(cells) and not _has_values(set(cells) - set(header)):
            same = list(filter(None, cells)) == list(filter(None, header))
            self.order = header if same else [clean_name(cell) for cell in cells]
            return []
        if not line.strip() or (len(header) > 1 and not any(cells)):
            return []
        if len(cells) != len(self.order) or cells in self.form.preamble:
            cells = fitted(cells, self.separator, len(self.order), titles_of(self.form.preamble))
            if cells and not _has_values(cells):
                raise InputError("It holds no values.")
        if not cells or cells[0].startswith(("# ", "```")):
            return []
        if self.order != header:
            by_name = dict(zip(distinct_names(self.order), cells, strict=False))
            cells = [by_name.get(name, "") for name in self.form.names]
        return [cells]

    def _frames(self, rows: list[list[str]]) -> Iterator[pd.DataFrame]:
        try:
            with _each_note_once(self.told):
                frame = self._convert(rows) if rows else ()
        except InputError as error:
            if not self.recent:
                raise
            if len(rows) == 1:
                note(f"Skipped {quoted(self.separator.join(rows[0]))}. {error}")
                return
            yield from self._frames(rows[: len(rows) // 2])
            yield from self._frames(rows[len(rows) // 2 :])
            return
        self.recent, self.count = (self.recent + rows)[-_RECENT_ROWS:], self.count + len(rows)
        if len(frame):
            yield frame

    def _convert(self, rows: list[list[str]]) -> pd.DataFrame:
        columns, lacks = padded(self.recent + rows, len(self.form.header))
        table = place_short_rows(replace(self.form, columns=columns), lacks)
        if not self.recent:
            roles = assign_roles(table, self.options)
            self.channels = ChannelReader(table, roles.channels, self.options)
            self.time, self.times = roles.time, time_reader(table, roles.time, self.options)
        for name, column in zip(table.header, table.columns, strict=True):
            sensors = SENSOR_NAME.fullmatch(words_of(name)) and self.options.sensor_column is None
            if sensors and holds_words(column) and not is_constant(column):
                note(f"{name!r} changes, but a stream is one series. Give each sensor a column.")
        channels, new = self.channels.read(table), slice(len(self.recent), None)
        index = self._index(table[new]) if self.time else pd.RangeIndex(len(rows)) + self.count
        frame = self.channels.frame(channels, new, index)
        return frame[index.notna()] if index.hasnans else frame

    def _index(self, table: Table) -> pd.Index:
        reader = replace(self.times)  # a bad line must leave no trace
        index = read_times(table, self.time, reader, self.options)
        if reader.order == SAME_EITHER_WAY:
            raise InputError(f"The dates can be day first or month first. Pass {ORDER_OPTION}.")
        zones = {getattr(own, "tz", None) for own in (index, self.last)}
        if self.recent and (reader.order != self.times.order or len(zones) > 1):
            raise InputError("Its time is not written like those before it.")
        known = pd.Index([*self.last, *index.dropna()])
        if (known[1:] <= known[:-1]).any():
            note("Times repeat or step back. Rows are kept as they come.")
        self.times, self.last = reader, known[-1:]
        return index


def _has_values(cells: Iterable[str]) -> bool:
    return any(kind_of(cell) in VALUES for cell in cells)


@contextmanager
def _each_note_once(told: set[str]) -> Iterator[None]:
    """Hold notes back until the block succeeds, and tell each kind once: streams run long."""
    with warnings.catch_warnings(record=True, action="always", category=DataNote) as caught:
        yield
    for warning in caught:
        if (kind := re.sub(r"'.*'|[\d,]|s\b", "", str(warning.message))) not in told:
            told.add(kind)
            warnings.warn(warning.message, stacklevel=1)
