"""One run: what each protocol trains on, scores and measures."""

import os
import warnings
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

from ganad_keras.benchmark import pot_thesis, services, swap, swap_thesis
from ganad_keras.benchmark.checkpoints import RunFiles
from ganad_keras.benchmark.measures import measure, measure_causes, measure_failure, vus_tolerance
from ganad_keras.benchmark.methods import (
    ALARM_VARIANTS,
    ALPHA_FROM,
    FOUR_DEVIATIONS,
    MEAN_STEP,
    PROTOCOLS,
    REFERENCES,
    TRAIN_ROWS,
    VARIANTS,
    Method,
)
from ganad_keras.benchmark.planning import Plan
from ganad_keras.benchmark.results_file import CUT_SHORT, Row
from ganad_keras.datasets import Signal
from ganad_keras.detectors.detector import Detector, make_detector, planned_window
from ganad_keras.detectors.registry import REGISTRY
from ganad_keras.errors import InputError
from ganad_keras.preparing.tables import as_table


@dataclass(frozen=True)
class Run:
    """One training. `rows` has the start of a result row for each score variant that is wanted."""

    signal: Signal
    protocol: str
    method: Method
    seed: int
    rows: list[Row]
    checkpoints: Path | None = None

    @property
    def training_rows(self) -> pd.DataFrame:
        train = self.signal.train
        if self.protocol in swap.PROTOCOLS:
            train = swap.split_and_swap(train, self.seed)[0]
        most = self.method.overrides.get(TRAIN_ROWS)
        return train.iloc[-most:] if most else train

    @property
    def is_neural(self) -> bool:
        entry = REGISTRY.get(self.method.ours)
        if self.method.source in REFERENCES or (entry and entry.kind == "classical"):
            return False  # `ganad` takes steps, but has no network unless it is asked for one.
        return "steps" in self.detector().setting_names()

    @property
    def in_thesis_form(self) -> bool:
        return self.protocol == swap.THESIS and self.method.ours in swap_thesis.FORMS

    @property
    def files(self) -> RunFiles | None:
        """Where its training is kept, if there is a folder and a network to train."""
        method = self.method
        if self.checkpoints is None or not self.is_neural or method.overrides.get("steps") == 0:
            return None
        words = [method.model, method.preset, method.overrides_text, self.protocol]
        return RunFiles.named(self.checkpoints, self.signal.id, *words, f"seed{self.seed}")

    def detector(self) -> Detector:
        """A new, unfitted detector, with the protocol's settings and then the method's."""
        method, settings = self.method, dict(PROTOCOLS.get(self.protocol, {}))
        if self.signal.dataset == "yahoo":
            settings["detrend"] = True
        if self.in_thesis_form:
            settings |= swap_thesis.FORMS[method.ours].settings
        settings |= method.settings
        return make_detector(method.source, preset=method.preset, seed=self.seed, **settings)


def check_signal(signal: Signal, protocol: str, tune_threshold: bool) -> None:
    """Refuse, before anything is trained, a signal that cannot serve."""
    if tune_threshold and signal.validation is None:
        raise InputError(
            f"{signal.id} has no validation part to tune a threshold on. Leave tuning out."
        )
    if not np.isin(signal.labels, (0, 1)).all() or np.ndim(signal.labels) != 1:
        raise InputError(f"The labels of {signal.id} must be one 0 or 1 for each test row.")
    if protocol not in swap.PROTOCOLS:
        return
    if signal.train is signal.test:
        raise InputError(
            f"The swap protocol needs normal data, and {signal.id} has no training part. "
            "Use batadal, smd, swat or wadi."
        )
    try:
        swap.split_and_swap(signal.train, seed=0)
    except InputError as error:
        raise InputError(f"The last tenth of {signal.id} is too short. {error}") from None


def network_shape(run: Run) -> tuple[int, int]:
    """The channels and the window that a network would be compiled for. Others have window 0."""
    window = 0
    if run.is_neural:
        # Rows that cannot be used fail in their run, where that is recorded.
        with warnings.catch_warnings(action="ignore"), suppress(Exception):
            window = planned_window(run.detector(), as_table(run.training_rows))
    return run.signal.train.shape[1], window


def execute(run: Run) -> list[Row]:
    """Train once and score each variant. A failure gives rows too."""
    # A note on one constant column would be repeated for every model and seed.
    with warnings.catch_warnings(action="ignore"):
        try:
            return _swap_rows(run) if run.protocol in swap.PROTOCOLS else _series_rows(run)
        except Exception as error:
            return failed_rows(run, error)


def failed_rows(run: Run, error: BaseException) -> list[Row]:
    """The rows of a run that raised, or whose worker died."""
    if run.protocol in swap.PROTOCOLS:
        truth = swap.split_and_swap(run.signal.train, run.seed, run.protocol)[2]
        figures = measure_failure(truth, in_time=False)
    else:
        figures = measure_failure(run.signal.labels, in_time=True)
    text = f"{type(error).__name__}: {error}"
    if run.checkpoints is not None:  # A long path would leave no room for the cause.
        text = text.replace(f"{run.checkpoints}{os.sep}", "")
    message = " ".join(text.split())[:200]
    return [row | figures | {"status": "failed", "error": message} for row in run.rows]


def _series_rows(run: Run) -> list[Row]:
    if run.method.source == FOUR_DEVIATIONS:
        started = perf_counter()
        scores = services.deviations(run.training_rows, run.signal.test)
        figures = _figures(run.signal, scores > services.DEVIATIONS, scores, started)
        return [row | {"fit_seconds": 0.0, "window": 1} | figures for row in run.rows]
    if run.protocol == pot_thesis.PROTOCOL and run.method.ours in pot_thesis.MODELS:
        return _pot_thesis_rows(run)
    detector, fitted = _fit(run, run.training_rows)
    rows: list[Row] = []
    for row in run.rows:
        try:
            changes: Any = {**VARIANTS, **ALARM_VARIANTS}.get(row["variant"])
            scorer = detector.with_scoring(**changes) if changes else detector
            rows.append(
                row | fitted | _judge(run.signal, scorer, row["threshold_from"] == "labels")
            )
        except Exception as error:
            rows += failed_rows(replace(run, rows=[row]), error)
    return rows


def _pot_thesis_rows(run: Run) -> list[Row]:
    train, signal = run.training_rows, run.signal
    plan = Plan.of(run.detector(), train)
    normal, test = (plan.scaled(part.to_numpy(float)[None])[0] for part in (train, signal.test))
    trial = pot_thesis.Trial(normal, test, signal.labels, plan.settings)
    detector, fitted = _fit(run, train, trial.adjusted_f1)
    started = perf_counter()
    figures = _figures(signal, *trial.alarms(detector.model_), started)
    return [row | fitted | figures for row in run.rows]


def _judge(signal: Signal, detector: Detector, tune_threshold: bool) -> Row:
    started = perf_counter()
    if tune_threshold:
        detector.tune_threshold(signal.validation, signal.validation_labels)
    found = detector.detect(signal.test)
    figures = _figures(signal, found.flags, found.scores, started)
    return figures | (measure_causes(signal, found.contributions) if signal.causes else {})


def _figures(signal: Signal, flags: np.ndarray, scores: np.ndarray, started: float) -> Row:
    row = {"score_seconds": perf_counter() - started, "status": "ok"}
    return row | measure(
        signal.labels, flags, scores, in_time=True, tolerance=vus_tolerance(signal)
    )


def _swap_rows(run: Run) -> list[Row]:
    _, windows, truth = swap.split_and_swap(run.signal.train, run.seed, run.protocol)
    train = run.training_rows
    fitted: Row = {"fit_seconds": 0.0, "window": swap.WINDOW}
    if run.in_thesis_form:
        form, plan = swap_thesis.FORMS[run.method.ours], Plan.of(run.detector(), train)
        validation, labels = swap.validation_windows(run.signal.train, run.seed)
        f1, scorings = partial(form.f1, plan.scaled(validation), labels), [plan.settings.score]
        if ALPHA_FROM in run.method.overrides:
            scorings = [plan.settings.score.override(alpha=alpha) for alpha in swap_thesis.ALPHAS]
        detector, fitted = _fit(run, train, lambda model: max(f1(model, s) for s in scorings))
        started, model = perf_counter(), detector.model_
        best = max(scorings, key=partial(f1, model)) if len(scorings) > 1 else scorings[0]
        scores, truth = form.judge(plan.scaled(windows), truth, model, best)
    elif run.method.source == MEAN_STEP:
        started = perf_counter()
        scores = swap.mean_step(windows, train)
    else:
        detector, fitted = _fit(run, train)
        started = perf_counter()
        scores = detector.score_windows(windows)
    figures = {"score_seconds": perf_counter() - started, "status": "ok"}
    figures |= measure(truth, swap.flag_top(scores), scores, in_time=False)
    return [row | fitted | figures for row in run.rows]


def _fit(
    run: Run, train: pd.DataFrame, validate: Callable[[Any], float] | None = None
) -> tuple[Detector, Row]:
    detector, files = run.detector(), run.files
    # A resumed run counts the training that its checkpoint kept.
    earlier = files.progress().seconds if files else 0.0
    with files.keeping(detector) if files else nullcontext() as checkpoint:
        started = perf_counter()
        detector._fit(train, checkpoint, validate)
        row = {"fit_seconds": earlier + perf_counter() - started, "window": detector.window_}
    # Under a name or with a model of the user's own, the steps that they gave are the whole budget.
    capped = run.method.overrides.get("steps") and not run.method.fingerprint
    if capped and run.is_neural and len(detector.history_):
        taken = detector.history_.index[-1]
        whole = Plan.of(run.detector().set_params(steps=None), train).steps
        if taken < whole:
            return detector, row | {"error": f"{CUT_SHORT}: {taken} of {whole} steps"}
    return detector, row
