"""Gives a student their own copy of the lessons and the manual, and opens it."""

import os
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from ganad_keras.course.linking import Links
from ganad_keras.errors import InputError
from ganad_keras.io.writing import atomic_path


def lessons_folder() -> Path:
    """Where the originals are: inside an installed package, or beside it in a checkout."""
    here = Path(__file__).resolve().parent
    for folder in (here / "notebooks", here.parents[1] / "notebooks"):
        if any(folder.glob("*.ipynb")):
            return folder
    raise InputError("This installation has no lessons. Install ganad-keras again.")


def copy_lessons(folder: Path, *, solutions: bool = True) -> tuple[list[Path], list[Path]]:
    """Copy the notebooks that the folder lacks. Returns those, and those kept though different.

    The pages and figures of the manual, to which the lessons link, go to `docs` in the same way.
    """
    places = _places(solutions)
    links = Links(places)
    copied, different = [], []
    try:
        for original, place in places.items():
            copy, content = folder / place, links.content(original)
            if write_if_missing(copy, content):
                copied.append(copy)
            elif copy.read_bytes() != content:
                different.append(copy)
    except OSError as error:
        raise InputError(
            f"Cannot put the lessons in {folder}: {error.strerror}. Choose another folder."
        ) from error
    return _notebooks(copied), _notebooks(different)


def write_if_missing(path: Path, content: bytes) -> bool:
    """Returns whether it wrote. A file that is there already is left as it is."""
    if path.exists():
        return False
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_path(path) as unfinished:
        unfinished.write_bytes(content)
    return True


def _places(solutions: bool) -> dict[Path, Path]:
    """Each original's place in the copy, where `docs` lies among the notebooks."""
    source = lessons_folder()
    parts = [".", "labs", "assignments", *(["solutions"] if solutions else [])]
    notebooks = [path for part in parts for path in sorted((source / part).glob("*.ipynb"))]
    manual = [p for p in sorted((source.parent / "docs").rglob("*")) if p.suffix in (".md", ".png")]
    return {
        **{path: path.relative_to(source) for path in notebooks},
        **{path: path.relative_to(source.parent) for path in manual},
    }


def _notebooks(paths: list[Path]) -> list[Path]:
    return [path for path in paths if path.suffix == ".ipynb"]


def open_lessons(folder: Path) -> int:
    """Run JupyterLab on the first lesson until the student stops it. Returns its exit status."""
    if find_spec("jupyterlab") is None:
        raise InputError(
            f"The lessons are in {folder}, but JupyterLab is not installed. "
            "Run `pip install jupyterlab ipywidgets`, or open them in another notebook editor."
        )
    first = min(lessons_folder().glob("*.ipynb")).name
    command = [sys.executable, "-m", "jupyterlab", first]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in a container; Jupyter would refuse
        command.append("--allow-root")
    server = subprocess.Popen(command, cwd=folder)
    while True:
        # Ctrl-C reaches JupyterLab too, which asks before it shuts down.
        with suppress(KeyboardInterrupt):
            return server.wait()
