"""Runs a student's notebooks and marks each exercise as solved, unsolved or wrong."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from ganad_keras.course import checking
from ganad_keras.course.copying import lessons_folder
from ganad_keras.course.running import Run, run_cells
from ganad_keras.errors import InputError

SOLVED, UNSOLVED, WRONG = "solved", "unsolved", "wrong"
_CHECK_CALL = re.compile(r"""^[^#\n]*\bcourse\.check\(\s*["']([^"']+)["']""", re.MULTILINE)


@dataclass(frozen=True)
class Mark:
    exercise: str
    status: str
    detail: str = ""


@dataclass(frozen=True)
class MarkedNotebook:
    """`problem` is the first error, hang or crash, which need not have cost an exercise."""

    name: str
    marks: list[Mark]
    problem: str = ""


def assigned_exercises(lessons: Iterable[str] = ()) -> dict[str, list[str]]:
    """The exercises of these lessons and labs, or of all lessons, by the notebook's path.

    They are read from the originals, so that deleting an exercise does not get rid of it.
    A lab needs a download, so it is checked only when it is named.
    """
    source = lessons_folder()
    found = {
        path.relative_to(source).as_posix(): list(_checked_in(code_cells(path)))
        for path in [*sorted(source.glob("*.ipynb")), *sorted(source.glob("labs/*.ipynb"))]
    }
    numbers = {name: found[name][0].partition(".")[0] for name in found if found[name]}
    wanted = [lesson.zfill(2) for lesson in lessons] or list(filter(str.isdigit, numbers.values()))
    for lesson in wanted:
        if lesson not in numbers.values():
            raise InputError(
                f"There is no lesson {lesson!r} with exercises. "
                f"Choose from {', '.join(numbers.values())}."
            )
    return {name: found[name] for name in numbers if numbers[name] in wanted}


def mark_notebook(path: Path, exercises: list[str], timeout: float) -> MarkedNotebook:
    """Run a notebook in a copy of its folder. Stored and printed outputs count for nothing."""
    try:
        cells = code_cells(path)
    except InputError as error:
        return MarkedNotebook(path.name, [Mark(name, UNSOLVED, str(error)) for name in exercises])
    with scratch_folder() as scratch:
        copy, log = Path(scratch, "work"), Path(scratch, "verdicts")
        copy_folder(path.parent, copy)
        run = run_cells(cells, copy, timeout, {checking.LOG_VARIABLE: str(log)})
        verdicts = checking.read_log(log)
    places = _checked_in(cells)
    marks = [_mark(name, verdicts.get(name), places.get(name), run) for name in exercises]
    return MarkedNotebook(path.name, marks, run.problem)


@contextmanager
def scratch_folder() -> Iterator[str]:
    """A folder that a second process removes once its input closes, so also if we are killed."""
    folder = tempfile.mkdtemp(prefix="ganad-")
    sweep = "import shutil, sys; sys.stdin.read(); shutil.rmtree(sys.argv[1], ignore_errors=True)"
    command = [sys.executable, "-I", "-c", sweep, folder]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True):
        yield folder


def _mark(exercise: str, verdict: str | None, cell: int | None, run: Run) -> Mark:
    if verdict == checking.CORRECT:
        return Mark(exercise, SOLVED)
    if verdict == checking.BLANK:
        return Mark(exercise, UNSOLVED, "Not attempted yet.")
    if verdict is not None:
        return Mark(exercise, WRONG, verdict.removeprefix(checking.NOT_YET))
    if cell is None:
        return Mark(exercise, UNSOLVED, f'No cell calls course.check("{exercise}", ...).')
    if error := run.errors.get(cell):
        status = UNSOLVED if error.name == "NotImplementedError" else WRONG
        return Mark(exercise, status, f"Its cell raised {error}")
    return Mark(exercise, UNSOLVED, run.stopped or f"The check in cell {cell} never ran.")


def code_cells(path: Path) -> dict[int, str]:
    """The source of each code cell, by its place among all the cells, from 1."""
    if not path.is_file():
        raise InputError(f"{path.name} is missing.")
    try:
        cells = enumerate(json.loads(path.read_bytes())["cells"], start=1)
        code = {at: "".join(cell["source"]) for at, cell in cells if cell["cell_type"] == "code"}
        "".join(code.values()).encode()  # JSON can hold half a character; no kernel takes one.
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.") from error
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(f"{path.name} is damaged, or is not a notebook.") from error
    return code


def _checked_in(cells: Mapping[int, str]) -> dict[str, int]:
    """The last cell that checks each exercise."""
    return {name: at for at, source in cells.items() for name in _CHECK_CALL.findall(source)}


def copy_folder(folder: Path, copy: Path, *, links: bool = True) -> None:
    """Copy the student's modules and data, but no hidden folder or virtual environment."""
    copy.mkdir()
    for path in folder.iterdir():
        # What cannot be copied matters only if a cell needs it, and that cell will say so.
        with suppress(OSError):
            if path.is_symlink() and not links:
                continue
            if path.is_file():
                shutil.copyfile(path, copy / path.name)
            elif path.name.startswith(".") or (path / "pyvenv.cfg").exists():
                continue
            elif path.is_symlink():
                (copy / path.name).symlink_to(os.path.realpath(path), target_is_directory=True)
            elif path.is_dir() and not copy.resolve().is_relative_to(path.resolve()):
                copy_folder(path, copy / path.name, links=links)
