"""A small water plant with a controller, and four ways for it to go wrong.

    well -> pump 1 -> tank 1 -> valve -> tank 2 -> pump 2 -> town

Pump 1 switches on when tank 1 is low and off when it is full. The valve opens further as tank 2
falls. Pump 2 keeps up with the town, whose demand peaks each morning and evening.
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ganad_keras import errors
from ganad_keras.datasets.signal import Cause, Signal
from ganad_keras.errors import check_count
from ganad_keras.scoring.runs import flag_runs

# The channels that each fault changes directly.
_TOUCHED = {
    "stuck_sensor": ("level_2",),
    "leak": ("valve", "transfer", "level_2"),
    "forced_pump": ("pump_1", "inflow", "level_1", "power"),
    "replay": ("level_1",),
}
PLANT_FAULTS = tuple(_TOUCHED)

# The channels, with the standard deviation of each sensor's noise.
_NOISE = {
    "pump_1": 0.0,  # Off or on.
    "inflow": 0.8,  # Flows are in cubic metres an hour.
    "level_1": 0.02,  # Levels are in metres.
    "valve": 0.005,  # Share open.
    "transfer": 0.6,
    "level_2": 0.01,
    "pump_2": 0.004,  # Share of full speed.
    "demand": 0.6,
    "pressure": 0.01,  # Bar.
    "power": 0.15,  # Kilowatts.
}
_HOURS_A_ROW = 0.25
_DAY = 96
_AREA_1, _AREA_2 = 60.0, 40.0  # Square metres.
_LOW, _FULL, _BRIM = 1.5, 4.0, 4.05  # Tank 1 spills over its brim.
_LEAK = 8.0  # A fifth of the mean demand.


def water_plant(
    rows: int = 3000,
    faults: Sequence[str] | str = PLANT_FAULTS,
    seed: int = 0,
    *,
    train_rows: int | None = None,
    fault_rows: int = 48,
) -> Signal:
    """Run the plant, first in good order and then with faults: ten channels, 96 rows a day.

    The faults mostly stay inside each channel's normal range. What gives them away is how the
    channels move together.

    - `"stuck_sensor"`: the record of tank 2's level stops changing.
    - `"leak"`: tank 2 loses water, so that more flows in than the town takes.
    - `"forced_pump"`: pump 1 runs against its controller, and tank 1 spills.
    - `"replay"`: the record of tank 1's level is replaced by an earlier one.

    Args:
        rows: The length of the test part.
        faults: The faults, spread over the test part in this order, which is also the order of
            the result's `causes`. One may come more than once; `()` gives none.
        seed: Seeds the demand, the noise and the faults' places. The first two do not depend on
            `faults`, so a run without any shows what would have happened.
        train_rows: The length of the clean training part; by default `rows`.
        fault_rows: How long each fault lasts.

    >>> plant = water_plant(1000, faults=["leak"])
    >>> plant.test.shape, int(plant.labels.sum()), plant.causes[0].channels
    ((1000, 10), 48, ('valve', 'transfer', 'level_2'))
    """
    faults = [faults] if isinstance(faults, str) else list(faults)
    train_rows = rows if train_rows is None else train_rows
    for name, count in {"rows": rows, "train_rows": train_rows, "fault_rows": fault_rows}.items():
        check_count(name, count)
    for fault in faults:
        if fault not in _TOUCHED:
            raise errors.unknown("fault", fault, _TOUCHED)

    random = np.random.default_rng(seed)
    # The rows before the training part let the plant settle, and give a replay something to play.
    lead = _DAY * (2 + fault_rows // _DAY)
    test_start = lead + train_rows
    demand = _demand(test_start + rows, random)
    noise = random.normal(0, list(_NOISE.values()), (len(demand), len(_NOISE)))
    starts = _place_faults(len(faults), rows, fault_rows, random)
    causes = tuple(
        Cause(start, start + fault_rows - 1, _TOUCHED[fault])
        for fault, start in zip(faults, starts, strict=True)
    )

    active = np.full(len(demand), "", dtype=object)
    spans = [slice(test_start + start, test_start + start + fault_rows) for start in starts]
    for fault, span in zip(faults, spans, strict=True):
        active[span] = fault
    record = _simulate(demand, active) + noise
    for fault, span in zip(faults, spans, strict=True):
        _falsify(record[:, list(_NOISE).index(_TOUCHED[fault][0])], fault, span)

    times = pd.date_range("2024-01-01", periods=train_rows + rows, freq="15min", name="time")
    table = pd.DataFrame(record[lead:], index=times, columns=list(_NOISE))
    train, test = table.iloc[:train_rows].copy(), table.iloc[train_rows:].copy()
    labels = flag_runs([cause[:2] for cause in causes], rows)
    return Signal("plant", "plant", f"run-{seed}", train, test, labels, causes)


def _demand(rows: int, random: np.random.Generator) -> np.ndarray:
    hours = np.arange(rows) * _HOURS_A_ROW
    daily = (
        40 - 14 * np.cos(2 * np.pi * (hours - 2) / 24) + 11 * np.cos(2 * np.pi * (hours - 8) / 12)
    )
    knots = np.arange(0, hours[-1] + 6, 6)
    return daily * np.interp(hours, knots, random.normal(1, 0.05, len(knots)))


def _place_faults(count: int, rows: int, length: int, random: np.random.Generator) -> list[int]:
    """One start in each equal share of the rows, with normal rows on both sides of the fault."""
    if not count:
        return []
    share = rows // count
    if share < 2 * length + 2:
        raise errors.InputError(
            f"{count} faults of {length} rows need {count * (2 * length + 2)} rows, not {rows}. "
            "Give more rows, fewer faults or a smaller fault_rows."
        )
    margin = max((share - length) // 4, 1)
    offsets = random.integers(margin, share - length - margin, count, endpoint=True)
    return [place * share + int(offset) for place, offset in enumerate(offsets)]


def _simulate(demand: np.ndarray, active: np.ndarray) -> np.ndarray:
    """The true state at each row. The controller has float switches of its own, not the record."""
    level_1, level_2, filling = 3.0, 2.7, False
    states = []
    for taken, fault in zip(demand.tolist(), active, strict=True):
        filling = level_1 < (_FULL if filling else _LOW)
        pump_1 = float(filling or fault == "forced_pump")
        inflow = pump_1 * (95 - 3 * level_1)
        valve = min(max(0.5 * (3.5 - level_2), 0.0), 1.0)
        transfer = 28 * valve * math.sqrt(10 + level_1)  # Tank 1 stands ten metres higher.
        pump_2 = 0.45 + taken / 150
        pressure = 4.5 + 0.1 * level_2 - 2e-4 * taken**2
        power = 9 * pump_1 + 20 * pump_2**3
        states.append(
            (pump_1, inflow, level_1, valve, transfer, level_2, pump_2, taken, pressure, power)
        )
        lost = _LEAK if fault == "leak" else 0.0
        level_1 = min(level_1 + (inflow - transfer) * _HOURS_A_ROW / _AREA_1, _BRIM)
        level_2 += (transfer - taken - lost) * _HOURS_A_ROW / _AREA_2
    return np.array(states)


def _falsify(readings: np.ndarray, fault: str, span: slice) -> None:
    """Apply, in place, the faults that change the record and leave the water alone."""
    if fault == "stuck_sensor":
        readings[span] = readings[span.start - 1]
    elif fault == "replay":
        length = span.stop - span.start
        past = readings[span.start - length - _DAY : span.start]
        earlier = np.lib.stride_tricks.sliding_window_view(past, length)
        # A recording that happened to be in step with the pump would be no fault at all.
        readings[span] = earlier[np.abs(earlier - readings[span]).mean(axis=1).argmax()]
