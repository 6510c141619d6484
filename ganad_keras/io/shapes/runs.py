"""Find the runs in a file that holds several, one after another."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from ganad_keras.errors import InputError, listed, note, unknown
from ganad_keras.io.shapes.roles import positions_of
from ganad_keras.io.shapes.timed import ID_NAME, MAYBE_RUN_NAME, RUN_NAME, SENSOR_NAME, TimedTable
from ganad_keras.io.table import Name, Options, is_none, sample
from ganad_keras.io.times.finding import is_even, top_values
from ganad_keras.io.values.numbers import holds_words, numbers_in

_SHORTEST_RUN = 8  # of the median one
_UNIT = re.compile("units?")
_STEP_NAME = re.compile(r"(?:time )?(?:in )?(?:cycles?|samples?|step|frame|tick)(?: \w+)?|t|time")


def number_runs(rows: TimedTable, options: Options) -> TimedTable:
    """The runs that a column names, or that plainly are runs and not one sensor after another."""
    if options.run_column is not None:
        if is_none(options.run_column):
            return rows
        return _by_columns(rows, positions_of(options.run_column, rows.table.names))
    if not rows.timed:
        found = (find(rows) for find in (_by_counter, _by_headers, _by_number))
        return next((runs for runs in found if runs is not rows), rows)
    if rows.index.is_monotonic_increasing:
        return _by_number(rows)
    back = np.flatnonzero(rows.index[1:] < rows.index[:-1]) + 1
    if options.sensor_column is not None or len(back) > len(rows.index) / 3:
        return rows
    elapsed = not isinstance(rows.index, pd.DatetimeIndex) and rows.index.min() < 1000
    patterns = (RUN_NAME, MAYBE_RUN_NAME) if elapsed else (RUN_NAME,)
    # Under "unit", text is a unit of measurement.
    named = [
        p
        for p in rows.spare
        if rows.named(p, *patterns) and not (_is_text(rows, p) and rows.named(p, _UNIT))
    ]
    if named and _is_in_blocks(codes := rows.table.groups(named)):
        several = any(rows.named(p, SENSOR_NAME) for p in rows.spare)
        if (codes[back] != codes[back - 1]).all() or (several and codes.max()):
            return _by_columns(rows, named)
    if elapsed and len(seams := _restarts(rows)):
        keys = _naming_columns(rows, seams)
        values = [p for p in rows.channels if p not in keys and not _is_text(rows, p)]
        texts = any(_is_text(rows, p) for p in keys)
        if not any(rows.named(p, SENSOR_NAME) for p in keys) and (len(values) > 1 or not texts):
            return _by_seams(rows, seams)
    return rows


def find_restarts(rows: TimedTable, options: Options) -> TimedTable:
    """The runs that show only in a time that starts again."""
    if options.run_column is not None or rows.runs is not None or not rows.timed:
        return rows
    if rows.index.is_monotonic_increasing or not len(seams := _restarts(rows)):
        return rows
    return _by_seams(rows, seams)


def choose_run(rows: TimedTable, run: Name) -> TimedTable:
    """The rows of one run, by its name in the file or else its place from 1."""
    if rows.runs is None:
        raise InputError(
            "Found only one run in the file. Name the column that tells them apart with "
            "run_column= or --run-column, or leave out run= or --run."
        )
    names = [name.casefold() for name in rows.run_names]
    if (asked := str(run).casefold()) in names:
        number = names.index(asked)
    elif asked.isdecimal() and 1 <= int(asked) <= len(names):
        number = int(asked) - 1
    else:
        raise unknown("run", run, rows.run_names[:20])
    return replace(rows.where(rows.runs == number), runs=None)


def _restarts(rows: TimedTable) -> np.ndarray:
    """The rows at which the time goes back to about where it began, if it always does."""
    times = rows.times.astype(float)
    seams = np.flatnonzero(np.diff(times) < 0) + 1
    starts, stops = np.r_[0, seams], np.r_[seams, len(times)]
    span = np.median(times[stops - 1] - times[starts])
    lengths = stops - starts
    if np.median(lengths) < _SHORTEST_RUN or lengths.min() < 3 or np.ptp(times[starts]) > span / 10:
        return seams[:0]
    # Stretches that fill each other's gaps are one series, sorted by some other column.
    dated = isinstance(rows.index, pd.DatetimeIndex) or times.min() > max(1000, span)
    if rows.index.is_unique and (dated or is_even(np.diff(np.sort(times)))):
        return seams[:0]
    # Tables of different channels share their times.
    if rows.table.scattered and not any(
        all(rows.table.columns[p][a:b].null_count < b - a for a, b in pairwise([0, *stops[:2]]))
        for p in rows.channels
    ):
        return seams[:0]
    return seams


def _by_number(rows: TimedTable) -> TimedTable:
    """A column such as "run" that counts the runs while the time goes on."""
    for position in rows.spare:
        if rows.named(position, RUN_NAME) and len(rows.channels) > 1:
            codes = rows.table.groups([position])
            lengths = np.bincount(codes)
            # From 0 to 1 and no further, it may be a machine's switch.
            switch = len(lengths) == 2 and 0 in top_values(sample(rows.table.columns[position]))
            long = len(lengths) > 1 and np.median(lengths) >= _SHORTEST_RUN
            if long and not switch and _is_in_blocks(codes):
                return _by_columns(rows, [position])
    return rows


def _by_counter(rows: TimedTable) -> TimedTable:
    """Without times: a count that starts again just where the name of the run changes."""
    table = rows.table
    if any(table.header):
        keys = [p for p in rows.spare if rows.named(p, RUN_NAME, MAYBE_RUN_NAME, ID_NAME)]
        steps = [p for p in rows.spare if rows.named(p, _STEP_NAME)]
    else:
        keys, steps = rows.spare[:1], rows.spare[1:2]
    for step in steps if keys and len(rows.channels) > 2 and not table.bare_array else ():
        column = table.columns[step]
        if (np.diff(numbers_in(column[:4])) != 1).any():
            continue
        counts = numbers_in(column)
        seams = np.flatnonzero(np.diff(counts) != 1) + 1
        lengths = np.diff(np.r_[0, seams, len(counts)])
        if not len(seams) or (counts[seams] != counts[0]).any() or counts[0] not in (0, 1):
            continue
        # With no names, a day and its hours would pass too, but days are all of one length.
        like_days = not any(table.header) and len(set(lengths[:-1])) < 2
        if np.median(lengths) < _SHORTEST_RUN or like_days:
            continue
        own = [p for p in keys if p != step and _changes_only_at(rows, p, seams)]
        if own and table.groups(own).max() == len(seams):
            index = pd.Index(counts.astype(np.int64), name=table.header[step] or "time")
            return _by_columns(replace(rows.without([step]), index=index, timed=True), own)
    return rows


def _by_headers(rows: TimedTable) -> TimedTable:
    """Without times: a first column of any name that rises evenly, and anew below each header."""
    table = rows.table
    if not table.later_headers or len(rows.channels) < 2 or rows.channels[0] not in rows.spare:
        return rows
    first = rows.channels[0]
    values = numbers_in(table.columns[first])
    if table.rows < _SHORTEST_RUN or not (
        (np.abs(values) < 1e100).all() and is_even(np.diff(values))
    ):
        return rows
    timed = replace(rows.without([first]), index=pd.Index(values, name=table.names[first]))
    if len(seams := _restarts(timed)) != table.later_headers:
        return rows
    note(f"Took the column {table.names[first]!r} as the time.")
    return _by_seams(replace(timed, timed=True), seams)


def _is_text(rows: TimedTable, position: int) -> bool:
    return holds_words(rows.table.columns[position])


def _is_in_blocks(codes: np.ndarray) -> bool:
    return bool((np.diff(codes) >= 0).all())  # codes count up in order of first appearance


def _changes_only_at(rows: TimedTable, position: int, seams: np.ndarray) -> bool:
    changes = np.flatnonzero(np.diff(rows.table.groups([position]))) + 1
    return len(changes) > 0 and bool(np.isin(changes, seams).all())


def _naming_columns(rows: TimedTable, seams: np.ndarray) -> list[int]:
    """The columns that name the stretches between seams. A setting of each run is a channel."""
    patterns = (RUN_NAME, MAYBE_RUN_NAME, SENSOR_NAME, ID_NAME)
    named = [
        p
        for p in rows.spare
        if rows.named(p, *patterns) or _is_text(rows, p) or _counts(rows, p, seams)
    ]
    return [p for p in named if _changes_only_at(rows, p, seams)]


def _counts(rows: TimedTable, position: int, seams: np.ndarray) -> bool:
    """Whether a column goes 1, 2, 3 from one stretch to the next."""
    firsts = top_values(rows.table.columns[position].take(np.r_[0, seams]))
    return len(firsts) > 2 and firsts[0] in (0, 1) and bool((np.diff(firsts) == 1).all())


def _by_columns(rows: TimedTable, keys: list[int]) -> TimedTable:
    codes = rows.table.groups(keys)
    names = tuple(rows.table.group_names(keys, codes))
    _tell(len(names), f"named in {listed([rows.table.names[p] for p in keys])}")
    return replace(rows.without(keys), runs=codes, run_names=names)


def _by_seams(rows: TimedTable, seams: np.ndarray) -> TimedTable:
    keys = _naming_columns(rows, seams)
    if keys and rows.table.groups(keys).max() == len(seams):
        return _by_columns(rows, keys)
    codes = np.searchsorted(seams, np.arange(len(rows.index)), side="right")
    _tell(len(seams) + 1, "in each of which the time starts again")
    names = tuple(str(n + 1) for n in range(len(seams) + 1))
    return replace(rows.without(keys), runs=codes, run_names=names)


def _tell(count: int, how: str) -> None:
    if count > 1:
        note(
            f"The file holds {count:,} runs, {how}. Choose one with run= or --run, or read the "
            "rows as one run with run_column='none' or --run-column none."
        )
