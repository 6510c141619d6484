"""Read JSON, with a record for each time or as pandas writes it, into a table of raw cells."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Any

import pyarrow as pa
import pyarrow.json

from ganad_keras.errors import InputError, note, quoted
from ganad_keras.io.cells import VALUES, kind_of
from ganad_keras.io.layout.headers import clean_name
from ganad_keras.io.table import Column, Options, Table, cell_text, stack_blocks, tidy, to_column

_REMARK = r"(?://|#|```)[^\n]*+"
_BETWEEN = re.compile(rf"(?:[\s,\[\]\x1a\ufeff]++|{_REMARK})*+")
_HALF_LETTER = re.compile(r"(?i)(\\\\|\\ud[89ab]\w\w\\ud[c-f]\w\w)|\\ud[89a-f]\w\w")
_LONGEST_VECTOR = 4  # as [x, y, z]; a longer list is a series of its own
_DEEPEST = 8
_LONGEST_LINE = 100_000  # a longer one is a whole table
# Integers are read as floats, like all channels; Python refuses to parse very long ones.
_DECODER = json.JSONDecoder(parse_int=float)


def holds_records(top: str) -> bool:
    return bool(re.match(rf'(?:\s|{_REMARK})*+(?:\[\s*){{0,2}}\{{\s*["}}]', top))


def holds_lists(lines: list[str]) -> bool:
    """Whether each line is a row in brackets, such as `[1706708700, 1.5]`."""
    top = islice(filter(str.strip, lines), 2)
    try:
        rows = [_DECODER.decode(line) for line in top if line.lstrip().startswith("[")]
    except (ValueError, RecursionError):
        return False
    return len(rows) == 2 and not any(isinstance(cell, dict | list) for cell in chain(*rows))


def without_brackets(lines: str) -> str:
    """Rows in brackets as CSV."""
    return re.sub(r"(?m)^ *\[|\] *$", "", lines)


def read_records(text: str, options: Options) -> Table:
    """A column for each key. The keys of nested objects are joined with dots."""
    cells = stack_blocks(_regular_lines(text) or _any_records(text), options)
    if not cells:
        raise InputError(
            "The file is JSON, but not a record for each time. "
            'Write a line like {"time": "2024-01-31 13:45", "flow": 1.5} for each, or export CSV.'
        )
    return Table(list(map(clean_name, cells)), list(cells.values()), decimal=".", scattered=True)


def _regular_lines(text: str) -> list[dict[str, Column]]:
    """Arrow is six times as quick as Python, but takes only lines that are all like the first."""
    try:
        first = _DECODER.decode(text[: text.index("\n", 0, _LONGEST_LINE)])
        # Given no types, Arrow would read the dates itself, and drop their zones.
        schema = pa.schema(_arrow_type(first))
        parsing = pyarrow.json.ParseOptions(schema, unexpected_field_behavior="error")
        table = pyarrow.json.read_json(pa.BufferReader(text.encode()), parse_options=parsing)
    except (ValueError, TypeError, RecursionError, pa.ArrowException):
        return []
    for _ in range(_DEEPEST - 1):
        table = table.flatten()
    if len(table) < 2 or any(map(pa.types.is_nested, table.schema.types)):
        return []
    columns = (tidy(c) if c.type == pa.string() else c.cast(pa.float64()) for c in table.columns)
    return [dict(zip(table.column_names, columns, strict=True))]


def _arrow_type(value: Any) -> pa.DataType:
    """Objects are taken apart here, since older versions of Arrow would sort their keys."""
    if isinstance(value, dict):
        return pa.struct([(key, _arrow_type(part)) for key, part in value.items()])
    return pa.infer_type([value])


def _any_records(text: str) -> Iterator[dict[str, Column]]:
    # JSON can spell half of a character, which no column can hold.
    records = _parse(_HALF_LETTER.sub(lambda found: found[1] or "?", text))
    first = list(islice(records, 2))
    records = chain(first, records) if len(first) != 1 else _rows_of(first[0])
    return map(_as_columns, iter(lambda: list(map(_flat, islice(records, 50_000))), []))


def _parse(text: str) -> Iterator[dict[str, Any]]:
    position = 0
    with suppress(ValueError, RecursionError):
        while text.startswith("{", position := _BETWEEN.match(text, position).end()):  # type: ignore[union-attr]
            record, position = _DECODER.raw_decode(text, position)
            yield record
    rest = text[position:]
    if rest[:1] not in "{" or "\n" in rest.strip() or re.search(r"\}\s*(?:\n|,?\s*\{)", rest):
        raise InputError(
            f"The JSON at {quoted(rest[:60].strip())} is damaged. Mend it, or export CSV."
        )
    if rest:
        note(f"Skipped the last record, {quoted(rest.strip())}, which is cut off.")


def _rows_of(whole: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The records of one object that holds a table, in any of the ways that pandas has."""
    with suppress(TypeError, ValueError, KeyError):
        if "schema" in whole:
            return iter([dict(record) for record in whole["data"]])
        if "columns" in whole:
            rows = zip(whole["index"], whole["data"], strict=True)
            names = ["", *map(cell_text, whole["columns"])]
            return iter([dict(zip(names, [time, *row], strict=True)) for time, row in rows])
    table = whole if all(isinstance(part, dict) for part in whole.values()) else {"value": whole}
    inner = dict.fromkeys(chain(*table.values()))
    # The times are the keys that are numbers or dates, and if both kinds are, the more numerous.
    outer_times, inner_times = (
        len(keys) * all(kind_of(key) in VALUES for key in islice(keys, 20))
        for keys in (table, inner)
    )
    if outer_times > inner_times:
        return ({"": time, **row} for time, row in table.items())
    return ({"": t, **{name: c.get(t) for name, c in table.items()}} for t in inner if inner_times)


def _flat(record: dict[str, Any], depth: int = 1) -> dict[str, Any]:
    if {dict, list}.isdisjoint(map(type, record.values())):
        return record
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, list) and len(value) <= _LONGEST_VECTOR:
            value = dict(enumerate(value))
        if isinstance(value, dict) and depth < _DEEPEST:
            flat |= {f"{key}.{name}": cell for name, cell in _flat(value, depth + 1).items()}
        else:
            flat[key] = "a list" if isinstance(value, dict | list) else value
    return flat


def _as_columns(records: list[dict[str, Any]]) -> dict[str, Column]:
    names = dict.fromkeys(chain.from_iterable(records))
    Options().check_size(len(records), len(names))
    return {name: to_column([record.get(name) for record in records]) for name in names}
