"""What passes between the stages of reading: the user's options, and a table of raw cells."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ganad_keras.errors import InputError
from ganad_keras.io.limits import check_size

Column: TypeAlias = pa.Array | pa.ChunkedArray
Name = str | int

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

    def __post_init__(self) -> None:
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

    def check_size(self, rows: int, width: int) -> None:
        """Refuse early a table that cannot fit the limits, whichever columns are channels."""
        check_size(rows, 1 if self.columns is not None else max(width - _SPARE_COLUMNS, 1))


@dataclass
class Table:
    """Columns as the file holds them: text, or typed where the type is certain."""

    header: list[str]  # "" where a column has no name
    columns: list[Column]
    separator: str | None = None
    decimal: str | None = None  # the mark, where typed columns have already shown it
    bare_array: bool = False  # every column is a channel, unless the user says otherwise

    @property
    def rows(self) -> int:
        return len(self.columns[0])

    @property
    def names(self) -> list[str]:
        """A different name for each column. One without a name is called by its position."""
        names: dict[str, None] = {}
        for position, name in enumerate(self.header):
            if not name:
                name = f"column {position}" if str(position) in self.header else str(position)
            unique = name
            copy = 1
            while unique in names:
                copy += 1
                unique = f"{name} ({copy})"
            names[unique] = None
        return list(names)


def channel_names(table: Table, positions: Iterable[int]) -> list[Name]:
    """What a result calls these columns. Without a header they are numbered, as in pandas."""
    names = table.names
    return [names[position] if any(table.header) else position for position in positions]


def is_text(column: Column) -> bool:
    return pa.types.is_string(column.type) or pa.types.is_large_string(column.type)


def matches(column: Column, pattern: str) -> np.ndarray:
    """Which cells of a text column match the whole pattern, in any letter case."""
    return to_mask(pc.match_substring_regex(column, f"(?is)^(?:{pattern})$"))


def to_mask(flags: Column) -> np.ndarray:
    return np.array(pc.fill_null(flags, False), dtype=bool)


def tidy(column: Column) -> Column:
    """Text without the padding around it, and with empty cells as nulls."""
    if not is_text(column):
        return column
    column = pc.utf8_trim(column, ' \t\r\n"\0\x1a\u00a0\u3000\ufeff')
    return pc.if_else(pc.equal(column, ""), None, column)


def sample(column: Column, size: int = 200) -> Column:
    """Filled cells from all along a column."""
    column = column.drop_null()
    if len(column) <= size:
        return column
    return column.take(np.linspace(0, len(column) - 1, size).astype(np.int64))


def example(column: Column, mask: np.ndarray) -> str:
    """The first marked cell, quoted for a message."""
    return quoted(column[int(mask.argmax())].as_py() or "")


def quoted(cell: object) -> str:
    text = str(cell)
    return repr(text if len(text) <= 50 else text[:47] + "...")


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - 6} more" if len(names) > 6 else ""
    return ", ".join(map(quoted, names[:6])) + more


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"
