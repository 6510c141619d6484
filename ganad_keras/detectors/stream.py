"""Judging rows as they arrive."""

from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ganad_keras.alarms.events import list_events
from ganad_keras.detectors.backlog import Backlog
from ganad_keras.detectors.pipeline import Pipeline
from ganad_keras.errors import InputError, note
from ganad_keras.preparing.clock import FEWEST_STEPS, has_times
from ganad_keras.preparing.rows import spread_out
from ganad_keras.preparing.stage import Readings
from ganad_keras.preparing.tables import from_other_library
from ganad_keras.scoring import find_runs, flag_runs
from ganad_keras.scoring.evidence import Evidence

_ALERT_COLUMNS = ["start", "peak", "channels", "reason", "value", "expected", "low", "high"]
_MOST_ALERTS = 10_000
_DOUBT = 3


class Stream:
    """Scores and alarms for rows as they arrive, in bounded memory. Made by `Detector.stream`.

    A score depends on rows to either side, so each row's result comes `delay` rows after it.
    The results are those of `detect(series, adaptive=False)`, however the rows are split.
    `alerts` does not wait for them.

    Attributes:
        delay: Rows that must follow a row before its result is given.
        threshold: The level fixed at `fit`.
    """

    def __init__(self, pipeline: Pipeline, resume: str | PathLike[str] | None = None) -> None:
        settings, preparer = pipeline.settings, pipeline.preparer
        if pipeline.reach is None or settings.detrend is True:
            raise InputError(
                "This detector cannot stream, because its scores depend on the whole series. That "
                "is so of random, of detrend=True, and of release 1.0 arima and spectral-residual."
            )
        self._pipeline, self._trend = pipeline, preparer.trend or preparer.moving_trend
        trend = self._trend.reach if self._trend else (0, 0)
        back, ahead = pipeline.alarm.reach(settings.alarm)
        self._back, self._ahead = pipeline.reach[0] + 1, trend[1] + pipeline.reach[1]
        self.delay: int = max(self._ahead, settings.length - 1) + ahead
        self.threshold: float = pipeline.alarm.threshold
        self._lead = trend[0] + self._back + back
        self._held = Backlog.empty(len(preparer.scaler.median))
        self._final: Evidence = {}
        self._alerts: list[pd.DataFrame] = []
        self._noted: set[str] = set()
        if resume is not None:
            self._held, self._alerts = Backlog.load(Path(resume).expanduser(), self._identity)

    @property
    def newest(self) -> Any:
        """The index label of the last row taken, also before a restart; or `None`."""
        return self._held.index[-1] if len(self._held.index) else None

    def update(self, rows: Any) -> pd.DataFrame:
        """Take the next rows, or one. Returns `score` and `flag` of each row now settled."""
        preparer, held = self._pipeline.preparer, self._held
        if not len(table := self._table(rows)):
            return self._settle(0)
        if preparer.clock and len(held.index) <= FEWEST_STEPS and has_times(table.index):
            preparer.clock.check_rate(held.labels_with(table.index))
        new = spread_out(table, preparer.clock, held.latest)
        if not new.known.all():
            self._note("The stream has missing cells or absent rows, which count as no evidence.")
        if new.times is not None and np.any(np.diff(np.r_[held.latest or (), new.times[:, 0]]) < 0):
            self._note("The stream's times step back. Such a row is judged where it arrives.")
        self._held = held.joined(
            new, preparer.scaler.median, self._trend.width if self._trend else 0
        )
        if self._is_opening:
            return self._settle(0)
        return self._settle(self._held.waiting - self.delay, look=True)

    def alerts(self) -> pd.DataFrame:
        """The events that have begun since the last call, each as it was first seen."""
        found, self._alerts = self._alerts, []
        return (
            pd.concat(found, ignore_index=True) if found else pd.DataFrame(columns=_ALERT_COLUMNS)
        )

    def flush(self) -> pd.DataFrame:
        """End the series and return the rows still waiting. The stream can then take a new one."""
        result = self._settle(self._held.waiting, look=bool(self._held.waiting), ended=True)
        self._held, self._final, self._noted = Backlog.empty(self._held.values.shape[1]), {}, set()
        return result

    def save(self, path: str | PathLike[str]) -> None:
        """Write the rows that it holds, for `Detector.stream(resume=path)` to go on from."""
        self._held.save(Path(path).expanduser(), self._identity, self._alerts)

    @property
    def _identity(self) -> list[float]:
        """Numbers that another detector would not share."""
        scaler = self._pipeline.preparer.scaler
        return [self._lead, self.delay, self.threshold, *scaler.centre, *scaler.unit]

    @property
    def _is_opening(self) -> bool:
        """With no times to place it on its trend, a series' first rows must do that."""
        trend = self._pipeline.preparer.trend
        if self._trend is None or (trend and trend.span and self._held.times is not None):
            return False
        return self._held.first_row + len(self._held.values) <= self._trend.width

    def _table(self, rows: Any) -> pd.DataFrame:
        preparer, rows = self._pipeline.preparer, from_other_library(rows)
        widths = {self._held.values.shape[1], len(preparer.columns)} - {1}
        if not isinstance(rows, pd.DataFrame) and np.shape(rows) in [(width,) for width in widths]:
            rows = rows.to_frame().T if isinstance(rows, pd.Series) else [rows]
        if np.isscalar(rows):
            rows = [rows]
        if 0 in np.shape(rows):
            return pd.DataFrame()
        table, seen = preparer.table(rows), self._held.first_row + len(self._held.values)
        if isinstance(rows, pd.DataFrame | pd.Series):
            return table
        return table.set_axis(pd.RangeIndex(seen, seen + len(table)))

    def _note(self, text: str) -> None:
        if text not in self._noted:
            self._noted.add(text)
            note(text)

    def _settle(self, count: int, *, look: bool = False, ended: bool = False) -> pd.DataFrame:
        held, count = self._held, max(count, 0)
        scores, flags = self._judge(ended) if look else (np.empty(0), np.empty(0, dtype=int))
        ready = held.settle(count)
        result = pd.DataFrame(
            {"score": scores[ready], "flag": flags[ready]},
            held.index[np.cumsum(held.given)[ready] - 1],
        )
        dropped = max(len(held.values) - held.waiting - self._lead, 0)
        self._held = held.without_first(dropped)
        self._final = {name: array[dropped:].copy() for name, array in self._final.items()}
        return result

    def _judge(self, ended: bool) -> tuple[np.ndarray, np.ndarray]:
        """The scores and flags of the rows held. Events that are new join the alerts."""
        pipeline, settings, held = self._pipeline, self._pipeline.settings, self._held
        rows = held.rows(pipeline.channels)
        readings = pipeline.preparer.readings(rows, settings.prepare, held.first_row, held.opening)
        model = pipeline.model_view(readings, self._evidence(readings), searching=False)
        places, settled = np.arange(len(held.values)), len(held.values) - held.waiting
        recent, alarm = places >= settled - self.delay, pipeline.alarm
        # A score that later rows can still change must be far past the threshold to raise an alert.
        unsure = (places >= len(places) - self._ahead) & (not ended)

        def doubted(scores: np.ndarray) -> np.ndarray:
            return np.where(unsure, alarm.usual + (scores - alarm.usual) / _DOUBT, scores)

        def look_again(wanted: np.ndarray, *changes: np.ndarray) -> np.ndarray:
            return doubted(model.look_again(wanted & recent, *changes))

        cautious = model._replace(scores=doubted(model.scores), look_again=look_again)
        verdict = alarm.monitor(readings, cautious, settings.alarm)
        runs = find_runs(verdict.flags * recent)
        runs = runs[runs[:, 1] >= settled]
        if len(new := runs[[not held.told[first : last + 1].any() for first, last in runs]]):
            events = list_events(
                rows, readings, pipeline.preparer, model, verdict, settings.standing_rows, new
            )
            self._alerts = [*self._alerts[-_MOST_ALERTS:], events[_ALERT_COLUMNS]]
        held.told[flag_runs(runs, len(places)) > 0] = True
        return model.scores, verdict.flags

    def _evidence(self, rows: Readings) -> Evidence:
        """Evidence for the rows held. Only what new rows can change is worked out again."""
        done = len(self._final.get("error", ()))
        first = max(min(done - self._back, len(rows.known) - self.delay - 1), 0)
        fresh = self._pipeline.evidence(
            rows._replace(scaled=rows.scaled[first:], known=rows.known[first:])
        )
        whole = {
            name: np.concatenate([self._final.get(name, array[:0]), array[done - first :]])
            for name, array in fresh.items()
        }
        final = max(len(rows.known) - max(self._ahead, self._pipeline.settings.length), 0)
        self._final = {name: array[: max(final, done)] for name, array in whole.items()}
        return whole
