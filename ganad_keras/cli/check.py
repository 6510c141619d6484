"""`ganad check`: run a student's notebooks and mark the exercises."""

from pathlib import Path
from typing import Annotated

import typer

from ganad_keras.errors import InputError


def check(
    folder: Annotated[Path, typer.Argument(help="A student's copy of the lessons.")],
    lesson: Annotated[
        list[str] | None,
        typer.Option(metavar="NN", help="Check only this lesson, or a lab by name. Repeatable."),
    ] = None,
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write one row an exercise.")
    ] = None,
    junit: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write JUnit XML, for a CI service.")
    ] = None,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="The longest that one notebook may run.")
    ] = 600,
) -> None:
    """Run a student's notebooks and list each exercise as solved, unsolved or wrong.

    This runs the student's code, with your rights. The exit status is 1 unless all are solved.
    """
    from ganad_keras.course import mark_sheets
    from ganad_keras.course.marking import SOLVED, assigned_exercises, mark_notebook
    from ganad_keras.course.running import check_timeout
    from ganad_keras.io.writing import check_outputs

    folder = folder.expanduser()
    check_timeout(timeout)
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give the one that `ganad course` made.")
    if not any(folder.glob("*.ipynb")):
        raise InputError(f"{folder} has no notebooks. Give the folder that `ganad course` made.")
    assigned = assigned_exercises(lesson or [])
    for output in filter(None, [csv, junit]):
        if output.suffix.lower() == ".ipynb":
            raise InputError(f"{output} is a notebook's name. Choose another for the marks.")
    check_outputs([csv, junit], folder.glob("*.ipynb"))

    notebooks = []
    for name, exercises in assigned.items():
        notebooks.append(mark_notebook(folder / name, exercises, timeout))
        typer.echo(mark_sheets.notebook_text(notebooks[-1]))
    typer.echo(mark_sheets.totals_text(notebooks))
    # "." says nothing of whose work it is.
    whose = folder.resolve().name if folder == Path() else folder.as_posix()
    if csv:
        mark_sheets.write_marks_csv(whose, notebooks, csv)
    if junit:
        mark_sheets.write_marks_junit(whose, notebooks, junit)
    if any(mark.status != SOLVED for notebook in notebooks for mark in notebook.marks):
        raise typer.Exit(1)
