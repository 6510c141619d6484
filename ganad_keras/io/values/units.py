"""Take the units off numbers, and bring 900 kB and 1.2 MB to one scale."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ganad_keras.errors import listed, note
from ganad_keras.io.cells import words_of
from ganad_keras.io.table import Column, Table, is_text, sample, to_codes

_WITH_UNIT = (
    r"^(?P<before>[$€£¥]?) ?(?P<number>[-+]?\d(?:[\d.,' ]*\d)?) ?"
    r"(?P<after>(?:(?:K|Mil) )?[^\d\s.,)-]{0,6}"
    r"|[a-zA-Z]{1,7}/(?:s|sec|min|h)|[a-zµμ/]{0,4}m[23](?:/[a-z]{1,3})?)$"
)
_PREFIXES = {
    "": 1.0, "p": 1e-12, "n": 1e-9, "µ": 1e-6, "μ": 1e-6, "u": 1e-6, "m": 1e-3, "c": 1e-2,
    "h": 1e2, "k": 1e3, "K": 1e3, "M": 1e6, "Mil": 1e6, "G": 1e9, "T": 1e12, "P": 1e15,
    "Ki": 2.0**10, "Mi": 2.0**20, "Gi": 2.0**30, "Ti": 2.0**40, "Pi": 2.0**50,
}  # fmt: skip
_COUNTS = {
    "": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "Mil": 1e6, "B": 1e9, "Bil": 1e9, "G": 1e9,
    "T": 1e12, "Tri": 1e12, "Ki": 2.0**10, "Mi": 2.0**20, "Gi": 2.0**30,
}  # fmt: skip
_DURATIONS = {
    "ns": 1e-9, "µs": 1e-6, "μs": 1e-6, "us": 1e-6, "ms": 1e-3, "s": 1.0, "sec": 1.0, "min": 60.0,
    "mins": 60.0, "h": 3600.0, "hour": 3600.0, "hours": 3600.0, "day": 86400.0, "days": 86400.0,
    "week": 604800.0, "weeks": 604800.0,
}  # fmt: skip
_UNIT_COLUMN = re.compile(r"(?:\w+ )?(?:units?|uom|einheit)(?: of measure(?:ment)?)?")


def without_units(column: Column, name: str) -> tuple[Column, np.ndarray | float, str] | None:
    """The bare numbers, their factors to the most common unit, and that unit, if there is one."""
    if not has_units(column):
        return None
    parts = pc.extract_regex(column, _WITH_UNIT)
    signs = pc.unique(pc.struct_field(parts, "before")).drop_null().to_pylist()
    after, number = pc.struct_field(parts, "after"), pc.struct_field(parts, "number")
    # Zero is often written with no unit.
    after = pc.if_else(pc.and_(pc.equal(after, ""), pc.equal(number, "0")), None, after)
    counts = {item["values"]: item["counts"] for item in pc.value_counts(after).to_pylist()}
    counts.pop(None, None)
    if len(signs) != 1 or not counts or (not signs[0] and set(counts) == {""}):
        return None
    units, bare = list(counts), pc.coalesce(number, column)
    if len(units) == 1:
        note(f"Read the numbers in {name!r} without their unit, {signs[0] + units[0]!r}.")
        return bare, 1.0, signs[0] + units[0]
    target = "" if "" in counts else max(units, key=counts.__getitem__)
    if not (sizes := _sizes(units)):
        return None
    _tell(name, units, target)
    factors = pa.array([sizes[unit] / sizes[target] for unit in units])
    each = np.asarray(pc.fill_null(factors.take(pc.index_in(after, pa.array(units))), 1.0))
    return bare, each, signs[0] + target


def convert_unit(values: np.ndarray, name: str, unit: str, wanted: list[str]) -> str:
    """Bring values, in place, to the first wanted unit of their kind. Returns their unit."""
    for target in wanted:
        if target == unit:
            break
        if sizes := _sizes([unit, target]):
            values *= sizes[unit] / sizes[target]
            _tell(name, [unit], target)
            return target
    return unit


def _tell(name: str, units: list[str], target: str) -> None:
    note(
        f"Converted {listed([unit for unit in units if unit != target])} in {name!r} to "
        f"{repr(target) if target else 'plain numbers'}. Choose the unit with units= or --units."
    )


def mixed_units(column: Column) -> list[str]:
    """The units in a column of numbers, if it has several."""
    if not has_units(column):
        return []
    after = pc.struct_field(pc.extract_regex(column, _WITH_UNIT), "after")
    units = list(filter(None, pc.unique(after).to_pylist()))
    return units if 1 < len(units) <= 6 else []


def unit_beside(table: Table, value: int, row: int = 0) -> str | None:
    """The unit in a column of units just after this one, or else the one that its header gave."""
    units = _unit_column(table, value)
    return table.units.get(table.header[value]) if units is None else units[row].as_py()


def _unit_column(table: Table, value: int) -> Column | None:
    named = _UNIT_COLUMN.fullmatch(words_of("".join(table.header[value + 1 : value + 2])))
    return table.columns[value + 1] if named and is_text(table.columns[value + 1]) else None


def attach_units(table: Table, value: int) -> Table:
    """Write a column of units onto the numbers before it, if its prefix changes."""
    units = _unit_column(table, value)
    if units is None or pa.types.is_timestamp(table.columns[value].type):
        return table
    distinct = to_codes(units)[1].drop_null().to_pylist()[:30]
    if not any(_sizes([a, b]) for n, a in enumerate(distinct) for b in distinct[:n]):
        return table
    columns = list(table.columns)
    columns[value] = pc.binary_join_element_wise(columns[value].cast(pa.string()), units, " ")
    return replace(table, columns=columns)


def has_units(column: Column) -> bool:
    """Whether a column is text, and mostly numbers with a unit or without."""
    cells = sample(column)
    return is_text(cells) and 2 * pc.extract_regex(cells, _WITH_UNIT).null_count < len(cells)


def _sizes(units: list[str]) -> dict[str, float] | None:
    """The size of each unit, if they differ by a prefix alone or are all spans of time."""
    if all(unit in _DURATIONS for unit in units):
        return {unit: _DURATIONS[unit] for unit in units}
    symbols = {unit: re.sub("[Bb]ytes?", "B", unit) for unit in units}
    shortest = min(symbols.values(), key=len)
    # The i of MiB belongs to the prefix.
    for base in (shortest[cut:] for cut in range(len(shortest)) if not cut or shortest[cut] != "i"):
        prefixes = {u: s.removesuffix(base).strip() for u, s in symbols.items() if s.endswith(base)}
        if len(prefixes) == len(symbols) and set(prefixes.values()) <= set(_PREFIXES):
            return {unit: _PREFIXES[prefix] for unit, prefix in prefixes.items()}
    # Without thousands between them, 12.5M beside 12.5 is a reading with a flag.
    if set(units) <= set(_COUNTS) and ("" not in units or {"k", "K"} & set(units)):
        return {unit: _COUNTS[unit] for unit in units}
    return None
