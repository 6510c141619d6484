"""A student's marks as text, CSV and JUnit XML."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd

from ganad_keras.course.marking import SOLVED, UNSOLVED, WRONG, MarkedNotebook
from ganad_keras.io.writing import atomic_path, write_csv

_LONGEST_TEXT = 500


def notebook_text(notebook: MarkedNotebook) -> str:
    """The notebook's name, and a line for each exercise."""
    lines = [f"{mark.exercise:6} {mark.status:10}{plain(mark.detail)}" for mark in notebook.marks]
    if notebook.problem and all(notebook.problem != mark.detail for mark in notebook.marks):
        lines.append(f"Note: {plain(notebook.problem)}")
    return "\n  ".join([notebook.name, *map(str.rstrip, lines)])


def totals_text(notebooks: Sequence[MarkedNotebook]) -> str:
    counts = Counter(mark.status for notebook in notebooks for mark in notebook.marks)
    return (
        f"{counts[SOLVED]} of {counts.total()} solved, "
        f"{counts[UNSOLVED]} unsolved, {counts[WRONG]} wrong."
    )


def write_marks_csv(folder: str, notebooks: Sequence[MarkedNotebook], path: Path) -> None:
    """One row an exercise. Each names the folder, so that a class's files can be joined."""
    rows = [
        [plain(folder), notebook.name, mark.exercise, mark.status, plain(mark.detail)]
        for notebook in notebooks
        for mark in notebook.marks
    ]
    columns = ["folder", "notebook", "exercise", "status", "detail"]
    write_csv(pd.DataFrame(rows, columns=columns), path)


def write_marks_junit(folder: str, notebooks: Sequence[MarkedNotebook], path: Path) -> None:
    """One suite a notebook and one case an exercise. As in the exit status, unsolved fails."""
    root = ElementTree.Element("testsuites", name=plain(folder))
    for notebook in notebooks:
        lesson = Path(notebook.name).stem
        suite = ElementTree.SubElement(root, "testsuite", name=lesson)
        for mark in notebook.marks:
            case = ElementTree.SubElement(suite, "testcase", classname=lesson, name=mark.exercise)
            if mark.status != SOLVED:
                detail = plain(mark.detail)
                failure = ElementTree.SubElement(case, "failure", type=mark.status, message=detail)
                failure.text = detail
        if notebook.problem:
            ElementTree.SubElement(suite, "system-err").text = plain(notebook.problem)
    for element in [root, *root]:
        element.set("tests", str(len(element.findall(".//testcase"))))
        element.set("failures", str(len(element.findall(".//failure"))))
        element.set("errors", "0")
    ElementTree.indent(root)
    with atomic_path(path) as temporary:
        ElementTree.ElementTree(root).write(temporary, encoding="utf-8", xml_declaration=True)


def plain(text: str) -> str:
    """One short line, with escapes for what XML, UTF-8 or a terminal would not take as text."""
    line = " ".join(text.split())
    if len(line) > _LONGEST_TEXT:
        line = line[:_LONGEST_TEXT] + "..."
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in line)
