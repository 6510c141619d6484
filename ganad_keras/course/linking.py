"""Makes the links of the lessons and the manual work in a student's copy, under JupyterLab."""

import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote, unquote

INDEX = Path("docs/README.md")
# Code and equations, which are left alone; or a link with no scheme, so to a file or a heading.
_LINK = re.compile(
    r"(`+).*?\1|\$\$.*?\$\$|\$[^$\n]*\$"
    r"|!?\[(?P<text>[^\[\]]*)\]\((?P<path>[^\s()#:]*)(?:#(?P<section>[^\s()]*))?\)",
    re.DOTALL,
)
_HEADING = re.compile(r"^(`{3,}).*?^\1|^#{1,6} +(?P<text>[^\n]+)", re.M | re.DOTALL)
_TO_SOLUTIONS = re.compile(r"\s*Worked answers are in \[[^]]*\]\([^)]*solutions/[^)]*\)\.")


class Links:
    """`places` says where each original goes in the copy. A link to any other file becomes text."""

    def __init__(self, places: Mapping[Path, Path]) -> None:
        self._places = places
        self._headings = {page: _headings(page) for page in places if page.suffix != ".png"}
        self._has_solutions = any(place.parts[0] == "solutions" for place in places.values())

    def content(self, original: Path) -> bytes:
        if original.suffix == ".md":
            return self._relinked(original.read_text(encoding="utf-8"), original).encode()
        if original.suffix != ".ipynb":
            return original.read_bytes()
        notebook = json.loads(original.read_bytes())
        for cell in notebook["cells"]:
            if cell["cell_type"] == "markdown":
                text = self._relinked("".join(cell["source"]), original)
                cell["source"] = text.splitlines(keepends=True)
        return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()

    def _relinked(self, text: str, page: Path) -> str:
        def relink(link: re.Match[str]) -> str:
            if link["text"] is None:
                return link[0]
            target = page.parent / unquote(link["path"]) if link["path"] else page
            target = Path(os.path.normpath(target))
            if target in self._places:
                place = self._places[target]
            elif any(p.suffix == ".md" and p.parent == target for p in self._places):
                place = INDEX  # JupyterLab cannot show a folder as a page
            else:
                return link["text"]
            path = Path(os.path.relpath(place, self._places[page].parent)).as_posix()
            section = self._section(target, link["section"])
            opening = link.string[link.start() : link.start("path")]
            return f"{opening}{quote(path) if link['path'] else ''}{section})"

        return _LINK.sub(relink, text if self._has_solutions else _TO_SOLUTIONS.sub("", text))

    def _section(self, page: Path, anchor: str | None) -> str:
        """The originals name a heading as GitHub does: in lower case, without punctuation."""
        for heading in self._headings.get(page, []):
            if re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") == anchor:
                return f"#{_jupyter_id(heading)}"
        return f"#{anchor}" if anchor else ""


def _jupyter_id(heading: str) -> str:
    """JupyterLab's id is the heading's text with hyphens for spaces, and nothing else changed."""
    return re.sub(r"([()])", r"\\\1", heading.replace(" ", "-"))


def _headings(page: Path) -> list[str]:
    """The shown text of each heading."""
    text = page.read_text(encoding="utf-8")
    if page.suffix == ".ipynb":
        cells = json.loads(text)["cells"]
        text = "\n\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
    return [
        re.sub(r"\]\([^)]*\)|[`*\[]", "", found["text"]).strip()
        for found in _HEADING.finditer(text)
        if found["text"]
    ]
