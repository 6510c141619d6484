"""A class's marks as a CSV file, in which whatever the teacher types is kept."""

import csv
import io
import math
import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from ganad_keras.course.assignments.classroom import Classroom, read_record, write_record
from ganad_keras.course.assignments.steps import WRITTEN_POINTS
from ganad_keras.errors import InputError
from ganad_keras.io.writing import FORMULA, write_csv

Row = dict[str, str]
# A name that a spreadsheet would take for a number, a date or a truth value.
_READ_AS_A_VALUE = re.compile(
    r"[\d($£€]|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ -]?\d|(true|false)$",
    re.IGNORECASE,
)


def step_column(number: int) -> str:
    return f"step {number}"


def update(classroom: Classroom, marked: Mapping[str, Row]) -> dict[str, Row]:
    """Put these students' steps and notes in the gradebook, and return its rows.

    A cell that differs from what was computed for it last time was typed by hand, and stays.
    """
    steps = [step_column(n + 1) for n in range(len(classroom.assignment.steps))]
    rows, record_file = read(classroom.gradebook), classroom.records / "computed.json"
    computed = read_record(record_file)
    for student, new in marked.items():
        row, last = rows.setdefault(student, {"student": student}), computed.get(student, {})
        new, notes = dict(new), [new["notes"]]
        for column in steps:
            if not _fill(row, column, new, last):
                notes.append(f"Kept your mark for {column}, which earned {new[column]}.")
        marks = [_number(row.get(column, "")) for column in [*steps, "written"]]
        if row.get("written", "").strip() and not 0 <= marks[-1] <= WRITTEN_POINTS:
            notes.append(f"The written mark must be a number from 0 to {WRITTEN_POINTS}.")
            marks[-1] = math.nan
        for column, parts in {"checked": marks[:-1], "total": marks}.items():
            new[column] = "" if math.isnan(sum(parts)) else f"{sum(parts):g}"
            if not _fill(row, column, new, last):
                notes.append(f"Kept your mark under {column}.")
        new["notes"] = " ".join(filter(None, notes))
        if not _fill(row, "notes", new, last) and new["notes"] not in row["notes"]:
            row["notes"] += f" {new['notes']}"
        computed[student] = new

    ours = ["student", *steps, "checked", "written", "total", "comment", "notes"]
    columns = list(dict.fromkeys([*ours, *(column for row in rows.values() for column in row)]))
    table = [row | {"student": _as_text(row["student"])} for row in rows.values()]
    write_csv(pd.DataFrame(table, columns=columns), classroom.gradebook)
    write_record(record_file, computed)
    return rows


def read(path: Path) -> dict[str, Row]:
    """The rows by student, as any spreadsheet saved them. Refuses what a rewrite would lose."""
    if not path.exists():
        return {}
    try:
        text = path.read_bytes().decode("utf-8-sig")
        delimiter = max(",;\t", key=text.partition("\n")[0].count)
        header, *lines = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    except (ValueError, csv.Error) as error:
        raise InputError(f'Cannot read {path}. Save it again as "CSV UTF-8".') from error
    header = [_unescaped(heading) for heading in header]
    named = list(filter(None, header))
    if "student" not in named or len(set(named)) < len(named):
        raise InputError(f"{path} needs the heading `student`, and no heading twice.")
    rows: dict[str, Row] = {}
    for number, cells in enumerate(lines, start=2):
        if any(cell and not any(header[at : at + 1]) for at, cell in enumerate(cells)):
            raise InputError(f"Row {number} of {path} has a cell under no heading. Give it one.")
        row = dict.fromkeys(named, "")
        row |= {name: _unescaped(cell) for name, cell in zip(header, cells, strict=False) if name}
        row["student"] = student = row["student"].removeprefix("'")
        if any(row.values()):
            if student in rows:
                raise InputError(f"{path} has two rows for {student!r}. Keep one.")
            rows[student] = row
    return rows


def _fill(row: Row, column: str, new: Row, last: Row) -> bool:
    """Put the new value in, unless the cell was typed by hand. Returns whether it did."""
    cell = row.get(column, "").strip()
    ours = ["", new[column], last.get(column, "")]
    if any(cell == text or _number(cell) == _number(text) for text in ours):
        row[column] = new[column]
        return True
    return False


def _number(cell: str) -> float:
    """NaN unless it is a number, with a decimal point or comma."""
    is_number = re.fullmatch(r"\s*-?\d+([.,]\d+)?\s*", cell)
    return float(cell.replace(",", ".")) if is_number else math.nan


def _as_text(name: str) -> str:
    """`write_csv` guards against formulas. This guards "007" and "MAR1" in the same way."""
    signed_number = re.fullmatch(r"[+-][\d.]+([eE][+-]?\d+)?", name)
    return f"'{name}" if signed_number or _READ_AS_A_VALUE.match(name) else name


def _unescaped(cell: str) -> str:
    return cell.removeprefix("'") if FORMULA.match(cell) else cell
