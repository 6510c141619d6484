"""Build the course's notebooks from drafts or from themselves. See docs/writing-lessons.md."""

import base64
import subprocess
import sys
import time
from pathlib import Path
from typing import Annotated

import nbformat
import typer
from nbformat import NotebookNode

from tools.lessons import files, generating, outputs, standard

app = typer.Typer(help=__doc__, add_completion=False, pretty_exceptions_enable=False)
Paths = Annotated[list[Path] | None, typer.Argument(exists=True, help="Default: all notebooks.")]


@app.command()
def build(
    paths: Paths = None,
    run: Annotated[bool, typer.Option(help="--no-run keeps the stored outputs.")] = True,
    show: Annotated[
        Path | None, typer.Option(help="Print the outputs and save the figures in this folder.")
    ] = None,
) -> None:
    """Format, complete, run and store notebooks (.ipynb) or drafts (.py, percent format)."""
    jobs = {files.home_of(path): (path, run) for path in paths or files.all_notebooks()}
    for home in list(jobs):
        lesson = files.solved_by(home)
        if files.kind_of(home) == "solutions" and lesson.exists():
            jobs.setdefault(lesson, (lesson, False))  # only its exercises change

    failed = False
    for home in sorted(jobs, key=lambda home: files.kind_of(home) != "solutions"):
        print(files.name_of(home), flush=True)
        try:
            problems = _build(*jobs[home], show)
        except files.NotebookError as error:
            problems = [f"not stored: {error}"]
        for problem in problems:
            print(f"  PROBLEM: {problem}")
        failed |= bool(problems)
    raise typer.Exit(failed)


@app.command()
def draft(folder: Path, paths: Paths = None) -> None:
    """Write notebooks to a folder as drafts, without their generated parts."""
    import jupytext

    for path in paths or files.all_notebooks():
        target = (folder / files.name_of(path)).with_suffix(".py")
        target.parent.mkdir(parents=True, exist_ok=True)
        jupytext.write(generating.written_part(files.read(path)), target, fmt="py:percent")
        print(target)


def _build(source: Path, run: bool, show: Path | None) -> list[str]:
    home = files.home_of(source)
    home.parent.mkdir(exist_ok=True)
    written = generating.written_part(files.read(source))
    for command in (["check", "--select=I", "--fix-only"], ["format"]):
        written = nbformat.reads(_ruff(command, written, home).stdout, as_version=4)
    notebook = generating.generate(written, home, generating.repository())
    lint = _ruff(["check", "--output-format=concise"], notebook, home)
    if lint.returncode:  # before the run, which takes far longer
        raise files.NotebookError(f"ruff objects:\n{lint.stdout}{lint.stderr}")

    for cell in files.code_cells(notebook):
        if cell.source.endswith(";"):
            advice = "a semicolon hides no value from nbval, so assign the value to `_`"
            raise files.NotebookError(f"{outputs.describe(cell)}: {advice}")

    started = time.perf_counter()
    if run:
        outputs.execute(notebook, home.parent)
    elif home.exists():
        outputs.carry_over(files.read(home), notebook)
    else:
        raise files.NotebookError("it has no stored outputs yet, so it must be run")
    outputs.tidy(notebook)
    if show:
        _show(notebook, show / files.name_of(home).removesuffix(".ipynb"))
    if unfit := list(standard.unfit_outputs(notebook)):
        raise files.NotebookError("\n".join(unfit))
    home.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    print(f"  stored: {home.stat().st_size // 1000} kB, {time.perf_counter() - started:.0f} s")
    return list(standard.shortfalls(notebook, home))


def _ruff(command: list[str], notebook: NotebookNode, home: Path) -> subprocess.CompletedProcess:
    result = subprocess.run(
        [sys.executable, "-m", "ruff", *command, "--quiet", "--stdin-filename", str(home)],
        input=nbformat.writes(notebook),
        capture_output=True,
        encoding="utf-8",
        cwd=files.ROOT,
    )
    if result.returncode > 1:
        raise files.NotebookError(result.stderr)
    return result


def _show(notebook: NotebookNode, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for stale in folder.glob("figure_*.png"):
        stale.unlink()
    for number, data in enumerate(files.pictures(notebook), start=1):
        (folder / f"figure_{number:02}.png").write_bytes(base64.b64decode(data["image/png"]))
    for cell in files.code_cells(notebook):
        if text := files.printed(cell).replace("<Figure>", "").strip():
            print(f"  {outputs.describe(cell)} shows:\n{text}")
    print(f"  {len(files.pictures(notebook))} figures in {folder}")


if __name__ == "__main__":
    app()
