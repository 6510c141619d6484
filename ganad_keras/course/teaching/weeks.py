"""Writes each week's deck and each lesson's quiz, by the schedule on the teachers' page."""

import re
from collections.abc import Iterator
from pathlib import Path

import nbformat
from jinja2 import Environment, PackageLoader

from ganad_keras.course.copying import lessons_folder
from ganad_keras.course.teaching.equations import mathml
from ganad_keras.course.teaching.prose import markdown_reader
from ganad_keras.course.teaching.questions import moodle_quiz, questions_of
from ganad_keras.course.teaching.slides import Slide, slides_of, title_of
from ganad_keras.io.writing import atomic_path

_WEEK = re.compile(r"(?m)^\| (\d+) \| ((?:\d\d|capstone)[^|]*) \| ([^|]+) \|")


def write_materials(folder: Path) -> tuple[list[Path], list[Path]]:
    """Returns the files written, and those kept because they differ from what would be."""
    written, kept = [], []
    for name, content in _materials():
        path = folder / name
        if path.exists() and path.read_bytes() != content:
            kept.append(path)
            continue
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_path(path) as unfinished:
            unfinished.write_bytes(content)
        written.append(path)
    return written, kept


def deck(title: str, slides: list[Slide]) -> str:
    """One page that holds all that it shows."""
    reader = markdown_reader(lambda tex, block: mathml(tex, block=block))
    templates = Environment(loader=PackageLoader(__package__, "."), autoescape=True)
    templates.filters |= {"blocks": reader.render, "line": reader.renderInline}
    return templates.get_template("deck.html.jinja").render(title=title, slides=slides)


def _materials() -> Iterator[tuple[str, bytes]]:
    source = lessons_folder()
    schedule = (source.parent / "docs" / "teachers.md").read_text(encoding="utf-8")
    for week, names, subject in _WEEK.findall(schedule):
        slides = [Slide("title", f"Week {week}", subject)]
        for name in names.split(", "):
            (path,) = source.glob(f"{name}*.ipynb")
            lesson = nbformat.read(path, as_version=4)
            slides += slides_of(lesson)
            if questions := questions_of(lesson):
                yield f"quizzes/{path.stem}.xml", moodle_quiz(title_of(lesson), questions)
        yield f"week_{int(week):02}.html", deck(f"Week {week}: {subject}", slides).encode()
