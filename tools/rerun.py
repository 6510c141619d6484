"""Run lessons without storing them: with another seed, or with the papers' presets cut short."""

import re
import time
from pathlib import Path
from typing import Annotated

import typer
from nbformat import NotebookNode

from ganad_keras.course.checking import CORRECT, report
from tools.lessons import files, generating, outputs

_FEW_STEPS = 3


def rerun(
    paths: Annotated[
        list[Path] | None, typer.Argument(exists=True, help="Default: all lessons.")
    ] = None,
    seed: Annotated[list[int] | None, typer.Option(help="Repeat it for several seeds.")] = None,
    paper: Annotated[
        bool, typer.Option("--paper", help="Train the paper presets briefly; assertions may fail.")
    ] = False,
) -> None:
    """Run notebooks or drafts to their end, and report each error."""
    failed = False
    for path in paths or files.lessons():
        for value in seed or [None]:
            settings: dict[str, object] = {} if value is None else {"SEED": value}
            if paper:
                settings |= {"PRESET": "paper", "STEPS": _FEW_STEPS}
            print(files.name_of(path), settings or "", flush=True)
            started = time.perf_counter()
            problems = _problems(path, settings, paper)
            outcome = "FAILED" if problems else "passed"
            print(*problems, f"  {outcome} in {time.perf_counter() - started:.0f} s", sep="\n")
            failed |= bool(problems)
    raise typer.Exit(failed)


def override(notebook: NotebookNode, settings: dict[str, object]) -> None:
    """Change the values that the set-up cell gives to these names."""
    cell = files.setup_cell(notebook)
    for name, value in settings.items():
        cell.source = re.sub(rf"(?m)^{name} = .*$", f"{name} = {value!r}", cell.source)


def _problems(path: Path, settings: dict[str, object], paper: bool) -> list[str]:
    home = files.home_of(path)
    notebook = generating.generate(files.read(path), home, url="")
    override(notebook, settings)
    outputs.execute(notebook, home.parent)
    problems = outputs.errors(notebook, ignore="AssertionError" if paper else "")
    if files.kind_of(home) == "solutions" and not paper:
        problems += [
            f"exercise {exercise} did not pass: {files.printed(cell)}"
            for cell in files.code_cells(notebook)
            for exercise in files.CHECK_CALL.findall(cell.source)
            if report(exercise, CORRECT) not in files.printed(cell)
        ]
    return problems


if __name__ == "__main__":
    typer.run(rerun)
