"""A lesson's questions for recall, and the quiz that Moodle imports."""

import html
import re
from dataclasses import dataclass
from xml.etree import ElementTree

from nbformat import NotebookNode

from ganad_keras.course.teaching.prose import markdown_reader
from ganad_keras.errors import InputError

HEADING = "## Questions for recall"
_QUESTION = re.compile(
    r"\s*(?P<text>.+?)\n\n(?P<choices>- \(a\) .+?)\n\n<details><summary>Answer</summary>"
    r"\s+\((?P<letter>[a-f])\)\s(?P<reason>.+?)\s*</details>",
    re.DOTALL,
)


@dataclass(frozen=True)
class Question:
    """Its parts are Markdown. `right` is a place in `choices`."""

    text: str
    choices: list[str]
    right: int
    reason: str


def questions_of(lesson: NotebookNode) -> list[Question]:
    """Those under the lesson's heading for them, if it has one."""
    prose = "\n\n".join(cell.source for cell in lesson.cells if cell.cell_type == "markdown")
    section = prose.partition(HEADING)[2].partition("\n## ")[0]
    return [_question(part) for part in re.split(r"\*\*Question \d+\.\*\*", section)[1:]]


def _question(source: str) -> Question:
    if found := _QUESTION.match(source):
        choices = [part.strip() for part in re.split(r"(?m)^- \([a-f]\) ", found["choices"])[1:]]
        if (right := "abcdef".index(found["letter"])) < len(choices):
            return Question(found["text"], choices, right, found["reason"])
    raise InputError(
        f"The question {source.strip()[:60]!r} lacks its choices, or an answer that names one. "
        "docs/writing-lessons.md shows the form."
    )


def moodle_quiz(title: str, questions: list[Question]) -> bytes:
    """The questions in Moodle's XML format, in a category of their own."""
    # Moodle's MathJax filter reads TeX between these marks.
    reader = markdown_reader(lambda tex, _: rf"\({html.escape(tex)}\)")

    def add(parent: ElementTree.Element, tag: str, text: str, **attributes: str) -> None:
        holder = ElementTree.SubElement(parent, tag, attributes)
        ElementTree.SubElement(holder, "text").text = text

    quiz = ElementTree.Element("quiz")
    category = ElementTree.SubElement(quiz, "question", type="category")
    add(category, "category", f"$course$/top/{title.replace('/', '//')}")
    for number, question in enumerate(questions, start=1):
        entry = ElementTree.SubElement(quiz, "question", type="multichoice")
        add(entry, "name", f"{title}, question {number}")
        add(entry, "questiontext", reader.render(question.text), format="html")
        add(entry, "generalfeedback", reader.render(question.reason), format="html")
        # Not shuffled, since a reason may speak of a choice by its letter.
        for tag, value in {
            "single": "true",
            "shuffleanswers": "0",
            "answernumbering": "abc",
        }.items():
            ElementTree.SubElement(entry, tag).text = value
        for place, choice in enumerate(question.choices):
            points = "100" if place == question.right else "0"
            add(entry, "answer", reader.renderInline(choice), format="html", fraction=points)
    ElementTree.indent(quiz)
    return ElementTree.tostring(quiz, encoding="utf-8", xml_declaration=True)
