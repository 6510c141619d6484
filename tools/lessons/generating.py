"""The parts of a notebook that nobody writes: Colab install, badge, exercises and metadata."""

import copy
import hashlib
import os
import re
import tomllib
from collections import Counter
from pathlib import Path

from nbformat import NotebookNode, from_dict, v4

from tools.lessons import exercises, files
from tools.lessons.files import NotebookError

UNCOMPARED = "nbval-ignore-output"
CLAIMS = "claims"
CLAIMS_TITLE = "Checks that the run bears out what the text says"
# JupyterLab shows a folded cell's first line, and Colab its `@title`.
_FOLDED = f"# @title {CLAIMS_TITLE}"
_BADGE_TAG = "colab-badge"
INSTALL_TAG = "colab-install"
_INSTALL = """\
# @title On Colab, this installs the package. Elsewhere it does nothing
# It takes it from GIT_URL or, if that is empty, from a wheel that you upload.
GIT_URL = "{url}"
try:
    import ganad_keras  # noqa: F401
except ModuleNotFoundError:
    from pathlib import Path

    try:
        from google.colab import files
    except ModuleNotFoundError:
        advice = "This kernel lacks ganad-keras. Open the lesson with `ganad course`."
        raise ModuleNotFoundError(advice) from None

    if not GIT_URL and not any(Path().glob("ganad_keras-*-any.whl")):
        files.upload()
    package = f"git+{{GIT_URL}}" if GIT_URL else "ganad_keras-*-any.whl"
    %pip install --quiet {{package}}"""
_METADATA = {
    "accelerator": "GPU",
    "colab": {"gpuType": "T4"},
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def repository() -> str:
    """The project's public address, which may be empty."""
    settings = tomllib.loads((files.ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    return settings["tool"]["ganad"]["repository"]


def as_written(source: str) -> str:
    """The cell's code as its author wrote it."""
    return source.removeprefix(f"{_FOLDED}\n")


def written_part(notebook: NotebookNode) -> NotebookNode:
    """A copy with only what the author wrote: no generated part and no output."""
    cells = []
    for cell in notebook.cells:
        if (
            not {exercises.TAG, _BADGE_TAG, INSTALL_TAG} & set(files.tags(cell))
            and cell.source.strip()
        ):
            new = v4.new_code_cell if cell.cell_type == "code" else v4.new_markdown_cell
            metadata = {k: copy.copy(v) for k in ("tags", "alt") if (v := cell.metadata.get(k))}
            cells.append(new(as_written(cell.source).strip(), metadata=metadata))
    return v4.new_notebook(cells=cells)


def generate(notebook: NotebookNode, home: Path, url: str) -> NotebookNode:
    """A copy without outputs, and with every generated part up to date."""
    notebook = written_part(notebook)
    setup = files.setup_cell(notebook)
    install = v4.new_code_cell(_INSTALL.format(url=url), execution_count=1)
    install.metadata |= {"tags": [INSTALL_TAG], **_folded()}
    notebook.cells.insert(notebook.cells.index(setup), install)
    setup.metadata["tags"] = [UNCOMPARED]  # it prints the device

    for cell in files.code_cells(notebook):
        if CLAIMS in files.tags(cell):
            cell.metadata |= _folded()
            cell.source = f"{_FOLDED}\n{cell.source}"

    solutions = files.solutions_of(home)
    if files.kind_of(home) != "solutions" and solutions.exists():
        link = Path(os.path.relpath(solutions, home.parent)).as_posix()
        after = _exercises_heading(notebook) + 1
        notebook.cells[after:after] = exercises.student_cells(files.read(solutions), link)
    if on_github := re.fullmatch(r"https://github\.com/(.+?)(\.git)?/?", url):
        colab = "https://colab.research.google.com"
        page = f"{colab}/github/{on_github[1]}/blob/main/notebooks/{files.name_of(home)}"
        badge = f"[![Open in Colab]({colab}/assets/colab-badge.svg)]({page})"
        notebook.cells.insert(0, v4.new_markdown_cell(badge, metadata={"tags": [_BADGE_TAG]}))

    notebook.metadata = from_dict(copy.deepcopy(_METADATA))
    seen: Counter[str] = Counter()
    for cell in notebook.cells:  # an id depends on nothing but its own cell, so diffs stay small
        seen[cell.source] += 1
        cell.id = hashlib.sha256(f"{seen[cell.source]}{cell.source}".encode()).hexdigest()[:8]
    return notebook


def _folded() -> dict[str, object]:
    """The metadata by which JupyterLab and Colab hide a cell's code."""
    return {"jupyter": {"source_hidden": True}, "cellView": "form"}


def _exercises_heading(notebook: NotebookNode) -> int:
    for place, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown" and cell.source.endswith("## Exercises"):
            return place
    raise NotebookError('no Markdown cell ends with the heading "## Exercises"')
