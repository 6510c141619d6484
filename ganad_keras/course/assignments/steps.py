"""A step of an assignment, in two halves: calling an answer, and judging what it gave.

In marking, the first half runs in the student's kernel and the second in the teacher's process.
Only inputs go one way and only numbers come back, so the kernel holds no expected value.
"""

import copy
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any

import numpy as np

from ganad_keras.course.exercises import WrongAnswerError, close, expect

Case = dict[str, Any]
# The entry of a case, or of a student's data, that the student's code never gets.
TRUTH = "truth"
WRITTEN_POINTS = 30


class Step:
    """One checked step. By default it calls one function with each case's entries, in order."""

    title: str
    points: int
    names: tuple[str, ...]  # what the notebook must define
    cases = 6
    personal = False  # whether it is judged against the student's own data

    def draw(self, rng: np.random.Generator) -> Case:
        return {}

    def call(self, given: Case, *answers: Any) -> Sequence[Any]:
        """Numbers, arrays or tensors. They become the arguments of `judge`."""
        return [answers[0](*given.values())]

    def judge(self, case: Case, *got: np.ndarray) -> None:
        """Raise `WrongAnswerError` with a hint unless these outputs are right."""
        raise NotImplementedError


@dataclass(frozen=True)
class Assignment:
    name: str
    make_data: Callable[[np.random.Generator], Case]
    steps: Sequence[Step]

    @property
    def notebook(self) -> str:
        return f"{self.name}.ipynb"

    @property
    def data_file(self) -> str:
        return f"{self.name}.npz"


def draw_cases(step: Step, rng: np.random.Generator, data: Case) -> list[Case]:
    if step.personal:
        return [data | step.draw(rng)]
    return [step.draw(rng) for _ in range(step.cases)]


def without_truth(case: Case) -> Case:
    return {name: value for name, value in case.items() if name != TRUTH}


def attempt(step: Step, cases: Sequence[Case], namespace: Mapping[str, Any]) -> Any:
    """The outputs for each case as nested lists; None for a blank; or a hint, as text."""
    answers = [namespace.get(name) for name in step.names]
    if any(answer is None or answer is ... for answer in answers):
        return None
    answers = [_returning(answer) if inspect.isfunction(answer) else answer for answer in answers]
    try:
        outputs = [step.call(copy.deepcopy(without_truth(case)), *answers) for case in cases]
        return [[np.asarray(part, dtype=float).tolist() for part in parts] for parts in outputs]
    except NotImplementedError:
        return None
    except WrongAnswerError as hint:
        return str(hint)
    except Exception as error:  # the student's own code may raise anything
        return f"Trying your answer raised {type(error).__name__}: {error}"


def objection(step: Step, cases: Sequence[Case], outputs: Any) -> str | None:
    """What is wrong with an attempt that is not blank; None if nothing is."""
    if isinstance(outputs, str):
        return outputs
    try:
        for case, parts in zip(cases, outputs, strict=True):
            got = [np.asarray(part, dtype=float) for part in parts]
            expect(all(np.isfinite(part).all() for part in got), "It gives NaN or infinity.")
            step.judge(case, *got)
    except WrongAnswerError as hint:
        return str(hint)
    except (ValueError, TypeError, LookupError, ArithmeticError):
        return "What it gives does not have the form that the step asks for."
    return None


def expect_shape(got: np.ndarray, shape: tuple[int, ...], what: str = "The result") -> None:
    expect(got.shape == shape, f"{what} has the shape {got.shape}, and should have {shape}.")


def expect_value(
    got: np.ndarray, right: Any, hint: str, mistakes: Mapping[str, Any] | None = None
) -> None:
    """Compare with the right value. `mistakes` has the value that each more exact hint fits."""
    expect_shape(got, np.shape(right))
    if not close(got, right, 1e-3):
        fitting = [words for words, wrong in (mistakes or {}).items() if close(got, wrong, 1e-3)]
        raise WrongAnswerError([*fitting, hint][0])


def _returning(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function whose body is `pass` is a blank, and no wrong answer."""

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if (result := function(*arguments)) is None:
            raise NotImplementedError
        return result

    return call
