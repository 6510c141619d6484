"""What can be told about a notebook without running it. Each function yields its complaints."""

import ast
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from ganad_keras.course.checking import BLANK, CORRECT, report
from ganad_keras.course.teaching.questions import questions_of
from tools.lessons import exercises, files, generating, outputs

_MOST_BYTES = 1_000_000
_FEWEST_FIGURES = 5
_FEWEST_WORDS = 1500
_UNFIT = {
    "a path": "|".join(
        [
            *(re.escape(f"{p}/") for p in (files.ROOT, Path.home(), tempfile.gettempdir())),
            r"site-packages|ipykernel_|\b[A-Z]:\\",
        ]
    ),
    "a progress bar": r"\r|\x08|\d+%\||s/step",
    "a call's return value (assign it to `_`)": r" at 0x[0-9a-f]+|<Axes|\bText\(|<matplotlib\.",
}


def unfit_outputs(notebook: NotebookNode) -> Iterator[str]:
    """Reasons not to store these outputs."""
    yield from outputs.errors(notebook)
    for cell in files.code_cells(notebook):
        for output in cell.outputs:
            if output.get("name") == "stderr":
                yield f"{outputs.describe(cell)} wrote to standard error:\n{output.text[:600]}"
        for what, pattern in _UNFIT.items():
            if re.search(pattern, files.printed(cell)):
                yield f"{outputs.describe(cell)} shows {what}"
    if (size := len(nbformat.writes(notebook).encode())) > _MOST_BYTES:
        yield f"it takes {size:,} bytes, over the limit of {_MOST_BYTES:,}"


def shortfalls(notebook: NotebookNode, home: Path) -> Iterator[str]:
    """Where a stored notebook falls short of the course's standard."""
    fresh = generating.generate(notebook, home, generating.repository())
    if _without_outputs(fresh) != _without_outputs(notebook):
        yield "its generated parts are out of date: build it, with --no-run if the code is the same"
    setup = files.setup_cell(notebook).source
    for line in ("SEED = ", 'PRESET = "', "course.setup(SEED"):
        if not re.search(f"^{re.escape(line)}", setup, re.MULTILINE):
            yield f"its set-up cell has no line that starts with `{line}`"
    for cell in files.code_cells(notebook):
        if cell.execution_count is None and exercises.TAG not in files.tags(cell):
            yield f"{outputs.describe(cell)} has not been run"
        yield from _cell_shortfalls(cell)

    if files.kind_of(home) == "solutions":
        yield from _exercise_shortfalls(notebook, CORRECT, 1 if "lab_" in home.name else 2)
    elif files.kind_of(home) == "lessons":
        yield from _lesson_shortfalls(notebook, home)


def _cell_shortfalls(cell: NotebookNode) -> Iterator[str]:
    draws = any("image/png" in output.get("data", {}) for output in cell.outputs)
    if draws and not cell.metadata.get("alt"):
        yield f"{outputs.describe(cell)} has a figure with no alt text"
    if re.search(r"(?m)^ *assert ", cell.source):
        checks = [node for node in ast.walk(ast.parse(cell.source)) if isinstance(node, ast.Assert)]
        if not all(check.msg for check in checks):
            yield f"{outputs.describe(cell)} has an assertion with no message"


def _lesson_shortfalls(notebook: NotebookNode, home: Path) -> Iterator[str]:
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    for heading in ("## Summary", "## Sources"):
        if heading not in prose.splitlines():
            yield f"it has no heading `{heading}`"
    if home.stem != "capstone" and len(questions_of(notebook)) < 3:
        yield "it has fewer than three questions for recall"
    if prose.count("### Exercise") != len(re.findall(r"\*About \d+ minutes", prose)):
        yield "an exercise does not give its minutes"
    if home.name.startswith("00"):  # the first look is short, and has no exercises
        return
    if (figures := len(files.pictures(notebook))) < _FEWEST_FIGURES:
        yield f"it has {figures} figures, and needs {_FEWEST_FIGURES}"
    if (words := len(prose.split())) < _FEWEST_WORDS:
        yield f"it has {words} words, and needs {_FEWEST_WORDS}"
    if home.stem != "capstone":
        yield from _exercise_shortfalls(notebook, BLANK, 2)
    elif "## The rubric" not in prose.splitlines():  # a person marks it, so it has no checks
        yield "it has no heading `## The rubric`"


def _exercise_shortfalls(notebook: NotebookNode, outcome: str, fewest: int) -> Iterator[str]:
    """nbval compares each check's stored verdict, so it proves this outcome on every run."""
    checks = [
        (cell, exercise)
        for cell in files.code_cells(notebook)
        for exercise in files.CHECK_CALL.findall(cell.source)
    ]
    if len({exercise for _, exercise in checks}) < fewest:
        yield "it has too few exercises with a check: a lesson needs two exercises, and a lab one"
    for cell, exercise in checks:
        if report(exercise, outcome) not in files.printed(cell):
            yield f"exercise {exercise} should be `{outcome}` but shows: {files.printed(cell)}"
        if generating.UNCOMPARED in files.tags(cell) or "NBVAL_" in cell.source:
            yield f"the check of exercise {exercise} is exempt from nbval's comparison"


def _without_outputs(notebook: NotebookNode) -> object:
    return notebook.metadata, [(cell.id, cell.source, cell.metadata) for cell in notebook.cells]
