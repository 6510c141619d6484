"""Makes each student's folder: a notebook with their name on it, and data of their own."""

import io
import json
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ganad_keras.course.assignments.classroom import Classroom
from ganad_keras.course.assignments.steps import Case, without_truth
from ganad_keras.course.copying import lessons_folder, write_if_missing
from ganad_keras.errors import InputError

_UNFIT_FOR_A_FOLDER = re.compile(r"""[<>:"/\\|?*]|^[.']|\.$""")
_LONGEST_NAME_BYTES = 200


def read_names(path: Path) -> list[str]:
    """One student a line. Each name must do as a folder's on every system."""
    try:
        text = path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(f"{path} is not UTF-8 text. Save it so, with one name a line.") from error
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    lines = unicodedata.normalize("NFC", text).splitlines()
    names = [" ".join(line.split()) for line in lines if line.strip()]
    if not names:
        raise InputError(f"{path} names no student. Write one name a line.")
    for name in names:
        too_long = len(name.encode()) > _LONGEST_NAME_BYTES
        if too_long or _UNFIT_FOR_A_FOLDER.search(name) or not name.isprintable():
            raise InputError(
                f"{name!r} in {path} cannot be a folder's name. Keep it short, without any of "
                '< > : " / \\ | ? *, a full stop at either end or an apostrophe in front.'
            )
    _refuse_twins(names)
    return names


def hand_out(classroom: Classroom, names: Sequence[str]) -> int:
    """Write the files that these students lack. Returns how many notebooks are new."""
    _refuse_twins(list({*names, *classroom.roster()}))
    classroom.make_secret()
    classroom.verify()
    assignment, new = classroom.assignment, 0
    for name in names:
        folder, data = classroom.students / name, classroom.data(name)
        classroom.enrol(name, data)
        write_if_missing(folder / assignment.data_file, data_file(data))
        new += write_if_missing(folder / assignment.notebook, _notebook(classroom, name))
    return new


def data_file(data: Case) -> bytes:
    file = io.BytesIO()
    np.savez_compressed(file, **without_truth(data))
    return file.getvalue()


def _notebook(classroom: Classroom, name: str) -> bytes:
    assignment, stamp = classroom.assignment, classroom.stamp(name)
    notebook = json.loads((lessons_folder() / "assignments" / assignment.notebook).read_bytes())
    shown = re.sub(r"[!-/:-@\[-`{-~]", lambda mark: f"&#{ord(mark[0])};", name)  # never markup
    swaps = {
        "This is a practice copy.": f"This is copy {stamp}, for **{shown}**.",
        "DATA_FILE = None": f'DATA_FILE = "{assignment.data_file}"',
    }
    for cell in notebook["cells"]:
        for old, new in swaps.items():
            cell["source"] = [line.replace(old, new) for line in cell["source"]]
    notebook["metadata"]["ganad_copy"] = stamp
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def _refuse_twins(names: Sequence[str]) -> None:
    seen = set()
    for name in names:
        if name.casefold() in seen:
            raise InputError(f"Two students would share the folder {name!r}. Tell them apart.")
        seen.add(name.casefold())
