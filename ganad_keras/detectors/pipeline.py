"""All that `fit` keeps, and the way from filled rows to scores with it."""

import sys
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd

from ganad_keras.detectors.detection import Detection, list_events
from ganad_keras.detectors.method import FitOptions, Method
from ganad_keras.detectors.preparing import Scaler, fill
from ganad_keras.detectors.tables import as_table, listed, match_channels, require_rows
from ganad_keras.errors import InputError, note
from ganad_keras.scoring import Settings
from ganad_keras.scoring.alarms import adapted_threshold, fixed_threshold, raise_alarms
from ganad_keras.scoring.joining import Statistics
from ganad_keras.scoring.settings import Evidence

_FEWEST_ROWS = 8
_CELLS_IN_A_BLOCK = 8_000_000


@dataclass
class Pipeline:
    method: Method
    settings: Settings
    scaler: Scaler
    channels: list[Any]
    empty_channels: list[Any]
    seed: int
    kept: Statistics = field(default_factory=Statistics)
    threshold: float = np.inf
    training: tuple[np.ndarray, np.ndarray] | None = None

    @classmethod
    def fit(
        cls, method: Method, settings: Settings, table: pd.DataFrame, options: FitOptions
    ) -> Self:
        require_rows(
            len(table), _FEWEST_ROWS if settings.window == "auto" else max(settings.length, 2)
        )
        raw = table.to_numpy()
        filled = np.isfinite(raw).any(axis=0)
        if not filled.any():
            raise InputError("Every cell of the series is missing or infinite.")
        if empty := table.columns[~filled].tolist():
            note(f"Left out, as empty: {listed(empty)}.")
            raw = raw[:, filled]
        median = np.nanmedian(np.where(np.isfinite(raw), raw, np.nan), axis=0)
        values, known = _filled(raw, median)
        if constant := table.columns[filled][np.ptp(values, axis=0) == 0].tolist():
            note(f"Constant in training, so any change will stand out: {listed(constant)}.")
        settings = settings.resolved(values)
        if options.verbose and settings.length > 1:
            print(f"Window: {settings.length} rows", file=sys.stderr)
        scaler = Scaler.learn(values, settings)
        if trending := table.columns[filled][scaler.slope != 0].tolist():
            note(f"A steady trend was taken out of: {listed(trending)}.")
        method.fit(scaler.scale(values, settings), settings, options)
        pipeline = cls(method, settings, scaler, table.columns.tolist(), empty, options.seed)
        pipeline.calibrate(values.copy(), known)
        return pipeline

    def rescored(self, series: Any, changes: dict[str, Any]) -> Self:
        """A copy with other scoring settings, calibrated on `series` or the training rows."""
        if {"smoothing_windows", "smoothing_share"} & set(changes):
            changes = {"smoothing": "auto", **changes}
        settings = self.settings.override(**changes)
        if fixed := set(changes) - set(settings.scoring_names()):
            raise InputError(f"Changing {listed(sorted(fixed))} needs a new fit.")
        training = self.training if series is None else self.admit(series)[1:]
        if training is None:
            raise InputError(
                "A loaded detector has no training rows: use with_scoring(series, ...)."
            )
        other = replace(self, settings=settings.resolved(training[0]))
        other.calibrate(*training)
        return other

    def admit(self, series: Any) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
        """Check a series. Returns its table, its filled values, and which cells were known."""
        table = match_channels(as_table(series), self.channels, self.empty_channels)
        require_rows(len(table), self.settings.length)
        return table, *_filled(table.to_numpy(), self.scaler.median)

    def detect(self, series: Any, adaptive: bool) -> Detection:
        settings = self.settings
        table, values, known = self.admit(series)
        evidence = self.evidence(values, known)
        scores = self.score(evidence, adaptive=adaptive)
        threshold = np.full(len(scores), self.threshold)
        if adaptive:
            fixed = self.score(evidence, adaptive=False) if settings.adaptive_scores else scores
            threshold = adapted_threshold(scores, fixed, settings, self.threshold)
        flags = raise_alarms(scores, threshold, settings, pruned=adaptive)

        def like_table(array: np.ndarray) -> pd.DataFrame:
            return pd.DataFrame(array, table.index, table.columns, copy=False)

        contributions = like_table(settings.scale_errors(evidence["error"], self.kept))
        misses, rebuilt = contributions.to_numpy().max(axis=1), None
        if (residual := evidence.get("residual")) is not None:
            misses = np.abs(residual / self.kept.values["channel_errors"]).max(axis=1)
            rebuilt = like_table(values - residual * self.scaler.unit)
        blur = settings.length + settings.score_reach
        events = list_events(scores, flags, contributions, misses, blur)
        return Detection(table, scores, threshold, flags, events, contributions, rebuilt)

    def score_apart(self, windows: Any) -> np.ndarray:
        """The mean score of each window, judged as a series of its own."""
        array, channels = np.asarray(windows, dtype=float), len(self.scaler.median)
        array = array[..., None] if array.ndim == 2 else array
        if array.ndim != 3 or array.shape[2] != channels or not len(array):
            raise InputError(f"Windows must be (count, rows, {channels}), not {np.shape(windows)}.")
        require_rows(array.shape[1], self.settings.length)
        scaler, settings = self.scaler, self.settings
        scaled = np.stack([scaler.scale(fill(window, scaler.median), settings) for window in array])
        found = self.method.evidence_apart(scaled, settings)
        return np.array([self.score(evidence, adaptive=False).mean() for evidence in found])

    def calibrate(self, values: np.ndarray, known: np.ndarray) -> None:
        """Keep the statistics of the training errors, and one fixed threshold."""
        self.kept, self.training = Statistics(), (values, known)
        evidence = self.evidence(values, known)
        self.settings.scale_errors(evidence["error"], self.kept)
        self.threshold = fixed_threshold(self.score(evidence, adaptive=False), self.settings)

    def evidence(self, values: np.ndarray, known: np.ndarray) -> Evidence:
        """What the method says of each row. `known` is false where a cell was filled in."""
        evidence = self._in_blocks(self.scaler.scale(values, self.settings))
        for name, array in evidence.items():
            # A filled cell is our own invention, so it counts as usual.
            usual = self.kept.keep(f"usual_{name}", partial(np.median, array, axis=0))
            if not known.all():
                evidence[name] = np.where(
                    known if array.ndim == 2 else known.any(axis=1), array, usual
                )
        return evidence

    def score(self, evidence: Evidence, *, adaptive: bool) -> np.ndarray:
        seen = (
            Statistics()
            if adaptive and self.settings.adaptive_scores
            else self.kept.within("series")
        )
        return self.settings.score(evidence, self.kept, seen)

    @property
    def evidence_reach(self) -> int | None:
        """How many rows away a value can be and still change a row's evidence; `None` for any."""
        scaling, method = self.scaler.reach(self.settings), self.method.reach(self.settings)
        return None if scaling is None or method is None else scaling + method

    @property
    def reach(self) -> int | None:
        """The same for a row's flag."""
        if self.evidence_reach is None:
            return None
        merging = 2 * self.settings.padding + self.settings.merge_gap + 1
        return self.evidence_reach + self.settings.score_reach + merging

    def _in_blocks(self, scaled: np.ndarray) -> Evidence:
        """Evidence in overlapping blocks of rows: all the windows at once may not fit in memory."""
        reach = self.method.reach(self.settings)
        size = max(
            _CELLS_IN_A_BLOCK // (self.settings.length * scaled.shape[1]), 2 * (reach or 0) + 1
        )
        if reach is None:
            reach, size = 0, len(scaled)
        whole: Evidence = {}
        for start in range(0, len(scaled), size):
            first = max(start - reach, 0)
            found = self.method.evidence(scaled[first : start + size + reach], self.settings)
            for name, part in found.items():
                if name not in whole:
                    whole[name] = np.empty((len(scaled), *part.shape[1:]), "float32")
                whole[name][start : start + size] = part[start - first :][:size]
        return whole


def _filled(values: np.ndarray, median: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    known = np.isfinite(values)
    if missing := known.size - int(known.sum()):
        note(f"Filled {missing} missing or infinite cells, each with the last value before it.")
    return fill(values, median), known
