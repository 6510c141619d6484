"""Markup that MkDocs does not know: TeX without a script, and examples in docstrings."""

import html
import re
from itertools import pairwise
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markdown import Extension, Markdown
from markdown.preprocessors import Preprocessor

_DOCTEST = re.compile(r"^(`{3,}).*?^\1|^(?P<example>>>> [^\n]*(\n[^\n]+)*)", re.M | re.DOTALL)


class TeXError(Exception):
    """An equation cannot be converted."""


def mathml(tex: str, *, block: bool) -> str:
    """The equation as MathML, which browsers draw by themselves."""
    bare = re.sub(r"\\[\\{}]", "", tex)
    if bare.count("{") != bare.count("}"):
        raise TeXError("its braces do not match")
    tex = tex.replace("{aligned}", "{align*}")  # the converter knows only the second
    try:
        element = convert_to_element(tex, display="block" if block else "inline")
    except Exception as error:  # the converter's errors share no base
        raise TeXError(type(error).__name__) from error
    for part in element.iter():
        part.text = html.unescape(part.text or "")
    for part in element.iter():
        if re.search(r"\\[A-Za-z]", part.text) or (part.text == "&" and r"\&" not in tex):
            raise TeXError(f"{part.text} is not understood")
        _typeset(part, block)
    return ElementTree.tostring(element, encoding="unicode")


def _typeset(part: ElementTree.Element, block: bool) -> None:
    """Where a browser's habits differ from TeX's, ask for TeX's."""
    if part.tag == "mo" and part.text in ("‖", "|", "/") and "minsize" not in part.attrib:
        part.attrib = {"stretchy": "false", "lspace": "0", "rspace": "0"} | part.attrib
    if block and part.tag == "msub" and part[0].text in ("min", "max"):
        part.tag = "munder"
    for before, sign in pairwise(part):
        if part.tag == "mrow" and sign.text == "−" and before.text in ("(", "[", "=", ","):
            sign.set("form", "prefix")


class Doctests(Extension):
    """Shows `>>>` examples as code. Markdown would take them for quotations."""

    def extendMarkdown(self, md: Markdown) -> None:
        md.preprocessors.register(_Fencer(md), "doctests", 40)


class _Fencer(Preprocessor):
    def run(self, lines: list[str]) -> list[str]:
        def fence(found: re.Match[str]) -> str:
            return f"```pycon\n{found[0]}\n```" if found["example"] else found[0]

        return _DOCTEST.sub(fence, "\n".join(lines)).split("\n")
