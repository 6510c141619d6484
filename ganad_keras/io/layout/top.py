"""Find the header and the first row of data among a table's top rows."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

from ganad_keras.errors import InputError, counted, listed, note, quoted
from ganad_keras.io.cells import TIMES, VALUES, Kind, is_part_name, is_time_name, kind_of
from ganad_keras.io.layout.headers import clean_name, is_units, join_names, stacked_rows

TOP_ROWS = 400  # enough for a title block of 200 rows

_MOST_DETAILS = 6  # rows above the header that pass for data
_WITH_UNIT = re.compile(r"[-+]?\d[\d.,]* ?[^\d\s]{1,6}")


@dataclass
class Layout:
    header: list[str]  # "" where a column has no name
    start: int  # how many rows lie above the data
    preamble: list[list[str]]  # those of them that are not the one row of names


def find_layout(
    rows: list[list[str]], *, spaced: bool = False, header_lines: list[int] | None = None
) -> Layout:
    """Tell titles, header and units from data, by comparing each row with those lower down.

    Args:
        rows: The top rows of the table, as stripped text.
        spaced: Whether cells were split at spaces, which cuts titles into words too.
        header_lines: The lines that the user named as the header. `rows` begins with them.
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
    given = len(header_lines or ())
    first = next((n for n in range(given, len(rows)) if _is_data(kinds[n], columns)), None)
    if first is None:
        raise InputError(
            "Found no rows of numbers. The file needs a row for each time and a column for each "
            "channel. If it has them, give the separator, as in separator=';' or --separator ';'."
        )
    top: int | None
    if header_lines is None:
        top, header, first = _find_header(rows, kinds, columns, first, spaced)
    elif given:
        top = given - 1
        names = join_names([_uncommented(row, spaced) for row in rows[:given]], columns)
        header = _align(names, columns)
    else:
        top, header = None, []

    start = first + (top == first)
    for n in range(first - 1, -1 if top is None else top, -1):
        if _could_be_data(rows[n], kinds[n], columns, below_header=top is not None):
            start = n
        elif any(rows[n]):
            break
    named = list(range(given)) if given or top is None else [top]
    if top is not None and not given and header == rows[top] and not spaced:
        named = stacked_rows(rows[:start], top, columns)
    if len(named) > 1 and not given:
        header = join_names([rows[n] for n in named], columns)
        note(
            f"Joined {len(named)} rows of names, as in {listed(header[1:3])}. "
            "Choose the header's lines with header= or --header."
        )
    elif not given:
        header = [clean_name(name) for name in header]
    others = (row for n, row in enumerate(rows[:start]) if n not in named)
    skipped = [row for row in others if any(row) and row[0] != "sep="]
    if skipped:
        text = " ".join(filter(None, skipped[0]))
        note(f"Skipped {counted(len(skipped), 'line')} above the data, such as {quoted(text)}.")
    preamble = skipped + [rows[n] for n in named] * (len(named) > 1)
    return Layout(header + [""] * (len(columns) - len(header)), start, preamble)


def _find_header(
    rows: list[list[str]], kinds: list[list[Kind]], columns: list[Kind], first: int, spaced: bool
) -> tuple[int | None, list[str], int]:
    """The row of names, the names, and the first clean row of data or else the same row."""
    if first and is_numbering(rows[first - 1]):
        first -= 1
    if _is_numbered_header(rows[first:]):
        note(f"Took the row {quoted(','.join(rows[first]))} as the names of the columns.")
        return first, rows[first], first
    first = _past_details(rows, kinds, first, columns)
    top, header = _choose_header(rows[:first], columns, spaced)
    if top is None and (late := _late_header(rows, kinds, first, len(columns))):
        return late, rows[late], late
    return top, header, first


def _past_details(
    rows: list[list[str]], kinds: list[list[Kind]], first: int, columns: list[Kind]
) -> int:
    """The first row of data, past any details of the site or the set-up that pass for data."""

    width = max(p + 1 for p, kind in enumerate(columns) if kind != Kind.EMPTY)

    def is_header(n: int) -> bool:
        used = _under(kinds[n], columns, VALUES)
        if len(used) < 2 or set(used) != {Kind.WORD} or len(rows[n]) < width - 1:
            return False
        timed = any(is_time_name(cell) or is_part_name(cell) for cell in rows[n])
        return timed or (any(rows[first][width:]) and len(set(rows[n])) >= width)

    seen, named = 0, False
    for n in range(first, len(rows) - 1):
        if _is_data(kinds[n], columns):
            if named:
                return n
            if (seen := seen + 1) > _MOST_DETAILS:
                break
        elif is_header(n):
            if any(is_header(k) and not any(rows[k][width:]) for k in range(first)):
                break  # the header again, below a short table
            named = True
    return first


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


def _under(row: list[Any], columns: list[Kind], wanted: tuple[Kind, ...]) -> list[Any]:
    return [cell for cell, usual in zip(row, columns, strict=False) if usual in wanted]


def _is_data(row: list[Kind], columns: list[Kind]) -> bool:
    filled = sum(kind != Kind.EMPTY for kind in row)
    if filled < min(2, sum(kind != Kind.EMPTY for kind in columns)):
        return False
    if columns[:1] == [Kind.EMPTY] and row[:1] == [Kind.WORD]:
        return False  # a detail such as "Samples,10,10"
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
    return Kind.MISSING in cells and Kind.WORD not in cells and not is_units(row)


def _is_comment(cell: str) -> bool:
    return cell.startswith("#") and kind_of(cell) != Kind.MISSING


def _uncommented(row: list[str], spaced: bool) -> list[str]:
    if not (row and _is_comment(row[0]) and (len(row[0]) > 1 or spaced)):
        return row
    return [row[0].lstrip("# "), *row[1:]] if row[0] != "#" else row[1:]


def _has_decimals(row: list[str]) -> bool:
    return any(re.search(r"(?<![\w.])\d+[.,]\d", cell) for cell in row)


def _choose_header(
    rows: list[list[str]], columns: list[Kind], spaced: bool
) -> tuple[int | None, list[str]]:
    """The row that best names the columns, and its names in line with them."""
    used = [position for position, kind in enumerate(columns) if kind != Kind.EMPTY]
    ranked = []
    for n, row in enumerate(rows):
        bare = _uncommented(row, spaced)
        comment, row = bare is not row, bare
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
        # Between spaces, nothing shows which columns the few words of a comment stand over.
        if fits or (len(named) > 1 and 2 * len(named) >= len(used) and not (spaced and comment)):
            whole = len(named) == len(used)
            wordy = not (numbers or _has_decimals(row) or len(set(row)) == 1 < len(row))
            timed = any(map(is_time_name, _under(names, columns, VALUES))) and not _is_detail(row)
            rank = (fits, not is_units(row), len(row) > used[-1], wordy, timed, whole, n)
            ranked.append((rank, n, names))
    if not ranked:
        return None, []
    _, top, names = max(ranked)
    if len(names) <= used[-1] and not spaced:
        raise InputError(
            f"The header has {counted(len(names), 'name')}, but the rows have {used[-1] + 1} "
            "cells. If numbers hold commas, save the file with semicolons between the cells; "
            "otherwise name every column. If the file holds several tables, give the line at "
            "which one begins with header= or --header."
        )
    return top, names


def _is_detail(row: list[str]) -> bool:
    """Whether a row such as "Axis,Time,Time" says something of the channels, not names them."""
    said = set(filter(None, row[1:]))
    return len(said) == 1 and all(is_time_name(cell) or kind_of(cell) in TIMES for cell in said)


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
