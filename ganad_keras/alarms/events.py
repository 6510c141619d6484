"""From flags to the table of events."""

from typing import Any

import numpy as np
import pandas as pd

from ganad_keras.alarms.rarity import SPAN
from ganad_keras.alarms.row_views import VIEWS
from ganad_keras.alarms.stage import ModelView, Verdict
from ganad_keras.preparing.rows import Rows
from ganad_keras.preparing.stage import Preparer, Readings
from ganad_keras.scoring import find_runs

_MOST_CHANNELS = 3
_COLUMNS: dict[str, Any] = {
    **dict.fromkeys(("start", "end", "peak", "start_row", "end_row"), int),
    **{"score": float, "channels": object, "reason": object},
    **dict.fromkeys(("value", "expected", "low", "high"), float),
    **{"standing": bool, "findings": object},
}


def list_events(
    rows: Rows,
    readings: Readings,
    preparer: Preparer,
    model: ModelView,
    verdict: Verdict,
    standing_rows: int,
    runs: np.ndarray | None = None,
) -> pd.DataFrame:
    """A row for each run of flags, or for some `runs` of them, that holds a row of the table."""
    in_table = np.full(len(verdict.flags), -1)
    in_table[rows.places] = np.arange(len(rows.table))
    names, events = rows.table.columns, []
    for first, last in find_runs(verdict.flags) if runs is None else runs:
        if not len(given := first + np.flatnonzero(in_table[first : last + 1] >= 0)):
            continue
        findings, peak = _findings(given, model, verdict)
        channels = list(dict.fromkeys(channel for _, channel in findings))[:_MOST_CHANNELS]
        cell, after = (peak, channels[0]), slice(last + 1, last + 1 + SPAN)
        view = verdict.sighting.view[cell] if verdict.by_rows[cell] else 0
        centre = verdict.misses.expected[cell]
        if (kind := VIEWS[view][0]) != "own":
            centre = readings.scaled[cell] - getattr(verdict.misses, kind)[cell]
        limit = verdict.views.scales[view].limit[channels[0]]
        band = preparer.unscaled(centre + np.c_[[0, -limit, limit]], readings.trend[peak])
        settled = verdict.sighting.excused[after, channels].any() or verdict.excused[after].any()
        events.append(
            (
                *in_table[[given[0], given[-1], peak]],
                in_table[given].min(),
                in_table[given].max(),
                model.scores[given].max(),
                tuple(names[channels]),
                ", ".join(dict.fromkeys(reason for reason, _ in findings)),
                readings.values[cell] if readings.known[cell] else np.nan,
                *band[:, channels[0]],
                settled and last - first >= standing_rows // 2,
                tuple((reason, names[c]) for reason, c in findings if c in channels),
            )
        )
    table = pd.DataFrame(events, columns=list(_COLUMNS)).astype(_COLUMNS)
    return table.assign(
        **{name: rows.table.index[table[name]] for name in ("start", "end", "peak")}
    )


def _findings(
    rows: np.ndarray, model: ModelView, verdict: Verdict
) -> tuple[list[tuple[str, int]], int]:
    """Each reason with each channel that it is about, the surest first; and the event's peak."""
    findings: list[tuple[str, int]] = []
    peaks = []
    for reason, cells in verdict.by_runs.items():
        if cells[rows].any():
            blamed = _strongest(cells[rows].sum(axis=0))
            findings += [(reason, c) for c in blamed]
            run = rows[cells[rows, blamed[0]]]
            peaks.append(run[np.abs(verdict.misses.own[run, blamed[0]]).argmax()])
    strengths = verdict.sighting.strength[rows] * verdict.by_rows[rows]
    by_rows = []
    for c in _strongest(strengths.max(axis=0)):
        peak = rows[strengths[:, c].argmax()]
        by_rows.append((verdict.views.reason(verdict.sighting.view[peak, c], c), c))
        peaks += [peak] * bool(strengths.max() > 1)
    by_model = []
    if verdict.by_model[rows].any() or not peaks:
        near = rows[np.abs(rows - rows[model.scores[rows].argmax()]) <= model.blur]
        parts = np.sqrt(model.scores[rows] ** 2 @ np.square(model.parts[rows], dtype=float))
        blamed = _strongest(parts) or [0]
        by_model = [("model", c) for c in blamed]
        peaks.append(near[model.errors[near, blamed[0]].argmax()])
    # Cells that are only weak come after the model whose alarm they help to explain.
    findings += by_rows + by_model if strengths.max() > 1 else by_model + by_rows
    return findings, int(peaks[0])


def _strongest(strengths: np.ndarray) -> list[int]:
    """The channels down to half of the strongest."""
    order = np.argsort(-strengths.astype(float), kind="stable")
    return [int(c) for c in order if 2 * strengths[c] >= strengths.max() > 0]
