import json
import re
from pathlib import Path

from tools.lessons.files import NOTEBOOKS


def blank_notebook(assignment):
    return json.loads((NOTEBOOKS / "assignments" / assignment.notebook).read_bytes())


def reference_answers(assignment):
    """The code for each step, by the id of its cell."""
    text = (Path(__file__).parent / "answers" / f"{assignment.name}.md").read_text("utf-8")
    blocks = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    return {f"answer-{number}": code for number, code in enumerate(blocks, start=1)}


def fill_in(path, answers):
    notebook = json.loads(path.read_bytes())
    for cell in notebook["cells"]:
        cell["source"] = answers.get(cell["id"], cell["source"])
    path.write_text(json.dumps(notebook))
