"""Turn a long table, with a row for each sensor and time, into a column for each sensor."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ganad_keras.errors import InputError, counted, listed, note
from ganad_keras.io import limits
from ganad_keras.io.cells import is_part_name, words_of
from ganad_keras.io.shapes.roles import name_key, positions_of
from ganad_keras.io.shapes.timed import ID_NAME, SENSOR_NAME, TimedTable
from ganad_keras.io.table import Options, is_constant, is_none, is_text, sample, to_codes
from ganad_keras.io.times.finding import is_even
from ganad_keras.io.times.reader import holds_dates
from ganad_keras.io.values.numbers import Numbers, holds_words, numbers_in
from ganad_keras.io.values.units import attach_units, has_units, unit_beside

_OPTION = "sensor_column= or --sensor-column"
_VALUE_NAME = re.compile(r"(?:\w+ )?(?:values?|val|reading|wert|valeur|valor)|state")
_FLAG_NAME = re.compile(r"(?:\w+ )?(?:quality|status|flags?|qc|qualifiers?)(?: \w+)?")
_FINER_TIME = re.compile(r"[mnuµ]s|m?sec|(?:milli|micro|nano|sub|frac)\w*|tick|sample|seq\w*|frame")
_STRAY_SHARE = 0.02  # of rows that may repeat a sensor and time, as at the end of summer time
_SMALL_TABLE = 10_000_000  # cells

Pick = tuple[int, int]  # a column, and a group of rows


def spread_sensors(rows: TimedTable, options: Options, wanted: list[str] | None) -> TimedTable:
    """A column for each sensor, if the table is long; otherwise the same rows.

    `wanted` are the channels to make, if the user named any that are not columns of the file.
    """
    if is_none(options.sensor_column):
        return rows
    if options.sensor_column is None:
        keys = _find_keys(rows) if rows.timed else []
    elif rows.timed:
        keys = positions_of(options.sensor_column, rows.table.names)
    else:
        raise InputError(
            "Found no times by which to line up the sensors. "
            "Name their column with time_column= or --time-column."
        )
    if not keys:
        return rows
    for position in keys:
        rows = _one_spelling(rows, keys, position)
    table = rows.table
    codes = table.groups(keys)
    values = [p for p in rows.channels if p not in keys]
    if options.columns is None:
        values = _value_columns(rows, values, codes)
    if not values:
        return rows
    for position in values:
        table = attach_units(table, position)
    names = table.names
    # A sensor need not report every quantity.
    filled = np.array([np.bincount(codes, table.columns[p].is_valid()) > 0 for p in values]).T
    if len(values) == 1 or not filled.any():
        filled[:] = True
    if not wanted and filled.sum() > limits.MAX_CHANNELS:
        raise InputError(
            f"A column for each {listed([names[p] for p in keys])} would make {filled.sum():,} "
            f"channels, past the limit of {limits.MAX_CHANNELS:,}. Choose sensors with "
            f"columns=[...] or --columns, or keep the rows as they are by giving {_OPTION} 'none'."
        )
    sensors = table.group_names(keys, codes)
    picks = {
        sensors[group] + f" {names[values[n]]}" * (len(values) > 1): (values[n], group)
        for group, n in np.argwhere(filled).tolist()
    }
    if wanted:
        titles = list(picks)
        picks = {titles[n]: picks[titles[n]] for n in _chosen(wanted, picks, sensors)}
    members = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    wide = _line_up(replace(rows, table=table), picks, members)
    note(
        f"The file has a row for each {listed([names[p] for p in keys])} and time, so it was "
        f"turned into {counted(len(picks), 'channel')}: {listed(list(picks))}. Choose another "
        f"column with {_OPTION}; 'none' keeps the rows as they are."
    )
    if unused := [names[p] for p in rows.channels if p not in (*keys, *values)]:
        note(f"Left out {listed(unused)}, which holds no readings of the sensors.")
    return wide


def merge_scattered(rows: TimedTable) -> TimedTable:
    """Bring the cells of one time together, where several tables gave a row each."""
    if not (rows.table.scattered and rows.timed) or rows.index.is_unique:
        return rows
    table, names = rows.table, rows.table.names
    members = [np.flatnonzero(np.asarray(table.columns[p].is_valid())) for p in rows.channels]
    picks = {names[p]: (p, n) for n, p in enumerate(rows.channels) if len(members[n])}
    return _line_up(rows, picks, members) if picks else rows


def _one_spelling(rows: TimedTable, keys: list[int], position: int) -> TimedTable:
    """Make "Inlet" and "inlet." one sensor, unless they report at the same times."""
    table = rows.table
    if not is_text(table.columns[position]):
        return rows
    codes, distinct = to_codes(table.columns[position])
    names = distinct.to_pylist()
    plain = [name and name_key(name).rstrip(".") for name in names]
    if len(set(plain)) == len(names):
        return rows
    commonest = {plain[n]: names[n] for n in np.argsort(np.bincount(codes), kind="stable")}
    columns = list(table.columns)
    columns[position] = pa.array([commonest[name] for name in plain], pa.string()).take(codes)
    merged, moments = replace(rows, table=replace(table, columns=columns)), rows.moments()
    if _repeats(merged, keys, moments) > _repeats(rows, keys, moments):
        return rows
    odd = [name for name, key in zip(names, plain, strict=True) if commonest[key] != name]
    note(f"Took {listed(odd)} in {table.names[position]!r} as another spelling of a sensor's name.")
    return merged


def _chosen(wanted: list[str], picks: dict[str, Pick], sensors: list[str]) -> list[int]:
    """The places of the channels asked for. A sensor's name stands for all its channels."""
    places = []
    for name in wanted:
        own = [
            n for n, (_, g) in enumerate(picks.values()) if name_key(sensors[g]) == name_key(name)
        ]
        places += own or positions_of([name], list(picks))
    return places


def _line_up(rows: TimedTable, picks: dict[str, Pick], members: list[np.ndarray]) -> TimedTable:
    """A row for each time. A sensor that has a time twice gets a second row: nothing is merged."""
    moments, count = rows.moments(), len(rows.index)
    slots = {}
    for group in {group for _, group in picks.values()}:
        own = pd.Series(moments[members[group]])
        repeats = 0 if own.is_unique else own.groupby(own).cumcount()
        slots[group] = (own * count + repeats).to_numpy()
    every = np.unique(np.concatenate(list(slots.values())))
    filled = sum(len(slots[group]) for _, group in picks.values())
    if len(every) * len(picks) > max(_SMALL_TABLE, 100 * filled):
        raise InputError(
            f"The {len(picks):,} channels have clocks of their own, so a row for each of their "
            f"{len(every):,} times would be almost empty. Put them on one clock, as in "
            "time_step='1min' or --time-step 1min, or choose some with columns=[...] or --columns."
        )
    limits.check_size(len(every), len(picks))
    sources = np.zeros(len(every), dtype=np.int64)
    labels = np.zeros(len(every), dtype=np.int64)
    columns = []
    for position, group in picks.values():
        places = np.searchsorted(every, slots[group])
        taken = np.full(len(every), -1)
        sources[places] = taken[places] = members[group]
        if rows.labels is not None:
            labels[places] |= rows.labels[members[group]]
        columns.append(rows.table.columns[position].take(pa.array(taken, mask=taken < 0)))
    units = {title: unit_beside(rows.table, p, members[g][0]) for title, (p, g) in picks.items()}
    table = replace(rows.table, header=list(picks), columns=columns, scattered=False, units=units)
    wide = replace(rows.at(sources, table, list(range(len(columns)))), spare=[])
    return wide if rows.labels is None else replace(wide, labels=labels)


def _value_columns(rows: TimedTable, positions: list[int], codes: np.ndarray) -> list[int]:
    """The columns of readings, without those that describe a sensor, as its height does."""
    columns = rows.table.columns
    main = [p for p in positions if _is_value(rows, p)]
    others = [
        p
        for p in positions
        if p not in main
        and not (pa.types.is_timestamp(columns[p].type) or holds_words(columns[p]))
        and not (main and rows.named(p, _FLAG_NAME, ID_NAME))
        and columns[p].null_count < len(codes)
    ]
    first = np.unique(codes, return_index=True)[1]
    moving = [p for p in others if ((own := rows.table.groups([p])) != own[first][codes]).any()]
    # 12kW is taken for a reading, and not a name like 12A, only if nothing else can be.
    return sorted(main + moving) or others or [p for p in positions if has_units(columns[p])]


def _is_value(rows: TimedTable, position: int) -> bool:
    named = rows.named(position, _VALUE_NAME)
    return named and not np.isnan(numbers_in(sample(rows.table.columns[position]))).all()


def _find_keys(rows: TimedTable) -> list[int]:
    """The columns that tell whose row it is."""
    spare = [p for p in rows.spare if not _is_value(rows, p)]
    named = [p for p in spare if rows.named(p, SENSOR_NAME) and _can_name(rows, p)]
    in_order = rows.index.is_monotonic_increasing or rows.index.is_monotonic_decreasing
    moving = [p for p in named if not is_constant(rows.table.columns[p])]
    if not moving and in_order and rows.index.is_unique and not _in_bursts(rows.times[:1000]):
        return _lone_sensor(rows, named)
    moments = rows.moments()
    if moments.max() < 2:
        return []
    named.sort(key=lambda p: not holds_words(rows.table.columns[p]))
    keys: list[int] = []
    for position in named:
        more = _groups(rows, [*keys, position]) > _groups(rows, keys)
        if more and _are_sensors(rows, position, moments):
            keys.append(position)
    others = [p for p in spare if p not in named]
    if _repeats(rows, keys, moments) >= 0.2 * len(moments):
        keys = _add_keys(rows, keys, others, moments)
    elif not keys:
        keys = _by_own_clocks(rows, others, moments)
    if moving and not keys:
        note(
            f"Read the rows as one series, though {rows.table.names[moving[0]]!r} changes. For a "
            f"channel for each of its values, name it with {_OPTION}."
        )
    return sorted(keys) or _lone_sensor(rows, named)


def _are_sensors(rows: TimedTable, position: int, moments: np.ndarray) -> bool:
    """Whether a column that is named like a sensor's is one. Shared times settle it."""
    codes = rows.table.groups([position])
    if not _take_turns(codes, moments, rows.times):
        return False
    parted = _repeats(rows, [], moments) - _repeats(rows, [position], moments)
    long = (np.diff(codes) >= 0).all() or any(rows.named(p, _VALUE_NAME) for p in rows.channels)
    own_clocks = long and not is_even(np.diff(np.sort(rows.times)))
    shared = parted > _STRAY_SHARE * len(codes)
    return shared or own_clocks or _parts_the_values(rows, [position], moments)


def _can_name(rows: TimedTable, position: int) -> bool:
    """Text or whole numbers that come again. "Channel 1" and "meter" may well hold readings."""
    column = rows.table.columns[position]
    if holds_dates(column):
        return False
    if not holds_words(column):
        words = words_of(rows.table.header[position])
        numbered = re.search(r"(?:id|no|nr|num|number|code)$|^stn$|^stat", words)
        if not numbered or (abs(np.modf(Numbers(sample(column)).values)[0]) > 0).any():
            return False
    return is_constant(column) or 2 * len(pc.unique(column)) <= len(column)


def _groups(rows: TimedTable, keys: list[int]) -> int:
    return int(rows.table.groups(keys).max()) + 1


def _repeats(rows: TimedTable, keys: list[int], moments: np.ndarray) -> int:
    """How many rows have the sensor and the time of an earlier one."""
    return len(moments) - len(pd.unique(rows.table.groups(keys) * len(moments) + moments))


def _take_turns(codes: np.ndarray, moments: np.ndarray, times: np.ndarray) -> bool:
    """Whether the groups report over the same span, unlike a device and its replacement."""
    order = np.argsort(moments, kind="stable")
    turns = np.count_nonzero(np.diff(codes[order]))
    if turns < 2 * (codes.max() + 1):
        return False
    # One row at every tick is one series, unless the groups are polled in a fixed round.
    steps = np.diff(times[order])
    return not is_even(steps) or (steps == 0).sum() > turns / 4 or _go_round(codes[order])


def _go_round(codes: np.ndarray) -> bool:
    count = codes.max() + 1
    return bool(len(codes) > 2 * count and (codes[count:] == codes[:-count]).mean() > 0.8)


def _in_bursts(times: np.ndarray) -> bool:
    """Whether rows come a few at once, as when each sensor stamps its own reading."""
    steps = np.abs(np.diff(times))
    return len(steps) > 10 and bool(np.quantile(steps, 0.4) < steps.mean() / 4)


def _add_keys(
    rows: TimedTable, keys: list[int], others: list[int], moments: np.ndarray
) -> list[int]:
    """Columns of any name that leave one row for each group and time, and few holes."""
    table, count, times = rows.table, len(moments), moments.max() + 1
    ranked = []
    for p in others:
        levels = len(pc.unique(sample(table.columns[p])))
        finer = is_part_name(table.header[p]) or rows.named(p, _FINER_TIME)
        if levels * times <= 4 * count and not (finer or holds_dates(table.columns[p])):
            text = holds_words(table.columns[p])
            ranked.append((not text, not rows.named(p, ID_NAME, SENSOR_NAME), levels, p))
    found, left, strays = list(keys), _repeats(rows, keys, moments), _STRAY_SHARE * count
    for *_, position in sorted(ranked)[:10]:
        if left > strays and (fewer := _repeats(rows, [*found, position], moments)) < left:
            found, left = [*found, position], fewer
    if left > strays:
        return keys
    for position in found[len(keys) :]:
        rest = [p for p in found if p != position]
        if _repeats(rows, rest, moments) <= strays:
            found = rest
    bare = [p for number, unnamed, _, p in ranked if p in found and number and unnamed]
    if count < (0.8 if bare else 0.25) * times * _groups(rows, found):
        return keys
    if bare and not _parts_the_values(rows, found, moments):
        note(
            f"Each time has a row for each {listed([table.names[p] for p in bare])}. If that names "
            f"a sensor, say so with {_OPTION}."
        )
        return keys
    return found


def _parts_the_values(rows: TimedTable, keys: list[int], moments: np.ndarray) -> bool:
    """Whether readings are smoother within each group than in the order of time."""
    codes = rows.table.groups(keys)
    for position in _value_columns(rows, [p for p in rows.channels if p not in keys], codes)[:3]:
        values = np.clip(numbers_in(rows.table.columns[position]), -1e100, 1e100)
        within, across = (
            np.nansum(np.abs(np.diff(values[np.lexsort(order)])))
            for order in ((moments, codes), (codes, moments))
        )
        if within < 0.8 * across:
            return True
    return False


def _by_own_clocks(rows: TimedTable, others: list[int], moments: np.ndarray) -> list[int]:
    """A column of text, of any name, whose groups share a span of time but not their times."""
    for position in others:
        column = rows.table.columns[position]
        if not (holds_words(column) and _can_name(rows, position)):
            continue
        codes = rows.table.groups([position])
        arranged = (np.diff(codes) >= 0).all() or (_go_round(codes) and _in_bursts(rows.times))
        overlap = arranged and _take_turns(codes, moments, rows.times)
        if overlap and _parts_the_values(rows, [position], moments):
            return [position]
    return []


def _lone_sensor(rows: TimedTable, named: list[int]) -> list[int]:
    """A long table that holds one sensor, amid empty columns that would pass for channels."""
    columns = rows.table.columns
    empty = any(columns[p].null_count == rows.table.rows for p in rows.channels)
    if empty and any(rows.named(p, _VALUE_NAME) for p in rows.channels):
        return [p for p in named if holds_words(columns[p]) and is_constant(columns[p])][:1]
    return []
