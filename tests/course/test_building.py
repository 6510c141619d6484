import sys
from types import SimpleNamespace

import pytest
from nbformat import v4

from tools.lessons import exercises, files, generating, outputs, standard
from tools.rerun import override

SETUP = 'SEED = 0\nPRESET = "fast"\nSTEPS = None\ncourse.setup(SEED)'


def notebook_of(*sources):
    return v4.new_notebook(
        cells=[
            v4.new_markdown_cell(s) if s.startswith(("##", "**")) else v4.new_code_cell(s)
            for s in sources
        ]
    )


def sources(notebook):
    return [cell.source for cell in notebook.cells]


def test_exercises_lose_their_answers_and_discussion():
    solutions = notebook_of(
        SETUP,
        "### Exercise 99.1",
        "def f(x):\n    # BEGIN ANSWER\n    return secret\n    # END ANSWER",
        "**Discussion.** secret",
        "print(secret)",
        "### Exercise 99.2",
        "# BEGIN ANSWER\nsecret = 2\nwidth = secret\n# END ANSWER",
        'course.check("99.2", width)',
    )
    assert [cell.source for cell in exercises.student_cells(solutions, "x.ipynb")[1:]] == [
        "### Exercise 99.1",
        "def f(x):\n    raise NotImplementedError  # your code here",
        "### Exercise 99.2",
        "width = ...  # your code here",
        'course.check("99.2", width)',
    ]


def test_an_unclosed_answer_is_refused():
    with pytest.raises(files.NotebookError, match="markers"):
        exercises.blank("# BEGIN ANSWER\nx = 1")


def test_one_setting_adds_and_removes_the_address_and_badge():
    home, url = files.NOTEBOOKS / "labs" / "x.ipynb", "https://github.com/OWNER/NAME.git"
    plain = generating.generate(notebook_of(SETUP), home, "")
    public = generating.generate(plain, home, url)
    assert "/github/OWNER/NAME/blob/main/notebooks/labs/x.ipynb" in public.cells[0].source
    assert f'GIT_URL = "{url}"' in public.cells[1].source
    assert generating.generate(public, home, "") == plain
    assert plain.metadata.accelerator == "GPU"


@pytest.mark.parametrize(
    ("url", "uploaded", "expected"),
    [
        ("", False, ["upload", "ganad_keras-*-any.whl"]),
        ("", True, ["ganad_keras-*-any.whl"]),
        ("file:///project", False, ["git+file:///project"]),
    ],
)
def test_colab_install_picks_its_source(url, uploaded, expected, tmp_path, monkeypatch):
    calls = []
    colab = SimpleNamespace(files=SimpleNamespace(upload=lambda: calls.append("upload")))
    cell = generating.generate(notebook_of(SETUP), tmp_path / "x.ipynb", url).cells[0]
    install = cell.source.replace("%pip install --quiet {package}", "pip(package)")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "ganad_keras", None)
    monkeypatch.setitem(sys.modules, "google.colab", colab)
    if uploaded:
        (tmp_path / "ganad_keras-1.0.0-py3-none-any.whl").touch()
    exec(install, {"pip": calls.append})
    assert calls == expected


def test_a_local_kernel_without_the_package_is_told_so(tmp_path, monkeypatch):
    cell = generating.generate(notebook_of(SETUP), tmp_path / "x.ipynb", "").cells[0]
    monkeypatch.setitem(sys.modules, "ganad_keras", None)
    monkeypatch.setitem(sys.modules, "google.colab", None)
    with pytest.raises(ModuleNotFoundError, match=r"lacks ganad-keras.*ganad course"):
        exec(cell.source.replace("%pip", "# %pip"), {})


def test_outputs_are_kept_only_while_the_code_is_the_same():
    stored = notebook_of("## Old", "print(1)")
    stored.cells[1].outputs = [v4.new_output("stream", text="1\n")]
    reworded = notebook_of("## New", "print(1)  # one")
    outputs.carry_over(stored, reworded)
    assert files.printed(reworded.cells[1]) == "1\n"
    with pytest.raises(files.NotebookError, match="must be run"):
        outputs.carry_over(stored, notebook_of("print(2)"))


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("stderr", "careful", "standard error"),
        ("stdout", str(files.ROOT / "x.csv"), "a path"),
        ("stdout", " 50%|##  |", "progress bar"),
        ("stdout", "[<matplotlib.lines.Line2D at 0x7f>]", "return value"),
        ("stdout", "0 " * 500_000, "over the limit"),
    ],
    ids=range(5),
)
def test_unfit_outputs_are_found(name, text, complaint):
    notebook = notebook_of("f()")
    notebook.cells[0].outputs = [v4.new_output("stream", name=name, text=text)]
    (found,) = standard.unfit_outputs(notebook)
    assert complaint in found


@pytest.mark.parametrize(
    ("name", "needed", "spared"),
    [("capstone", "rubric", "two exercises"), ("99_new", "two exercises", "rubric")],
)
def test_the_capstone_needs_a_rubric_in_place_of_exercises(name, needed, spared):
    complaints = " ".join(
        standard.shortfalls(notebook_of(SETUP), files.NOTEBOOKS / f"{name}.ipynb")
    )
    assert needed in complaints and spared not in complaints


def test_rerun_changes_only_the_set_up_cell():
    notebook = notebook_of(SETUP, "STEPS = 9")
    override(notebook, {"SEED": 2, "PRESET": "paper", "STEPS": 3})
    assert sources(notebook) == [
        "SEED = 2\nPRESET = 'paper'\nSTEPS = 3\ncourse.setup(SEED)",
        "STEPS = 9",
    ]


def test_a_draft_keeps_what_its_figure_shows(tmp_path):
    draft = tmp_path / "draft.py"
    draft.write_text('# %% alt="A wave, with one spike." colour="red"\ndraw()\n', encoding="utf-8")
    (cell,) = generating.written_part(files.read(draft)).cells
    assert cell.metadata == {"alt": "A wave, with one spike."}
