"""The four stages in a row: prepare, method, score, alarm."""

import hashlib
import sys
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd

from ganad_keras.alarms.events import list_events
from ganad_keras.alarms.flagging import padded
from ganad_keras.alarms.stage import Alarm, ModelView
from ganad_keras.detectors.detection import Detection
from ganad_keras.detectors.fitting import fit_alarm, fit_scorer, split
from ganad_keras.detectors.observer import Observer, fit_gap_filler
from ganad_keras.errors import InputError, listed, note
from ganad_keras.fit_inputs import FitOptions
from ganad_keras.methods.base import Method
from ganad_keras.preparing.clock import Clock
from ganad_keras.preparing.counters import with_rates
from ganad_keras.preparing.rows import Rows
from ganad_keras.preparing.stage import Preparer, Readings, choose_channels, training_rows
from ganad_keras.preparing.tables import FEWEST_ROWS, as_recordings, require_rows
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.scores import Score
from ganad_keras.scoring.stage import Scorer
from ganad_keras.settings import Settings

_AFTER_THE_LIMITS = {
    *("adaptive", "checks", "standing_rows"),
    *("padding_windows", "merge_windows", "prune", "prune_rule"),
}
_ROWS_HASHED_AT_ONCE = 4096


@dataclass(frozen=True)
class Pipeline:
    settings: Settings
    seed: int
    preparer: Preparer
    observer: Observer
    scorer: Scorer
    alarm: Alarm
    training_digest: str | None = None  # If there was just one training series.
    training: list[Rows] | None = None

    @classmethod
    def fit(
        cls, method: Method, settings: Settings, tables: list[pd.DataFrame], options: FitOptions
    ) -> Self:
        # 1. Prepare: channels, times, gaps, the window, the trend and the scale.
        preparer, recordings, settings = prepared(tables, settings, options.release)
        readings = [preparer.readings(rows, settings.prepare) for rows in recordings]
        if options.verbose and settings.length > 1:
            print(f"Window: {settings.length} rows", file=sys.stderr)
        # 2. The method learns, from all but the rows that are held out.
        training, _ = split(method, readings, settings)
        method.fit(training, settings.method, options)
        observer = Observer(method, None if options.release == 1 else fit_gap_filler(training))
        # 3. Its evidence is put on one scale.
        scorer, scores, usual = fit_scorer(observer, preparer, readings, settings)
        # 4. Each view learns the limit of normal rows.
        alarm = fit_alarm(scorer, scores, usual, readings, preparer.step, settings.alarm)
        digest = _digest(recordings[0].table) if len(recordings) == 1 else None
        return cls(settings, options.seed, preparer, observer, scorer, alarm, digest, recordings)

    def detect(self, series: Any, searching: bool | None = None) -> Detection:
        settings, preparer = self.settings, self.preparer
        # 1. Prepare.
        rows = preparer.admit(series)
        readings = preparer.readings(rows, settings.prepare)
        searching = self.searches(rows) if searching is None else searching
        # 2. The method's evidence, and 3. its scores.
        evidence = self.evidence(readings)
        model = self.model_view(readings, evidence, searching)
        # 4. All views judge the rows, and events say why.
        if searching:
            verdict = self.alarm.search(readings, model, settings.alarm, preparer.step)
        else:
            verdict = self.alarm.monitor(readings, model, settings.alarm)
        events = list_events(rows, readings, preparer, model, verdict, settings.standing_rows)

        def like_table(array: np.ndarray) -> pd.DataFrame:
            return pd.DataFrame(
                array[rows.places], rows.table.index, rows.table.columns, copy=False
            )

        residual = evidence.get("residual")
        return Detection(
            rows.table,
            model.scores[rows.places],
            verdict.threshold[rows.places],
            verdict.flags[rows.places],
            events,
            like_table(model.parts),
            None if residual is None else like_table(rows.values - residual * preparer.scaler.unit),
            like_table(preparer.unscaled(verdict.misses.expected, readings.trend)),
            "searching" if searching else "monitoring",
        )

    def scores(self, series: Any) -> np.ndarray:
        """The first three stages alone."""
        rows = self.preparer.admit(series)
        evidence = self.evidence(self.preparer.readings(rows, self.settings.prepare))
        score = self._score(evidence, self.searches(rows))
        return score(evidence, self.settings.score)[rows.places]

    @property
    def channels(self) -> list[Any]:
        return [name for name in self.preparer.columns if name not in self.preparer.left_out]

    def searches(self, rows: Rows) -> bool:
        """Unless told, it searches its own training rows and monitors all others."""
        if self.settings.adaptive != "auto":
            return self.settings.adaptive
        return _digest(rows.table) == self.training_digest

    def evidence(self, rows: Readings) -> Evidence:
        found = self.observer(rows.scaled, rows.known, self.settings)
        return self.scorer.masked(found, self.preparer.informative(rows))

    def _score(self, evidence: Evidence, searching: bool) -> Score:
        score = self.scorer.score
        return score.adapted(evidence, self.settings.score) if searching else score

    def model_view(self, rows: Readings, evidence: Evidence, searching: bool) -> ModelView:
        kept, score, settings = self.scorer.score, self._score(evidence, searching), self.settings
        scores = score(evidence, settings.score)
        parts = evidence["error"] / self.scorer.sizes.astype("float32")
        return ModelView(
            scores,
            scores if score is kept else kept(evidence, settings.score),
            score.floor,
            partial(self._look_again, rows, score, scores),
            parts,
            np.abs(evidence["residual"]) if "residual" in evidence else parts,
            settings.length + max(score.reach(settings.score)),
        )

    @property
    def reach(self) -> tuple[int, int] | None:
        """How many rows back and ahead a scaled value can change a score; `None` for any."""
        if (reach := self.observer.reach(self.settings)) is None:
            return None
        back, ahead = self.scorer.score.reach(self.settings.score)
        return reach[0] + back, reach[1] + ahead

    def _look_again(
        self,
        rows: Readings,
        score: Score,
        scores: np.ndarray,
        wanted: np.ndarray,
        hidden: np.ndarray,
        shift: np.ndarray,
    ) -> np.ndarray:
        """The `scores`, but in the `wanted` rows with `hidden` cells missing and no `shift`."""
        margin = max(self.reach) + 1 if self.reach else len(scores)
        wanted = wanted & padded(((hidden | (shift != 0)) & rows.known).any(axis=1), margin)
        if not wanted.any():
            return scores
        # With their margins, the stretches can be joined and scored in one go.
        near, again = padded(wanted, margin), scores.copy()
        known = rows.known[near] & ~hidden[near]
        scaled = np.where(known | ~rows.known[near], rows.scaled[near] - shift[near], 0)
        evidence = self.evidence(rows._replace(scaled=scaled, known=known))
        again[wanted] = score(evidence, self.settings.score)[wanted[near]]
        return again

    def score_apart(self, windows: Any) -> np.ndarray:
        """The mean score of each window, judged as a series of its own."""
        preparer, settings = self.preparer, self.settings
        array, channels = np.asarray(windows, dtype=float), len(preparer.scaler.median)
        array = array[..., None] if array.ndim == 2 else array
        if array.ndim == 3 and array.shape[2] == len(preparer.columns):
            array = array[..., [name not in preparer.left_out for name in preparer.columns]]
        if array.ndim != 3 or array.shape[2] != channels or not len(array):
            raise InputError(f"Windows must be (count, rows, {channels}), not {np.shape(windows)}.")
        require_rows(array.shape[1], settings.length)
        pairs = zip(preparer.scaled_apart(array, settings.prepare), np.isfinite(array), strict=True)
        whole = np.stack([self.observer.completed(*pair, settings.length)[0] for pair in pairs])
        found = self.observer.method.evidence_apart(whole, settings.method, settings.score)
        return np.array([self.scorer.score(evidence, settings.score).mean() for evidence in found])

    def rescored(self, series: Any, settings: Settings) -> Self:
        """A copy with other scoring settings, calibrated on `series` or the training rows."""
        before, preparer = self.settings.as_dict(), self.preparer
        changed = {name for name, value in settings.as_dict().items() if value != before.get(name)}
        if changed <= _AFTER_THE_LIMITS and (series is None or self.alarm.tuned):
            return replace(self, settings=settings)
        recordings = self.training
        if series is not None:
            tables = [preparer.table(table) for table in as_recordings(series)]
            require_rows(min(map(len, tables)), settings.length)
            median = preparer.scaler.median
            recordings = training_rows(
                tables, preparer.clock, settings.prepare, preparer.meters, median
            )
        if recordings is None:
            raise InputError(
                "A loaded detector has no training rows: use with_scoring(series, ...)."
            )
        self.note_stale(f"Changing {listed(sorted(changed - _AFTER_THE_LIMITS or changed))}")
        settings = settings.resolved(max((rows.values for rows in recordings), key=len))
        readings = [preparer.readings(rows, settings.prepare) for rows in recordings]
        scorer, scores, usual = fit_scorer(self.observer, preparer, readings, settings)
        alarm = fit_alarm(scorer, scores, usual, readings, preparer.step, settings.alarm)
        return replace(self, settings=settings, scorer=scorer, alarm=alarm, training=recordings)

    def note_stale(self, cause: str) -> None:
        if self.alarm.tuned:
            note(
                f"{cause} makes the threshold that was tuned on labels stale, so the rule has set "
                "a new one. Call tune_threshold again."
            )


def prepared(
    tables: list[pd.DataFrame], settings: Settings, release: int | None = None
) -> tuple[Preparer, list[Rows], Settings]:
    """The first stage, its recordings, and the settings with a window that suits them all."""
    require_rows(
        min(map(len, tables)), FEWEST_ROWS if settings.window == "auto" else max(settings.length, 2)
    )
    channels, meters = choose_channels(tables, settings.prepare, release)
    clock = None if release else Clock.fit([table.index for table in tables])
    recordings = training_rows(
        [t[channels].copy() for t in tables], clock, settings.prepare, meters
    )
    rated = [with_rates(rows, meters) for rows in recordings]
    shortest, *_, longest = sorted([rows.values for rows in rated] * 2, key=len)
    chosen = settings.resolved(longest)
    chosen = chosen if chosen.length <= len(shortest) else settings.resolved(shortest)
    columns = tables[0].columns.tolist()
    return Preparer.fit(columns, rated, clock, chosen.prepare, meters, release), recordings, chosen


def _digest(table: pd.DataFrame) -> str:
    digest, values = hashlib.sha256(), table.to_numpy()
    for start in range(0, len(values), _ROWS_HASHED_AT_ONCE):
        part = np.ascontiguousarray(values[start : start + _ROWS_HASHED_AT_ONCE], "<f8")
        digest.update((part if np.isfinite(part).all() else np.nan_to_num(part, nan=0.0)).data)
    return digest.hexdigest()
