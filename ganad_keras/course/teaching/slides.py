"""Which of a lesson's cells become slides."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from nbformat import NotebookNode

from ganad_keras.course.teaching.questions import Question, questions_of

_CLOSING = ("Summary", "Questions for recall", "Exercises", "Sources")
_MOST_WORDS = 55  # Of prose on one slide.
_MOST_LINES = 22  # Of code.
_BULLETS = 3
_DEFINITION = re.compile(r"(?m)^(?:def|class) .*(?:\n(?:[ )].*|$))*")
_SENTENCE_END = re.compile(r"(?<=[.?!])\s+(?=[A-Z*`$])")


@dataclass(frozen=True)
class Slide:
    """`text` is Markdown, and `picture` a PNG file in base 64. `kind` chooses the layout."""

    kind: str
    title: str
    text: str = ""
    picture: str = ""
    question: Question | None = None


def title_of(lesson: NotebookNode) -> str:
    """Its first heading."""
    return next(block[2:].partition("\n")[0] for block in _prose(lesson) if block.startswith("# "))


def slides_of(lesson: NotebookNode) -> list[Slide]:
    """The aims; each section's opening, equations, definitions and figures; then the recap."""
    title = title_of(lesson)
    aims = next((block for block in _prose(lesson) if "**You will learn**" in block), "")
    slides = [Slide("title", title, aims)]
    for heading, parts in _sections(lesson, title):
        if heading == "Summary":
            lists = (p for p in parts if isinstance(p, str) and p.startswith(("- ", "|")))
            points = re.split(r"\n+(?=- )", "\n\n".join(lists))
            for first in range(0, len(points), _BULLETS):
                slides.append(Slide("text", heading, "\n".join(points[first : first + _BULLETS])))
        if heading in _CLOSING:
            break
        slides += _section_slides(heading, parts)
    return slides + [Slide("question", "Recall", question=one) for one in questions_of(lesson)]


def _blocks(source: str) -> list[str]:
    return [block.strip() for block in re.split(r"\n\s*\n", source) if block.strip()]


def _prose(lesson: NotebookNode) -> list[str]:
    return [
        b for cell in lesson.cells if cell.cell_type == "markdown" for b in _blocks(cell.source)
    ]


def _sections(lesson: NotebookNode, title: str) -> list[tuple[str, list[str | NotebookNode]]]:
    """Each heading with the paragraphs and code cells under it."""
    sections: list[tuple[str, list[str | NotebookNode]]] = [(title, [])]
    for cell in lesson.cells:
        for part in _blocks(cell.source) if cell.cell_type == "markdown" else [cell]:
            if isinstance(part, str) and re.match("##+ ", part):
                sections.append((part.partition(" ")[2], []))
            elif not (isinstance(part, str) and part.startswith(("# ", "[!["))):
                sections[-1][1].append(part)
    return sections


def _section_slides(heading: str, parts: list[str | NotebookNode]) -> Iterator[Slide]:
    prose = [part if isinstance(part, str) else "" for part in [*parts, ""]]
    if _opening(prose[0]) and not prose[1].startswith("$$"):
        yield Slide("text", heading, _opening(prose[0]))
    for place, part in enumerate(parts):
        if not isinstance(part, str):
            yield from _cell_slides(heading, part)
        elif part.startswith("$$"):
            # The sentence that leads to an equation, and those that name its symbols.
            lead = _sentences(prose[place - 1])[-1:]
            yield Slide("equation", heading, "\n\n".join([*lead, part, _opening(prose[place + 1])]))
        elif part.startswith("|") and len(part.split()) < 3 * _MOST_WORDS:
            yield Slide("table", heading, part)


def _cell_slides(heading: str, cell: NotebookNode) -> Iterator[Slide]:
    for code in _DEFINITION.findall(cell.source):
        if "plots." not in code and 2 < len(code.strip().splitlines()) <= _MOST_LINES:
            yield Slide("code", heading, f"```python\n{code.strip()}\n```")
    for output in cell.outputs:
        if picture := output.get("data", {}).get("image/png"):
            yield Slide("figure", heading, cell.metadata.get("alt", ""), picture)


def _sentences(paragraph: str) -> list[str]:
    """None for a list, a table, an equation or code."""
    is_prose = paragraph and not re.match(r"- |\d\. |\||\$\$|```|<", paragraph)
    return _SENTENCE_END.split(paragraph) if is_prose else []


def _opening(paragraph: str) -> str:
    """As many of its first sentences as suit a slide."""
    sentences = _sentences(paragraph)
    while len(sentences) > 1 and len(" ".join(sentences).split()) > _MOST_WORDS:
        sentences.pop()
    return " ".join(sentences)
