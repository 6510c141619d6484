"""The checks of the exercises: `check_1`, `check_2`, ... in `lesson_NN.py` or `lab_NAME.py`."""

from typing import Any

import numpy as np


class WrongAnswerError(Exception):
    """An answer is wrong. The message is a hint that does not give the right one away."""


def fresh() -> np.random.Generator:
    """Random numbers that differ at every check, so that no remembered output passes."""
    return np.random.default_rng()


def expect(condition: Any, hint: str) -> None:
    """End the check with this hint unless the condition holds."""
    if not condition:
        raise WrongAnswerError(hint)


def close(answer: Any, expected: Any, tolerance: float = 1e-4) -> bool:
    """Whether two numbers, arrays or tensors have the same shape and nearly the same values."""
    answer, expected = np.asarray(answer, dtype=float), np.asarray(expected, dtype=float)
    return answer.shape == expected.shape and np.allclose(answer, expected, tolerance, tolerance)
