"""Find what separates the cells of a text file, and split its lines."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from ganad_keras.errors import InputError, note, quoted
from ganad_keras.io.cells import VALUES, Kind, kind_of
from ganad_keras.io.table import Options

SPACES = " "
ONE_COLUMN = "\x1f"  # a separator that no file uses
_UNEVEN = ("  ", "\n ", " \n", *"\tmM([")
SEPARATOR_OPTION = "separator=';' or --separator ';'"


def split_lines(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    """The cells of each row. A quoted cell may run over several lines."""
    lines = (evened(line, separator) for line in lines)
    try:
        yield from csv.reader(lines, delimiter=separator, skipinitialspace=True)
    except csv.Error:
        raise InputError(
            'A cell is too long to be data. Look for a quote (") that is never closed, '
            f"or give the separator, as in {SEPARATOR_OPTION}."
        ) from None


def split_line(line: str, separator: str) -> list[str]:
    return [
        cell.strip()
        for cell in next(split_lines([line.replace("\n", " ").rstrip(" ")], separator), [])
    ]


def evened(text: str, separator: str) -> str:
    """Text in which one space, where spaces separate, stands between every two cells."""
    if separator != SPACES or not any(odd in f"\n{text}" for odd in _UNEVEN):
        return text
    text = re.sub(r"(?m)^ | $", "", re.sub(r"[ \t]+", " ", text))
    # AM belongs to the clock before it, and a unit in brackets to the name before it.
    text = re.sub(r" (?=[AaPp][Mm]\b)(?<=\d )", "", text)
    return re.sub(r" (?=[(\[][^\d\s])", "\u00a0", text)


def given_separator(lines: list[str], options: Options) -> str | None:
    """The user's separator, or the one in Excel's `sep=;` line."""
    found = re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.I)
    return options.separator or (found[1] if found else None)


def choose_separator(lines: list[str], options: Options) -> str:
    """The separator for a file that begins with these lines, with a word on doubtful commas."""
    if given := given_separator(lines, options):
        return given
    separator = best_separator(lines)
    body = [line.strip() for line in lines[len(lines) // 2 :]]
    if separator == ONE_COLUMN and not options.decimal:
        if any("," in line and '"' not in line for line in body):
            note(
                "Read the file as one column, with commas inside its numbers. "
                "If they separate columns, pass separator=',' or --separator ','."
            )
    elif separator == "," and all(re.fullmatch(r"-?\d+(,\d+)?\s*", line) for line in lines):
        return _comma_or_decimal([line.strip() for line in lines], options.decimal)
    return separator


def best_separator(lines: list[str]) -> str:
    """The separator that turns most of the text into numbers and times."""
    lines = [line for line in lines if not line.startswith(("# ", "```"))] or lines
    body = lines[len(lines) // 2 :][-20:]
    merits = {mark: merit for mark in "\t;|," if (merit := _merit(lines, body, mark))}
    # Remarks and times hold spaces too, so spaces count only if no other mark could separate.
    loose_comma = any(
        "," in word and kind_of(word) != Kind.NUMBER for line in body for word in line.split()
    )
    if not merits or (list(merits) == [","] and not (loose_comma or merits[","][1])):
        merits |= {mark: m for mark in (SPACES, ONE_COLUMN) if (m := _merit(lines, body, mark))}
    return max(merits, key=merits.__getitem__, default=ONE_COLUMN)


def _merit(lines: list[str], body: list[str], separator: str) -> tuple[int, bool] | None:
    """How many digits land in numbers and times, and whether the header is as wide as the rows."""
    try:
        rows = [split_line(line, separator) for line in body]
    except InputError:
        return None
    widths = Counter(map(len, rows))
    width = max(widths, key=lambda width: (widths[width], width))
    if width < 2 and separator != ONE_COLUMN:
        return None
    values = [cell for row in rows for cell in row[:100] if kind_of(cell) in VALUES]
    header: list[str] = []
    for line in lines:
        row = split_line(line, separator)
        if any(kind_of(cell) in VALUES for cell in row) or re.search(r"\d,\d", line):
            break
        header = row
    return sum(map(str.isdigit, "".join(values))), len(header) == width


def _comma_or_decimal(lines: list[str], decimal: str | None) -> str:
    """Settle a file of nothing but lines like `12,5`."""
    if decimal:
        return ONE_COLUMN if decimal == "," else ","
    if any("," not in line or re.search(r",0\d|^-0,", line) for line in lines):
        return ONE_COLUMN
    firsts = [int(line.split(",")[0]) for line in lines]
    if firsts == sorted(set(firsts)):
        return ","
    raise InputError(
        f"Lines like {quoted(lines[0])} can be one number or two columns. For one number pass "
        "decimal=',' or --decimal ','; for two columns, separator=',' or --separator ','."
    )
