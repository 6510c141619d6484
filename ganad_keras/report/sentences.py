"""An event in words."""

import math
from collections.abc import Sequence
from typing import Any

from ganad_keras.errors import counted

# How each reason is said of some channels.
_FINDINGS = {
    "model": "a pattern in {} that the model does not know",
    "out of range": "a value out of range in {}",
    "calendar": "a value unusual for its time in {}",
    "relation": "{} out of step with the other channels",
    "jump": "a jump in {}",
    "frozen sensor": "{} frozen",
    "silent sensor": "{} silent",
}
_MOST_NAMED = 3


def describe_event(event: Any) -> str:
    """What an event's leading channel did, what was expected of it, and what was found where.

    Args:
        event: A row of a detection's `events`, from `itertuples()` or `iloc`.
    """
    told = [f"At {event.peak}, {describe_reading(event)}."] if len(event.channels) else []
    channels: dict[str, list[str]] = {}
    for reason, channel in event.findings:
        channels.setdefault(reason, []).append(str(channel))
    found = [_FINDINGS[reason].format(_joined(names)) for reason, names in channels.items()]
    rows = counted(event.end_row - event.start_row + 1, "row")
    told.append(f"Found in {rows}: {'; '.join(found) or event.reason}.")
    if event.standing:
        told.append("It settled at a new level, which then counted as normal.")
    return " ".join(told)


def describe_reading(event: Any) -> str:
    """The leading channel's value beside what was expected. A stream's alert will do too."""
    value, expected, low, high = _apart([event.value, event.expected, event.low, event.high])
    said = f"{event.channels[0]} " + (
        "gave no value" if math.isnan(event.value) else f"was {value}"
    )
    if math.isfinite(event.expected):
        said += f" where {expected} was expected"
    if math.isnan(event.value) or not math.isfinite(event.high - event.low):
        return said
    if event.low <= event.value <= event.high:
        return f"{said}, which by itself would pass ({low} to {high})"
    return f"{said} ({low} to {high} would have passed)"


def _apart(numbers: Sequence[float]) -> list[str]:
    """In three digits, or as many more as it takes for different numbers to look different."""
    distinct = {number for number in numbers if math.isfinite(number)}
    for digits in range(3, 18):
        if len({_written(number, digits) for number in distinct}) == len(distinct):
            break
    return [_written(number, digits) for number in numbers]


def _written(number: float, digits: int) -> str:
    if 10 ** (digits - 1) <= abs(number) < 1e15:
        return f"{number:,.0f}"
    return f"{number + 0.0:,.{digits}g}"  # Adding zero takes the sign off -0.


def _joined(names: list[str]) -> str:
    if len(names) > _MOST_NAMED + 1:
        names = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
