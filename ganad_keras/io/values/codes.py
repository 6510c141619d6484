"""What stands for a missing value: numbers such as -9999, and what the user names."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ganad_keras.errors import counted, listed, note
from ganad_keras.io.shapes.roles import positions_of
from ganad_keras.io.table import Options, Table, is_text, items

_OPTION = "missing=[...] or --missing"
# Three or more of one digit, and the ends of the integer types, also in tenths or hundredths.
_PLAIN = re.compile(
    r"-?(?:9{3,}(?:\.9+)?|[67]999|8{4,}|7{4,})|-(?:99\.9+|999\.25|9{2,}[678]|888(?:\.8+)?|777|6666)"
    r"|-?327\.?6\.?[78]|655\.?3\.?5|-?214748364[78]|4294967295"
)
# The fill values of float formats and instruments. Any other huge number is a reading gone wrong.
_HUGE = re.compile(r"-?(?:1e\+(?:20|3\d)|9\.9\d*e\+3\d|3\.4(?:03|028|0282)?e\+38)")
# A sensor might well read these.
_MODEST = re.compile(r"-?99(?:\.9+)?|-[09]\.99+|-200|-127")
_DOUBTFUL = (-1, -9, -9.9, -100, -1000)
_PERCENTAGE = re.compile(r"%|pct|percent|cpu|hum|\brh|util|usage|\bsoc\b|valve", re.I)
_DECLARED = re.compile(r"(?:missing|no ?data|fill.?value).*?(?<![\w.])(-?\d+(?:\.\d+)?)\W*$", re.I)
_MOST_CODES = 3  # at each end of a channel's range
_ENOUGH_LEVELS = 8  # fewer make a switch or a setting, which has no range to stand outside


@dataclass
class _Outlier:
    """A value at one end of a channel, beside the other values."""

    value: float
    count: int
    rest: np.ndarray  # distinct, and sorted

    @property
    def gap(self) -> float:
        return float(max(self.rest[0] - self.value, self.value - self.rest[-1]))

    @property
    def is_apart(self) -> bool:
        """Further out than the channel's own steps could take it."""
        steps = np.diff(self.rest)
        return not len(steps) or self.gap > max(steps.sum() / 4, 3 * np.median(steps))

    @property
    def is_far(self) -> bool:
        """On the wrong side of zero, or twice the largest reading and more than the range away."""
        low, high = self.rest[0], self.rest[-1]
        if self.value < 0 and low >= self.value / 4 and high > 0:
            return True
        return self.gap > high - low and abs(self.value) > 2 * (-low if self.value < 0 else high)


def blank_codes(
    channels: dict[str, np.ndarray], preamble: list[list[str]]
) -> dict[str, list[float]]:
    """Put NaN, in place, for codes that no reading comes near. Returns each channel's."""
    declared = _declared(preamble)
    with np.errstate(over="ignore", invalid="ignore"):
        outliers = {name: _outliers(values) for name, values in channels.items()}
        sure = {
            name: [o.value for o in found if _is_code(name, o)] for name, found in outliers.items()
        }
        known = {code for codes in sure.values() for code in codes} | _idle_nines(outliers)
        doubts: dict[float, list[str]] = {}
        for name, found in outliers.items():
            for outlier in found:
                if outlier.value in sure[name] + declared:
                    continue
                if _follows_others(name, outlier, known):
                    sure[name].append(outlier.value)
                elif _is_suspect(outlier):
                    doubts.setdefault(outlier.value, []).append(name)
    cells = {
        (name, code): channels[name] == code for name in sure for code in {*sure[name], *declared}
    }
    cells |= _in_the_same_rows(channels, cells)
    _blank(channels, cells)
    for value, names in doubts.items():
        if kept := [name for name in names if (name, value) not in cells]:
            note(
                f"Kept {value:.10g} in {listed(kept)}, though it is unlike the other values. "
                f"If it marks a missing value, name it in {_OPTION}."
            )
    return sure


def _blank(channels: dict[str, np.ndarray], cells: dict[tuple[str, float], np.ndarray]) -> None:
    counts: dict[float, dict[str, int]] = {}
    for (name, code), mask in cells.items():
        if mask.any():
            channels[name][mask] = np.nan
            counts.setdefault(code, {})[name] = int(mask.sum())
    for code, where in counts.items():
        note(
            f"Took {code:.10g} as a code for missing in {counted(sum(where.values()), 'cell')} of "
            f"{listed(list(where))}. Choose the codes with {_OPTION}; 'none' keeps every number."
        )


def _declared(preamble: list[list[str]]) -> list[float]:
    """The codes that lines above the data name, as in `missing value: -999`."""
    lines = (" ".join(row)[:300] for row in preamble)
    values = [float(found[1]) for line in lines if (found := _DECLARED.search(line))]
    return [value for value in values if value < 0 or _is_plain(value)]


def _is_plain(value: float) -> bool:
    if abs(value) >= 1e15:
        return bool(_HUGE.fullmatch(f"{value:g}"))
    return bool(_PLAIN.fullmatch(f"{value:.15g}" if abs(value) > 1e5 else f"{value:g}"))


def _looks_like_code(value: float) -> bool:
    # Six digits are shown, so 99.00001 has to be told from 99.
    exact = abs(value) >= 1e6 or abs(float(f"{value:g}") - value) <= 6e-8 * abs(value)
    named = _is_plain(value) or _MODEST.fullmatch(f"{value:g}") or value in _DOUBTFUL
    return bool(exact and named)


def _outliers(values: np.ndarray) -> list[_Outlier]:
    """The values at either end that look like codes. Most channels have none, and cost little."""
    if not len(values) or not any(_looks_like_code(f.reduce(values)) for f in (np.fmin, np.fmax)):
        return []
    levels, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    low, high = 0, len(levels)
    while low < min(high, _MOST_CODES) and levels[low] < 0 and _looks_like_code(levels[low]):
        low += 1
    while high > max(low, len(levels) - _MOST_CODES) and _looks_like_code(levels[high - 1]):
        high -= 1
    ends = [*range(low), *range(high, len(levels))]
    return [_Outlier(float(levels[n]), int(counts[n]), levels[low:high]) for n in ends]


def _is_code(name: str, outlier: _Outlier) -> bool:
    """Whether the channel alone shows a value to be a code."""
    value, levels = outlier.value, len(outlier.rest)
    if _is_plain(value):
        if value < 0 and not levels:
            return True
        # A lone 99 or 999 is as likely the spike that the user looks for.
        if value == 999 and outlier.count == 1:
            return False
        weak = 0 < value < 1000 or abs(value) >= 1e15
        return levels >= (_ENOUGH_LEVELS if weak else 1) and outlier.is_far
    if value in _DOUBTFUL or abs(value) < 1 or levels < _ENOUGH_LEVELS or not outlier.is_far:
        return False
    # A load may well sit at 99%.
    if value > 0:
        return outlier.count > 1 and not _PERCENTAGE.search(name)
    return outlier.count > 1 or "99" in f"{value:g}"


def _idle_nines(outliers: dict[str, list[_Outlier]]) -> set[float]:
    """Channels that hold nothing but 99 and nothing but 999 belong to sensors that are absent."""
    idle = [o for found in outliers.values() for o in found if not len(o.rest) and o.count > 1]
    nines = {o.value for o in idle if "99" in f"{o.value:g}"}
    return nines if len(nines) > 1 else set()


def _follows_others(name: str, outlier: _Outlier, known: set[float]) -> bool:
    """In a file that is known to use codes, less evidence will do."""
    value = outlier.value
    if value in _DOUBTFUL or (0 < value < 100 and _PERCENTAGE.search(name)):
        return False
    nines = "99" in f"{value:g}" and any("99" in f"{k:g}" and k * value > 0 for k in known)
    if not (value in known or nines):
        return False
    if not len(outlier.rest):
        return True
    # A pressure of 999 is near its fellows, however little they vary.
    return outlier.is_apart and outlier.gap > abs(value) / 10


def _is_suspect(outlier: _Outlier) -> bool:
    if len(outlier.rest) < _ENOUGH_LEVELS:
        return False
    if not outlier.is_apart:  # as -1 below a count
        return outlier.count > 1 and outlier.value < 0 <= outlier.rest[0]
    return outlier.count > 1 or (outlier.value not in _DOUBTFUL and outlier.is_far)


def _in_the_same_rows(
    channels: dict[str, np.ndarray], cells: dict[tuple[str, float], np.ndarray]
) -> dict[tuple[str, float], np.ndarray]:
    """A code inside a channel's range shows by coming when other channels have it too."""
    rows: dict[float, np.ndarray] = {}
    for (_, code), mask in cells.items():
        rows[code] = rows.get(code, False) | mask
    found = {}
    for code, coded in rows.items():
        for name, values in channels.items():
            if (name, code) not in cells:
                equal = values == code
                both = equal & coded
                if both.sum() >= max(2, 0.8 * equal.sum()) and coded.mean() < 0.25:
                    found[name, code] = both
    return found


def given_codes(options: Options, names: list[str]) -> list[list[str]]:
    """For each column, the codes and words in `missing`. `wind=99` is for that column alone."""
    if isinstance(options.missing, Mapping):
        pairs = [(name, code) for name, own in options.missing.items() for code in items(own) or ()]
    else:
        pairs = [item.rpartition("=")[::2] for item in items(options.missing) or ()]
    codes: list[list[str]] = [[] for _ in names]
    for name, code in pairs:
        for position in range(len(names)) if name == "" else positions_of([name], names):
            codes[position].append(code.strip())
    return codes


def without_words(table: Table, codes: list[list[str]]) -> Table:
    """The table with nothing in the cells of text that are spelled as one of their codes."""
    columns = [
        pc.if_else(pc.is_in(column, pa.array(own)), None, column)
        if own and is_text(column)
        else column
        for column, own in zip(table.columns, codes, strict=True)
    ]
    return replace(table, columns=columns)


def blank_given(values: np.ndarray, codes: list[str]) -> None:
    """Put NaN, in place, where a number is one of the codes, in double or single precision."""
    for code in codes:
        with suppress(ValueError), np.errstate(over="ignore"):
            values[(values == float(code)) | (values == float(np.float32(code)))] = np.nan
