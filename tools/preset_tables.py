"""Fill the presets' columns of the tables in docs/models/ from the presets themselves.

Run `python -m tools.preset_tables` after changing a preset. The other cells are written by hand.
"""

import re
import sys
from collections.abc import Mapping
from pathlib import Path

from ganad_keras.detectors.registry import find_method
from ganad_keras.presets import AS_IN_PAPERS, PRESETS
from ganad_keras.settings import Settings

# Each page is named after its detector.
PAGES = Path(__file__).parents[1] / "docs" / "models"
# `settings_` has these, and the pages may leave them out.
_DETAILS = ("window_periods", "window_limits", "aperiodic_window", "window_values", "adam_epsilon")
_BORDER = re.compile(r"(?<!\\)\|")


def fill_table(page: str, presets: Mapping[str, Settings]) -> tuple[str, list[str]]:
    """The page with its presets' columns filled, and what is wrong with its list of fields."""
    lines = page.split("\n")
    columns = {f"`{name}`": presets[name].as_dict() for name in PRESETS if name in presets}
    top = next((i for i, line in enumerate(lines) if set(columns) <= set(_cells(line))), None)
    if top is None:
        return page, [f"no table has the columns {', '.join(columns)}"]
    header = _cells(lines[top])
    fields = dict.fromkeys(field for values in columns.values() for field in values)
    problems, listed = [], set()
    for number in range(top + 2, len(lines)):
        if not (cells := _cells(lines[number])):
            break
        field = cells[0].strip("`")
        listed.add(field)
        if field not in fields:
            problems.append(f"the row {cells[0]} names no field: delete or rename it")
        elif len(cells) != len(header):
            problems.append(f"the row {cells[0]} has {len(cells)} cells, not {len(header)}")
        else:
            for heading, values in columns.items():
                cells[header.index(heading)] = _shown(values, field)
            lines[number] = f"| {' | '.join(cells)} |"
    problems += [
        f"the presets differ in `{field}`, which has no row: add one"
        for field in fields
        if len({repr(values.get(field)) for values in columns.values()}) > 1
        and field not in {*listed, *AS_IN_PAPERS, *_DETAILS}
    ]
    return "\n".join(lines), problems


def _shown(values: Mapping[str, object], field: str) -> str:
    """Nothing for the number of a rule that this preset does not use."""
    return f"`{values[field]!r}`".replace("'", '"') if field in values else ""


def _cells(line: str) -> list[str]:
    return [cell.strip() for cell in _BORDER.split(line)[1:-1]] if line.startswith("|") else []


def main(folder: Path = PAGES) -> int:
    """Rewrite every page. Returns the exit status: 1 if a table's rows need mending by hand."""
    status = 0
    for path in sorted(folder.glob("*.md")):
        if "paper" not in (presets := find_method(path.stem).presets):
            continue
        filled, problems = fill_table(path.read_text("utf-8"), presets)
        path.write_text(filled, "utf-8", newline="\n")
        for problem in problems:
            print(f"{path.name}: {problem}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
