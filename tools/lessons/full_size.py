"""Keeps what a lesson shows at full size as a page of the manual, for readers with no GPU."""

import base64
import re
import shutil
from pathlib import Path

from nbformat import NotebookNode

from tools.lessons import files

PAGES = files.ROOT / "docs" / "full-size"
TAG = "full-size"
_OPENING = """\
# {title}, at full size

What [the lesson](../../notebooks/{name}.ipynb) shows with {settings}. The lesson says what to
make of it. This run took {minutes:.0f} min, and this command repeats it:

```
{command}
```"""


def has_results(notebook: NotebookNode) -> bool:
    return any(TAG in files.tags(cell) for cell in notebook.cells)


def keep(
    notebook: NotebookNode,
    name: str,
    settings: dict[str, object],
    seconds: float,
    pages: Path = PAGES,
) -> Path:
    """Write the outputs of the cells tagged `full-size`, under the lesson's own headings."""
    shutil.rmtree(pages / name, ignore_errors=True)
    (pages / name).mkdir(parents=True)

    parts, heading, figures = [_opening(notebook, name, settings, seconds)], "", 0
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            heading = [heading, *re.findall(r"(?m)^##+ (.+)", cell.source)][-1]
        for output in cell.outputs if TAG in files.tags(cell) else []:
            if f"## {heading}" not in parts:
                parts.append(f"## {heading}")
            if png := output.get("data", {}).get("image/png"):
                figures += 1
                (pages / name / f"{figures}.png").write_bytes(base64.b64decode(png))
                parts.append(f"![Figure {figures}: {heading}]({name}/{figures}.png)")
            elif output.get("name") == "stdout":
                parts.append(f"```text\n{output.text.rstrip()}\n```")
    page = pages / f"{name}.md"
    if page.exists():  # It has prose, into which a person takes the new outputs.
        page = page.with_suffix(".new")
    page.write_text("\n\n".join(parts) + "\n", encoding="utf-8", newline="\n")
    return page


def _opening(notebook: NotebookNode, name: str, settings: dict[str, object], seconds: float) -> str:
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    flags = [f"--{key.lower()} {value}" for key, value in settings.items() if key != "PRESET"]
    return _OPENING.format(
        title=re.findall(r"(?m)^# (.+)", prose)[0],
        name=name,
        settings=" and ".join(f"`{key} = {value!r}`" for key, value in settings.items()),
        minutes=seconds / 60,
        command=" ".join(
            ["python -m tools.rerun --paper --keep", *flags, f"notebooks/{name}.ipynb"]
        ),
    )
