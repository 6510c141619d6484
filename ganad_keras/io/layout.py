"""Find the header and the first row of data among a table's top rows."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

from ganad_keras.errors import InputError, note
from ganad_keras.io.cells import TIMES, VALUES, Kind, is_time_name, kind_of
from ganad_keras.io.table import counted, quoted
from ganad_keras.io.writing import FORMULA

TOP_ROWS = 400  # enough for a title block of 200 rows

_UNIT = re.compile(
    r"-+|[(\[].*[)\]]|.*[°%].*|[a-z0-9³]{1,4}/[a-z0-9²³]{1,4}|deg ?[cf]?|[kmµu]?(?:wh?|v|a|g|m|s|l)"
    r"|[khm]?(?:pa|hz)|m?bar|psi|rpm|ppm|cm|sec|min|h|[cfk]|[kmg]b|utc|units?|ts|rn|avg|smp|[$€£]",
    re.I,
)
_WITH_UNIT = re.compile(r"[-+]?\d[\d.,]* ?[^\d\s]{1,6}")


@dataclass
class Layout:
    header: list[str]  # "" where a column has no name
    start: int  # how many rows lie above the data


def find_layout(rows: list[list[str]], *, spaced: bool = False) -> Layout:
    """Tell titles, header and units from data, by comparing each row with those lower down.

    Args:
        rows: The top rows of the table, as stripped text.
        spaced: Whether cells were split at spaces, which cuts titles into words too.
    """
    kinds = [[kind_of(cell) for cell in row] for row in rows]
    columns = _column_kinds(kinds)
    if Kind.NUMBER not in columns:
        # Numbers that all carry a unit, such as "12 kW", are data too.
        for row, row_kinds in zip(rows, kinds, strict=True):
            for position, cell in enumerate(row):
                if row_kinds[position] == Kind.WORD and _WITH_UNIT.fullmatch(cell):
                    row_kinds[position] = Kind.NUMBER
        columns = _column_kinds(kinds)
    first = next((n for n, row in enumerate(kinds) if _is_data(row, columns)), None)
    if first is None:
        raise InputError(
            "Found no rows of numbers. The file needs a row for each time and a column for each "
            "channel. If it has them, give the separator, as in separator=';' or --separator ';'."
        )
    if first and is_numbering(rows[first - 1]):
        first -= 1
    top: int | None
    if _is_numbered_header(rows[first:]):
        note(f"Took the row {quoted(','.join(rows[first]))} as the names of the columns.")
        top, header = first, rows[first]
    else:
        top, header = _choose_header(rows[:first], columns, spaced)
    if top is None and (late := _late_header(rows, kinds, first, len(columns))):
        top, header, first = late, rows[late], late

    start = first + (top == first)
    for n in range(first - 1, -1 if top is None else top, -1):
        if _could_be_data(rows[n], kinds[n], columns, below_header=top is not None):
            start = n
        elif any(rows[n]):
            break
    skipped = [
        row for n, row in enumerate(rows[:start]) if n != top and any(row) and row[0] != "sep="
    ]
    if skipped:
        text = " ".join(filter(None, skipped[0]))
        note(f"Skipped {counted(len(skipped), 'line')} above the data, such as {quoted(text)}.")
    header = [clean_name(name) for name in header]
    return Layout(header + [""] * (len(columns) - len(header)), start)


def clean_name(name: str) -> str:
    name = " ".join(unicodedata.normalize("NFC", name).strip('\ufeff\0"').split())
    if name.startswith("'") and FORMULA.match(name):
        return name[1:]  # as `write_csv` protects it
    return "" if re.fullmatch(r"Unnamed: \d+(\.\d+)?", name) else name


def is_numbering(row: list[str]) -> bool:
    """Whether a row is `0,1,2` or `,0,1`: the names that pandas gives to unnamed columns."""
    names = row[1:] if row[:1] == [""] else row
    return len(row) > 1 and names == [str(n) for n in range(len(names))]


def _is_numbered_header(rows: list[list[str]]) -> bool:
    if rows[0] == ["0"]:
        # pandas writes a point in every float, so a bare 0 above them is not one of them.
        return len(rows) > 10 and all(re.search(r"[.e]|^$", "".join(row)) for row in rows[1:])
    if len(rows) < 2 or not is_numbering(rows[0]):
        return False
    counts_on = rows[1][:1] == ["1"] and all(row[:1] == ["2"] for row in rows[2:3])
    return not rows[0][0] or (not counts_on and any("." in cell for cell in rows[1]))


def _late_header(
    rows: list[list[str]], kinds: list[list[Kind]], first: int, width: int
) -> int | None:
    """A row of distinct names below a few lines of figures, such as a sampling rate."""
    for n in range(first + 1, min(first + 10, len(rows) // 2)):
        if set(kinds[n]) == {Kind.WORD} and len(set(rows[n])) == width > 1:
            return n
    return None


def _column_kinds(kinds: list[list[Kind]]) -> list[Kind]:
    """What each column mostly holds, in the lower rows."""
    filled = [row for row in kinds if any(kind in VALUES for kind in row)]
    body = filled[len(filled) // 2 :]
    if not body:
        return []
    widths = Counter(map(len, body))
    columns = []
    for position in range(max(widths, key=lambda width: (widths[width], width))):
        seen = Counter(row[position] for row in body if position < len(row))
        del seen[Kind.EMPTY], seen[Kind.MISSING]
        columns.append(max(seen, key=lambda k: (seen[k], k in VALUES), default=Kind.EMPTY))
    return columns


def _under(row: list[Kind], columns: list[Kind], wanted: tuple[Kind, ...]) -> list[Kind]:
    return [kind for kind, usual in zip(row, columns, strict=False) if usual in wanted]


def _is_data(row: list[Kind], columns: list[Kind]) -> bool:
    filled = sum(kind != Kind.EMPTY for kind in row)
    if filled < min(2, sum(kind != Kind.EMPTY for kind in columns)):
        return False
    if any(kind in TIMES for kind in columns):
        return any(kind in TIMES for kind in _under(row, columns, TIMES)) and (
            Kind.NUMBER not in columns or set(_under(row, columns, (Kind.NUMBER,))) != {Kind.WORD}
        )
    cells = _under(row, columns, VALUES)
    return Kind.NUMBER in cells and Kind.WORD not in cells


def _could_be_data(
    row: list[str], kinds: list[Kind], columns: list[Kind], below_header: bool
) -> bool:
    """Whether a row just above the first clean one is a row of data with flaws."""
    cells = _under(kinds, columns, VALUES)
    if any(kind in VALUES for kind in cells):
        return below_header or (len(row) >= len(columns) and not _is_comment(row[0]))
    if len(columns) == 1 and (row == [""] or (below_header and _has_decimals(row))):
        return True
    return Kind.MISSING in cells and Kind.WORD not in cells and not _is_units(row)


def _is_units(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    units = [cell for cell in cells if _UNIT.fullmatch(cell) and cell.lower() != "n/a"]
    # Single letters are more often names, as in "a,v".
    letters = all(len(unit) == 1 and unit.isalpha() for unit in units)
    return 2 * len(units) > len(cells) and not (letters and row[0] not in ("", "s"))


def _is_comment(cell: str) -> bool:
    return cell.startswith("#") and kind_of(cell) != Kind.MISSING


def _has_decimals(row: list[str]) -> bool:
    return any(re.search(r"(?<![\w.])\d+[.,]\d", cell) for cell in row)


def _choose_header(
    rows: list[list[str]], columns: list[Kind], spaced: bool
) -> tuple[int | None, list[str]]:
    """The row that best names the columns, and its names in line with them."""
    used = [position for position, kind in enumerate(columns) if kind != Kind.EMPTY]
    ranked = []
    for n, row in enumerate(rows):
        comment = bool(row) and _is_comment(row[0]) and (len(row[0]) > 1 or spaced)
        if comment:
            row = [row[0].lstrip("# "), *row[1:]] if row[0] != "#" else row[1:]
        kinds = [kind_of(cell) for cell in row]
        if Kind.WORD not in kinds or row[0].startswith(("```", "sep=")):
            continue
        if (comment and ":" in "".join(row)) or (spaced and len(row) > len(columns)):
            continue
        if any(kind in TIMES for kind in _under(kinds, columns, TIMES)):
            continue
        names = _align(row, columns)
        named = [p for p in used if p < len(names) and names[p]]
        fits = len(names) > len(row) or set(used[1:] or used) <= set(named)
        numbers = kinds.count(Kind.NUMBER)
        # "time,101,102" names sensors, but "1.5,error,2.5" is data.
        if numbers and not is_time_name(row[0]) and (kinds[0] == Kind.NUMBER or _has_decimals(row)):
            continue
        if fits or (len(named) > 1 and 2 * len(named) >= len(used)):
            whole = len(named) == len(used)
            wordy = not (numbers or _has_decimals(row) or len(set(row)) == 1 < len(row))
            rank = (fits, not _is_units(row), len(row) >= len(columns), wordy, whole, n)
            ranked.append((rank, n, names))
    if not ranked:
        return None, []
    _, top, names = max(ranked)
    if len(names) <= used[-1] and not spaced:
        raise InputError(
            f"The header has {counted(len(names), 'name')}, but the rows have {used[-1] + 1} "
            "cells. If numbers hold commas, save the file with semicolons between the cells; "
            "otherwise name every column."
        )
    return top, names


def _align(names: list[str], columns: list[Kind]) -> list[str]:
    """Line up a header that is one name short."""
    if len(names) != len(columns) - 1 or columns[-1] == Kind.EMPTY:
        return names
    for position in range(1, len(columns)):
        if columns[position - 1 : position + 1] == [Kind.DATE, Kind.CLOCK]:
            return [*names[:position], "", *names[position:]]
    # R leaves out the name of its row names. A first name like "time" is not that case.
    shifted = columns[1] in TIMES or not is_time_name(names[0])
    if names[0] and shifted and (len(names) > 1 or columns[0] != Kind.NUMBER):
        return ["", *names]
    return names
