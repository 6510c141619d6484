"""What all settings share: fields that pydantic checks by their annotations, and the window."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cache, partial
from typing import Annotated, Any, ClassVar, Literal, Self, get_type_hints

import numpy as np
from pydantic import (
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
    WrapValidator,
)
from pydantic_core import PydanticCustomError

from ganad_keras.errors import InputError, unknown

LONGEST_WINDOW = 2048
_hints: Callable[[type], dict[str, Any]] = cache(partial(get_type_hints, include_extras=True))


def _called(words: str) -> WrapValidator:
    """Whatever is wrong with a value, the error says all that is allowed."""

    def check(value: Any, validate: Callable[[Any], Any]) -> Any:
        try:
            return validate(value)
        except ValidationError:
            raise PydanticCustomError("setting", words) from None

    return WrapValidator(check)


_ONE_OR_MORE = BeforeValidator(lambda value: value if isinstance(value, tuple) else (value,))
Whole = Annotated[int, Field(ge=0), _called("a whole number from 0 up")]
Count = Annotated[int, Field(ge=1), _called("a whole number, at least 1")]
Number = Annotated[float, Field(ge=0, allow_inf_nan=False), _called("a number from 0 up")]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False), _called("a number above 0")]
Share = Annotated[float, Field(ge=0, le=1), _called("a share, from 0 to 1")]
Rate = Annotated[
    float, Field(gt=0, lt=1), _called("a share of rows, above 0 and below 1, such as 0.001")
]
Counts = Annotated[
    tuple[Count, ...],
    Field(min_length=1),
    _ONE_OR_MORE,
    _called("a list of positive whole numbers"),
]
Numbers = Annotated[
    tuple[Number, ...], Field(min_length=1), _ONE_OR_MORE, _called("a list of numbers from 0 up")
]
TwoCounts = Annotated[tuple[Count, Count], _called("a list of 2 positive whole numbers")]
TwoShares = Annotated[tuple[Share, Share], _called("a list of 2 numbers from 0 to 1")]


@dataclass(frozen=True, kw_only=True)
class Fields:
    """Settings whose values are checked, and made plain Python, as they are set."""

    def __post_init__(self) -> None:
        for field in fields(self):
            kind, value = _hints(type(self))[field.name], getattr(self, field.name)
            object.__setattr__(self, field.name, checked(field.name, value, kind))

    def as_dict(self) -> dict[str, Any]:
        """Each keyword, with its value."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def names(self) -> list[str]:
        """The keywords."""
        return list(self.as_dict())

    def override(self, **changes: Any) -> Self:
        """A copy with some fields changed. A mistyped name gets an error with a suggestion."""
        for name in changes:
            if name not in self.names():
                raise unknown("setting", name, self.names())
        return replace(self, **changes)

    def unread(self) -> dict[str, str]:
        """The fields that have no effect at the others' values, each with the reason."""
        return {}


@dataclass(frozen=True, kw_only=True)
class StageSettings(Fields):
    """The settings of one stage. Every stage knows the window."""

    window: Count | Literal["auto"] = "auto"

    shortest_window: ClassVar[int] = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.window != "auto" and not self.shortest_window <= self.window <= LONGEST_WINDOW:
            raise InputError(
                f"window must be from {self.shortest_window} to {LONGEST_WINDOW} rows, not "
                f"{self.window}. For a longer pattern, average the series to fewer rows first."
            )

    @property
    def length(self) -> int:
        """The window, once it has been chosen."""
        if self.window == "auto":
            raise InputError("The window is chosen from a series. Without one, give window=N.")
        return self.window

    def resolved(self, values: np.ndarray) -> Self:
        """A copy with what else is automatic chosen for these training rows and the window."""
        return self


def checked(name: str, value: Any, kind: Any) -> Any:
    """The value as plain Python of the annotated type, or an error that says what is allowed."""
    try:
        return _adapter(kind).validate_python(_plain(value))
    except ValidationError as error:
        allowed = " or ".join(e["msg"].removeprefix("Input should be ") for e in error.errors())
        allowed = allowed.replace("a valid boolean", "True or False").replace("a valid ", "a ")
        raise InputError(f"{name} must be {allowed}, not {value!r}.") from None


@cache
def _adapter(kind: Any) -> TypeAdapter:
    if isinstance(kind, type) and issubclass(kind, Fields):  # It has checked itself.
        kind = Any
    return TypeAdapter(kind, config=ConfigDict(strict=True, arbitrary_types_allowed=True))


def _plain(value: Any) -> Any:
    """NumPy's numbers, lists and 8.0 stand for Python's numbers, tuples and 8."""
    value = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
    if isinstance(value, list | tuple | range):
        return tuple(map(_plain, value))
    return int(value) if isinstance(value, float) and value.is_integer() else value
