"""Marks one student's assignment on hidden inputs, and remembers the result."""

import hashlib
import json
import pickle
import re
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ganad_keras import __version__
from ganad_keras.course.assignments import steps, working
from ganad_keras.course.assignments.classroom import Classroom, read_record, write_record
from ganad_keras.course.assignments.handing_out import data_file
from ganad_keras.course.mark_sheets import plain
from ganad_keras.course.marking import code_cells, copy_folder, scratch_folder
from ganad_keras.course.running import Run, run_cells
from ganad_keras.errors import InputError

_CHECK_CALL = re.compile(r"^[^#\n]*\bwork\.check\(", re.MULTILINE)
_MOST_OUTPUT_BYTES = 50_000_000


@dataclass(frozen=True)
class Result:
    """Each step's points and remark, and what else went wrong."""

    points: list[int]
    remarks: list[str]
    problem: str = ""
    stopped: bool = False  # by the time limit, or by the kernel's death


def mark_student(
    classroom: Classroom, student: str, timeout: float, *, again: bool = False
) -> tuple[Result, bool]:
    """The result, and whether it is an earlier one. That stands while the folder is unchanged."""
    folder = classroom.students / student
    try:
        cells = _own_cells(classroom, student)
    except (InputError, OSError) as error:
        count = len(classroom.assignment.steps)
        problem = str(error) if isinstance(error, InputError) else "The folder cannot be read."
        return Result([0] * count, ["Not marked."] * count, problem), False
    record_file = classroom.records / "marks" / f"{student}.json"
    record = read_record(record_file)
    with scratch_folder() as scratch:
        copy, exchange = Path(scratch, "work"), Path(scratch, "exchange")
        copy_folder(folder, copy, links=False)  # a link could lead to a classmate or the secret
        digest = _digest(cells, copy)
        if record.get("digest") == digest and not again:
            earlier = Result(**record["result"])
            if not earlier.stopped or timeout <= record["timeout"]:
                return earlier, True
        result = _run(classroom, student, cells, copy, exchange, timeout)
    write_record(record_file, {"digest": digest, "timeout": timeout, "result": asdict(result)})
    return result, False


def _own_cells(classroom: Classroom, student: str) -> dict[int, str]:
    """The code up to the last check. Experiments for the written part need not run."""
    path = classroom.students / student / classroom.assignment.notebook
    if path.is_symlink() or path.with_suffix(".npz").is_dir():
        raise InputError(f"{path.name} and its data must be plain files.")
    cells, text = code_cells(path), path.read_bytes()
    if any(classroom.stamp(name).encode() in text for name in set(classroom.roster()) - {student}):
        raise InputError(f"This copy of {path.name} was handed out to another student.")
    last = max((at for at, source in cells.items() if _CHECK_CALL.search(source)), default=0)
    return {at: source for at, source in cells.items() if at <= last}


def _digest(cells: dict[int, str], folder: Path) -> str:
    """Of the code and the files that it might use. Other assignments come and go beside them."""
    digest = hashlib.sha256(json.dumps([__version__, cells]).encode())
    for path in sorted(folder.rglob("*")):
        if path.is_file() and not re.fullmatch(r"\d_\w+\.(ipynb|npz)", path.name):
            with path.open("rb") as file:
                content = hashlib.file_digest(file, "sha256").hexdigest()
            digest.update(json.dumps([path.relative_to(folder).as_posix(), content]).encode())
    return digest.hexdigest()


def _run(
    classroom: Classroom,
    student: str,
    cells: dict[int, str],
    folder: Path,
    exchange: Path,
    timeout: float,
) -> Result:
    assignment, data = classroom.assignment, classroom.data(student)
    (folder / assignment.data_file).write_bytes(data_file(data))
    exchange.mkdir()
    cases = {}
    for number, step in enumerate(assignment.steps, start=1):
        cases[number] = steps.draw_cases(step, classroom.rng(student, f"step {number}"), data)
        inputs = [steps.without_truth(case) for case in cases[number]]
        working.inputs_file(exchange, number).write_bytes(pickle.dumps(inputs))

    run = run_cells(cells, folder, timeout, {working.EXCHANGE_VARIABLE: str(exchange)})
    blank = "Not attempted, or its cell raised an error." if run.errors else "Not attempted."
    points, remarks = [], []
    for number, step in enumerate(assignment.steps, start=1):
        outputs = _outputs(working.outputs_file(exchange, number), run)
        hint = blank if outputs is None else steps.objection(step, cases[number], outputs)
        points.append(step.points if hint is None else 0)
        remarks.append("Correct." if hint is None else plain(hint))
    return Result(points, remarks, plain(run.problem), bool(run.stopped))


def _outputs(path: Path, run: Run) -> Any:
    """The student's code wrote this file, so it is read as JSON, and may hold anything."""
    with suppress(OSError, ValueError, RecursionError):
        if not path.is_file():
            return run.stopped or "Its check never ran. Keep the cells that call `work.check`."
        if path.stat().st_size <= _MOST_OUTPUT_BYTES:
            return json.loads(path.read_bytes())
    return run.stopped or "What it gives is too large, or cannot be read."
