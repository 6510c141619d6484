"""`ganad slides`: write the decks and quizzes."""

from pathlib import Path
from typing import Annotated

import typer

from ganad_keras.errors import InputError


def slides(
    folder: Annotated[Path, typer.Argument(help="Where they go.")] = Path("ganad-slides"),
) -> None:
    """Write a deck for each week, and a Moodle quiz for each lesson. Your edits are kept."""
    try:
        from ganad_keras.course.teaching.weeks import write_materials
    except ModuleNotFoundError as error:
        raise InputError(f'Slides need {error.name}. Install "ganad-keras[course]".') from None

    folder = folder.expanduser()
    written, kept = write_materials(folder)
    typer.echo(f"The decks and quizzes are in {folder} (files written: {len(written)}).")
    if kept:
        names = ", ".join(path.relative_to(folder).as_posix() for path in kept)
        typer.echo(f"Kept your version of {names}. Rename a file to get a fresh copy of it.")
