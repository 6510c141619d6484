"""Wrong answers get their hints. nbval shows that solutions pass and blanks do not."""

from importlib import import_module

import pytest

from ganad_keras import InputError, course
from ganad_keras.course import checking
from ganad_keras.course.exercises import close, expect
from tools.lessons import files

LESSONS = checking.lessons_with_checks()


@pytest.mark.parametrize("lesson", LESSONS)
def test_typical_wrong_answers_get_their_hints(lesson):
    wrong = import_module(f"tests.course.wrong.lesson_{lesson}").WRONG
    assert set(wrong) == set(checking.checks_of(lesson))
    for exercise, cases in wrong.items():
        assert cases, exercise
        for *answers, words in cases:
            verdict = checking.verdict(exercise, *answers)
            assert verdict.startswith("not yet."), (exercise, words, verdict)
            assert words in verdict, exercise


@pytest.mark.parametrize("lesson", LESSONS)
def test_every_check_has_a_solution(lesson):
    (path,) = (files.NOTEBOOKS / "solutions").glob(f"{lesson}_*.ipynb")
    code = "\n".join(cell.source for cell in files.code_cells(files.read(path)))
    assert set(files.CHECK_CALL.findall(code)) == set(checking.checks_of(lesson))


def unsolved(x):
    raise NotImplementedError


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (lambda x: 2 * x, "correct."),
        (lambda x: x, "not yet. It is too small."),
        (lambda x: x / 0, "not yet. Trying your answer raised ZeroDivisionError: division by zero"),
        (unsolved, "not attempted yet."),
        (..., "not attempted yet."),
        (None, "not attempted yet."),
        ({"a": 1, "b": [...]}, "not attempted yet."),
    ],
)
def test_check_prints_a_verdict_and_never_raises(answer, expected, monkeypatch, capsys):
    checks = {"99.1": lambda double: expect(close(double(2), 4), "It is too small.")}
    monkeypatch.setattr(checking, "checks_of", lambda lesson: checks)
    assert course.check("99.1", answer) is None
    assert capsys.readouterr().out == f"Exercise 99.1: {expected}\n"


def test_an_unknown_exercise_is_an_error():
    with pytest.raises(InputError, match="no exercise"):
        course.check("5.1", 3)
