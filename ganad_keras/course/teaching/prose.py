"""The lessons' Markdown as HTML that stands alone."""

from collections.abc import Callable
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin


def markdown_reader(equation: Callable[[str, bool], str]) -> MarkdownIt:
    """`equation` writes TeX, and is told whether it stands on a line of its own.

    Links become plain text, since what they lead to does not travel with a deck or a quiz.
    """

    def write(tex: str, options: dict[str, Any]) -> str:
        return equation(tex, options["display_mode"])

    reader = MarkdownIt().enable("table").use(dollarmath_plugin, renderer=write)
    for token in ("link_open", "link_close"):
        reader.add_render_rule(token, lambda *_: "")
    return reader
