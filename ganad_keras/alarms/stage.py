"""The last stage: the model's view, the row's views and the runs, joined into flags."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ganad_keras.alarms.expectation import Misses
from ganad_keras.alarms.flagging import held, merged, padded
from ganad_keras.alarms.pruning import prune
from ganad_keras.alarms.rarity import SPAN, Scale, T
from ganad_keras.alarms.row_views import RowViews, Sighting
from ganad_keras.alarms.rules import PaperRule, adjusted
from ganad_keras.alarms.sensors import FrozenCheck, SilenceCheck
from ganad_keras.alarms.settings import AlarmSettings
from ganad_keras.alarms.standing import RECENT, allowance
from ganad_keras.preparing.stage import Readings

# The model's scores at some rows, had some cells been missing.
LookAgain = Callable[[np.ndarray, np.ndarray], np.ndarray]


class Verdict(NamedTuple):
    """The `flags` and `threshold` of each row, and what events need to explain them.

    Attributes:
        by_model: The rows in which the model's score is past the threshold.
        by_rows: The cells that the row's `views` flag, as their `sighting` of the `misses` says.
        by_runs: The cells of frozen and of silent sensors, by reason.
        excused: The rows that pass only because a change has lasted.
    """

    flags: np.ndarray
    threshold: np.ndarray
    by_model: np.ndarray
    by_rows: np.ndarray
    by_runs: dict[str, np.ndarray]
    excused: np.ndarray
    views: RowViews
    misses: Misses
    sighting: Sighting


@dataclass(frozen=True)
class Checks:
    """The views that need no model. `untimed` stands in for `rows` where there are no times."""

    rows: RowViews
    untimed: RowViews | None
    frozen: FrozenCheck
    silence: SilenceCheck

    @classmethod
    def fit(
        cls,
        recordings: Sequence[Readings],
        step: float,
        settings: AlarmSettings,
        *,
        searching: bool,
    ) -> tuple[Self, Misses]:
        step *= all(rows.wall_clock is not None for rows in recordings)
        rate, standing = settings.false_alarm_rate / 2, settings.standing_rows
        rows, misses = RowViews.fit(recordings, step, rate, standing, searching=searching)
        untimed = None
        if rows.expectation.calendar and not searching:
            untimed = RowViews.fit(recordings, 0, rate, standing, searching=False)[0]
        readings = [np.where(r.known, r.values, np.nan) for r in recordings]
        frozen = FrozenCheck.fit(readings, searching=searching)
        silence = SilenceCheck.fit([r.known for r in recordings], searching=searching)
        return cls(rows, untimed, frozen, silence), misses

    def views_for(self, rows: Readings) -> RowViews:
        return self.untimed if self.untimed and rows.wall_clock is None else self.rows


@dataclass(frozen=True)
class Alarm:
    """The `threshold`, the `usual` score, whether labels `tuned` the former, and the `checks`."""

    threshold: float
    usual: float
    tuned: bool
    checks: Checks

    def reach(self, settings: AlarmSettings) -> tuple[int, int]:
        """How many rows back the views look, and how many ahead a flag waits for scores."""
        views = filter(None, (self.checks.rows, self.checks.untimed))
        runs = max(self.checks.frozen.reach, int(self.checks.silence.limits.max()))
        back = max(runs, *(own.reach(settings.standing_rows) for own in views)) + settings.length
        ahead = settings.padding + self._gap(settings) + SPAN // 2 * settings.checks
        return back + ahead + SPAN, ahead + settings.padding

    def monitor(
        self,
        rows: Readings,
        scores: np.ndarray,
        look: LookAgain,
        settings: AlarmSettings,
        raised: np.ndarray | float = 1.0,
    ) -> Verdict:
        """Judge rows by what `fit` kept. A stream's unsettled scores face a `raised` threshold."""
        misses = self.checks.views_for(rows).expectation(rows, settings.standing_rows)
        threshold = np.full(len(scores), self.threshold) + (raised - 1) * abs(
            self.threshold - self.usual
        )
        return self._judge(rows, misses, scores, threshold, look, settings, searching=False)

    def search(
        self,
        rows: Readings,
        step: float,
        scores: np.ndarray,
        look: LookAgain,
        settings: AlarmSettings,
        unadapted: np.ndarray,
    ) -> Verdict:
        """Judge rows by their own bulk. `unadapted` are the scores by training's statistics."""
        checks, misses = Checks.fit([rows], step, settings, searching=True)
        if isinstance(settings.rule, PaperRule):
            threshold = settings.rule.adapted(
                scores, settings.sensitivity, self.threshold, unadapted
            )
        else:
            seen = rows.known.any(axis=1) | ~rows.known.any()
            threshold = np.full(
                len(scores), calibrated_threshold(scores[seen], settings, searching=True)
            )
        own = replace(self, usual=float(np.median(scores)), checks=checks)
        return own._judge(rows, misses, scores, threshold, look, settings, searching=True)

    def _judge(
        self,
        rows: Readings,
        misses: Misses,
        scores: np.ndarray,
        threshold: np.ndarray,
        look: LookAgain,
        settings: AlarmSettings,
        *,
        searching: bool,
    ) -> Verdict:
        views = self.checks.views_for(rows)
        by_runs: dict[str, np.ndarray] = {}
        nothing = np.zeros(rows.known.shape, dtype=bool)
        sighting, by_rows = Sighting(nothing, nothing, nothing, nothing), nothing
        if settings.checks:
            sighting = views(misses, settings.standing_rows)
            by_rows = held(sighting.strength, T["weak"], SPAN)
            ahead = max(settings.length - 1, SPAN // 2)
            by_runs["frozen sensor"] = self.checks.frozen(rows.values, rows.known, ahead)
            by_runs["silent sensor"] = self.checks.silence(rows.known, ahead)
        by_cells = np.any([by_rows, *by_runs.values()], axis=0)
        excused = np.zeros(len(scores), dtype=bool)
        by_model = alone = scores > threshold
        if settings.checks and not self._is_exact(settings):
            height = np.maximum(threshold - self.usual, 1e-12)
            moved = np.asarray(sighting.moved.any(axis=1, keepdims=True))
            strength = ((scores - self.usual) / height)[:, None]
            raised = allowance(
                strength, moved, settings.standing_rows, max(RECENT, settings.length)
            )[:, 0]
            threshold, excused = threshold + (raised - 1) * height, raised > 1
            by_model = scores > threshold
            # A window's score is high far from its cause. What the cells explain is drawn by them.
            alone = by_model & (look(by_model, by_cells) > threshold)
            weak = (sighting.strength > T["wk"]) & ~by_cells
            by_rows = by_rows | (weak & alone[:, None])
            if weak.any():
                alone &= look(alone, by_cells | weak) > threshold
        flags = padded(alone, settings.padding)
        if searching:
            flags = (
                prune(scores, merged(flags, settings.gap), settings.prune, settings.prune_rule) > 0
            )
        flags |= padded((by_rows | by_cells).any(axis=1), settings.padding)
        flags = merged(flags, self._gap(settings))
        return Verdict(
            flags, threshold, by_model, by_rows, by_runs, excused, views, misses, sighting
        )

    def _is_exact(self, settings: AlarmSettings) -> bool:
        """A paper's rule, or labels, chose the threshold: then its flags stand as they are."""
        return self.tuned or isinstance(settings.rule, PaperRule)

    def _gap(self, settings: AlarmSettings) -> int:
        return max(settings.gap, SPAN * (not self._is_exact(settings)))


def calibrated_threshold(scores: np.ndarray, settings: AlarmSettings, *, searching: bool) -> float:
    """The model's limit. It has half of the false alarm rate, and the checks have the other."""
    rate = settings.false_alarm_rate / 2
    limit = Scale.fit(scores[:, None], rate, 0.0, searching=searching, model=settings.length).limit[
        0
    ]
    return float(adjusted(limit, scores, settings.sensitivity))
