"""The last stage: the model's view, the row's views and the runs, joined into flags."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ganad_keras.alarms.expectation import Misses
from ganad_keras.alarms.flagging import held, merged, padded
from ganad_keras.alarms.pruning import prune
from ganad_keras.alarms.rarity import SPAN, WEAK, Budget, Scale
from ganad_keras.alarms.row_views import RowViews, Sighting
from ganad_keras.alarms.rules import PaperRule, adjusted
from ganad_keras.alarms.run_views import FrozenCheck, SilenceCheck
from ganad_keras.alarms.settings import AlarmSettings
from ganad_keras.alarms.standing import RECENT, allowance
from ganad_keras.preparing.stage import Readings


class ModelView(NamedTuple):
    """What the model says of a series.

    Attributes:
        unadapted: The `scores`, by training's statistics alone.
        floor: The least limit, for a score that has a scale of its own.
        look_again: The scores at some rows, had some cells been missing and others moved back.
        parts: Each channel's part in each score.
        errors: The sharpest there are, cell by cell.
        blur: How many rows windows and smoothing can move the top score from its cause.
    """

    scores: np.ndarray
    unadapted: np.ndarray
    floor: float
    look_again: Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]
    parts: np.ndarray
    errors: np.ndarray
    blur: int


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
        usual: np.ndarray | bool = True,
    ) -> tuple[Self, Misses]:
        """The limits come from the `usual` rows."""
        step *= all(rows.wall_clock is not None for rows in recordings)
        budget = Budget(settings.false_alarm_rate, 2, searching)
        rows, misses = RowViews.fit(recordings, step, budget, settings.standing_rows, usual)
        untimed = None
        if rows.expectation.calendar and not searching:
            untimed = RowViews.fit(recordings, 0, budget, settings.standing_rows, usual)[0]
        readings = [np.where(r.known, r.values, np.nan) for r in recordings]
        frozen = FrozenCheck.fit(readings, searching=searching)
        silence = SilenceCheck.fit([r.known for r in recordings], searching=searching)
        return cls(rows, untimed, frozen, silence), misses

    def runs(self, rows: Readings, ahead: int) -> dict[str, np.ndarray]:
        return {
            "frozen sensor": self.frozen(rows.values, rows.known, ahead),
            "silent sensor": self.silence(rows.known, ahead),
        }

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

    def monitor(self, rows: Readings, model: ModelView, settings: AlarmSettings) -> Verdict:
        """Judge rows by what `fit` kept."""
        misses = self.checks.views_for(rows).expectation(rows, settings.standing_rows)
        threshold = np.full(len(model.scores), self.threshold)
        return self._judge(rows, misses, model, threshold, settings, searching=False)

    def search(
        self, rows: Readings, model: ModelView, settings: AlarmSettings, step: float
    ) -> Verdict:
        """Judge rows by their own bulk."""
        scores, seen = model.scores, rows.known.any(axis=1) | ~rows.known.any()
        if isinstance(rule := settings.rule, PaperRule):
            threshold = rule.adapted(scores, settings.sensitivity, self.threshold, model.unadapted)
        else:
            level = calibrated_threshold(scores[seen], model.floor, settings, searching=True)
            threshold = np.full(len(scores), level)
        if len(scores) < RECENT:  # So few rows have no bulk to speak of.
            checks = self.checks
            misses = checks.views_for(rows).expectation(rows, settings.standing_rows)
        else:
            checks, misses = Checks.fit([rows], step, settings, searching=True)
        own = Alarm(self.threshold, float(np.median(scores)), False, checks)
        return own._judge(rows, misses, model, threshold, settings, searching=True)

    def _judge(
        self,
        rows: Readings,
        misses: Misses,
        model: ModelView,
        threshold: np.ndarray,
        settings: AlarmSettings,
        *,
        searching: bool,
    ) -> Verdict:
        views, nothing = self.checks.views_for(rows), np.zeros(rows.known.shape, dtype=bool)
        sighting, by_rows, by_runs = Sighting(nothing, nothing, nothing, nothing), nothing, {}
        by_model = alone = model.scores > threshold
        if settings.checks:
            sighting = views(misses, settings.standing_rows)
            by_rows = held(sighting.strength, WEAK, SPAN)
            by_runs = self.checks.runs(rows, ahead=max(settings.length - 1, SPAN // 2))
        by_cells, raised = np.any([by_rows, *by_runs.values()], axis=0), np.ones(len(threshold))
        if settings.checks and not self._is_exact(settings):
            height = np.maximum(threshold - self.usual, 1e-12)
            strengths, moved = (model.scores - self.usual) / height, sighting.moved.any(axis=1)
            lasting = settings.standing_rows, max(RECENT, settings.length)
            raised = allowance(strengths[:, None], np.c_[moved], *lasting)[:, 0]
            threshold = threshold + (raised - 1) * height
            by_model = model.scores > threshold
            standing = misses.applied * (np.abs(misses.shift) > views.scales[-1].limit)
            weak = sighting.strength > WEAK
            alone, blamed = _unexplained(model, threshold, standing, by_cells, weak)
            by_rows = by_rows | blamed
        flags = padded(alone, settings.padding)
        if searching:
            whole = merged(flags, settings.gap)
            flags = prune(model.scores, whole, settings.prune, settings.prune_rule) > 0
        flags |= padded((by_rows | by_cells).any(axis=1), settings.padding)
        flags = merged(flags, self._gap(settings))
        return Verdict(
            flags, threshold, by_model, by_rows, by_runs, raised > 1, views, misses, sighting
        )

    def _is_exact(self, settings: AlarmSettings) -> bool:
        """A paper's rule, or labels, chose the threshold: then its flags stand as they are."""
        return self.tuned or isinstance(settings.rule, PaperRule)

    def _gap(self, settings: AlarmSettings) -> int:
        return max(settings.gap, SPAN * (not self._is_exact(settings)))


def _unexplained(
    model: ModelView,
    threshold: np.ndarray,
    standing: np.ndarray,
    flagged: np.ndarray,
    weak: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The model's alarms that outlast hiding the cells; and the weak cells that are blamed.

    A window's score is high far from its cause, so what cells explain is drawn by them. A
    `standing` shift has been told already, and is taken out too.
    """
    alone, weak = model.scores > threshold, weak & ~flagged
    alone &= model.look_again(alone, flagged, standing) > threshold
    blamed = weak & alone[:, None]
    return alone & (model.look_again(alone, flagged | weak, standing) > threshold), blamed


def calibrated_threshold(
    scores: np.ndarray, floor: float, settings: AlarmSettings, *, searching: bool
) -> float:
    """The model's limit. It has half of the false alarm rate, and the checks have the other."""
    budget = Budget(settings.false_alarm_rate, 2, searching)
    # A window's score ramps up to a fault. In short spans the ramp would bridge the gap to it.
    span = min(max(RECENT, settings.length), len(scores) // 20) if searching and not floor else 0
    limit = Scale.fit(scores[:, None], budget, floor, max(span, SPAN)).limit[0]
    if searching and floor:  # No later rows will drift, and the floor keeps noise quiet.
        limit = max(limit / budget.margin, floor * budget.caution)
    return float(adjusted(limit, scores, settings.sensitivity))
