import json
import os
import re
from functools import cache
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import unquote

import pytest
import typer
from markdown_it import MarkdownIt
from typer.testing import CliRunner

from ganad_keras import InputError
from ganad_keras.cli.course import course
from ganad_keras.course import copying
from ganad_keras.course.linking import Links
from tools.lessons import files


def run(*arguments):
    app = typer.Typer()
    app.command()(course)
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def test_copies_every_notebook_and_the_manual_and_nothing_else(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("--no-open").exit_code == 0
    folder = tmp_path / "ganad-course"
    copies = {path.relative_to(folder).as_posix() for path in folder.rglob("*.*")}
    manual = [*files.ROOT.glob("docs/**/*.md"), *files.ROOT.glob("docs/**/*.png")]
    expected = {files.name_of(path) for path in files.all_notebooks()}
    expected |= {f"assignments/{path.name}" for path in files.NOTEBOOKS.glob("assignments/*.ipynb")}
    assert copies == expected | {path.relative_to(files.ROOT).as_posix() for path in manual}


def prose(page):
    text = page.read_text(encoding="utf-8")
    if page.suffix == ".ipynb":
        cells = json.loads(text)["cells"]
        text = "\n\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
    return MarkdownIt().parse(text)


def links(page):
    parts = [part for block in prose(page) for part in block.children or []]
    found = [part.attrs.get("href") or part.attrs.get("src") for part in parts]
    return [unquote(link) for link in found if link and not re.match(r"\w+:", link)]


@cache
def jupyter_ids(page):
    """As JupyterLab's `createHeaderId` makes them."""
    headings = [text for tag, text in pairwise(prose(page)) if tag.type == "heading_open"]
    return ["".join(part.content for part in h.children).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("options", [[], ["--no-solutions"]])
def test_every_link_in_the_copy_leads_to_a_file_and_a_heading(tmp_path, options):
    assert run(tmp_path, "--no-open", *options).exit_code == 0
    dead, sections = [], 0
    for page in [*tmp_path.rglob("*.ipynb"), *tmp_path.rglob("*.md")]:
        for link in links(page):
            path, _, section = link.partition("#")
            target = (page.parent / path).resolve() if path else page
            sections += bool(section)
            if not target.is_file() or (section and section not in jupyter_ids(target)):
                dead.append((page.name, link))
    assert dead == [] and sections > 0


def test_the_index_leads_to_every_page_of_the_manual(tmp_path):
    copying.copy_lessons(tmp_path)
    docs = tmp_path / "docs"
    listed = {docs / link.partition("#")[0] for link in links(docs / "README.md")}
    assert listed >= {*docs.glob("*.md"), *docs.glob("models/*.md")} - {docs / "README.md"}


def test_no_solutions_leaves_out_every_answer_and_the_promise_of_one(tmp_path):
    run(tmp_path, "--no-open", "--no-solutions")
    text = "".join(path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.ipynb"))
    assert "course.check" in text and not (tmp_path / "solutions").exists()
    assert "BEGIN ANSWER" not in text and "Worked answers are in" not in text


def test_no_solutions_warns_of_those_that_were_there_and_keeps_them(tmp_path):
    (tmp_path / "solutions").mkdir()
    assert "was there already" in run(tmp_path, "--no-open", "--no-solutions").output
    assert (tmp_path / "solutions").exists()


def test_only_links_are_changed(tmp_path):
    page = tmp_path / "docs" / "a.md"
    page.parent.mkdir()
    kept = "## Is `x` (really) odd?\n`f[0](x)` $[a](b)$ [web](https://example.org/A#b) "
    page.write_text(kept + "[up](#is-x-really-odd) [`gone`](../b.txt) [manual](../docs)")
    content = Links({page: Path("docs/a.md")}).content(page).decode()
    assert content == kept + r"[up](#Is-x-\(really\)-odd?) `gone` [manual](README.md)"


def test_a_second_copy_changes_nothing(tmp_path):
    copying.copy_lessons(tmp_path)
    (tmp_path / "docs/glossary.md").write_text("my notes")
    assert copying.copy_lessons(tmp_path) == ([], [])
    assert (tmp_path / "docs/glossary.md").read_text() == "my notes"


def test_keeps_edits_and_restores_what_is_missing(tmp_path):
    (edited, *_, deleted), _ = copying.copy_lessons(tmp_path)
    edited.write_text("my work")
    deleted.unlink()
    assert f"Kept your version of {edited.name}" in run(tmp_path, "--no-open").output
    assert edited.read_text() == "my work"
    assert deleted.exists()


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="Choose another folder"):
        copying.copy_lessons(tmp_path / "taken")


def test_without_jupyterlab_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setattr(copying, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="pip install jupyterlab"):
        copying.open_lessons(tmp_path)


@pytest.mark.parametrize(("user", "extra"), [(0, ["--allow-root"]), (1000, [])])
def test_opens_the_first_lesson(user, extra, tmp_path, monkeypatch):
    started = []

    def start(command, cwd):
        started.append((command[1:], cwd))
        return SimpleNamespace(wait=lambda: 0)

    monkeypatch.setattr(copying, "find_spec", lambda name: True)
    monkeypatch.setattr(copying.subprocess, "Popen", start)
    monkeypatch.setattr(os, "geteuid", lambda: user, raising=False)
    assert run(tmp_path).exit_code == 0
    assert started == [(["-m", "jupyterlab", files.lessons()[0].name, *extra], tmp_path)]
