"""Where the notebooks are, and how to find their parts."""

import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode

ROOT = Path(__file__).resolve().parents[2]
NOTEBOOKS = ROOT / "notebooks"
CHECK_CALL = re.compile(r"""course\.check\(\s*["'](\w+\.\d+)["']""")


class NotebookError(Exception):
    """A notebook cannot be built. The message says why."""


def lessons() -> list[Path]:
    return sorted(NOTEBOOKS.glob("*.ipynb"))


def all_notebooks() -> list[Path]:
    parts = ("solutions", ".", "labs")
    return [path for part in parts for path in sorted((NOTEBOOKS / part).glob("*.ipynb"))]


def kind_of(path: Path) -> str:
    """The notebook's kind, which its folder tells: "solutions", "labs" or "lessons"."""
    folder = path.resolve().parent.name
    return folder if folder in ("solutions", "labs") else "lessons"


def home_of(path: Path) -> Path:
    """Where the notebook built from this draft or notebook is stored."""
    folder = NOTEBOOKS if kind_of(path) == "lessons" else NOTEBOOKS / kind_of(path)
    return folder / f"{path.stem}.ipynb"


def solutions_of(home: Path) -> Path:
    """Where the solutions to a lesson's or a lab's exercises would be."""
    return NOTEBOOKS / "solutions" / f"{'lab_' * (kind_of(home) == 'labs')}{home.name}"


def solved_by(solutions: Path) -> Path:
    """The lesson or lab whose exercises these are."""
    return NOTEBOOKS / solutions.name.replace("lab_", "labs/")


def name_of(path: Path) -> str:
    return home_of(path).relative_to(NOTEBOOKS).as_posix()


def read(path: Path) -> NotebookNode:
    """Read a notebook, or a draft in jupytext's percent format."""
    if path.suffix == ".ipynb":
        return nbformat.read(path, as_version=4)
    import jupytext

    return jupytext.read(path, fmt="py:percent")


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def setup_cell(notebook: NotebookNode) -> NotebookNode:
    cells = [cell for cell in code_cells(notebook) if "course.setup(" in cell.source]
    if len(cells) != 1:
        raise NotebookError(f"{len(cells)} cells call course.setup; exactly one must")
    return cells[0]


def printed(cell: NotebookNode) -> str:
    """All the text that a cell shows."""
    return "".join(
        output.get("text", "") + output.get("data", {}).get("text/plain", "")
        for output in cell.outputs
    )


def pictures(notebook: NotebookNode) -> list[NotebookNode]:
    """The data of each output that is a figure."""
    shown = (output.get("data", {}) for cell in code_cells(notebook) for output in cell.outputs)
    return [data for data in shown if "image/png" in data]
