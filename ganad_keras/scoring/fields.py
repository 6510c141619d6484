"""Checking a settings field against its annotation."""

import math
from collections.abc import Sequence
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

import numpy as np

from ganad_keras.errors import InputError


def checked(name: str, value: Any, kind: Any) -> Any:
    """The value as plain Python of the annotated type, or an error that says what is allowed."""
    try:
        return _convert(value.item() if isinstance(value, np.generic) else value, kind)
    except TypeError:
        raise InputError(f"{name} must be {_describe(kind)}, not {value!r}.") from None


def _convert(value: Any, kind: Any) -> Any:
    origin, options = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        for option in options:
            try:
                return _convert(value, option)
            except TypeError:
                continue
    elif origin is Literal:
        if isinstance(value, str) and value in options:
            return value
    elif origin is tuple:
        items = value if isinstance(value, Sequence) else [value]
        if items and (options[-1] is ... or len(items) == len(options)):
            converted = tuple(_convert(item, options[0]) for item in items)
            if options[0] is not int or min(converted) > 0:
                return converted
    elif kind is bool:
        if isinstance(value, bool):
            return value
    elif isinstance(value, int | float | np.number) and not isinstance(value, bool):
        number = float(value)
        if math.isfinite(number) and number >= 0 and (kind is float or number.is_integer()):
            return kind(value)
    raise TypeError


def _describe(kind: Any) -> str:
    origin, options = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return " or ".join(map(_describe, options))
    if origin is Literal:
        return " or ".join(map(repr, options))
    if origin is tuple:
        return f"a list of {'' if options[-1] is ... else f'{len(options)} '}positive numbers"
    return {bool: "True or False", int: "a whole number from 0 up"}.get(kind, "a number from 0 up")
