"""The input checks that every metric shares."""

import numpy as np
from numpy.typing import ArrayLike

from ganad_keras.errors import InputError


def checked_flags(truth: ArrayLike, flags: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """The truth and the flags as boolean arrays of one length."""
    actual, given = _pair(truth, flags, "flags")
    return actual, _binary(given, "flags", "Compare scores with a threshold first.")


def checked_scores(truth: ArrayLike, scores: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """The truth as booleans and the scores as finite floats, of one length."""
    actual, given = _pair(truth, scores, "scores")
    bad = np.flatnonzero(~np.isfinite(given))
    if bad.size:
        raise InputError(
            f"The scores must be finite, but row {bad[0]} is {given[bad[0]]}. "
            "Fill such rows, or leave them out of both arrays."
        )
    return actual, given


def _pair(truth: ArrayLike, values: ArrayLike, name: str) -> tuple[np.ndarray, np.ndarray]:
    actual, given = _column(truth, "truth"), _column(values, name)
    if len(actual) != len(given):
        raise InputError(
            f"The truth has {len(actual):,} rows and the {name} {len(given):,}. "
            "Give one value a row in each."
        )
    return _binary(actual, "truth", f"The truth comes first, then the {name}."), given


def _column(values: ArrayLike, name: str) -> np.ndarray:
    try:
        column = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"The {name} must be numbers, one a row ({error}).") from None
    if column.ndim == 2 and column.shape[1] == 1:
        return column[:, 0]
    if column.ndim != 1:
        raise InputError(f"The {name} must have one value a row, not the shape {column.shape}.")
    return column


def _binary(column: np.ndarray, name: str, remedy: str) -> np.ndarray:
    bad = np.flatnonzero((column != 0) & (column != 1))
    if bad.size:
        raise InputError(
            f"The {name} must be 0 or 1, but row {bad[0]} is {column[bad[0]]:g}. {remedy}"
        )
    return column == 1
