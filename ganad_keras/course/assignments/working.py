"""What an assignment's notebook calls: its data, and the check of each step."""

import json
import os
import pickle
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ganad_keras.course.assignments import steps
from ganad_keras.course.assignments.catalog import find_assignment
from ganad_keras.course.exercises import fresh
from ganad_keras.errors import InputError

# Names a folder with each step's hidden inputs, to which the outputs go. `ganad mark` sets it.
EXCHANGE_VARIABLE = "GANAD_MARKING"


class Work:
    """A student's work on one assignment. `data` holds their arrays, by name."""

    def __init__(
        self, assignment: steps.Assignment, namespace: Mapping[str, Any], data: steps.Case
    ) -> None:
        self._steps, self._namespace, self._data = assignment.steps, namespace, data
        self.data = {name: array.copy() for name, array in steps.without_truth(data).items()}

    def check(self, number: int) -> None:
        """Try the notebook's answer to a step on fresh inputs, and say how it did."""
        if number not in range(1, len(self._steps) + 1):
            raise InputError(f"There is no step {number!r}. Choose 1 to {len(self._steps)}.")
        step = self._steps[number - 1]
        if exchange := os.environ.get(EXCHANGE_VARIABLE):
            cases = pickle.loads(inputs_file(Path(exchange), number).read_bytes())
            outputs = steps.attempt(step, cases, self._namespace)
            outputs_file(Path(exchange), number).write_text(json.dumps(outputs), encoding="ascii")
        else:
            print(f"Step {number}: {self._verdict(step)}")

    def _verdict(self, step: steps.Step) -> str:
        cases = steps.draw_cases(step, fresh(), self._data)
        outputs = steps.attempt(step, cases, self._namespace)
        if outputs is None:
            names = " and ".join(f"`{name}`" for name in step.names)
            return f"not attempted yet. It needs a result from {names}."
        if step.personal and steps.TRUTH not in self._data and not isinstance(outputs, str):
            return "it has the right form. Only your teacher's marking can judge it."
        hint = steps.objection(step, cases, outputs)
        return "correct." if hint is None else f"not yet. {hint}"


def start(number: int, namespace: Mapping[str, Any], data_file: str | None = None) -> Work:
    """Begin an assignment.

    Args:
        number: The assignment's number.
        namespace: The notebook's `globals()`, in which the checks look for the answers.
        data_file: The file that came with the notebook. Without one, the data is for practice.
    """
    assignment = find_assignment(number)
    if data_file is None:
        print("This is practice data. For marks, work in the copy that your teacher hands out.")
        return Work(assignment, namespace, assignment.make_data(np.random.default_rng(0)))
    if not Path(data_file).is_file():
        raise InputError(f"{data_file} is missing. It came with this notebook: put it beside it.")
    with np.load(data_file) as arrays:
        return Work(assignment, namespace, dict(arrays))


def inputs_file(exchange: Path, step: int) -> Path:
    return exchange / f"inputs-{step}.pickle"


def outputs_file(exchange: Path, step: int) -> Path:
    return exchange / f"outputs-{step}.json"
