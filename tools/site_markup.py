"""Markup that MkDocs does not know: the examples in docstrings."""

import re

from markdown import Extension, Markdown
from markdown.preprocessors import Preprocessor

_DOCTEST = re.compile(r"^(`{3,}).*?^\1|^(?P<example>>>> [^\n]*(\n[^\n]+)*)", re.M | re.DOTALL)


class Doctests(Extension):
    """Shows `>>>` examples as code. Markdown would take them for quotations."""

    def extendMarkdown(self, md: Markdown) -> None:
        md.preprocessors.register(_Fencer(md), "doctests", 40)


class _Fencer(Preprocessor):
    def run(self, lines: list[str]) -> list[str]:
        def fence(found: re.Match[str]) -> str:
            return f"```pycon\n{found[0]}\n```" if found["example"] else found[0]

        return _DOCTEST.sub(fence, "\n".join(lines)).split("\n")
