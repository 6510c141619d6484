"""Checks of the arguments that the simulators share."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ganad_keras.errors import InputError


def check_at_least(name: str, value: float, least: float) -> None:
    if not least <= value < np.inf:
        raise InputError(f"{name} must be {least} or more, not {value!r}.")


def copy_values(series: pd.DataFrame | ArrayLike) -> np.ndarray:
    """A new float array of `(rows, channels)`."""
    try:
        # With pandas 2.2, np.array(frame) shares the frame's memory.
        values = np.asarray(series, dtype=float).copy()
    except (TypeError, ValueError) as error:
        raise InputError("The series must hold numbers only. Leave other columns out.") from error
    if values.ndim not in (1, 2) or not values.size:
        raise InputError(f"The series must be (rows,) or (rows, channels), not {values.shape}.")
    return values.reshape(len(values), -1)
