"""`ganad course`: copy the lessons and open them."""

from pathlib import Path
from typing import Annotated

import typer


def course(
    folder: Annotated[Path, typer.Argument(help="Where your copy of the lessons goes.")] = Path(
        "ganad-course"
    ),
    no_open: Annotated[
        bool, typer.Option("--no-open", help="Only copy; do not start JupyterLab.")
    ] = False,
    no_solutions: Annotated[
        bool, typer.Option("--no-solutions", help="Leave out the exercises' worked solutions.")
    ] = False,
) -> None:
    """Copy the lessons to a folder and open the first in JupyterLab. Your edits are kept."""
    from ganad_keras.course.copying import copy_lessons, open_lessons
    from ganad_keras.course.linking import INDEX

    folder = folder.expanduser()
    copied, different = copy_lessons(folder, solutions=not no_solutions)
    typer.echo(f"The lessons are in {folder} (notebooks copied: {len(copied)}).")
    typer.echo(f"The manual starts at {folder / INDEX}.")
    if no_solutions and (folder / "solutions").exists():
        typer.echo(f"{folder / 'solutions'} was there already. Delete it before you hand this out.")
    if different:
        names = ", ".join(path.relative_to(folder).as_posix() for path in different)
        typer.echo(f"Kept your version of {names}. Rename a notebook to get a fresh copy of it.")
    if not no_open:
        raise typer.Exit(open_lessons(folder))
