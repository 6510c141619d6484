"""The numbers that a report draws: the events, and the lines of each panel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from ganad_keras.plots.timelines import is_outside, peak_rows, to_runs
from ganad_keras.report.sentences import describe_event
from ganad_keras.report.thinning import Focus, joined, thin
from ganad_keras.report.timeline import Timeline

Columns = dict[str, Any]

PANELS = 10
# Rows to draw: in all, and the least and most for one panel. They set the size and opening time.
_ROOM, _LEAST_ROOM, _MOST_ROOM = 300_000, 2_000, 60_000
_FAVOUR = 10  # How much more room a channel gets if it is shown at first or behind an event.
_MOST_TRUE_EVENTS = 20_000


class Trace(NamedTuple):
    """One panel's `line`, the `dots` that stand alone between gaps, its `marks` and `ranges`.

    A mark is a gap if its `y` is 0, and a thinned stretch if it is 1. A range is what would have
    passed at the peak of an event that this channel leads, if its value lay outside.
    """

    line: Columns
    dots: Columns
    marks: Columns
    ranges: Columns


@dataclass(frozen=True)
class Contents:
    """All that is drawn. `opening` has the places of the channels that are shown at first."""

    timeline: Timeline
    events: Columns
    truth: Columns | None
    score: Trace
    names: list[str]
    channels: list[Trace]
    opening: list[int]

    @classmethod
    def of(cls, found: Any, labels: Any = None, seams: Sequence[int] = ()) -> Self:
        series, events = found.series, found.events
        timeline = replace(Timeline.of(series.index), seams=tuple(seams))
        rows = events[["start_row", "end_row"]].to_numpy(dtype=int)
        views = _views(rows, len(series))
        place = {name: number for number, name in enumerate(series.columns)}
        blamed = [[place[name] for name in names] for names in events["channels"]]
        behind = np.zeros((len(events), len(place)), bool)
        for event, places in enumerate(blamed):
            behind[event, places] = True
        strongest = np.argsort(-events["score"].to_numpy(dtype=float), kind="stable")
        opening = _opening(found, [blamed[event] for event in strongest])

        favoured = np.r_[behind.any(axis=0), True]  # The last is the score.
        favoured[opening] = True
        tables = {"y": series, "expected": found.expected}
        if found.reconstruction is not None:
            tables["reconstruction"] = found.reconstruction
        # A series that must be thinned anyway pays for a third line with fewer rows.
        crowded = len(tables) > 2 and len(series) * len(favoured) > _ROOM
        rooms = _rooms(favoured, len(series), _ROOM // 2 if crowded else _ROOM)
        landmarks = np.column_stack([rows[:, 0], peak_rows(found), rows[:, 1]])
        leaders = np.array([places[0] if places else np.nan for places in blamed], dtype=float)
        leaders[~is_outside(events)] = np.nan
        passing = events[["low", "high"]].assign(x=timeline.x[landmarks[:, 1]]).astype(float)

        def trace(lines: Columns, own: np.ndarray, number: int) -> Trace:
            order = strongest[np.argsort(~own[strongest], kind="stable")]
            focus = Focus(views[order], landmarks[own])
            ranges = {name: cells.to_numpy() for name, cells in passing[leaders == number].items()}
            return Trace(*_thinned(lines, timeline, focus, int(rooms[number])), ranges)

        channels = [
            trace({name: table.iloc[:, k] for name, table in tables.items()}, behind[:, k], k)
            for k in place.values()
        ]
        lines = {"y": found.scores, "threshold": found.threshold}
        score = trace(lines, np.ones(len(events), bool), -1)
        truth = None
        if labels is not None:
            true_rows = to_runs(labels, len(series))
            true_rows = true_rows[np.argsort(true_rows[:, 0])]
            truth = _spans(joined(true_rows, timeline.x, _MOST_TRUE_EVENTS), timeline)
        table = _event_table(events, landmarks, views, timeline) | {"places": blamed}
        return cls(timeline, table, truth, score, list(map(str, place)), channels, opening)


def _rooms(favoured: np.ndarray, length: int, room: int) -> np.ndarray:
    """How many rows each panel may draw. What the favoured cannot use goes to the others."""
    first, others = favoured.sum(), (~favoured).sum()
    large = min(room * _FAVOUR // (_FAVOUR * first + others), length)
    small = (room - large * first) // max(others, 1)
    return np.where(favoured, large, small).clip(_LEAST_ROOM, _MOST_ROOM)


def _views(rows: np.ndarray, length: int) -> np.ndarray:
    """Each event with rows on either side; fewer if there are many events to find room for."""
    least = np.clip(30_000 // max(len(rows), 1), 20, 150)
    margins = (rows[:, 1] - rows[:, 0] + 1).clip(least, 1000)
    return (rows + np.outer(margins, [-1, 1])).clip(0, length - 1)


def _opening(found: Any, blamed: list[list[int]]) -> list[int]:
    """The channels behind the strongest events, and then those with the largest errors."""
    worst = np.argsort(-found.contributions.max().to_numpy(), kind="stable").tolist()
    ranked = dict.fromkeys([place for places in blamed for place in places] + worst)
    return sorted(list(ranked)[:PANELS])


def _event_table(
    events: Any, landmarks: np.ndarray, views: np.ndarray, timeline: Timeline
) -> Columns:
    rows = landmarks[:, [0, 2]]
    before, after = timeline.x[views.T]
    # Rows that share one time still need a view of some width.
    spare = (before == after) * np.ptp(timeline.x) / len(timeline.x)
    return _spans(rows, timeline) | {
        "number": np.arange(1, len(rows) + 1, dtype="int32"),
        "start": list(map(str, timeline.labels[rows[:, 0]])),
        "end": list(map(str, timeline.labels[rows[:, 1]])),
        "peak": list(map(str, timeline.labels[landmarks[:, 1]])),
        "rows": (rows[:, 1] - rows[:, 0] + 1).astype("int32"),
        "score": np.array([float(f"{score:.3g}") for score in events["score"]]),
        "reason": events["reason"].tolist(),
        "channels": [", ".join(map(str, names)) for names in events["channels"]],
        "sentence": list(map(describe_event, events.itertuples())),
        "before": before - spare,
        "after": after + spare,
    }


def _spans(runs: np.ndarray, timeline: Timeline) -> Columns:
    return {"left": timeline.x[runs[:, 0]], "right": timeline.x[runs[:, 1]]}


def _thinned(
    named: Columns, timeline: Timeline, focus: Focus, room: int
) -> tuple[Columns, Columns, Columns]:
    lines = [np.asarray(line, dtype=float) for line in named.values()]
    rows, breaks, gaps, sketched = thin(lines, timeline, focus, room)
    x, drawn = timeline.x[rows], [_compact(line[rows]) for line in lines]
    cuts = np.flatnonzero(breaks) + 1
    line = {"x": np.insert(x, cuts, x[cuts])} | {
        name: np.insert(values, cuts, np.nan) for name, values in zip(named, drawn, strict=True)
    }
    alone = (np.r_[True, breaks] & np.r_[breaks, True])[: len(rows)]
    levels = np.repeat(np.array([0, 1], "int8"), [len(gaps), len(sketched)])
    marks = _spans(np.concatenate([gaps, sketched]), timeline) | {"y": levels}
    return line, {"x": x[alone], "y": drawn[0][alone]}, marks


def _compact(values: np.ndarray) -> np.ndarray:
    """In half the bytes, unless that would show, as on a large level with small changes."""
    finite = values[np.isfinite(values)]
    if not len(finite) or np.abs(finite).max() > np.finfo("float32").max:
        return values
    low, high = np.quantile(finite, [0.25, 0.75])
    error = np.median(np.abs(finite.astype("float32") - finite))
    return values.astype("float32") if error <= 1e-5 * (high - low) else values
