"""Runs the check of an exercise and words its verdict."""

import copy
import dis
import json
import os
import pkgutil
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import wraps
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any

from ganad_keras.course import exercises
from ganad_keras.errors import InputError

CORRECT = "correct."
BLANK = "not attempted yet."
NOT_YET = "not yet. "
# Names a file to which each verdict is added. `ganad check` sets it for the kernels it starts.
LOG_VARIABLE = "GANAD_VERDICT_LOG"
_RETURNING = ("LOAD_CONST", "RETURN_CONST", "RETURN_VALUE")


def check(exercise: str, *answers: Any) -> None:
    """Say whether an answer is right and, if not, what is wrong with it.

    A wrong or missing answer raises no error, so "Run all" always reaches the end.

    Args:
        exercise: The lesson's number and the exercise's, such as "05.1".
        *answers: What the exercise asks for: values, functions or models.

    Example:
        >>> check("05.1", ...)
        Exercise 05.1: not attempted yet.
    """
    outcome = verdict(exercise, *answers)
    if log := os.environ.get(LOG_VARIABLE):
        with Path(log).open("a", encoding="ascii") as file:
            file.write(json.dumps([exercise, outcome]) + "\n")
    print(report(exercise, outcome))


def read_log(log: Path) -> dict[str, str]:
    """The last verdict on each exercise, in the file that `LOG_VARIABLE` named."""
    verdicts = {}
    for line in log.read_bytes().splitlines() if log.is_file() else []:
        with suppress(ValueError, TypeError):  # A kernel may be killed in the middle of a line.
            exercise, outcome = json.loads(line)
            verdicts[exercise] = str(outcome)
    return verdicts


def report(exercise: str, outcome: str) -> str:
    """The line that the student reads."""
    return f"Exercise {exercise}: {outcome}"


def verdict(exercise: str, *answers: Any) -> str:
    """`CORRECT`, `BLANK`, or a hint."""
    lesson = str(exercise).partition(".")[0]
    checks = checks_of(lesson)
    if exercise not in checks:
        raise InputError(f"There is no exercise {exercise!r}. Write its number as in '05.1'.")
    if not answers or any(answer is None or _has_gap(answer) for answer in answers):
        return BLANK
    try:
        checks[exercise](*map(_given_copies, answers))
    except NotImplementedError:
        return BLANK
    except exercises.WrongAnswerError as hint:
        return f"{NOT_YET}{hint}"
    except Exception as error:  # the student's own code may raise anything
        return f"{NOT_YET}Trying your answer raised {type(error).__name__}: {error}"
    return CORRECT


def lessons_with_checks() -> list[str]:
    """The numbers of the lessons, and the names of the labs, that have a file in `exercises`."""
    return list(_files())


def _files() -> dict[str, str]:
    names = (file.name for file in pkgutil.iter_modules(exercises.__path__))
    return {name.partition("_")[2]: name for name in names if name.startswith(("lesson_", "lab_"))}


def checks_of(lesson: str) -> dict[str, Callable[..., None]]:
    """A lesson's checks by exercise: `check_2` in `lesson_05.py` is "05.2"."""
    if lesson not in lessons_with_checks():
        return {}
    module = import_module(f"{exercises.__name__}.{_files()[lesson]}")
    return {
        f"{lesson}.{name.removeprefix('check_')}": function
        for name, function in vars(module).items()
        if re.fullmatch(r"check_\d+", name)
    }


def _given_copies(answer: Any) -> Any:
    """A function gets copies of the check's data, so it may change its arguments."""
    if not isinstance(answer, FunctionType):
        return answer

    @wraps(answer)
    def call(*arguments: Any, **keywords: Any) -> Any:
        return answer(*map(_copied, arguments), **{k: _copied(v) for k, v in keywords.items()})

    return call


def _copied(value: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(map(_copied, value))
    is_data = type(value).__module__.partition(".")[0] in ("numpy", "pandas")
    return copy.copy(value) if is_data and hasattr(value, "shape") else value


def _does_nothing(function: FunctionType) -> bool:
    """Its body is `pass`, `...` or a docstring."""
    steps = [s for s in dis.get_instructions(function) if s.opname not in ("RESUME", "NOP")]
    return all(s.opname in _RETURNING and s.argval is None for s in steps)


def _has_gap(answer: Any) -> bool:
    if isinstance(answer, FunctionType):
        return _does_nothing(answer)
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    return any(map(_has_gap, answer)) if isinstance(answer, list | tuple) else answer is ...
