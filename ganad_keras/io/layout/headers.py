"""Make one name for each column from a header of several rows."""

import re
import unicodedata

from ganad_keras.io.cells import TIMES, Kind, is_part_name, is_time_name, kind_of
from ganad_keras.io.writing import FORMULA

_UNIT = re.compile(
    r"-+|[(\[].*[)\]]|.*[°%].*|[a-z0-9³]{1,4}/[a-z0-9²³^]{1,4}|deg ?[cft]?"
    r"|[kmµu]?(?:wh?|v|a|g|m|s|l)|[khm]?(?:pa|hz)|m?bar|psi|rpm|ppm|cm|sec|min|h|[cfk]|[kmg]b"
    r"|utc|units?|ts|rn|avg|smp|[$€£]|volts|amps|degrees|seconds|ft|nmi|mph|knots|\d+[sdn]"
    r"|bpm|mmhg|(?:hh?|mm|dd|yyyy)[-:/.][-:/. ymdhs]+",
    re.I,
)
_MOST_LEVELS = 3  # on each side of the main row


def clean_name(name: str) -> str:
    name = " ".join(unicodedata.normalize("NFC", name).strip('\ufeff\0"').split())
    if name.startswith("'") and FORMULA.match(name):
        return name[1:]  # as `write_csv` protects it
    name = unquoted(name)
    return "" if re.fullmatch(r"Unnamed: \d+(\.\d+|_level_\d+)?", name) else name


def unquoted(cell: str) -> str:
    return cell[1:-1].strip() if len(cell) > 1 and cell[0] == cell[-1] == "'" else cell


def is_units(row: list[str]) -> bool:
    cells = [unquoted(cell) for cell in row if cell]
    if sum(map(is_part_name, cells)) >= 3:  # "yr mo dy" is as much a name as a unit
        cells = [cell for cell in cells if not is_part_name(cell)]
    units = [cell for cell in cells if _UNIT.fullmatch(cell) and cell.lower() != "n/a"]
    # Single letters are more often names, as in "a,v".
    letters = all(len(unit) == 1 and unit.isalpha() for unit in units)
    return 2 * len(units) > len(cells) and not (letters and row[0] not in ("", "s"))


def stated_units(header: list[str], preamble: list[list[str]]) -> dict[str, str | None]:
    """Each column's unit by its name: from a row of units, or from brackets that end the name."""
    wide = (row for row in preamble if len(row) >= len(header) - 1 and row[0] != "#")
    units = dict(zip(header, next((row for row in wide if is_units(row)), []), strict=False))
    for name in header:
        if (found := re.search(r"[(\[]([^()\[\]]+)[)\]]$", name)) and _UNIT.fullmatch(found[1]):
            units[name] = found[1]
    return {name: unit for name, cell in units.items() if (unit := cell.strip("'()[]- "))}


def stacked_rows(rows: list[list[str]], top: int, columns: list[Kind]) -> list[int]:
    """The header row `top`, and those next to it that are needed to tell the columns apart."""
    levels = []
    for step in (-1, 1):
        for n in range(top + step, top + step * (_MOST_LEVELS + 1), step):
            if not (0 <= n < len(rows) and _is_level(rows[n], len(columns))):
                break
            levels.append(n)
    last = max([top, *levels]) + 1
    # Under a header of several levels, pandas gives the index's name a row of its own.
    if levels and last < len(rows) and is_time_name(rows[last][0]) and not any(rows[last][1:]):
        return sorted([top, *levels, last])

    def distinct(chosen: list[int]) -> int:
        names = join_names([rows[n] for n in sorted(chosen)], columns)
        return len({name for name, kind in zip(names, columns, strict=False) if kind != Kind.EMPTY})

    chosen = [top]
    for n in sorted(levels, key=lambda n: abs(n - top)):
        if distinct([*chosen, n]) > distinct(chosen):
            chosen.append(n)
    return sorted(chosen)


def _is_level(row: list[str], width: int) -> bool:
    if len(row) < width or not any(row[1:]) or row[0].startswith("#") or is_units(row):
        return False
    return not any(kind_of(cell) in TIMES or re.fullmatch(r"-?\d+[.,]\d+", cell) for cell in row)


def join_names(rows: list[list[str]], columns: list[Kind]) -> list[str]:
    """Each column's names from the top down. Above the last row, a name covers the gap after it."""
    width = max(map(len, rows))
    levels = [[clean_name(cell) for cell in row] + [""] * (width - len(row)) for row in rows]
    lowest = max((n for n, level in enumerate(levels) if any(level[1:])), default=0)
    for level in levels[:lowest]:
        for position in range(1, min(width, len(columns))):
            after_time = columns[position - 1] in TIMES or is_time_name(level[position - 1])
            if not (level[position] or after_time) and levels[lowest][position]:
                level[position] = level[position - 1]
    names: list[str] = []
    for parts in zip(*levels, strict=True):
        timed = [part for part in parts if is_time_name(part) or is_part_name(part)]
        alone = timed and (len(names) == 0 or columns[len(names) : len(names) + 1] != [Kind.NUMBER])
        names.append(timed[0] if alone else " ".join(dict.fromkeys(filter(None, parts))))
    return names
