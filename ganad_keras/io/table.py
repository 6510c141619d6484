"""What passes between the stages of reading: the user's options, and a table of raw cells."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ganad_keras.errors import InputError, quoted
from ganad_keras.io.limits import check_size

Column: TypeAlias = pa.Array | pa.ChunkedArray
Name = str | int
Codes = float | str | Sequence[float | str]

# Times, labels and remarks are not channels, but a file's size is judged before they are known.
_SPARE_COLUMNS = 20
_SEPARATOR_WORDS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass
class Options:
    """The arguments of `read_series`, checked."""

    time_column: Name | Sequence[Name] | None = None
    columns: Name | Sequence[Name] | None = None
    label_column: Name | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    sheet: Name | None = None
    header: int | str | Sequence[int] | None = None
    missing: Codes | Mapping[Name, Codes] | None = None
    units: str | Sequence[str] | None = None
    interval: str | None = None
    sensor_column: Name | Sequence[Name] | None = None
    run_column: Name | Sequence[Name] | None = None
    run: Name | None = None
    time_step: str | float | None = None

    def __post_init__(self) -> None:
        if self.interval not in (None, "start", "end"):
            raise InputError(f"The interval must be 'start' or 'end', not {self.interval!r}.")
        if not all(line.isdecimal() and 0 < int(line) < 10**9 for line in items(self.header) or ()):
            raise InputError(
                f"{self.header!r} cannot be the header. Give its lines, counted from 1, as in "
                "header=[3, 4] or --header 3,4, or give 'none'."
            )
        self.units = "none" if is_none(self.units) else self.units
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark must be '.' or ',', not {self.decimal!r}.")
        if self.separator is not None:
            self.separator = _SEPARATOR_WORDS.get(self.separator.lower(), self.separator)
            if len(self.separator) != 1 or self.separator in '"\r\n':
                raise InputError(
                    f"{self.separator!r} cannot be the separator. "
                    "Give one character, or 'tab' or 'space'."
                )
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except LookupError:
                raise InputError(
                    f"Unknown encoding {self.encoding!r}. Give one like utf-8 or cp1252."
                ) from None

    @property
    def header_lines(self) -> list[int] | None:
        lines = items(self.header)
        return None if lines is None else sorted({int(line) for line in lines})

    def from_header(self, lines: Iterable[Any]) -> Iterable[Any]:
        """The lines that were named as the header, and all those below them."""
        if not (named := self.header_lines):
            return lines
        return (line for n, line in enumerate(lines, start=1) if n in named or n > named[-1])

    def check_size(self, rows: int, width: int, spare: int = _SPARE_COLUMNS) -> None:
        """Refuse early a table that cannot fit the limits, whichever columns are channels."""
        fewer = self.columns is not None or self.time_column == "across"
        check_size(rows, 1 if fewer else max(width - spare, 1))


@dataclass
class Table:
    """Columns as the file holds them: text, or typed where the type is certain."""

    header: list[str]  # "" where a column has no name
    columns: list[Column]
    separator: str | None = None
    decimal: str | None = None  # the mark, where typed columns have already shown it
    bare_array: bool = False  # every column is a channel, unless the user says otherwise
    preamble: list[list[str]] = field(default_factory=list)  # the rows skipped above the data
    lacks: np.ndarray | None = None  # how many cells each row of text was short of
    units: dict[str, str | None] = field(default_factory=dict)  # those stated, by name
    growing: bool = False  # more rows will come, so no doubt can be settled by counting these
    later_headers: int = 0  # how often the names came again
    scattered: bool = False  # the cells of one time may lie in several rows

    @property
    def rows(self) -> int:
        return len(self.columns[0])

    def __getitem__(self, rows: slice) -> "Table":
        return replace(self, columns=[column[rows] for column in self.columns])

    def where(self, keep: np.ndarray) -> "Table":
        return self if keep.all() else replace(self, columns=[c.filter(keep) for c in self.columns])

    @property
    def names(self) -> list[str]:
        return distinct_names(self.header)

    def groups(self, positions: list[int]) -> np.ndarray:
        """A number for each row, in order of appearance, shared where these columns agree."""
        codes = np.zeros(self.rows, dtype=np.int64)
        for own, distinct in (to_codes(self.columns[p]) for p in positions):
            codes = pd.factorize(codes * len(distinct) + own)[0] if codes.any() else own
        return codes

    def group_names(self, positions: list[int], codes: np.ndarray) -> list[str]:
        """A different name for each of the `groups`, made of its cells."""
        first = np.unique(codes, return_index=True)[1]
        cells = zip(*(self.columns[p].take(first).to_pylist() for p in positions), strict=True)
        names = (" ".join(" ".join(map(cell_text, row)).split()) for row in cells)
        return distinct_names([name or "unnamed" for name in names])


def distinct_names(header: list[str]) -> list[str]:
    """A different name for each column. One without a name is called by its position."""
    names: dict[str, None] = {}
    for position, name in enumerate(header):
        name = name or (f"column {position}" if str(position) in header else str(position))
        copies = (f"{name} ({copy})" if copy > 1 else name for copy in count(1))
        names[next(copy for copy in copies if copy not in names)] = None
    return list(names)


def is_none(option: object) -> bool:
    return isinstance(option, str) and option.strip().lower() == "none"


def items(option: Any) -> list[str] | None:
    """The items of an option: one, several, text with commas between them, or "none"."""
    if option is None or is_none(option):
        return None if option is None else []
    if isinstance(option, str):
        option = option.split(",")
    return [str(item).strip() for item in (option if isinstance(option, Iterable) else [option])]


def is_text(column: Column) -> bool:
    return pa.types.is_string(column.type) or pa.types.is_large_string(column.type)


def is_constant(column: Column) -> bool:
    """Whether every cell is the first one. Quicker than listing the distinct cells."""
    if column.null_count:
        return column.null_count == len(column)
    return all(pc.all(pc.equal(cells, column[0])).as_py() for cells in (column[:100], column))


def matches(column: Column, pattern: str) -> np.ndarray:
    """Which cells of a text column match the whole pattern, in any letter case."""
    return to_mask(pc.match_substring_regex(column, f"(?is)^(?:{pattern})$"))


def holds(column: Column, pattern: str) -> bool:
    """Whether most cells of a column are text of this pattern."""
    if not is_text(column):
        return False
    found = matches(pc.utf8_normalize(sample(column), "NFKC"), pattern)
    return 2 * found.sum() > len(found)


def to_codes(column: Column) -> tuple[np.ndarray, pa.Array]:
    """Each cell's place among the distinct cells, and those, in order of first appearance."""
    distinct = pc.unique(column)
    return np.asarray(pc.index_in(column, distinct)).astype(np.int64), distinct


def join_columns(parts: list[Column]) -> pa.ChunkedArray:
    """Pieces of a column, end to end. If one is text, all become text."""
    if len({part.type for part in parts}) > 1:
        parts = [part if is_text(part) else _as_text(part) for part in parts]
    chunks = [chunk for part in parts for chunk in getattr(part, "chunks", [part])]
    return pa.chunked_array(chunks, parts[0].type)


def stack_blocks(blocks: Iterable[dict[Any, Column]], options: Options) -> dict[Any, Column]:
    """Blocks of rows, one below another. A column is empty where a block lacks it."""
    parts: dict[Any, list[Column]] = {}
    rows = 0
    for block in filter(None, blocks):
        size = len(next(iter(block.values())))
        options.check_size(rows + size, len(parts.keys() | block.keys()))
        for key in {**parts, **block}:
            part = parts.setdefault(key, [pa.nulls(rows, pa.float64())] if rows else [])
            part.append(block[key] if key in block else pa.nulls(size, pa.float64()))
        rows += size
    return {key: join_columns(part) for key, part in parts.items()}


def _as_text(column: Column) -> Column:
    # An exact 1.234 gains a zero, so that nothing can take it for 1234.
    return pc.replace_substring_regex(column.cast(pa.string()), r"^-?\d+\.\d{3}$", r"\00")


def to_column(cells: Sequence[Any]) -> Column:
    """Python's values as numbers if they all are, and otherwise as text."""
    if {int, float, bool, type(None)}.issuperset(map(type, cells)):
        return pa.array([None if cell is None else float(cell) for cell in cells], pa.float64())
    return tidy(pa.array([cell_text(cell, exact=True) for cell in cells], pa.string()))


def cell_text(cell: Any, exact: bool = False) -> str:
    """A cell as text. An exact 1.234 gains a zero, so that nothing can take it for 1234."""
    if isinstance(cell, float):
        if cell.is_integer():
            return str(int(cell))
        return repr(cell) + "0" * (exact and repr(cell)[-4:-3] == "." and "e" not in repr(cell))
    if isinstance(cell, datetime.timedelta):
        return cell_text(cell.total_seconds(), exact)
    return "" if cell is None else str(cell).strip()


def to_mask(flags: Column) -> np.ndarray:
    return np.array(pc.fill_null(flags, False), dtype=bool)


def tidy(column: Column) -> Column:
    """Text without the padding around it, and with empty cells as nulls."""
    if not is_text(column):
        return column
    column = pc.utf8_trim(column, " \t\r\n\"'\0\x1a\u00a0\u3000\ufeff")
    empty = pc.equal(column, "")
    return pc.if_else(empty, None, column) if pc.any(empty).as_py() else column


def sample(column: Column, size: int = 200) -> Column:
    """Filled cells from all along a column."""
    if column.null_count:
        column = column.drop_null()
    if len(column) <= size:
        return column
    rows = np.linspace(0, len(column) - 1, size).astype(np.int64)
    if not isinstance(column, pa.ChunkedArray):
        return column.take(rows)
    # `take` would first copy all the chunks into one.
    ends = np.cumsum([len(chunk) for chunk in column.chunks])
    pieces = zip(column.chunks, ends, np.split(rows, np.searchsorted(rows, ends)), strict=False)
    return pa.concat_arrays([chunk.take(own - end + len(chunk)) for chunk, end, own in pieces])


def example(column: Column, mask: np.ndarray) -> str:
    """The first marked cell, quoted for a message."""
    return quoted(column[int(mask.argmax())].as_py() or "")
