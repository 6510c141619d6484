"""The site's pages. They lie as the repository's files do, so one link works in both."""

import ast
import base64
import html
import json
import os
import re
import shutil
from pathlib import Path
from textwrap import indent
from urllib.parse import unquote

from nbformat import NotebookNode

from tools.lessons import files
from tools.lessons.files import NOTEBOOKS, ROOT
from tools.lessons.generating import CLAIMS, CLAIMS_TITLE, INSTALL_TAG, as_written

# A fenced block or a code span, which is left alone; or the path in a link.
_LINK = re.compile(r"(`+).*?\1|(?<=\]\()(?P<path>[^\s()#:]+)(?=[#)])", re.DOTALL)
_BADGE = re.compile(r"\[!\[([^]]*)\]\(https://[^)]*\)\]")
_TERMINAL_STYLE = re.compile(r"\x1b\[[\d;]*m")  # Keras colours its summaries.
_NO_ALT = "Figure drawn by the code above"
_FOLDER_PAGE = "_files.md"
_COURSE = """\
# The course

Each lesson takes an evening, and the capstone is a project of your own. Here you can read them,
with their stored outputs. To run them, move their sliders and do their exercises, use
`ganad course` or [Colab](../docs/colab.md).

![The lessons, in five parts](map.png)

{lessons}

The [glossary](../docs/glossary.md) says where each term is introduced.
"""


def gather(pages: Path) -> None:
    """Write all that the site is made from into this empty folder."""
    write(pages / "notebooks" / "index.md", _course_page(pages))
    for source in [
        ROOT / "README.md",
        ROOT / "CHANGELOG.md",
        *(ROOT / "docs").rglob("*.md"),
        *files.all_notebooks(),
    ]:
        add(source, pages)
    package = ROOT / "ganad_keras"
    for module in [package / "__init__.py", *package.glob("*/__init__.py")]:
        name = ".".join(module.parent.relative_to(ROOT).parts)
        if page := api_page(name, module.read_text(encoding="utf-8")):
            write(pages / "api" / f"{name}.md", page)
    write(pages / "assets" / "site.css", (ROOT / "tools" / "site.css").read_text(encoding="utf-8"))


def add(source: Path, pages: Path, root: Path = ROOT) -> Path:
    """Put a file or folder on the site, with all that it links to. Returns its place."""
    if (source / "README.md").is_file():  # As GitHub shows a folder.
        source /= "README.md"
    place = copy = pages / source.relative_to(root)
    if source.is_dir():
        place = copy / ("index.md" if source == NOTEBOOKS else _FOLDER_PAGE)
    elif source.suffix == ".ipynb":
        place = copy.with_suffix(".md")
    if place.exists():
        return place
    write(place, "")  # so that two pages can link to each other

    if source.is_dir():
        names = sorted(path.name for path in source.iterdir() if path.name[0] not in "._")
        text = f"# {source.name}\n\n" + "".join(f"- [`{name}`]({name})\n" for name in names)
    else:
        shutil.copyfile(source, copy)
        if place.suffix != ".md":
            return place
        is_notebook = source.suffix == ".ipynb"
        text = notebook_page(files.read(source), place) if is_notebook else _read(source)

    def relink(link: re.Match[str]) -> str:
        folder = source if source.is_dir() else source.parent
        target = (folder / unquote(link["path"] or "")).resolve()
        if not link["path"] or not target.exists() or not target.is_relative_to(root):
            return link[0]  # MkDocs reports what is missing
        return Path(os.path.relpath(add(target, pages, root), place.parent)).as_posix()

    write(place, _BADGE.sub(r"[\1]", _LINK.sub(relink, text)))
    return place


def notebook_page(notebook: NotebookNode, place: Path) -> str:
    """The notebook as Markdown. Its figures are saved in a folder beside `place`."""
    parts = []
    for number, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown":
            parts.append(cell.source.replace("<details>", '<details markdown="1">'))
            continue
        if INSTALL_TAG in files.tags(cell):
            continue
        code = f"````python\n{as_written(cell.source)}\n````"
        folded = CLAIMS in files.tags(cell)
        parts.append(f'??? success "{CLAIMS_TITLE}"\n\n{indent(code, "    ")}' if folded else code)
        for count, output in enumerate(cell.outputs):
            data = output.get("data", {})
            if "image/png" in data:
                name = f"{place.stem}/{number}-{count}.png"
                (place.parent / place.stem).mkdir(exist_ok=True)
                (place.parent / name).write_bytes(base64.b64decode(data["image/png"]))
                alt = re.sub(r"([][$*_`])", r"\\\1", cell.metadata.get("alt", _NO_ALT))
                parts.append(f"![{alt}]({name})")
            elif "text/markdown" in data:
                parts.append(data["text/markdown"])
            elif "<table" in data.get("text/html", ""):
                parts.append(re.sub(r"<table[^>]*>", "<table>", data["text/html"]))
            elif text := output.get("text") or data.get("text/plain"):
                text = _TERMINAL_STYLE.sub("", text).rstrip()
                parts.append(f"````{{.text .output .no-copy}}\n{text}\n````")
    name = html.escape(f"{place.stem}.ipynb")
    parts.append(f'<a class="md-button" href="{name}" download>Download the notebook</a>')
    facts = {
        "title": re.sub(r"^Solutions to lesson (\d+):", r"\1.", _title(notebook)),
        "search": {"exclude": files.kind_of(place) == "solutions"},  # it would give answers away
    }
    return "\n\n".join([f"---\n{json.dumps(facts)}\n---", *parts]) + "\n"


def api_page(name: str, source: str) -> str:
    """A page with each name in the module's `__all__`, if it has one. Nothing is imported."""
    module = ast.parse(source)
    for statement in module.body:
        if isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == "__all__":
            entries = [f"::: {name}.{public}" for public in ast.literal_eval(statement.value)]
            top = f"---\ntitle: {name.split('.')[-1]}\n---\n\n# {name}"
            return "\n\n".join([top, ast.get_docstring(module) or "", *entries]) + "\n"
    return ""


def write(place: Path, text: str) -> None:
    place.parent.mkdir(parents=True, exist_ok=True)
    place.write_text(text, encoding="utf-8")


def _read(source: Path) -> str:
    return source.read_text(encoding="utf-8")


def _title(notebook: NotebookNode) -> str:
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return re.findall(r"(?m)^# (.+)", prose)[0]


def _course_page(pages: Path) -> str:
    import matplotlib

    matplotlib.use("agg")
    from ganad_keras.plots import course_map

    (pages / "notebooks").mkdir()
    course_map().savefig(pages / "notebooks" / "map.png", dpi=150)
    rows = ["| Lesson | You will learn |", "|---|---|"]
    for path in files.lessons():
        notebook = files.read(path)
        prose = "\n\n".join(cell.source for cell in notebook.cells)
        aims = prose.partition("**You will learn**")[2].partition("\n\n")[0]
        rows.append(f"| [{_title(notebook)}]({path.stem}.md) | {' '.join(aims.split())} |")
    return _COURSE.format(lessons="\n".join(rows))
