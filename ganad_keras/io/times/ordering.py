"""Put rows in time order, and tell of repeats and gaps. Nothing is merged or resampled."""

import numpy as np
import pandas as pd

from ganad_keras.errors import counted, note

_GAP = 1.75  # usual steps: above any jitter, below one missing row
# One zone for each rule of summer time that is in wide use.
_SUMMER_TIME_ZONES = (
    "Europe/London", "Europe/Berlin", "Europe/Athens", "America/New_York", "America/Mexico_City",
    "America/Santiago", "America/Sao_Paulo", "Australia/Sydney", "Pacific/Auckland", "Africa/Cairo",
)  # fmt: skip
_MANY_REPEATS = (
    " If another column completes the time, name all its parts with time_column= or --time-column."
    " If one names a sensor, say so with sensor_column= or --sensor-column."
)


def as_numbers(index: pd.Index) -> np.ndarray:
    """Times as numbers that go on rising through the hour that local clocks repeat in autumn."""
    if not isinstance(index, pd.DatetimeIndex):
        return index.to_numpy()
    times, steps = index.asi8, np.diff(index.asi8)
    if index.tz or not (steps < 0).any() or not (steps > 0).any():
        return times
    if (steps < 0).sum() > (steps > 0).sum():
        return as_numbers(index[::-1])[::-1]
    hours = index.floor("h")
    same = hours[1:] == hours[:-1]
    stretches, backs = np.cumsum(np.r_[0, ~same]), np.cumsum(np.r_[0, same & (steps < 0)])
    again = backs > backs[np.searchsorted(stretches, stretches)]
    doubled = hours[again].unique()
    local = (doubled.tz_localize(zone, "NaT", "shift_forward") for zone in _SUMMER_TIME_ZONES)
    for hour in doubled[np.any([own.isna() for own in local], axis=0)]:
        later = (hours > hour) | (again & (hours == hour))
        times = times + later * (np.timedelta64(1, "h") // np.timedelta64(1, index.unit))
    return times


def time_order(index: pd.Index) -> np.ndarray | slice:
    """What to index the rows with, to have the oldest first."""
    times = as_numbers(index)
    back = np.flatnonzero(times[1:] < times[:-1])
    order: np.ndarray | slice = slice(None)
    if len(back) and (times[1:] <= times[:-1]).all():
        note("The rows were newest first, so they were reversed.")
        order = slice(None, None, -1)
    elif len(back):
        note(
            f"The time steps back at {counted(len(back), 'row')}, first to {index[back[0] + 1]}, "
            "so the rows were sorted by time. If they are several runs, name the column that tells "
            "them apart with run_column= or --run-column."
        )
        order = np.argsort(times, kind="stable")
    if not index[order].is_monotonic_increasing:
        note("The clocks go back an hour in autumn. Its two passes were kept one after the other.")
    _note_spacing(index[order], np.diff(times[order]))
    return order


def _note_spacing(index: pd.Index, steps: np.ndarray) -> None:
    repeats = np.flatnonzero(steps == 0)
    if len(repeats):
        note(
            f"Kept {counted(len(repeats), 'row')} with a repeated time, "
            f"first at {index[repeats[0]]}." + _MANY_REPEATS * (3 * len(repeats) > len(steps) > 10)
        )
    if len(repeats) < len(steps):
        gaps = steps > _GAP * np.median(steps[steps > 0])
        if gaps.any():
            longest = int(steps.argmax())
            note(
                f"The times have {counted(gaps.sum(), 'gap')}; the longest is from "
                f"{index[longest]} to {index[longest + 1]}. No rows were added."
            )
