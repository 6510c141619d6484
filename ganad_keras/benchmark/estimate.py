"""How long some runs will take on this device, from a short timing of each network."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ganad_keras.benchmark import swap
from ganad_keras.benchmark.planning import Plan
from ganad_keras.benchmark.protocols import Run
from ganad_keras.benchmark.speed import round_of_windows, seconds_each
from ganad_keras.errors import InputError

_TIMED_SECONDS = 0.3
_COLUMNS = ["model", "preset", "overrides", "signal", "seed", "steps", "seconds"]


@dataclass(frozen=True)
class _Pace:
    """The seconds of a training step in each stage, and of scoring one window."""

    steps: list[float]
    window: float


def estimate(runs: list[Run]) -> pd.DataFrame:
    """For each run, the training `steps` that are left, and its network's `seconds` in all.

    One timing serves all of a method's signals that have as many channels.
    """
    paces: dict[tuple[str, str, int], _Pace] = {}
    rows = []
    for run in runs:
        method, steps, seconds = run.method, 0, 0.0
        if run.is_neural and (plan := _plan(run)):
            key = method.model, method.preset, run.signal.train.shape[1]
            paces[key] = pace = paces.get(key) or _time(plan)
            schedule = _model_class(plan).schedule(plan.steps, plan.preset)
            done = run.files.progress().steps if run.files else 0
            left = np.clip(np.cumsum(schedule) - done, 0, schedule)
            steps, seconds = int(left.sum()), left @ pace.steps + pace.window * _windows(run)
        names = method.model, method.preset, method.overrides_text, run.signal.id, run.seed
        rows.append((*names, steps, float(seconds)))
    return pd.DataFrame(rows, columns=_COLUMNS)


def _plan(run: Run) -> Plan | None:
    try:
        return Plan.of(run.detector(), run.training_rows)
    except InputError:  # Rows that cannot be used fail in their run, where that is recorded.
        return None


def _model_class(plan: Plan) -> Any:
    return plan.method.model_class  # type: ignore[attr-defined]


def _windows(run: Run) -> int:
    """About how many windows are scored, those that set the threshold included."""
    signal = run.signal
    if run.protocol in swap.PROTOCOLS or signal.train is signal.test:
        return len(run.training_rows)
    validation = 0 if signal.validation is None else len(signal.validation)
    return len(run.training_rows) + validation + len(signal.test)


def _time(plan: Plan) -> _Pace:
    """On the compiled twin that training will use, so that nothing is compiled twice."""
    from ganad_keras.training.state import read_state, write_state
    from ganad_keras.training.traces import traced_twin

    model = _model_class(plan)(plan.preset, plan.training.values.shape[1], 0)
    model.compile()
    with traced_twin(model) as twin:
        write_state(twin.model, read_state(model))
        batch, steps = round_of_windows(model), []
        for stage, _ in enumerate(model.schedule(plan.steps, plan.preset), start=1):
            twin.model.stage = stage
            steps.append(_seconds(lambda: twin.model.train_on_batches([batch])))
        scoring = _seconds(lambda: twin._assessor.in_batches(batch[:1]))  # padded to a whole batch
    return _Pace(steps, scoring / model.scoring_batch)


def _seconds(action: Any) -> float:
    return seconds_each(action, _TIMED_SECONDS)[1]


def format_estimate(left: pd.DataFrame, device: str) -> str:
    """The total, and a line for each method that has a network to train."""
    if left.empty:
        return "Every run is in the results file already."
    lines = [
        f"{len(left):,} runs are left: about {_duration(left.seconds.sum())} on this {device}."
    ]
    for (model, preset), runs in left[left.steps > 0].groupby(["model", "preset"], sort=False):
        name, steps = f"{model} ({preset})", runs.steps.sum()
        lines.append(f"  {name:22}{steps:>12,} steps  {_duration(runs.seconds.sum())}")
    lines.append("That is the networks' own time. Compiling and metrics add seconds to a run.")
    return "\n".join(lines)


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("hours", 3_600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.1f} {unit}"
    return f"{seconds:.0f} seconds"
