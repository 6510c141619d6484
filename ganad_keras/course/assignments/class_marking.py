"""Marks a whole class, and writes its gradebook and each student's feedback."""

import unicodedata
from collections.abc import Callable

from ganad_keras.course.assignments import gradebook
from ganad_keras.course.assignments.catalog import ASSIGNMENTS
from ganad_keras.course.assignments.classroom import Classroom
from ganad_keras.course.assignments.grading import Result, mark_student
from ganad_keras.course.assignments.likeness import likenesses
from ganad_keras.course.assignments.steps import WRITTEN_POINTS
from ganad_keras.course.mark_sheets import plain
from ganad_keras.errors import InputError
from ganad_keras.io.writing import atomic_path, check_outputs


def mark_class(
    classroom: Classroom, timeout: float, again: bool, say: Callable[[str], None]
) -> None:
    """Each student's result is stored as it comes, so a run that is stopped loses only one."""
    assignment, roster = classroom.assignment, classroom.roster()
    if not roster:
        raise InputError(
            f"{assignment.notebook} was not handed out from {classroom.folder}. "
            "Give the folder that `ganad assign` made."
        )
    classroom.verify()
    check_outputs([classroom.gradebook])
    gradebook.read(classroom.gradebook)  # if it is refused, then before the long wait

    results, most = {}, sum(step.points for step in assignment.steps)
    for student in roster:
        result, earlier = mark_student(classroom, student, timeout, again=again)
        results[student] = result
        line = f"{student}: {sum(result.points)} of {most}{' (as before)' * earlier}."
        say(f"{line} {result.problem}".rstrip())

    alike = likenesses({name: classroom.students / name / assignment.notebook for name in roster})
    marked = {}
    for student, result in results.items():
        notes = [result.problem, alike.get(student), _other_notebooks(classroom, student)]
        marked[student] = {gradebook.step_column(n): str(p) for n, p in enumerate(result.points, 1)}
        marked[student]["notes"] = " ".join(filter(None, notes))
    rows = gradebook.update(classroom, marked)
    for student, result in results.items():
        _write_feedback(classroom, student, result, rows[student])

    folders = [unicodedata.normalize("NFC", path.name) for path in classroom.students.glob("[!.]*")]
    for name in sorted({*folders, *rows} - {*roster, ""}):
        say(f"Passed over {plain(name)}: no student of that name was handed this assignment.")
    if noted := [student for student in roster if rows[student]["notes"]]:
        say(f"Read the gradebook's notes on {', '.join(noted)}.")


def _other_notebooks(classroom: Classroom, student: str) -> str:
    """Work that came back under another name would otherwise pass for a blank."""
    names = {path.name for path in (classroom.students / student).glob("*.ipynb")}
    others = sorted(names - {each.notebook for each in ASSIGNMENTS.values()})
    return plain(f"Not marked: {', '.join(others)}.") if others else ""


def _write_feedback(classroom: Classroom, student: str, result: Result, row: gradebook.Row) -> None:
    assignment = classroom.assignment
    lines = [f"{assignment.notebook}: feedback for {student}", ""]
    for number, step in enumerate(assignment.steps, start=1):
        mark, remark = row[gradebook.step_column(number)], result.remarks[number - 1]
        lines.append(f"Step {number}. {step.title}: {mark} of {step.points}")
        if mark != str(result.points[number - 1]):
            remark = f"Your teacher set this mark. The check said: {remark}"
        lines.append(f"    {remark}")
    most = sum(step.points for step in assignment.steps) + WRITTEN_POINTS
    written, total = row.get("written", "").strip(), row["total"]
    lines += ["", f"Written part: {f'{written} of {WRITTEN_POINTS}' if written else 'to come'}"]
    lines.append(f"Total: {f'{total} of {most}' if total else 'to come'}")
    for paragraph in filter(None, [result.problem, row.get("comment")]):
        lines += ["", paragraph]
    path = classroom.folder / "feedback" / student / f"{assignment.name}.txt"
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_path(path) as unfinished:
        unfinished.write_text("\n".join(lines) + "\n", encoding="utf-8")
