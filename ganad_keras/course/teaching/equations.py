"""TeX as MathML, which a browser draws with no script and no network."""

import html
import re
from itertools import pairwise
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element


class TeXError(Exception):
    """An equation cannot be converted."""


def mathml(tex: str, *, block: bool) -> str:
    """The equation as MathML, which browsers draw by themselves."""
    bare = re.sub(r"\\[\\{}]", "", tex)
    if bare.count("{") != bare.count("}"):
        raise TeXError("its braces do not match")
    # Two things that notebooks can show, and that the converter knows by other names.
    tex = tex.replace("{aligned}", "{align*}")
    tex = re.sub(r"\\arg(?![A-Za-z])", r"\\operatorname{arg}", tex)
    try:
        element = convert_to_element(tex, display="block" if block else "inline")
    except Exception as error:  # the converter's errors share no base
        raise TeXError(type(error).__name__) from error
    for part in element.iter():
        part.text = html.unescape(part.text or "")
    for part in element.iter():
        if re.search(r"\\[A-Za-z]", part.text or "") or (part.text == "&" and r"\&" not in tex):
            raise TeXError(f"{part.text} is not understood")
        _typeset(part, block)
    return ElementTree.tostring(element, encoding="unicode")


def _typeset(part: ElementTree.Element, block: bool) -> None:
    """Where a browser's habits differ from TeX's, ask for TeX's."""
    if "minsize" in part.attrib:
        part.attrib |= {"stretchy": "true", "symmetric": "true"}
    elif part.tag == "mo" and part.text in ("‖", "|", "/"):
        part.attrib = {"stretchy": "false", "lspace": "0", "rspace": "0"} | part.attrib
    if block and part.tag == "msub" and part[0].text in ("min", "max"):
        part.tag = "munder"
    for before, after in pairwise(part if part.tag == "mrow" else ()):
        if after.text == "−" and before.text in ("(", "[", "=", ","):
            after.set("form", "prefix")
        if before.tag == "mi" and len(before.text or "") > 1 and after.tag != "mo":
            before.set("style", "margin-right: 0.17em")  # as in "log D"
