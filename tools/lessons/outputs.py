"""Runs a notebook, or carries its stored outputs over, and leaves those outputs tidy."""

import ast
import base64
import re
import time
from collections import defaultdict
from pathlib import Path

from nbclient import NotebookClient
from nbformat import NotebookNode, v4

from ganad_keras.course.checking import BLANK, report
from ganad_keras.course.sliders import WIDGET_VIEW
from ganad_keras.plots.figures import shrink_png
from tools.lessons import exercises, files
from tools.lessons.generating import INSTALL_TAG, as_written

_SLOW_SECONDS = 3


def execute(notebook: NotebookNode, folder: Path) -> None:
    """Run the cells in place. A failed assertion lets the run go on; any other error ends it."""
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        allow_errors=True,
        record_timing=False,
        coalesce_streams=True,
        timeout=None,
    )
    client.reset_execution_trackers()
    with client.setup_kernel(cwd=str(folder)):
        for place, cell in enumerate(notebook.cells):
            started = time.perf_counter()
            client.execute_cell(cell, place)
            if (seconds := time.perf_counter() - started) > _SLOW_SECONDS:
                print(f"  {seconds:3.0f} s  {describe(cell)}", flush=True)
            if any(
                out.get("ename") not in (None, "AssertionError") for out in cell.get("outputs", [])
            ):
                break


def describe(cell: NotebookNode) -> str:
    """A cell's first line, to find it by."""
    return f"cell `{as_written(cell.source).splitlines()[0][:70]}`"


def errors(notebook: NotebookNode) -> list[str]:
    """The traceback of each error."""
    return [
        f"{describe(cell)} failed:\n"
        + re.sub(r"\x1b\[[\d;]*m", "", "\n".join(out.traceback))[-2000:]
        for cell in files.code_cells(notebook)
        for out in cell.outputs
        if out.output_type == "error"
    ]


def carry_over(stored: NotebookNode, notebook: NotebookNode) -> None:
    """Give each cell the outputs of the stored cell with the same code, comments aside."""
    earlier = defaultdict(list)
    for cell in files.code_cells(stored):
        earlier[_meaning(cell)].append(cell)
    if _lesson_code(stored) != _lesson_code(notebook):
        raise files.NotebookError("its code has changed, so it must be run")
    for cell in files.code_cells(notebook):
        if same := earlier[_meaning(cell)]:
            old = same.pop(0)
            cell.outputs, cell.execution_count = old.outputs, old.execution_count
        elif checked := files.CHECK_CALL.findall(cell.source):
            text = "".join(f"{report(exercise, BLANK)}\n" for exercise in checked)
            cell.outputs, cell.execution_count = [v4.new_output("stream", text=text)], 1


def _lesson_code(notebook: NotebookNode) -> list[str]:
    cells = files.code_cells(notebook)
    return [
        _meaning(cell) for cell in cells if not {exercises.TAG, INSTALL_TAG} & set(files.tags(cell))
    ]


def _meaning(cell: NotebookNode) -> str:
    source = as_written(cell.source)
    try:
        return ast.dump(ast.parse(source))
    except SyntaxError:  # IPython's own syntax
        return source


def tidy(notebook: NotebookNode) -> None:
    """Number the cells, shrink the figures and drop what only a live kernel can show."""
    notebook.metadata.pop("widgets", None)
    for count, cell in enumerate(files.code_cells(notebook), start=1):
        if cell.execution_count is not None:
            cell.execution_count = count
        cell.outputs = [out for out in cell.outputs if WIDGET_VIEW not in out.get("data", {})]
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count
    for data in files.pictures(notebook):
        png = shrink_png(base64.b64decode(data["image/png"]))
        data["image/png"] = base64.b64encode(png).decode()
