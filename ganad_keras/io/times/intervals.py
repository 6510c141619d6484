"""Times written as intervals, such as `31.01.2024 13:00 - 31.01.2024 14:00`."""

import re

import pyarrow.compute as pc

from ganad_keras.errors import InputError
from ganad_keras.io.cells import CLOCK, HOUR_SPAN, INTERVAL, SPANS, words_of
from ganad_keras.io.table import Column, Table, holds, sample

_PATTERNS = {**SPANS, "hours": r"(?P<start>\d+)\D+(?P<end>\d+)"}
_EDGE_NAMES = {
    "start": re.compile(r"\b(?:start|starting|begin|beginning|from|von|anfang|beginn)\b"),
    "end": re.compile(r"\b(?:end|ending|stop|to|until|bis|ende)\b"),
}


def span_kind(column: Column) -> str | None:
    """The way in which a column writes its intervals, if it holds any."""
    cells = sample(column)
    if not holds(cells, rf"{INTERVAL}|\d\d?\W{{1,3}}\d\d?"):
        return None
    for kind, pattern in SPANS.items():
        if holds(cells, pattern):
            ends = pc.struct_field(pc.extract_regex(cells, f"(?i)^{pattern}$"), "end")
            # In 13:00-05:00 the end is an offset from UTC, which only summer time changes.
            if len(pc.unique(ends)) > 2 or not holds(cells, r".*\d-\d\d:?\d\d"):
                return kind
    return "hours" if holds_hour_spans(cells) else None


def holds_hour_spans(column: Column) -> bool:
    return holds(column, r"\d\d? ?[-–] ?\d\d?") and holds(column, HOUR_SPAN)


def edge_of(column: Column, kind: str, edge: str) -> Column:
    """The "start" or the "end" of each interval. Other cells stay as they are."""
    parts = pc.extract_regex(column, f"(?i)^{_PATTERNS[kind]}$")
    start, end = pc.struct_field(parts, "start"), pc.struct_field(parts, "end")
    if edge == "start":
        return pc.coalesce(start, column)
    if kind == "date and length":
        raise InputError(
            "The intervals give a length, not an end. Leave out interval= or --interval."
        )
    if kind != "dates":  # the end has only a clock, and midnight is the end of the day
        end = pc.replace_substring_regex(end, r"^0?0(:00|$)", r"24\1")
        end = pc.replace_substring_regex(end, r"(?i)^12:00(?::00)? ?am$", "24:00")
    if kind == "date and clocks":
        day = pc.replace_substring_regex(start, r"(?i)\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?$", "")
        end = pc.binary_join_element_wise(day, end, "")
    return pc.coalesce(end, column)


def names_edge(name: str, edge: str) -> bool:
    return bool(_EDGE_NAMES[edge].search(words_of(name)))


def other_edges(table: Table, free: list[int], edge: str) -> list[int]:
    """Of a pair such as "Start time" and "End time", the column that is not the edge wanted."""
    other = "start" if edge == "end" else "end"

    def stems(which: str) -> dict[str, int]:
        named = [p for p in free if names_edge(table.header[p], which)]
        return {_EDGE_NAMES[which].sub("", words_of(table.header[p])): p for p in named}

    wanted = {stem: sample(table.columns[p]) for stem, p in stems(edge).items()}
    # A clock that ends at 0:00 would take the date of the day's start.
    usable = {s for s, c in wanted.items() if len(pc.unique(c)) > 1 and not holds(c, CLOCK)}
    return [p for stem, p in stems(other).items() if stem in usable] if usable else []
