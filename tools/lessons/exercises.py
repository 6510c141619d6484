"""Turns a solutions notebook into the lesson's exercises."""

import ast
import re
import textwrap

from nbformat import NotebookNode, v4

from tools.lessons.files import NotebookError, tags

TAG = "exercise"
_ANSWER = re.compile(r"^( *)# BEGIN ANSWER\n(.*?)^ *# END ANSWER$", re.MULTILINE | re.DOTALL)
_INTRODUCTION = (
    "Fill in each gap marked `your code here`, then run the check below it. A check says what is "
    "wrong without giving the answer away. Look up a word in [the glossary]({docs}/glossary.md), "
    "and a function in [the manual]({docs}). Worked answers are in [the solutions]({link})."
)


def student_cells(solutions: NotebookNode, link: str) -> list[NotebookNode]:
    """Each exercise from its heading up to its discussion, with the answers taken out."""
    kept, inside = [], False
    for cell in solutions.cells:
        if cell.cell_type == "markdown" and cell.source.startswith("### Exercise"):
            inside = True
        elif cell.cell_type == "markdown" and cell.source.startswith("**Discussion"):
            inside = False
        if inside:
            kept.append(cell)

    introduction = _INTRODUCTION.format(link=link, docs=f"{link.partition('solutions/')[0]}../docs")
    cells = [v4.new_markdown_cell(introduction, metadata={"tags": [TAG]})]
    for place, cell in enumerate(kept):
        metadata = {**cell.metadata, "tags": [*tags(cell), TAG]}
        if cell.cell_type == "code":
            later = "\n".join(c.source for c in kept[place + 1 :] if c.cell_type == "code")
            cells.append(v4.new_code_cell(blank(cell.source, later), metadata=metadata))
        else:
            cells.append(v4.new_markdown_cell(cell.source, metadata=metadata))
    return cells


def blank(source: str, later: str = "") -> str:
    """Replace each answer by a gap. Names that the code after it needs stay defined, as `...`."""

    def gap(answer: re.Match[str]) -> str:
        indent = answer[1]
        rest = _ANSWER.sub("", source[answer.end() :] + ("" if indent else f"\n{later}"))
        needed = [name for name in _defined(answer[2]) if re.search(rf"\b{name}\b", rest)]
        if indent:
            lines = [*(f"{name} = ..." for name in needed), "raise NotImplementedError"]
            return textwrap.indent("\n".join(lines), indent) + "  # your code here"
        return "\n".join(f"{name} = ...  # your code here" for name in needed) or "# your code here"

    blanked = _ANSWER.sub(gap, source)
    if re.search("(BEGIN|END) ANSWER", blanked):
        raise NotebookError(f"an answer's markers do not pair up in:\n{source}")
    return blanked


def _defined(code: str) -> list[str]:
    names = []
    for statement in ast.parse(textwrap.dedent(code)).body:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            names.append(statement.name)
        elif isinstance(statement, ast.Assign):
            parts = [part for target in statement.targets for part in ast.walk(target)]
            names += [p.id for p in parts if isinstance(p, ast.Name) and type(p.ctx) is ast.Store]
    return list(dict.fromkeys(names))
