"""Putting a known anomaly into a series, to see whether a detector finds it."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ganad_keras import errors
from ganad_keras.datasets.checks import check_at_least, copy_values
from ganad_keras.errors import InputError, check_count

_SPEED_UP = 3
_MOST_CANDIDATES = 500


def inject(
    series: pd.DataFrame | ArrayLike,
    kind: str,
    start: int,
    length: int = 1,
    channel: str | int = 0,
    *,
    strength: float = 1.0,
    labels: ArrayLike | None = None,
) -> tuple[Any, np.ndarray]:
    """A copy of a series with one anomaly in it, and a label for each row.

    Only a `"point"` leaves the channel's normal range.

    - `"point"`: a spike above the highest value, by half the range.
    - `"contextual"`: values that are usual elsewhere, moved to the far side of the range.
    - `"collective"`: the wrong shape. The signal runs three times as fast.
    - `"flat"`: the reading sticks.
    - `"relation"`: a normal stretch from another time, which no longer fits the other channels.

    Args:
        series: A DataFrame, a Series, or an array of `(rows,)` or `(rows, channels)`.
        kind: One of the five above.
        start: The first row, counted from 0.
        length: How many rows.
        channel: The channel's name or position.
        strength: The share of the change to apply. Below 1 is subtler; above 1 may leave the range.
        labels: Labels from an earlier call, to add to. Their rows do not count as normal.

    Returns:
        The series, of the kind that was given, and 0 or 1 for each row.

    >>> from ganad_keras.datasets import periodic
    >>> series, labels = inject(periodic(500), "collective", start=200, length=40)
    >>> series, labels = inject(series, "point", start=400, labels=labels)
    >>> int(labels.sum())
    41
    """
    if kind not in _KINDS:
        raise errors.unknown("kind of anomaly", kind, _KINDS)
    values = copy_values(series)
    check_count("length", length, 2 if kind == "collective" else 1, len(values))
    check_count(f"With length={length}, start", start, 0, len(values) - length)
    check_at_least("strength", strength, 0)
    if kind == "relation" and values.shape[1] == 1:
        raise InputError("A broken relation needs two channels or more. Try 'collective' for one.")
    marked = np.zeros(len(values), dtype=int) if labels is None else np.asarray(labels).astype(int)
    if marked.shape != (len(values),):
        raise InputError(f"Give one label for each of the {len(values)} rows, not {marked.shape}.")

    column = values[:, _position(series, channel, values.shape[1])]
    span = slice(start, start + length)
    old = column[span].copy()
    if not np.isfinite(old).all() or marked[span].any():
        raise InputError(
            f"Rows {start} to {span.stop - 1} hold a gap or an earlier anomaly. Choose other rows."
        )
    normal = np.where(np.isfinite(column) & (marked == 0), column, np.nan)
    new = _KINDS[kind](normal, span)
    column[span] = np.where(np.isnan(new), old, (1 - strength) * old + strength * new)
    if strength and np.allclose(column[span], old, rtol=1e-12, atol=0):
        raise InputError(
            f"A {kind} anomaly would change nothing in rows {start} to {span.stop - 1}. "
            "Choose a longer stretch, or one where the channel moves."
        )
    marked[span] = 1
    return _like(series, values), marked


# Each kind takes the channel, with NaN where it is not normal, and returns the span's new values.


def _point(normal: np.ndarray, span: slice) -> np.ndarray:
    low, high = np.nanmin(normal), np.nanmax(normal)
    return np.full_like(normal[span], high + 0.5 * (high - low or 1.0))


def _contextual(normal: np.ndarray, span: slice) -> np.ndarray:
    shifts = np.nanquantile(normal, [0.1, 0.9]) - normal[span].mean()
    return np.clip(normal[span] + max(shifts, key=abs), np.nanmin(normal), np.nanmax(normal))


def _collective(normal: np.ndarray, span: slice) -> np.ndarray:
    reach = _SPEED_UP * (span.stop - span.start)
    onward = np.pad(normal, (0, reach), mode="reflect")
    return _fade_in(normal[span], onward[span.start + 1 : span.start + 1 + reach : _SPEED_UP])


def _flat(normal: np.ndarray, span: slice) -> np.ndarray:
    return np.full_like(normal[span], normal[span.start])


def _relation(normal: np.ndarray, span: slice) -> np.ndarray:
    stretches = np.lib.stride_tricks.sliding_window_view(normal, span.stop - span.start)
    # The nearest in time, since a series that drifts would make a far one odd by itself.
    first = max(span.start - _MOST_CANDIDATES // 2, 0)
    stretches = stretches[first : first + _MOST_CANDIDATES]
    distances = np.abs(stretches - normal[span]).mean(axis=1)
    return _fade_in(normal[span], stretches[np.nanargmax(distances)])


def _fade_in(old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """Blend at both ends, so that no jump gives the anomaly away."""
    steps = np.arange(1, len(old) + 1)
    weight = np.minimum(np.minimum(steps, steps[::-1]) / (len(old) // 8 + 1), 1)
    return (1 - weight) * old + weight * new


_KINDS: dict[str, Callable[[np.ndarray, slice], np.ndarray]] = {
    "point": _point,
    "contextual": _contextual,
    "collective": _collective,
    "flat": _flat,
    "relation": _relation,
}


def _position(series: object, channel: str | int, channels: int) -> int:
    if isinstance(channel, str) and isinstance(series, pd.DataFrame | pd.Series):
        names = [str(name) for name in pd.DataFrame(series).columns]
        if channel not in names:
            raise errors.unknown("channel", channel, names)
        return names.index(channel)
    check_count("channel", channel, 0, channels - 1)
    return int(channel)


def _like(series: Any, values: np.ndarray) -> Any:
    if isinstance(series, pd.DataFrame):
        return pd.DataFrame(values, index=series.index, columns=series.columns)
    if isinstance(series, pd.Series):
        return pd.Series(values[:, 0], index=series.index, name=series.name)
    return values.reshape(np.shape(series))
