"""The package's errors and its one kind of warning."""

import difflib
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """A file, table or setting cannot be used. The message gives the cause and the remedy."""


class TrainingError(RuntimeError):
    """Training broke down. The message says what to try."""


class DataNote(UserWarning):
    """Something in the data was filled, sorted or left out."""


def note(message: str) -> None:
    """Tell the user what was done to their data."""
    warnings.warn(message, DataNote, stacklevel=3)


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a mistyped name, with the nearest right one."""
    names = list(known)
    close = difflib.get_close_matches(str(name).lower(), names, n=1)
    hint = f"Did you mean {close[0]!r}?" if close else f"Choose from: {', '.join(names)}."
    return InputError(f"Unknown {kind} {name!r}. {hint}")
