"""`ganad assign` and `ganad mark`: hand an assignment out to a class, and mark it."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from ganad_keras.course.assignments.classroom import Classroom

Number = Annotated[int, typer.Argument(help="The assignment: 1, 2, 3 or 4.")]
Folder = Annotated[Path, typer.Argument(help="Your own folder for this class.")]
Secret = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Where the secret is kept, if not in FOLDER/secret.txt."),
]


def assign(
    number: Number,
    folder: Folder,
    students: Annotated[Path, typer.Option(metavar="FILE", help="One student's name a line.")],
    secret: Secret = None,
) -> None:
    """Make each student's copy of an assignment, with data of their own. Nothing is overwritten."""
    from ganad_keras.course.assignments.handing_out import hand_out, read_names

    classroom = _classroom(number, folder, secret)
    names = read_names(students.expanduser())
    new = hand_out(classroom, names)
    typer.echo(
        f"Give each student their folder in {classroom.students} "
        f"(new copies of {classroom.assignment.notebook}: {new} of {len(names)})."
    )
    typer.echo(f"Keep {classroom.secret_file} to yourself, and back it up: marking needs it.")


def mark(
    number: Number,
    folder: Folder,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="The longest that one notebook may run.")
    ] = 600,
    again: Annotated[
        bool, typer.Option("--again", help="Also run the work that has not changed.")
    ] = False,
    secret: Secret = None,
) -> None:
    """Mark a class's assignment, and write a gradebook and each student's feedback.

    This runs the students' code, with your rights. Repeat it to resume, or to add up your marks.
    """
    from ganad_keras.course.assignments.class_marking import mark_class
    from ganad_keras.course.running import check_timeout

    check_timeout(timeout)
    classroom = _classroom(number, folder, secret)
    mark_class(classroom, timeout, again, typer.echo)
    typer.echo(f"Wrote {classroom.gradebook}, and the feedback in {classroom.folder / 'feedback'}.")


def _classroom(number: int, folder: Path, secret: Path | None) -> "Classroom":
    from ganad_keras.course.assignments.catalog import find_assignment
    from ganad_keras.course.assignments.classroom import Classroom

    return Classroom(folder.expanduser(), find_assignment(number), secret and secret.expanduser())
