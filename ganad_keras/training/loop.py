"""A neural detector's training loop: batches, cool-down, progress and checkpoints."""

from __future__ import annotations

import time
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

import keras
import numpy as np
from tqdm.auto import tqdm

from ganad_keras.fit_inputs import Arrays, FitOptions, Training
from ganad_keras.saving.archive import or_damaged
from ganad_keras.saving.checkpoints import Checkpoint
from ganad_keras.training.state import read_state, write_state

if TYPE_CHECKING:
    from ganad_keras.models.base import Preset, WindowModel

_STRETCH = 20  # Rounds between changes of rate, reports and checkpoints.
_SECONDS_BETWEEN_CHECKPOINTS = 10.0
# Google Drive keeps each replaced file in its bin, where it counts against the quota.
_SECONDS_BETWEEN_CHECKPOINTS_ON_DRIVE = 300.0
_DRIVE_FOLDERS = {"MyDrive", "My Drive", "Shareddrives", "Shared drives"}


def train(
    model: WindowModel, training: Training, preset: Preset, options: FitOptions
) -> list[dict[str, float]]:
    """Train on random windows. Returns the mean losses of each stretch of rounds."""
    schedule = model.schedule(preset.rounds(len(training.starts)), preset)
    optimizers = model.optimizer.members
    rates = [float(keras.ops.convert_to_numpy(own.learning_rate)) for own in optimizers]
    checkpoint = _Progress(model, training, preset, options)
    history = checkpoint.resume()
    done = int(history[-1]["round"]) if history else 0
    epoch = -(-len(training.starts) // preset.batch_size)

    def set_rates(share: float) -> None:
        for own, rate in zip(optimizers, rates, strict=True):
            own.learning_rate = rate * share

    bar = tqdm(
        total=sum(schedule),
        initial=done,
        desc="Training",
        unit="step",
        disable=not options.verbose,
    )
    with bar, ExitStack() as afterwards:
        afterwards.callback(set_rates, 1.0)
        for stage, rounds in enumerate(schedule, start=1):
            model.stage, before = stage, sum(schedule[: stage - 1])
            for start in range(max(done - before, 0), rounds, _STRETCH):
                count = min(_STRETCH, rounds - start)
                set_rates(min(1.0, (1 - start / rounds) / max(preset.cooldown_share, 1e-9)))
                # Seeded by the round, so that a resumed run draws the same batches.
                random = np.random.default_rng([options.seed, before + start])
                size = preset.batch_size * model.batches_per_round
                draws = random.integers(len(training.starts), size=(count, size))
                losses = model.train_on_batches(map(training.windows, draws))
                reached = before + start + count
                finished = reached == sum(schedule)
                if options.validate and (finished or reached % epoch < count):
                    losses["val_f1"] = options.validate(model)
                    if all(losses["val_f1"] > past.get("val_f1", -1) for past in history):
                        checkpoint.best = read_state(model, optimizer=False)
                history.append({"round": reached, **losses})
                bar.set_postfix(
                    {name: f"{value:.3g}" for name, value in losses.items()}, refresh=False
                )
                bar.update(count)
                checkpoint.save(history, finished)
    if options.validate and checkpoint.best:
        write_state(model, checkpoint.best, optimizer=False)
    return history


class _Progress:
    """Keeps a run in its checkpoint, if it has one."""

    def __init__(
        self, model: WindowModel, training: Training, preset: Preset, options: FitOptions
    ) -> None:
        self.model, self.file = model, None
        self.started_at = self.saved_at = time.monotonic()
        self.best: Arrays = {}  # the weights of the best epoch so far, if epochs are validated
        if options.checkpoint is not None:
            name = type(model).__name__ if isinstance(model, keras.Model) else "own"
            run = name, preset, options.seed, training.values, training.starts
            self.file = Checkpoint(options.checkpoint, *run, options.release, options.settings_then)

    def resume(self) -> list[dict[str, float]]:
        if self.file is None or not self.file.path.exists():
            return []
        history, seconds, arrays = self.file.read()
        with or_damaged(self.file.path, "checkpoint"):
            write_state(self.model, arrays)
        self.started_at -= seconds
        self.best = {n.removeprefix("best/"): a for n, a in arrays.items() if n.startswith("best/")}
        return history

    def save(self, history: list[dict[str, float]], finished: bool) -> None:
        if self.file is None:
            return
        if finished or time.monotonic() - self.saved_at >= _seconds_between(self.file.path):
            best = {f"best/{name}": array for name, array in self.best.items()}
            self.file.write(
                history, time.monotonic() - self.started_at, read_state(self.model) | best
            )
            self.saved_at = time.monotonic()


def _seconds_between(checkpoint: Path) -> float:
    on_drive = _DRIVE_FOLDERS.intersection(checkpoint.resolve().parts)
    return _SECONDS_BETWEEN_CHECKPOINTS_ON_DRIVE if on_drive else _SECONDS_BETWEEN_CHECKPOINTS
