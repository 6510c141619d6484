"""Scoring rows as they arrive."""

from typing import Any

import numpy as np
import pandas as pd

from ganad_keras.alarms.flagging import all_flags
from ganad_keras.alarms.stage import Readings
from ganad_keras.detectors.pipeline import Pipeline
from ganad_keras.errors import InputError, note
from ganad_keras.preparing.scaling import fill
from ganad_keras.preparing.stage import Rows
from ganad_keras.preparing.tables import from_other_library, require_rows
from ganad_keras.scoring.evidence import Evidence


class Stream:
    """Scores and alarms for rows as they arrive, in bounded memory. Made by `Detector.stream`.

    A score depends on rows to either side, so each row's result comes `delay` rows after it.
    The results are those of `detect(series, adaptive=False)`, however the rows are split.

    Attributes:
        delay: Rows that must follow a row before its result is given.
        threshold: The level fixed at `fit`.
    """

    def __init__(self, pipeline: Pipeline) -> None:
        settings = pipeline.settings
        reach = pipeline.witness.reach(settings)
        if reach is None or settings.detrend is True:
            raise InputError(
                "This detector cannot stream, because its scores depend on the whole series. That "
                "is so of random, of detrend=True, and of release 1.0 arima and spectral-residual."
            )
        trend = pipeline.preparer.scaler.trend_rows
        back, ahead = pipeline.scorer.score.reach(settings.score)
        merging = 2 * settings.alarm.padding + settings.alarm.gap
        checks = pipeline.alarm.checks.reach if pipeline.alarm.checks and settings.checks else 0
        self._pipeline = pipeline
        self._evidence_back = reach[0] + 2 * trend
        self._evidence_ahead = reach[1] + trend // 2 * pipeline.preparer.scaler.trend_centred
        self.delay: int = self._evidence_ahead + ahead + merging
        self.threshold: float = pipeline.alarm.threshold
        self._lead = max(self._evidence_back + back + merging, checks + 2 * trend) + 1
        # The first rows wait longer: the trend that stands in for their past comes from later rows.
        self._fewest_rows = trend + 1 if trend else 0
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._values = np.empty((0, len(self._pipeline.preparer.scaler.median)))
        self._known = np.empty(self._values.shape, dtype=bool)
        self._times: pd.Index = pd.RangeIndex(0)
        self._final: Evidence = {}
        self._waiting, self._rows_seen, self._noted = 0, 0, False

    def update(self, rows: Any) -> pd.DataFrame:
        """Take the next rows, or one. Returns `score` and `flag` of each row now settled."""
        preparer, rows = self._pipeline.preparer, from_other_library(rows)
        widths = {self._values.shape[1], len(preparer.columns)} - {1}
        if not isinstance(rows, pd.DataFrame) and np.shape(rows) in [(width,) for width in widths]:
            rows = rows.to_frame().T if isinstance(rows, pd.Series) else [rows]
        if np.isscalar(rows):
            rows = [rows]
        if 0 in np.shape(rows):
            return self._settle(0)
        table = preparer.table(rows)
        index = table.index
        if not isinstance(rows, pd.DataFrame | pd.Series):
            index = pd.RangeIndex(self._rows_seen, self._rows_seen + len(table))
        values = table.to_numpy()
        known = np.isfinite(values)
        if not known.all() and not self._noted:
            note("The stream has missing or infinite cells, which count as no evidence.")
            self._noted = True
        last = self._values[-1] if len(self._values) else preparer.scaler.median
        self._values = np.concatenate([self._values, fill(values, last)])
        self._known = np.concatenate([self._known, known])
        self._times = self._times.append(index) if len(self._times) else index
        self._waiting += len(table)
        self._rows_seen += len(table)
        return self._settle(
            self._waiting - self.delay if self._rows_seen >= self._fewest_rows else 0
        )

    def flush(self) -> pd.DataFrame:
        """End the series and return the rows still waiting. The stream can then take a new one."""
        if self._rows_seen:
            require_rows(self._rows_seen, self._pipeline.settings.length)
        result = self._settle(self._waiting)
        self._start_afresh()
        return result

    def _settle(self, count: int) -> pd.DataFrame:
        pipeline, settings, count = self._pipeline, self._pipeline.settings, max(count, 0)
        scores, flags = np.empty(0), np.empty(0, dtype=int)
        if count:
            rows = pipeline.readings(
                Rows(pd.DataFrame(index=self._times), self._values, self._known)
            )
            scores = pipeline.score(self._evidence(rows), adaptive=False)
            by_model = pipeline.alarm.flags(scores, self.threshold, settings.alarm, adaptive=False)
            flags = all_flags(
                by_model,
                pipeline.alarm.objections(rows, settings.alarm),
                settings.alarm.gap,
            )
        ready = slice(len(self._values) - self._waiting, len(self._values) - self._waiting + count)
        result = pd.DataFrame({"score": scores[ready], "flag": flags[ready]}, self._times[ready])
        self._waiting -= count
        first = max(len(self._values) - self._waiting - self._lead, 0)
        self._values, self._known = self._values[first:].copy(), self._known[first:].copy()
        self._times = self._times[first:]
        self._final = {name: array[first:].copy() for name, array in self._final.items()}
        return result

    def _evidence(self, rows: Readings) -> Evidence:
        """Evidence for the rows held. Only what new rows can change is worked out again."""
        reach, done = self._evidence_ahead, len(self._final.get("error", ()))
        first = max(done - self._evidence_back - 1, 0)
        fresh = self._pipeline.evidence(Readings(*(part[first:] for part in rows)))
        whole = {
            name: np.concatenate([self._final.get(name, array[:0]), array[done - first :]])
            for name, array in fresh.items()
        }
        self._final = {name: array[: max(len(array) - reach, 0)] for name, array in whole.items()}
        return whole
