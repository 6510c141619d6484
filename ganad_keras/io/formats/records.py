"""Read JSON records, one to a line or in an array, into a table of raw cells."""

import json
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

import pyarrow as pa
import pyarrow.json

from ganad_keras.errors import InputError, note, quoted
from ganad_keras.io.layout.headers import clean_name
from ganad_keras.io.table import Column, Options, Table, join_columns, tidy, to_column

_REMARK = r"(?://|#|```)[^\n]*+"
_BETWEEN = re.compile(rf"(?:[\s,\[\]\x1a\ufeff]++|{_REMARK})*+")
_LONGEST_RECORD = 1 << 20
_LONGEST_VECTOR = 4  # as [x, y, z]; a longer list is a series of its own
_DEEPEST = 8
# Integers are read as floats, like all channels; Python refuses to parse very long ones.
_DECODER = json.JSONDecoder(parse_int=float)

Cells = dict[str, Column]


def holds_records(top: str) -> bool:
    return bool(re.match(rf'(?:\s|{_REMARK})*+(?:\[\s*){{0,2}}\{{\s*["}}]', top))


def holds_lists(lines: list[str]) -> bool:
    """Whether each line is a row in brackets, such as `[1706708700, 1.5]`."""
    try:
        rows = [_DECODER.decode(line) for line in lines[:2] if line.lstrip().startswith("[")]
    except (ValueError, RecursionError):
        return False
    return len(rows) == 2 and not any(isinstance(cell, dict | list) for cell in chain(*rows))


def without_brackets(lines: str) -> str:
    """Rows in brackets as CSV."""
    return re.sub(r"(?m)^ *\[|\] *$", "", lines)


def read_records(blocks: Iterator[str], options: Options) -> Table:
    """A column for each key. The keys of nested objects are joined with dots."""
    parts: dict[str, list[Column]] = {}
    count = 0
    for cells in _parse(blocks):
        size = len(next(iter(cells.values())))
        options.check_size(count + size, len(parts.keys() | cells.keys()))
        for name in cells:
            parts.setdefault(name, [pa.nulls(count, pa.float64())])
        for name, part in parts.items():
            part.append(cells.get(name, pa.nulls(size, pa.float64())))
        count += size
    if count < 2:
        raise _not_records()
    columns = [join_columns(part) for part in parts.values()]
    return Table([clean_name(name) for name in parts], columns, decimal=".", scattered=True)


def _parse(blocks: Iterator[str]) -> Iterator[Cells]:
    rest = ""
    for block in blocks:
        if not rest and (cells := _parse_regular(block)):
            yield cells
            continue
        text, position, records = rest + block, 0, []
        while (position := _BETWEEN.match(text, position).end()) < len(text):  # type: ignore[union-attr]
            if text[position] != "{":
                raise _broken(text[position : position + 60])
            try:
                record, position = _DECODER.raw_decode(text, position)
            except (ValueError, RecursionError):
                break
            records.append(dict(_flatten(record)))
            if len(records) == 50_000:
                yield from _as_cells(records)
                records = []
        yield from _as_cells(records)
        if len(rest := text[position:]) > _LONGEST_RECORD:
            raise _broken(rest)
    if "\n" in rest.strip() or re.search(r"\}\s*(?:\n|,?\s*\{)", rest):
        raise _broken(rest)
    if rest:
        note(f"Skipped the last record, {quoted(rest.strip())}, which is cut off.")


def _parse_regular(block: str) -> Cells | None:
    """Parse with Arrow, which is quick but takes only lines that are all like the first."""
    try:
        first = _DECODER.decode(block[: block.find("\n")])
        # Given no types, Arrow would read the dates itself, and drop their zones.
        schema = pa.schema(_arrow_type(first, _DEEPEST))
        data = pa.py_buffer(block.encode())
        table = pyarrow.json.read_json(
            pa.BufferReader(data),
            pyarrow.json.ReadOptions(use_threads=False, block_size=data.size + 1),
            pyarrow.json.ParseOptions(explicit_schema=schema, unexpected_field_behavior="error"),
        )
    except (ValueError, TypeError, RecursionError, pa.ArrowException):
        return None
    while any(pa.types.is_struct(kind) for kind in table.schema.types):
        table = table.flatten()
    columns = (c.cast(pa.float64()) if c.type == pa.bool_() else tidy(c) for c in table.columns)
    return dict(zip(table.column_names, columns, strict=True))


def _arrow_type(value: Any, depth: int) -> pa.DataType:
    if isinstance(value, dict) and value and depth:
        return pa.struct({key: _arrow_type(item, depth - 1) for key, item in value.items()})
    if isinstance(value, dict | list) or depth == _DEEPEST:
        raise TypeError("Only Python's parser reads these.")
    return {str: pa.string(), bool: pa.bool_()}.get(type(value), pa.float64())


def _flatten(value: Any, name: str = "", depth: int = 0) -> Iterator[tuple[str, Any]]:
    if isinstance(value, list) and len(value) <= _LONGEST_VECTOR:
        value = dict(enumerate(value))
    if isinstance(value, dict) and depth < _DEEPEST:
        for key, item in value.items():
            yield from _flatten(item, f"{name}.{key}" if depth else key, depth + 1)
    elif isinstance(value, dict | list):
        yield _valid(name), "a list"
    else:
        yield _valid(name), _valid(value) if isinstance(value, str) else _number(value)


def _number(value: float | bool | None) -> float | None:
    return None if value is None else float(value)


def _valid(text: str) -> str:
    """JSON can spell half of a character, which no column can hold."""
    return text if text.isascii() else text.encode(errors="replace").decode()


def _as_cells(records: list[dict[str, Any]]) -> Iterator[Cells]:
    names = dict.fromkeys(chain.from_iterable(records))
    Options().check_size(len(records), len(names))
    if names:
        yield {name: to_column([record.get(name) for record in records]) for name in names}


def _not_records() -> InputError:
    return InputError(
        "The file is JSON, but not a record for each time. "
        'Write a line like {"time": "2024-01-31 13:45", "flow": 1.5} for each, or export CSV.'
    )


def _broken(rest: str) -> InputError:
    return InputError(
        f"The JSON at {quoted(rest[:60].strip())} is damaged, or too long to be the record of one "
        "time. Mend it, or export the data as CSV."
    )
