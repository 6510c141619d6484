"""The four stages in a row: prepare, method, score, alarm."""

import hashlib
import sys
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, Self

import numpy as np
import pandas as pd

from ganad_keras.alarms.events import list_events
from ganad_keras.alarms.flagging import all_flags
from ganad_keras.alarms.stage import Alarm, Readings, adapted_threshold, without_drift
from ganad_keras.detectors.calibrating import calibrate, split
from ganad_keras.detectors.detection import Detection
from ganad_keras.detectors.witness import Witness, fit_gap_filler
from ganad_keras.errors import InputError, note
from ganad_keras.method import FitOptions, Method
from ganad_keras.preparing.scaling import fill
from ganad_keras.preparing.stage import Preparer, Rows, choose_channels, training_rows
from ganad_keras.preparing.tables import FEWEST_ROWS, as_recordings, listed, require_rows
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.stage import Scorer
from ganad_keras.settings import Settings

_AFTER_THE_THRESHOLD = {"adaptive", "checks", "prune", "prune_rule"}
_WIDENING = {"padding_windows", "merge_windows"}
_ROWS_HASHED_AT_ONCE = 4096


@dataclass(frozen=True)
class Pipeline:
    settings: Settings
    seed: int
    preparer: Preparer
    witness: Witness
    scorer: Scorer
    alarm: Alarm
    hunting_ground: str | None = None  # The digest of the training series, if there was just one.
    training: list[Rows] | None = None

    @classmethod
    def fit(
        cls, method: Method, settings: Settings, tables: list[pd.DataFrame], options: FitOptions
    ) -> Self:
        recordings, settings = planned(tables, settings)
        if options.verbose and settings.length > 1:
            print(f"Window: {settings.length} rows", file=sys.stderr)
        preparer = Preparer.fit(
            tables[0].columns.tolist(), recordings, settings.prepare, bool(options.release_1)
        )
        readings = [_readings(preparer, rows, settings) for rows in recordings]
        training, _ = split(method, readings, settings)
        method.fit(training, settings.method, options)
        witness = Witness(method, None if options.release_1 else fit_gap_filler(training))
        scorer, alarm = calibrate(witness, readings, settings)
        digest = _digest(recordings[0].table) if len(recordings) == 1 else None
        return cls(settings, options.seed, preparer, witness, scorer, alarm, digest, recordings)

    def observe(self, series: Any) -> tuple[Rows, Evidence]:
        """The first two stages, which take most of the time."""
        rows = self.preparer.admit(series, self.settings.prepare)
        return rows, self.evidence(self.readings(rows))

    def judge(self, rows: Rows, evidence: Evidence, adaptive: bool | None = None) -> Detection:
        """The last two."""
        settings, adaptive = self.settings, self.adapts(rows) if adaptive is None else adaptive
        scores = self.score(evidence, adaptive=adaptive)
        threshold = np.full(len(scores), self.alarm.threshold)
        if adaptive:
            fixed = self.score(evidence, adaptive=False) if settings.threshold == "pot" else scores
            threshold = adapted_threshold(scores, fixed, settings.alarm, self.alarm.threshold)
        error, residual = evidence["error"], evidence.get("residual")
        del evidence  # That of a long series is large, and the rest of it has served.
        by_model = self.alarm.flags(scores, threshold, settings.alarm, adaptive=adaptive)
        objections = self.alarm.objections(self.readings(rows), settings.alarm)
        if adaptive and _digest(rows.table) != self.hunting_ground:
            objections = without_drift(objections)

        def like_table(array: np.ndarray) -> pd.DataFrame:
            return pd.DataFrame(array, rows.table.index, rows.table.columns, copy=False)

        if residual is None:
            misses, rebuilt = _largest(error, self.scorer.sizes), None
        else:
            misses = _largest(np.abs(residual), self.scorer.sizes)
            residual = residual * self.preparer.scaler.unit
            rebuilt = like_table(np.subtract(rows.values, residual, out=residual))
        contributions = like_table(error / self.scorer.sizes)
        blur = settings.length + max(self.scorer.score.reach(settings.score))
        flags = all_flags(by_model, objections, settings.alarm.gap)
        events = list_events(scores, flags, by_model, objections, contributions, misses, blur)
        return Detection(rows.table, scores, threshold, flags, events, contributions, rebuilt)

    def adapts(self, rows: Rows) -> bool:
        """Unless told, it adapts to its own training rows."""
        if self.settings.adaptive != "auto":
            return self.settings.adaptive
        return _digest(rows.table) == self.hunting_ground

    def readings(self, rows: Rows) -> Readings:
        return _readings(self.preparer, rows, self.settings)

    def evidence(self, rows: Readings) -> Evidence:
        return self.scorer.masked(
            self.witness(rows.scaled, rows.known, self.settings), rows.telling
        )

    def score(self, evidence: Evidence, *, adaptive: bool) -> np.ndarray:
        score = self.scorer.score
        if adaptive:
            score = score.adapted(evidence, self.settings.score)
        return score(evidence, self.settings.score)

    def score_apart(self, windows: Any) -> np.ndarray:
        """The mean score of each window, judged as a series of its own."""
        scaler, settings = self.preparer.scaler, self.settings
        array, channels = np.asarray(windows, dtype=float), len(scaler.median)
        array = array[..., None] if array.ndim == 2 else array
        if array.ndim == 3 and array.shape[2] == len(self.preparer.columns):
            array = array[
                ..., [name not in self.preparer.left_out for name in self.preparer.columns]
            ]
        if array.ndim != 3 or array.shape[2] != channels or not len(array):
            raise InputError(f"Windows must be (count, rows, {channels}), not {np.shape(windows)}.")
        require_rows(array.shape[1], settings.length)
        scaled = (scaler.scale(fill(window, scaler.median), settings.prepare) for window in array)
        pairs = zip(scaled, np.isfinite(array), strict=True)
        whole = np.stack([self.witness.completed(*pair, settings.length)[0] for pair in pairs])
        found = self.witness.method.evidence_apart(whole, settings.method, settings.score)
        return np.array([self.score(evidence, adaptive=False).mean() for evidence in found])

    def rescored(self, series: Any, settings: Settings) -> Self:
        """A copy with other scoring settings, calibrated on `series` or the training rows."""
        before = self.settings.as_dict()
        changed = {name for name, value in settings.as_dict().items() if value != before.get(name)}
        harmless = _AFTER_THE_THRESHOLD | (_WIDENING if self.alarm.tuned else set())
        has_checks = self.alarm.checks is not None or not settings.checks
        if changed <= harmless and has_checks and (series is None or self.alarm.tuned):
            return replace(self, settings=settings)
        recordings = self.training
        if series is not None:
            tables = [self.preparer.table(table) for table in as_recordings(series)]
            require_rows(min(map(len, tables)), settings.length)
            recordings = training_rows(tables, settings.prepare, self.preparer.scaler.median)
        if recordings is None:
            raise InputError(
                "A loaded detector has no training rows: use with_scoring(series, ...)."
            )
        self.note_stale(f"Changing {listed(sorted(changed - harmless or changed))}")
        settings = settings.resolved(max((rows.values for rows in recordings), key=len))
        scorer, alarm = calibrate(self.witness, [self.readings(r) for r in recordings], settings)
        return replace(self, settings=settings, scorer=scorer, alarm=alarm, training=recordings)

    def note_stale(self, cause: str) -> None:
        if self.alarm.tuned:
            note(
                f"{cause} makes the threshold that was tuned on labels stale, so the rule has set "
                "a new one. Call tune_threshold again."
            )


def planned(tables: list[pd.DataFrame], settings: Settings) -> tuple[list[Rows], Settings]:
    """The recordings as training takes them, and the settings with a window that suits them all."""
    require_rows(
        min(map(len, tables)), FEWEST_ROWS if settings.window == "auto" else max(settings.length, 2)
    )
    channels = choose_channels(tables, settings.prepare)
    recordings = training_rows([table[channels].copy() for table in tables], settings.prepare)
    shortest, *_, longest = sorted([rows.values for rows in recordings] * 2, key=len)
    chosen = settings.resolved(longest)
    return recordings, chosen if chosen.length <= len(shortest) else settings.resolved(shortest)


def _readings(preparer: Preparer, rows: Rows, settings: Settings) -> Readings:
    scaled = preparer.scaler.scale(rows.values, settings.prepare)
    telling = rows.known & ~(preparer.scaler.constant & (scaled == 0))
    return Readings(rows.table.index, rows.values, scaled, rows.known, telling)


def _largest(errors: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Each row's largest error, over its channel's usual size."""
    return reduce(np.maximum, map(np.divide, errors.T, sizes))


def _digest(table: pd.DataFrame) -> str:
    digest, values = hashlib.sha256(), table.to_numpy()
    for start in range(0, len(values), _ROWS_HASHED_AT_ONCE):
        part = np.ascontiguousarray(values[start : start + _ROWS_HASHED_AT_ONCE], "<f8")
        digest.update((part if np.isfinite(part).all() else np.nan_to_num(part, nan=0.0)).data)
    return digest.hexdigest()
