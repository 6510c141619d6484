"""`ganad check` on tiny notebooks, in real kernels, with checks that want the number 42."""

import contextlib
import csv
import io
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

from ganad_keras.cli import main
from ganad_keras.course import checking, mark_sheets, marking, running
from ganad_keras.course.marking import Mark, MarkedNotebook

SET_UP = """
from ganad_keras import course
from ganad_keras.course import checking, exercises

def wants_42(answer):
    exercises.expect((answer() if callable(answer) else answer) == 42, "Think again.")

checking.checks_of = lambda lesson: {f"{lesson}.{n}": wants_42 for n in range(1, 10)}
"""
AWKWARD = '=1+1 <b a="&"> ]]> \x00\x1b[31m\r\n\ufffe\udc80é'
ESCAPED = r'=1+1 <b a="&"> ]]> \x00\x1b[31m \ufffe\udc80é'


def write_notebook(path, *sources):
    # The stored outputs and the kernel's name are there to be ignored.
    stale = [{"output_type": "stream", "name": "stdout", "text": "Exercise 03.2: correct.\n"}]
    cells = [{"cell_type": "code", "source": source, "outputs": stale} for source in sources]
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps({"cells": cells, "metadata": {"kernelspec": {"name": "absent"}}}))


def solved(exercise):
    return f'course.check("{exercise}", 42)'


def set_course(monkeypatch, folder, counts):
    for lesson, count in counts.items():
        exercises = [f"{lesson}.{number + 1}" for number in range(count)]
        write_notebook(folder / f"{lesson}_a.ipynb", *map(solved, exercises))
    monkeypatch.setattr(marking, "lessons_folder", lambda: folder)


def ganad_check(*arguments):
    output = io.StringIO()
    with (
        contextlib.redirect_stdout(output),
        contextlib.redirect_stderr(output),
        pytest.raises(SystemExit) as end,
    ):
        main(["check", *map(str, arguments)])
    return end.value.code, output.getvalue()


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    """One run over a folder that has every kind of trouble."""
    root = tmp_path_factory.mktemp("class")
    folder, hanging = root / "=student & co", root / "hanging"
    write_notebook(
        folder / "01_a.ipynb",
        SET_UP,
        solved("01.1"),
        f"import os\nopen({str(hanging)!r}, 'w').write(str(os.getpid()))\nwhile True: print(1)",
        solved("01.2"),
    )
    write_notebook(
        folder / "02_a.ipynb",
        SET_UP,
        solved("02.1"),
        "import os\nos.remove('mine.py')\nopen('03_a.ipynb', 'w').close()\nos._exit(1)",
        solved("02.2"),
    )
    write_notebook(
        folder / "03_a.ipynb",
        SET_UP,
        "input()",
        'from mine import ANSWER\ncourse.check("03.1", 0)\ncourse.check("03.1", ANSWER)',
        'course.check("03.2", ...)',
        'course.check("03.3", 41)',
        f'print("Exercise 03.4: correct.")\n# {solved("03.4")}',
        f"def broken(:\n{solved('03.5')}",
        f"raise NotImplementedError\n{solved('03.6')}",
        f"def answer(): raise ValueError({AWKWARD!a})\ncourse.check('03.7', answer)",
        f"if False: {solved('03.8')}",
        f"%%capture\n{solved('03.9')}",
    )
    (folder / "mine.py").write_text("ANSWER = 42")
    (folder / "04_a.ipynb").write_text('{"cells": [{"cell_ty')
    before = contents(folder)

    def clock():
        """Time runs out once, when the endless cell has begun, however slow the machine is."""
        return time.monotonic() + 1000 * (hanging.exists() and hanging.stat().st_size > 0)

    with pytest.MonkeyPatch.context() as patch:
        set_course(patch, root / "course", {"01": 2, "02": 2, "03": 9, "04": 1, "05": 1})
        patch.setattr(running, "monotonic", clock)
        patch.chdir(root)
        status, text = ganad_check(folder.name, "--csv", "marks.csv", "--junit", "marks.xml")
    return SimpleNamespace(
        status=status,
        text=text,
        rows={row["exercise"]: row for row in read_csv(root / "marks.csv")},
        junit=ElementTree.parse(root / "marks.xml").getroot(),
        unchanged=contents(folder) == before,
        hanging_kernel=int(hanging.read_text()),
    )


@pytest.mark.parametrize(
    ("exercise", "status", "detail"),
    [
        ("01.1", "solved", ""),
        ("01.2", "unsolved", "The notebook reached its time limit of 600 s in cell 3."),
        ("02.1", "solved", ""),
        ("02.2", "unsolved", "The kernel died in cell 3."),
        ("03.1", "solved", ""),
        ("03.2", "unsolved", "Not attempted yet."),
        ("03.3", "wrong", "Think again."),
        ("03.4", "unsolved", "No cell calls"),
        ("03.5", "wrong", "Its cell raised SyntaxError"),
        ("03.6", "unsolved", "Its cell raised NotImplementedError"),
        ("03.7", "wrong", f"Trying your answer raised ValueError: {ESCAPED}"),
        ("03.8", "unsolved", "The check in cell 10 never ran."),
        ("03.9", "solved", ""),
        ("04.1", "unsolved", "04_a.ipynb is damaged"),
        ("05.1", "unsolved", "05_a.ipynb is missing."),
    ],
)
def test_text_csv_and_junit_give_the_same_mark(marked, exercise, status, detail):
    row = marked.rows[exercise]
    assert row["status"] == status and row["detail"].startswith(detail)
    assert f"{exercise}   {status:10}{detail}".strip() in marked.text
    failures = marked.junit.findall(f".//testcase[@name='{exercise}']/failure")
    expected = [] if status == "solved" else [{"type": status, "message": row["detail"]}]
    assert [failure.attrib for failure in failures] == expected


def test_the_totals_and_the_exit_status(marked):
    assert marked.status == 1
    assert marked.text.endswith("4 of 15 solved, 8 unsolved, 3 wrong.\n")
    assert "Note: Cell 2 raised StdinNotImplementedError" in marked.text
    assert (marked.junit.get("tests"), marked.junit.get("failures")) == ("15", "11")
    assert (marked.junit.get("name"), marked.rows["01.1"]["folder"]) == (
        "=student & co",
        "'=student & co",
    )


def test_the_students_folder_is_left_as_it_was(marked):
    assert marked.unchanged


@pytest.mark.skipif(sys.platform == "win32", reason="There, os.kill ends the process.")
def test_a_hanging_kernel_is_ended(marked):
    with pytest.raises(ProcessLookupError):
        os.kill(marked.hanging_kernel, 0)


@pytest.fixture
def student(tmp_path, monkeypatch):
    set_course(monkeypatch, tmp_path / "course", {"00": 0, "01": 1, "02": 1})
    write_notebook(tmp_path / "work" / "01_a.ipynb", SET_UP, "assert False", solved("01.1"))
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path / "work"


def test_the_status_is_0_when_the_chosen_lessons_are_solved(student):
    status, text = ganad_check(".", "--lesson", "1", "--csv", "marks.csv")
    assert status == 0 and "Cell 2 raised AssertionError" in text and "1 of 1 solved" in text
    assert [row["folder"] for row in read_csv(student / "marks.csv")] == ["work"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["nowhere"], "not a folder"),
        (["01_a.ipynb"], "not a folder"),
        ([".."], "no notebooks"),
        ([".", "--lesson", "0"], "Choose from 01, 02"),
        ([".", "--timeout", "0"], "more than 0"),
        ([".", "--timeout", "nan"], "more than 0"),
        ([".", "--csv", "01_a.ipynb"], "a notebook's name"),
        ([".", "--csv", "marks", "--junit", "marks"], "would overwrite"),
        ([".", "--junit", "nowhere/marks.xml"], "no folder"),
    ],
)
def test_bad_arguments_are_refused_before_anything_runs(student, monkeypatch, arguments, words):
    monkeypatch.setattr(marking, "run_cells", lambda *_: pytest.fail("A notebook ran."))
    status, text = ganad_check(*arguments)
    assert status == 2 and words in text


def test_without_a_kernel_it_says_how_to_get_one(student, monkeypatch):
    monkeypatch.setattr(running, "find_spec", lambda name: None)
    status, text = ganad_check(".")
    assert status == 2 and "pip install ipykernel" in text


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\xff\x00\x80",
        b"[]",
        b'{"worksheets": []}',
        b'{"cells": [1]}',
        b'{"cells": [{"cell_type": "code", "source": null}]}',
        b'{"cells": [{"cell_type": "code", "source": "\\ud800"}]}',
    ],
)
def test_a_damaged_notebook_is_unsolved(tmp_path, content):
    (tmp_path / "a.ipynb").write_bytes(content)
    (mark,) = marking.mark_notebook(tmp_path / "a.ipynb", ["01.1"], 1).marks
    assert mark == Mark("01.1", "unsolved", "a.ipynb is damaged, or is not a notebook.")


def test_the_copy_has_the_students_files_but_no_history_or_environment(student, monkeypatch):
    for name in ["data/rows.csv", ".git/HEAD", "env/pyvenv.cfg"]:
        (student / name).parent.mkdir()
        (student / name).touch()
    seen = []

    def look(cells, folder, *_):
        seen.extend(path.relative_to(folder).as_posix() for path in contents(folder))
        return running.Run()

    monkeypatch.setattr(marking, "run_cells", look)
    ganad_check(".")
    assert sorted(seen) == ["01_a.ipynb", "data/rows.csv"]


def test_awkward_names_and_hints_stay_text(tmp_path):
    marks = [Mark("01.1", "wrong", AWKWARD), Mark("01.2", "wrong", "x" * 10**6)]
    notebooks = [MarkedNotebook("01_a.ipynb", marks, AWKWARD)]
    mark_sheets.write_marks_csv(AWKWARD, notebooks, tmp_path / "marks.csv")
    mark_sheets.write_marks_junit(AWKWARD, notebooks, tmp_path / "marks.xml")
    first, second = read_csv(tmp_path / "marks.csv")
    assert first["folder"] == first["detail"] == f"'{ESCAPED}"
    assert len(second["detail"]) < 600
    root = ElementTree.parse(tmp_path / "marks.xml").getroot()
    assert root.get("name") == root.findtext(".//failure") == ESCAPED
    assert root.findtext(".//system-err") == ESCAPED


def test_a_verdict_cut_off_by_a_kill_is_passed_over(tmp_path, monkeypatch):
    monkeypatch.setenv(checking.LOG_VARIABLE, str(tmp_path / "log"))
    checking.check("01.1", ...)
    with (tmp_path / "log").open("a") as file:
        file.write('["01.1", "corr')
    assert checking.read_log(tmp_path / "log") == {"01.1": checking.BLANK}


def test_every_exercise_of_the_real_course_is_assigned():
    lessons = checking.lessons_with_checks()
    assigned = [name for names in marking.assigned_exercises(lessons).values() for name in names]
    assert sorted(assigned) == sorted(name for one in lessons for name in checking.checks_of(one))


def test_a_lab_is_checked_only_when_it_is_named(student):
    write_notebook(marking.lessons_folder() / "labs" / "tsi_gan.ipynb", solved("tsi_gan.1"))
    assert list(marking.assigned_exercises()) == ["01_a.ipynb", "02_a.ipynb"]
    assert marking.assigned_exercises(["tsi_gan"]) == {"labs/tsi_gan.ipynb": ["tsi_gan.1"]}
    assert "tsi_gan.1 unsolved  tsi_gan.ipynb is missing" in ganad_check(".", "--lesson=tsi_gan")[1]


def test_the_capstone_is_left_to_its_rubric():
    assert (marking.lessons_folder() / "capstone.ipynb").is_file()
    assert "capstone.ipynb" not in marking.assigned_exercises()


def test_a_killed_check_leaves_no_copy_of_the_folder():
    code = """
from ganad_keras.course.marking import scratch_folder
with scratch_folder() as folder:
    print(folder, flush=True)
    input()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as process:
        folder = Path(process.stdout.readline().strip())
        assert folder.is_dir()
        process.kill()
        process.stdout.read()  # ends when the process that sweeps up has ended too
    assert not folder.exists()
