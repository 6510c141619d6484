"""The results file: a CSV with one row a run, which only ever grows at its end."""

import csv
import io
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from ganad_keras import __version__
from ganad_keras.errors import InputError
from ganad_keras.io.writing import atomic_path

Row = dict[str, Any]

# Any change to the columns or their meaning needs a new version, and a reader for the old one.
FORMAT_VERSION = 2
METHOD = ["model", "preset", "overrides", "variant", "threshold_from"]
KEY = ["signal", "protocol", *METHOD, "seed"]
METRICS = [
    "overlap_f1",
    "point_precision",
    "point_recall",
    "point_f1",
    "normal_accuracy",
    "harmonic_accuracy",
    "point_adjusted_f1",
    "best_f1",
    "best_point_adjusted_f1",
    "break_even_accuracy",
    "roc_area",
    "pr_area",
    "vus_pr",
    "ucr_accuracy",
    "one_alarm_f1",
]
EVENT_COUNTS = ["hits", "false_alarms", "misses"]
POINT_COUNTS = ["point_hits", "point_false_alarms", "point_misses"]
COLUMNS: dict[str, type] = {
    "ganad_format": int,
    **dict.fromkeys(KEY, str),
    "seed": int,
    "group": str,
    "half": str,
    **dict.fromkeys(["group_size", "rows", "channels", "window"], int),
    **dict.fromkeys(["fit_seconds", "score_seconds"], float),
    **dict.fromkeys([*EVENT_COUNTS, *POINT_COUNTS], int),
    **dict.fromkeys(["flagged_share", *METRICS], float),
    **dict.fromkeys(["causes", "causes_right"], int),
    "causes_chance": float,
    "version": str,
    "fingerprint": str,
    "error": str,
    # Last, so that a line is whole exactly when it ends in a status.
    "status": str,
}
_HEADER = ",".join(COLUMNS)
# Format 1 lacks the two columns before `error`.
_HEADER_1 = _HEADER.replace("version,fingerprint,", "")
# A row's `error` may start with these words though its status is "ok".
CUT_SHORT = "cut short"
_STATUSES = ("ok", "failed")
_FORMULA_STARTS = ("=", "+", "-", "@", "'")


def read_results(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Read a file that `ganad benchmark` wrote, in this release or an earlier one.

    A last line cut short by a kill is passed over. Of a run that was retried, the last row counts.

    Returns:
        One row a run: the file's columns, after `dataset`, which comes from `signal`.

    Raises:
        InputError: The file is missing, damaged, of another kind, or from a later release.
    """
    return _table(_parse(Path(path))[0])


def as_table(rows: Iterable[Row]) -> pd.DataFrame:
    """New rows, exactly as `read_results` would give them back from a file."""
    return _table([_cells(row) for row in rows])


def open_results(path: Path) -> pd.DataFrame:
    """Make `path` ready for `append_results`, and return the rows it already holds."""
    try:
        if not path.exists() or (path.is_file() and not path.stat().st_size):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(f"{_HEADER}\n".encode())
        lines, whole = _parse(path)
        with path.open("r+b") as file:
            file.seek(whole - 1)
            if file.read(1) != b"\n":
                file.write(b"\n")
            elif file.read(1):
                file.truncate(whole)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another file.") from None
    return _table(lines)


def append_results(path: Path, rows: Iterable[Row]) -> None:
    """Add rows in one write, and wait until they are on the disk.

    A file of format 1 is first rewritten with the new columns, which are empty in its rows.
    """
    with path.open("rb") as file:
        header = _names(file.readline())
    if header == _HEADER_1:
        with atomic_path(path) as temporary:
            temporary.write_bytes(_as_csv([list(COLUMNS), *_parse(path)[0]]))
    with path.open("ab") as file:
        file.write(_as_csv(map(_cells, rows)))
        file.flush()
        os.fsync(file.fileno())


def _as_csv(lines: Iterable[list[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue().encode()


def _names(header: bytes) -> str:
    return header.decode("utf-8-sig", "replace").rstrip("\r\n")


def _cells(row: Row) -> list[str]:
    row = {"version": __version__} | row | {"ganad_format": FORMAT_VERSION}
    return [_cell(name, row.get(name)) for name in COLUMNS]


def _cell(name: str, value: Any) -> str:
    if value is None:
        return ""
    if COLUMNS[name] is float:
        return f"{value:.{5 if name == 'flagged_share' else 3}f}".rstrip("0").rstrip(".")
    text = str(value)
    # The apostrophe stops a spreadsheet from running a name as a formula; reading removes it.
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def _parse(path: Path) -> tuple[list[list[str]], int]:
    """The cells of each whole line below the header, and the bytes up to the end of the last."""
    try:
        with path.open("rb") as file:
            header = file.readline(10_000)
            names = _names(header)
            if not names.startswith("ganad_format,"):
                raise InputError(
                    f"{path} is not a results file of `ganad benchmark`, and is left as it is. "
                    "Name another file."
                )
            raw = file.readlines()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None

    lines, whole = [], len(header)
    for number, line in enumerate(raw, start=2):
        cells = _split(line)
        if cells and cells[0].isdecimal() and int(cells[0]) > FORMAT_VERSION:
            raise InputError(
                f"{path} has format {cells[0]}, and this release reads up to {FORMAT_VERSION}. "
                "Upgrade ganad-keras."
            )
        if cells[:1] == ["1"]:
            cells = [str(FORMAT_VERSION), *cells[1:-2], "", "", *cells[-2:]]
        if _is_whole(cells):
            lines.append(cells)
        elif not line.endswith(b"\n"):
            break
        elif cells:
            raise InputError(f"Line {number} of {path} is damaged. Delete that line to go on.")
        whole += len(line)
    if names not in (_HEADER, _HEADER_1):
        raise InputError(f"The columns of {path} have been changed. Use the file as first written.")
    return lines, whole


def _split(line: bytes) -> list[str]:
    try:
        return next(csv.reader([line.decode(errors="replace")]), [])
    except csv.Error:
        return ["unreadable"]


def _is_whole(cells: list[str]) -> bool:
    if len(cells) != len(COLUMNS) or cells[0] != str(FORMAT_VERSION) or cells[-1] not in _STATUSES:
        return False
    try:
        for kind, cell in zip(COLUMNS.values(), cells, strict=True):
            kind(cell or 0)
    except ValueError:
        return False
    return True


def _table(lines: list[list[str]]) -> pd.DataFrame:
    columns: dict[str, pd.Series] = {}
    for place, (name, kind) in enumerate(COLUMNS.items()):
        cells = [line[place] for line in lines]
        if kind is str:
            columns[name] = pd.Series([cell.removeprefix("'") for cell in cells], dtype=str)
        else:
            numbers = [kind(cell) if cell else None for cell in cells]
            columns[name] = pd.Series(numbers, dtype="Int64" if kind is int else float)
    datasets = pd.Series([signal.split("/")[0] for signal in columns["signal"]], dtype=str)
    table = pd.DataFrame({"dataset": datasets} | columns)
    return table.drop_duplicates(KEY, keep="last", ignore_index=True)
