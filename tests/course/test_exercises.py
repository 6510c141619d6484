"""Wrong answers get their hints. nbval shows that solutions pass and blanks do not."""

from importlib import import_module

import numpy as np
import pytest

from ganad_keras import InputError, course
from ganad_keras.course import checking
from ganad_keras.course.exercises import close, expect
from tools.lessons import files

LESSONS = checking.lessons_with_checks()


def answers_to(lesson):
    return import_module(f"tests.course.wrong.{'lesson' if lesson.isdigit() else 'lab'}_{lesson}")


@pytest.mark.parametrize("lesson", LESSONS)
def test_right_answers_written_another_way_pass(lesson):
    for exercise, cases in getattr(answers_to(lesson), "RIGHT", {}).items():
        for case in cases:
            answers = case if isinstance(case, tuple) else (case,)
            assert checking.verdict(exercise, *answers) == checking.CORRECT, exercise


@pytest.mark.parametrize("lesson", LESSONS)
def test_typical_wrong_answers_get_their_hints(lesson):
    wrong = answers_to(lesson).WRONG
    assert set(wrong) == set(checking.checks_of(lesson))
    for exercise, cases in wrong.items():
        assert cases, exercise
        for *answers, words in cases:
            verdict = checking.verdict(exercise, *answers)
            assert verdict.startswith("not yet."), (exercise, words, verdict)
            assert words in verdict, exercise


@pytest.mark.parametrize("lesson", LESSONS)
def test_every_check_has_a_solution(lesson):
    pattern = f"{lesson}_*.ipynb" if lesson.isdigit() else f"lab_{lesson}.ipynb"
    (path,) = (files.NOTEBOOKS / "solutions").glob(pattern)
    code = "\n".join(cell.source for cell in files.code_cells(files.read(path)))
    assert set(files.CHECK_CALL.findall(code)) == set(checking.checks_of(lesson))


def test_an_answer_may_change_its_argument(monkeypatch):
    def check(double):
        values = np.arange(3.0)
        expect(close(double(values), 2 * values), "It is wrong.")

    def double(values):
        values *= 2
        return values

    monkeypatch.setattr(checking, "checks_of", lambda lesson: {"99.1": check})
    assert checking.verdict("99.1", double) == checking.CORRECT


def empty(x):
    """Its body is this line."""


def unsolved(x):
    raise NotImplementedError


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (lambda x: 2 * x, "correct."),
        (lambda x: x, "not yet. It is too small."),
        (lambda x: x / 0, "not yet. Trying your answer raised ZeroDivisionError: division by zero"),
        (unsolved, "not attempted yet."),
        (empty, "not attempted yet."),
        (lambda x: 0, "not yet. It is too small."),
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
