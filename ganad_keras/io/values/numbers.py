"""Turn columns of text into numbers, whichever way they are written."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ganad_keras.errors import InputError, note
from ganad_keras.io.cells import COMMA_NUMBER, INFINITY, MISSING, POINT_NUMBER
from ganad_keras.io.table import (
    Column,
    Options,
    Table,
    example,
    holds,
    is_text,
    matches,
    sample,
    to_mask,
)
from ganad_keras.io.values.units import without_units

# Every other number shows which mark is its decimal one.
_EITHER = r"[+-]?[1-9]\d{0,2}[.,]\d{3}"
_TRUE, _FALSE = "true|on|yes|wahr", "false|off|no|falsch"
_ABSENT = (
    r"mm?|x+|\*+|/+|unavailable|unknown|undefined|no ?data|bad(?: input)?|invalid|offline|ice|eqp"
)
_MEASURE = r"[$€£¥] ?-?\d[\d.,]*|-?\d*[.,]\d+ ?\D{1,8}|-?\d+ \D{1,8}"
_DECIMAL_OPTION = "decimal=',' or --decimal ',' for a decimal comma, or '.' for a decimal point"


class Numbers:
    """The numbers in one column.

    Attributes:
        values: NaN where a cell is missing or unreadable. Cells such as 1,234, which can be
            read in two ways, are NaN until `settle` is told the decimal mark.
        unreadable: The cells that hold something, but not a number.
        mark: The decimal mark that the other cells prove, if they do.
        unit: The unit that the cells carried.
    """

    def __init__(self, column: Column) -> None:
        self.mark: str | None = None
        self.unit: str | None = None
        self.unreadable = np.zeros(len(column), dtype=bool)
        self.doubtful = np.zeros(len(column), dtype=bool)
        self.text = column
        if not is_text(column) or _all_whole(column.drop_null()):
            self.values = _floats(column)
        elif not (self._parse_plain(column, ".") or self._parse_plain(column, ",")):
            self._parse(column)

    def _parse_plain(self, column: Column, mark: str) -> bool:
        """The quick way, for a column with nothing but digits and one kind of mark."""
        plain = rf"-?\d+(?:[{mark}]\d+)?"
        if not all(matches(cells.drop_null(), plain).all() for cells in (column[:20], column)):
            return False
        self.doubtful = matches(column, _EITHER)
        self.values = _floats(pc.replace_substring(column, ",", "."))
        self.values[self.doubtful] = np.nan
        if (to_mask(pc.match_substring(column, mark)) & ~self.doubtful).any():
            self.mark = mark
        return True

    def _parse(self, column: Column) -> None:
        point = matches(column, rf"{POINT_NUMBER}|{INFINITY}")
        if point.sum() + column.null_count < len(column):
            column = self.text = _respell(column)
            point = matches(column, rf"{POINT_NUMBER}|{INFINITY}")
        comma = matches(column, COMMA_NUMBER)
        self.doubtful = matches(column, _EITHER)
        self.values = np.full(len(column), np.nan)
        for mark, cells in ((".", point & ~self.doubtful), (",", comma & ~point)):
            self.values[cells] = _with_mark(column.filter(cells), mark)
        points, commas = (point & ~comma).sum(), (comma & ~point).sum()
        self.mark = "." if points > commas else "," if commas else None
        other = ~(point | comma | to_mask(column.is_null()))
        if other.any():
            words = column.filter(other)
            true, false = matches(words, _TRUE), matches(words, _FALSE)
            self.values[other] = np.select([true, false], [1.0, 0.0], np.nan)
            self.unreadable[other] = ~(true | false | matches(words, MISSING))

    def settle(self, mark: str) -> np.ndarray:
        if self.doubtful.any():
            self.values[self.doubtful] = _with_mark(self.text.filter(self.doubtful), mark)
        return self.values

    @property
    def mostly_words(self) -> bool:
        """Whether this is a column of text, and not a channel with a word for each absence."""
        if not self.unreadable.any():
            return False
        known = ~np.isnan(self.values) | self.doubtful
        if self.unreadable.sum() <= known.sum():
            return False
        words = pc.unique(self.text.filter(self.unreadable))
        if not known.any() or len(words) > 3:
            return True
        # Whole numbers among words may be the error codes of a status.
        levels = np.unique(self.values[np.isfinite(self.values)])
        return not (matches(words, _ABSENT).all() or np.count_nonzero(levels % 1) >= 5)


def numbers_in(column: Column, mark: str | None = None) -> np.ndarray:
    """A column's finite numbers, and NaN for the rest. Doubts are settled by the column alone."""
    if pa.types.is_timestamp(column.type):
        return np.full(len(column), np.nan)
    numbers = Numbers(column)
    values = numbers.settle(mark or numbers.mark or ".")
    return np.where(np.isfinite(values), values, np.nan)


def holds_words(column: Column) -> bool:
    """Whether a column is text, and not numbers with or without units."""
    return (
        is_text(column)
        and Numbers(cells := sample(column)).mostly_words
        and not holds(cells, _MEASURE)
    )


def read_numbers(
    table: Table, positions: list[int], options: Options, sure: bool
) -> dict[int, Numbers]:
    """Parse the columns that hold numbers. Doubts are settled by the column, then the file."""
    found, factors, names = {}, {}, table.names
    for position in positions:
        column = table.columns[position]
        # A sample spares parsing a long column of times or remarks.
        probe = Numbers(cells := sample(column))
        wordy = len(cells) and probe.unreadable.all() and not holds(cells, _ABSENT)
        numbers = None if wordy else Numbers(column)
        flawed = numbers is None or numbers.unreadable.any()
        if flawed and options.units != "none" and (bare := without_units(column, names[position])):
            numbers, factors[position] = Numbers(bare[0]), bare[1]
            numbers.unit = bare[2]
        if numbers is None or (numbers.unreadable.all() and len(column)):
            continue
        if sure or not numbers.mostly_words:
            found[position] = numbers
    marks = ({numbers.mark for numbers in found.values()} | {table.decimal}) - {None}
    shared = marks.pop() if len(marks) == 1 else None
    for position, numbers in found.items():
        if numbers.doubtful.any():
            mark = options.decimal or numbers.mark or shared
            point = "." in example(numbers.text, numbers.doubtful)
            if table.growing and table.separator == ";" and point and not mark:
                raise _ambiguous(numbers, names[position], numbers.doubtful)
            # The whole numbers in 900 W say nothing about the mark in 1,200 kW.
            guess = _usual_mark if np.ndim(factors.get(position, 1)) else _infer_mark
            numbers.settle(mark or guess(numbers, names[position], table.separator))
        if position in factors:
            numbers.values *= factors[position]
    return found


def _usual_mark(numbers: Numbers, name: str, separator: str | None) -> str:
    """The decimal mark by custom alone, for cells such as 1.234 and 1,234."""
    commas = numbers.doubtful & to_mask(pc.match_substring(numbers.text, ","))
    if not commas.any():
        return "."
    if separator == ";" and (commas == numbers.doubtful).all():
        return ","
    raise _ambiguous(numbers, name, commas)


def _infer_mark(numbers: Numbers, name: str, separator: str | None) -> str:
    """The decimal mark of a column in which every mark has three digits after it."""
    doubtful = numbers.text.filter(numbers.doubtful)
    first = example(numbers.text, numbers.doubtful)
    used = "," if "," in first else "."
    if used == "." and separator == ",":
        return _usual_mark(numbers, name, separator)
    whole = np.unique(numbers.values[np.isfinite(numbers.values)])
    if (np.abs(whole) >= 1000).any() and not matches(numbers.text, r".*[ \x27’].*").any():
        return used  # had thousands been marked, they would be marked here too
    # A writer that shortens 5.000 to 5 would shorten 1.230 to 1.23, so the mark is not decimal.
    if len(whole) >= 5 and pc.any(pc.ends_with(doubtful, "0")).as_py():
        mark = "." if used == "," else ","
    elif len(whole) >= 2 and separator == ";":
        raise _ambiguous(numbers, name, numbers.doubtful)
    else:
        mark = _usual_mark(numbers, name, separator)
    if (mark, used) != (".", ".") or separator == ";":
        value = _with_mark(doubtful[:1], mark)[0]
        note(f"Read {first} in {name!r} as {value:g}. If that is wrong, pass {_DECIMAL_OPTION}.")
    return mark


def _ambiguous(numbers: Numbers, name: str, cells: np.ndarray) -> InputError:
    return InputError(
        f"In {name!r}, the mark in {example(numbers.text, cells)} can set off decimals or "
        f"thousands, and no other cell shows which. Pass {_DECIMAL_OPTION}."
    )


def _all_whole(cells: Column) -> bool:
    return bool(pc.all(pc.ascii_is_decimal(cells)).as_py() or matches(cells, r"[+-]?\d+").all())


def _floats(column: Column) -> np.ndarray:
    return np.array(column.cast(pa.float64()).to_numpy(zero_copy_only=False))


def _with_mark(column: Column, mark: str) -> np.ndarray:
    for grouping in ("," if mark == "." else ".", " ", "'", "’"):
        column = pc.replace_substring(column, grouping, "")
    return _floats(pc.replace_substring(column, ",", "."))


def _respell(column: Column) -> Column:
    """Undo typography and book-keeping: wide digits, odd spaces, (5), - 5 and 5- for -5."""
    if not pc.all(pc.string_is_ascii(column)).as_py():
        column = pc.replace_substring_regex(pc.utf8_normalize(column, "NFKC"), "[−–]", "-")
        column = pc.replace_substring(column, "∞", "inf")
    column = pc.replace_substring_regex(column, r"^([-+]) +(\d)", r"\1\2")
    return pc.replace_substring_regex(column, r"^(?:\((\d[\d.,' ]*)\)|(\d[\d.,' ]*)-)$", r"-\1\2")
