"""The package's errors and its one kind of warning."""

import difflib
import warnings
from collections.abc import Iterable
from numbers import Integral
from typing import Any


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
    names = {other.casefold(): other for other in known}
    close = difflib.get_close_matches(str(name).casefold(), names, n=1)
    choices = ", ".join(names.values())
    hint = f"Did you mean {names[close[0]]!r}?" if close else f"Choose from: {choices}."
    return InputError(f"Unknown {kind} {name!r}. {hint}")


def check_count(name: str, value: object, least: int = 1, most: int | None = None) -> None:
    if isinstance(value, Integral) and least <= int(value) and (most is None or int(value) <= most):
        return
    allowed = f"of {least} or more" if most is None else f"from {least} to {most}"
    raise InputError(f"{name} must be a whole number {allowed}, not {value!r}.")


def quoted(cell: object) -> str:
    text = str(cell)
    return repr(text if len(text) <= 50 else text[:47] + "...")


def listed(names: Any) -> str:
    more = f" and {len(names) - 6} more" if len(names) > 6 else ""
    return ", ".join(map(quoted, names[:6])) + more


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"
