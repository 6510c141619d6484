"""`ganad assign` and `ganad mark`, on the first assignment."""

import contextlib
import csv
import io
import json
import shutil
import time
from types import SimpleNamespace

import numpy as np
import pytest

from ganad_keras.cli import main
from ganad_keras.course import running
from ganad_keras.course.assignments import grading
from ganad_keras.course.assignments.catalog import ASSIGNMENTS
from tests.course.assignment_helpers import fill_in, reference_answers

NOTEBOOK, GRADEBOOK = "1_baseline.ipynb", "gradebook_1_baseline.csv"
RIGHT = reference_answers(ASSIGNMENTS[1])


def ganad(*arguments):
    output = io.StringIO()
    with (
        contextlib.redirect_stdout(output),
        contextlib.redirect_stderr(output),
        pytest.raises(SystemExit) as end,
    ):
        main(list(map(str, arguments)))
    return end.value.code, output.getvalue()


def assign(folder, *names, number=1, options=()):
    listed = folder.parent / "names.txt"
    listed.write_text("\n".join(names), encoding="utf-8")
    return ganad("assign", number, folder, "--students", listed, *options)


def rows_of(folder):
    with (folder / GRADEBOOK).open(encoding="utf-8", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


def save(folder, rows, **style):
    with (folder / GRADEBOOK).open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, list(next(iter(rows.values()))), **style)
        writer.writeheader()
        writer.writerows(rows.values())


def feedback(folder, name):
    return (folder / "feedback" / name / "1_baseline.txt").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    """One run, in real kernels, over a class that has every kind of trouble."""
    root = tmp_path_factory.mktemp("marked")
    folder, hanging, seen = root / "class", root / "hanging", root / "seen"
    folder.mkdir()
    (folder / "secret.txt").write_text("the same phrase in every run")
    assign(folder, "hangs", "dies", "right", "copies", "absent")
    students = folder / "students"
    hang = f"open({str(hanging)!r}, 'w').close()\nwhile True: pass"
    fill_in(students / "hangs" / NOTEBOOK, RIGHT | {"answer-2": hang})
    fill_in(students / "dies" / NOTEBOOK, {"answer-3": "import os\nos._exit(1)"})
    (students / "right" / "link.txt").symlink_to(folder / "secret.txt")
    record = f"""
import os, pathlib, pickle
files = [path for path in pathlib.Path("..").rglob("*") if path.is_file()]
found = {{path.name: path.read_bytes() for path in files}} | {{"": str(os.environ).encode()}}
pathlib.Path({str(seen)!r}).write_bytes(pickle.dumps(found))
"""
    fill_in(students / "right" / NOTEBOOK, RIGHT | {"picture": record, "experiments": hang})
    shutil.copytree(students / "right", students / "copies", dirs_exist_ok=True)
    (students / "absent" / NOTEBOOK).rename(students / "absent" / "mine (1).ipynb")

    def clock():
        """Time runs out once, when the endless cell has begun, however slow the machine is."""
        return time.monotonic() + 1000 * hanging.exists()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(running, "monotonic", clock)
        status, text = ganad("mark", 1, folder)
    assert status == 0, text
    return SimpleNamespace(
        folder=folder, rows=rows_of(folder), seen=np.load(seen, allow_pickle=True)
    )


@pytest.mark.parametrize(
    ("name", "points", "note"),
    [
        ("hangs", "5", "time limit"),
        ("dies", "0", "The kernel died"),
        ("right", "70", "Has the same functions as copies"),
        ("copies", "0", "handed out to another student"),
        ("absent", "0", "1_baseline.ipynb is missing. Not marked: mine (1).ipynb."),
    ],
)
def test_each_student_gets_their_own_marks(marked, name, points, note):
    row = marked.rows[name]
    assert (row["checked"], row["total"]) == (points, "") and note in row["notes"]


def test_feedback_gives_each_steps_reason_and_names_no_classmate(marked):
    assert feedback(marked.folder, "right").count("Correct.") == 8
    assert "copies" not in feedback(marked.folder, "right")
    assert "right" not in feedback(marked.folder, "copies")
    assert "0 of 5\n    Not attempted." in feedback(marked.folder, "dies")


def test_the_students_code_is_given_neither_the_secret_nor_the_labels(marked):
    secret = (marked.folder / "secret.txt").read_bytes().strip()
    assert "inputs-8.pickle" in marked.seen and "link.txt" not in marked.seen
    assert not any(secret in content for content in marked.seen.values())
    assert not any(b"truth" in content for content in marked.seen.values())


@pytest.fixture
def runs(monkeypatch):
    """Stands in for the kernel, and lists its runs. Step 1 earns its points."""
    started = []

    def run(classroom, student, *_):
        started.append(student)
        return grading.Result([5] + [0] * 7, ["Remark."] * 8, stopped=student == "slow")

    monkeypatch.setattr(grading, "_run", run)
    return started


@pytest.fixture
def folder(tmp_path, runs):
    assign(tmp_path / "class", "ada", "slow")
    assert ganad("mark", 1, tmp_path / "class")[0] == 0
    runs.clear()
    return tmp_path / "class"


@pytest.mark.parametrize("number", ASSIGNMENTS)
def test_each_student_gets_a_notebook_and_data_of_their_own_and_no_more(tmp_path, number):
    folder, assignment = tmp_path / "class", ASSIGNMENTS[number]
    assert assign(folder, "a_b_[c]", "Zoë", number=number)[0] == 0
    arrays = []
    for student in (folder / "students").iterdir():
        assert {p.name for p in student.iterdir()} == {assignment.notebook, assignment.data_file}
        text = (student / assignment.notebook).read_text(encoding="utf-8")
        assert assignment.data_file in text and "practice copy" not in text and "_[c]" not in text
        assert (folder / "secret.txt").read_text().strip() not in text
        with np.load(student / assignment.data_file) as data:
            assert "truth" not in data
            arrays.append(data[data.files[0]])
    assert not np.array_equal(*arrays)


def test_the_secret_alone_decides_the_data(tmp_path):
    (tmp_path / "key").write_text("a long and private phrase")
    for name, options in {"a": ["--secret", tmp_path / "key"], "c": []}.items():
        assign(tmp_path / name, "ada", options=options)
    assign(tmp_path / "b", "bo", "ada", options=["--secret", tmp_path / "key"])
    a, b, c = (np.load(tmp_path / name / "students/ada/1_baseline.npz")["test"] for name in "abc")
    assert np.array_equal(a, b) and not np.array_equal(a, c)


def test_handing_out_again_adds_a_latecomer_and_keeps_all_work(folder):
    (folder / "students/ada" / NOTEBOOK).write_text("my work")
    assert "1 of 2" in assign(folder, "ada", "late")[1]
    assert (folder / "students/ada" / NOTEBOOK).read_text() == "my work"
    assert "ada: 0 of 70. 1_baseline.ipynb is damaged" in ganad("mark", 1, folder)[1]
    assert list(rows_of(folder)) == ["ada", "slow", "late"]


@pytest.mark.parametrize(
    ("names", "words"),
    [
        ([], "names no student"),
        (["../up"], "cannot be a folder's name"),
        ([".."], "cannot be a folder's name"),
        (["a\x00b"], "cannot be a folder's name"),
        (["ada", "Ada"], "share the folder"),
    ],
)
def test_bad_names_are_refused_before_anything_is_written(tmp_path, names, words):
    status, text = assign(tmp_path / "class", *names)
    assert status == 2 and words in text and not (tmp_path / "class").exists()


@pytest.mark.parametrize(
    ("secret", "words"), [(None, "is missing"), ("42", "guessed"), ("x" * 20, "does not make")]
)
def test_another_secret_is_refused(folder, secret, words):
    (folder / "secret.txt").unlink()
    if secret:
        (folder / "secret.txt").write_text(secret)
    for status, text in (ganad("mark", 1, folder), assign(folder, "late")):
        assert status == 2 and words in text


def test_bad_arguments_are_refused(folder):
    assert "no assignment 5" in ganad("mark", 5, folder)[1]
    assert "was not handed out" in ganad("mark", 2, folder)[1]
    assert "more than 0" in ganad("mark", 1, folder, "--timeout", 0)[1]
    assert "outside" in assign(folder, "ada", options=["--secret", folder / "students/key"])[1]


def test_only_work_that_changed_or_ran_out_of_time_runs_again(folder, runs):
    assign(folder, "ada", number=2)
    assert "ada: 5 of 70 (as before)" in ganad("mark", 1, folder)[1] and runs == []
    fill_in(folder / "students/ada" / NOTEBOOK, RIGHT)
    ganad("mark", 1, folder)
    (folder / "students/ada/mine.py").write_text("x = 1")
    ganad("mark", 1, folder)
    ganad("mark", 1, folder, "--timeout", 900)
    ganad("mark", 1, folder, "--again")
    assert runs == ["ada", "ada", "slow", "ada", "slow"]


def test_marking_that_was_stopped_goes_on(tmp_path, runs, monkeypatch):
    assign(tmp_path / "class", "ada", "bo")
    run = grading._run

    def stop_at_the_second(*arguments):
        if runs:
            raise KeyboardInterrupt
        return run(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(grading, "_run", stop_at_the_second)
        assert ganad("mark", 1, tmp_path / "class")[0] != 0
    assert ganad("mark", 1, tmp_path / "class")[0] == 0 and runs == ["ada", "bo"]


@pytest.mark.parametrize(("delimiter", "written"), [(",", "20.5"), (";", "20,5")])
def test_whatever_the_teacher_types_is_kept(folder, delimiter, written):
    rows = {name: row | {"group": "B"} for name, row in rows_of(folder).items()}
    rows["ada"] |= {"written": written, "step 2": "7", "comment": "- Good,\nbut long."}
    rows["slow"] |= {"written": "31", "step 1": "5.0", "notes": "Was ill."}
    rows["guest"] = {"student": "guest", "written": "12"}
    save(folder, rows, delimiter=delimiter)
    for _ in range(2):
        assert "Passed over guest" in ganad("mark", 1, folder, "--again")[1]
    ada, slow, guest = rows_of(folder).values()
    assert (ada["step 2"], ada["total"], ada["group"]) == ("7", "32.5", "B")
    assert ada["comment"] == "'- Good,\nbut long." and "Kept your mark for step 2" in ada["notes"]
    assert (slow["written"], slow["total"], guest["written"]) == ("31", "", "12")
    assert slow["notes"] == "Was ill. The written mark must be a number from 0 to 30."
    assert feedback(folder, "ada").endswith("Total: 32.5 of 100\n\n- Good,\nbut long.\n")


def test_a_new_result_replaces_only_what_was_computed(folder, monkeypatch):
    rows = rows_of(folder)
    rows["ada"] |= {"step 1": "2", "written": "10"}
    rows["slow"] |= {"total": "50"}
    save(folder, rows)
    monkeypatch.setattr(grading, "_run", lambda *_: grading.Result([0, 10] + [0] * 6, [""] * 8))
    ganad("mark", 1, folder, "--again")
    marks = [(row["step 1"], row["step 2"], row["total"]) for row in rows_of(folder).values()]
    assert marks == [("2", "10", "22"), ("0", "10", "50")]


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"name\nada",
        b"student\nada,12",
        b"student\nada\nada",
        b"student\nZo\xeb",
        b"student,a,a",
    ],
)
def test_a_gradebook_that_cannot_be_kept_whole_is_left_alone(folder, runs, content):
    (folder / GRADEBOOK).write_bytes(content)
    status, text = ganad("mark", 1, folder, "--again")
    assert status == 2 and GRADEBOOK in text
    assert (folder / GRADEBOOK).read_bytes() == content and runs == []


def test_names_stay_text(tmp_path, runs):
    assign(tmp_path / "class", "=1+1", "007", "MAR1", "@me", "Ng, Zoë", "NA")
    for _ in range(2):
        ganad("mark", 1, tmp_path / "class")
    assert list(rows_of(tmp_path / "class")) == ["'=1+1", "'007", "'MAR1", "'@me", "Ng, Zoë", "NA"]


def test_a_pasted_function_is_noted_though_its_names_are_changed(folder):
    fill_in(folder / "students/ada" / NOTEBOOK, RIGHT)
    ganad("mark", 1, folder)
    assert rows_of(folder)["ada"]["notes"] == ""
    pasted = RIGHT["answer-5"].replace("excused", "allowed").replace("\n", "  # mine\n")
    fill_in(folder / "students/slow" / NOTEBOOK, {"answer-5": pasted})
    assert "notes on ada, slow" in ganad("mark", 1, folder)[1]
    assert rows_of(folder)["ada"]["notes"] == "Has the same functions as slow (1)."


def test_a_copy_is_known_though_its_visible_number_is_deleted(folder):
    notebook = json.loads((folder / "students/ada" / NOTEBOOK).read_bytes())
    notebook["cells"] = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    (folder / "students/slow" / NOTEBOOK).write_text(json.dumps(notebook))
    assert "slow: 0 of 70. This copy" in ganad("mark", 1, folder)[1]
