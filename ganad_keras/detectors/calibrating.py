"""Fitting the score and the alarm, once the method has learned."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ganad_keras.alarms.calibration import as_if_unseen, unusual_rows
from ganad_keras.alarms.stage import Alarm, Checks, Readings, training_threshold
from ganad_keras.detectors.witness import Witness
from ganad_keras.errors import note
from ganad_keras.method import Method, Training
from ganad_keras.preparing.cleaning import is_stepwise
from ganad_keras.preparing.splitting import best_known, held_out_rows, window_starts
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


def calibrate(
    witness: Witness, recordings: Sequence[Readings], settings: Settings
) -> tuple[Scorer, Alarm]:
    training, held = split(witness.method, recordings, settings)
    if settings.threshold == "calibrated" and witness.method.needs_holdout and not held.any():
        note(
            "No rows were held out from training, so the threshold comes from rows that the model "
            "has seen, and may be too low. Give it more rows, a shorter window or a holdout_share."
        )
    telling = [rows.telling for rows in recordings]
    evidence = [witness(rows.scaled, rows.known, settings) for rows in recordings]
    kind, fullest = witness.method.score_class, evidence
    if kind.fits_every_window and witness.method.stride(settings.score) > 1:
        every = settings.override(stride=1)
        fullest = [witness(rows.scaled, rows.known, every) for rows in recordings]
    leeway = 1 + _SLOW * memory_rows(training.values) / len(training.values)
    stepwise = is_stepwise(training.values) & settings.quiet_switches

    def scored(usual: np.ndarray) -> tuple[Scorer, list[np.ndarray]]:
        scorer = Scorer.fit(kind, Sample(fullest, usual, leeway, stepwise), telling, settings.score)
        return scorer, [
            scorer.score(scorer.masked(*pair), settings.score)
            for pair in zip(evidence, telling, strict=True)
        ]

    usual: Any = np.concatenate([rows.known for rows in recordings]).any(axis=1)
    scorer, scores = scored(usual)
    if settings.set_aside:
        unusual = usual.copy()
        unusual[usual] = unusual_rows(
            as_if_unseen(np.concatenate(scores)[usual], held[usual]), settings.length
        )
        if unusual.any():
            _note_episodes(unusual)
            usual &= ~unusual
            scorer, scores = scored(usual)
    threshold = training_threshold(scores, held, usual, settings.alarm)
    checks = Checks.fit(recordings, usual, leeway, settings.alarm)
    return scorer, Alarm(threshold, float(np.median(np.concatenate(scores)[usual])), checks=checks)


def _note_episodes(unusual: np.ndarray) -> None:
    runs = find_runs(unusual)
    shown = ", ".join(f"{first} to {last}" for first, last in runs[:3])
    note(
        "Set aside in choosing the threshold, as unlike the rest of training: "
        f"rows {shown}{f' and {len(runs) - 3} more stretches' * (len(runs) > 3)}."
    )
