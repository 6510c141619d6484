"""Fitting the score and the alarm, once the method has learned."""

from collections.abc import Sequence

import numpy as np

from ganad_keras.alarms.rules import PaperRule
from ganad_keras.alarms.settings import AlarmSettings
from ganad_keras.alarms.stage import Alarm, Checks, calibrated_threshold
from ganad_keras.detectors.observer import Observer
from ganad_keras.errors import note
from ganad_keras.fit_inputs import Training
from ganad_keras.methods.base import Method
from ganad_keras.preparing.cleaning import is_stepwise, unusual_rows
from ganad_keras.preparing.splitting import best_known, held_out_rows, window_starts
from ganad_keras.preparing.stage import Preparer, Readings
from ganad_keras.scoring import find_runs
from ganad_keras.scoring.memory import memory_rows
from ganad_keras.scoring.sample import Sample
from ganad_keras.scoring.stage import Scorer
from ganad_keras.settings import Settings

# A channel's usual error is doubled if training holds only so many independent values of it.
_SLOW = 150


def split(
    method: Method, recordings: Sequence[Readings], settings: Settings
) -> tuple[Training, np.ndarray]:
    """What the method may learn from, and the rows that are held out from it."""
    lengths, window = [len(rows.known) for rows in recordings], settings.length
    held = held_out_rows(lengths, window, settings.prepare.holdout_share * method.needs_holdout)
    starts = window_starts(lengths, window, held)
    starts = best_known(starts, window, np.concatenate([rows.known for rows in recordings]))
    scaled = np.concatenate([rows.scaled for rows in recordings])
    return Training(scaled, window, starts, tuple(np.cumsum(lengths)[:-1])), held


def fit_scorer(
    observer: Observer, preparer: Preparer, recordings: Sequence[Readings], settings: Settings
) -> tuple[Scorer, np.ndarray, np.ndarray]:
    """With it, the scores of the normal rows, as if unseen by the model; and which they are."""
    training, held = split(observer.method, recordings, settings)
    if settings.threshold == "calibrated" and observer.method.needs_holdout and not held.any():
        note(
            "No rows were held out from training, so the threshold comes from rows that the model "
            "has seen, and may be too low. Give it more rows, a shorter window or a holdout_share."
        )
    informative = [preparer.informative(rows) for rows in recordings]
    evidence = [observer(rows.scaled, rows.known, settings) for rows in recordings]
    kind, fullest = observer.method.score_class, evidence
    if kind.fits_every_window and observer.method.stride(settings.score) > 1:
        every = settings.override(stride=1)
        fullest = [observer(rows.scaled, rows.known, every) for rows in recordings]
    widening = 1 + _SLOW * memory_rows(training.values) / len(training.values)
    stepwise = is_stepwise(training.values) & settings.quiet_switches

    def scored(usual: np.ndarray) -> tuple[Scorer, np.ndarray]:
        scorer = Scorer.fit(
            kind, Sample(fullest, usual, widening, stepwise), informative, settings.score
        )
        pairs = zip(evidence, informative, strict=True)
        return scorer, np.concatenate(
            [scorer.score(scorer.masked(*p), settings.score) for p in pairs]
        )

    usual = np.concatenate([rows.known.any(axis=1) for rows in recordings])
    scorer, scores = scored(usual)
    if settings.set_aside:
        unusual = usual.copy()
        unusual[usual] = unusual_rows(_as_if_unseen(scores[usual], held[usual]), settings.length)
        if unusual.any():
            _note_episodes(unusual)
            usual &= ~unusual
            scorer, scores = scored(usual)
    exact = isinstance(settings.alarm.rule, PaperRule)
    return scorer, scores if exact else _as_if_unseen(scores[usual], held[usual]), usual


def fit_alarm(
    scorer: Scorer,
    scores: np.ndarray,
    usual: np.ndarray,
    recordings: Sequence[Readings],
    step: float,
    alarm: AlarmSettings,
) -> Alarm:
    rate = alarm.false_alarm_rate
    if isinstance(alarm.rule, PaperRule):
        threshold = alarm.rule.fixed(scores, alarm.sensitivity)
    else:
        threshold = calibrated_threshold(scores, scorer.score.floor, alarm, searching=False)
        if len(scores) * rate < 1:
            note(
                f"{len(scores):,} training rows are too few to support a false alarm rate of "
                f"{rate:g}, which takes at least {np.ceil(1 / rate):,.0f}. The limits are "
                "extrapolated, with a margin, and the true rate may differ."
            )
    checks, _ = Checks.fit(recordings, step, alarm, searching=False, usual=usual)
    return Alarm(threshold, float(np.median(scores)), False, checks)


def _as_if_unseen(scores: np.ndarray, held: np.ndarray) -> np.ndarray:
    """The scores, with those of rows that the model trained on raised to the `held` rows' level."""
    if held.all() or not held.any():
        return scores
    seen, unseen = np.median(scores[~held]), np.median(scores[held])
    if unseen <= seen:
        return scores
    return np.where(held, scores, scores * (unseen / seen) if seen > 0 else scores + unseen - seen)


def _note_episodes(unusual: np.ndarray) -> None:
    runs = find_runs(unusual)
    shown = ", ".join(f"{first} to {last}" for first, last in runs[:3])
    note(
        "Set aside in choosing the threshold, as unlike the rest of training: "
        f"rows {shown}{f' and {len(runs) - 3} more stretches' * (len(runs) > 3)}."
    )
