"""Any Keras model, as the training loop wants to see it. The model's own `train_step` runs."""

import hashlib
from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any

import keras
import numpy as np
import pandas as pd

from ganad_keras.models.base import Preset, WindowModel
from ganad_keras.training import AdversarialModel, backend
from ganad_keras.training.callbacks import check_losses


class LoopAdapter:
    """Compiles `network`, with its own loss and optimizer if it has them.

    Args:
        network: Our copy of a user's model, built.
        preset: The detector's settings.
        forecast: The shape of one forecast, or `None` if the network reconstructs.
        in_place: It is the caller's own compiled model, whose traces and optimizers must stay.
    """

    def __init__(
        self, network: Any, preset: Preset, forecast: tuple[int, ...] | None, in_place: bool = False
    ) -> None:
        self.network, self.window, self.forecast = network, preset.length, forecast
        self.is_game = isinstance(network, AdversarialModel)
        given = getattr(network, "optimizer", None)
        self.own_step = type(network).train_step is not keras.Model.train_step
        if in_place:
            if not network.optimizer.built:
                network.optimizer.build(network.trainable_variables)
        elif self.is_game:
            network.compile(given, jit_compile=backend.choose_jit(preset.xla))
        else:
            self._compile(given or preset.adam(), preset)
        # The cool-down changes the rates of the optimizers that a preset made, and of no others.
        cooled = [] if given or self.is_game else [network.optimizer]
        if in_place or isinstance(network, WindowModel):
            members = getattr(network.optimizer, "members", [network.optimizer])
            cooled = [own for own in members if _has_plain_rate(own)]
        self.optimizer = SimpleNamespace(members=cooled, variables=network.optimizer.variables)
        self.weights, self.variables = network.weights, network.variables
        self.origin = keras.Variable(self._fingerprint(), dtype="int32", trainable=False)

    def _compile(self, optimizer: Any, preset: Preset) -> None:
        network, loss = self.network, getattr(self.network, "loss", None)
        # Compiled with no loss, a model that calls `add_loss` means that to be all of it.
        if loss is None and not self.own_step and not (network.compiled and network.losses):
            loss = "mse"
        eager = network.run_eagerly
        jit = not eager and backend.choose_jit(preset.xla)
        # Not `network.compile`, which a subclass may have given other arguments.
        keras.Model.compile(network, optimizer, loss, run_eagerly=eager, jit_compile=jit)
        network.optimizer.build(network.trainable_variables)

    def _fingerprint(self) -> np.ndarray:
        """What tells one model's checkpoint from another's.

        Not its first weights: a notebook that is run again after a kill draws new ones.
        """
        network = self.network
        loss = getattr(network.loss, "__name__", getattr(network.loss, "name", network.loss))
        members = getattr(network.optimizer, "members", [network.optimizer])
        rates = [(type(own).__name__, float(own.learning_rate)) for own in members]
        parts = [network]
        for part in parts:
            parts += getattr(part, "layers", [])
        kinds = [
            (type(part).__name__, getattr(getattr(part, "activation", None), "__name__", ""))
            for part in parts
        ]
        shapes = [(tuple(weight.shape), weight.trainable) for weight in network.weights]
        digest = hashlib.sha256(repr((kinds, shapes, loss, rates)).encode())
        return np.frombuffer(digest.digest(), "int32").copy()

    def schedule(self, steps: int, preset: Preset) -> list[int]:
        """The steps of each stage. A game that does not say shares them equally."""
        if isinstance(self.network, WindowModel):
            return self.network.schedule(steps, self.network.preset)
        stages = max(player.stage for player in self.network.players()) if self.is_game else 1
        return [(steps + stage) // stages for stage in range(stages)]

    @property
    def stage(self) -> int:
        return self.network.stage if self.is_game else 1

    @stage.setter
    def stage(self, stage: int) -> None:
        if self.is_game:
            self.network.stage = stage

    @property
    def batches_per_round(self) -> int:
        return self.network.batches_per_round if self.is_game else 1

    def train_on_batches(self, batches: Iterable[np.ndarray]) -> dict[str, float]:
        if self.is_game:
            return self.network.train_on_batches(batches)
        if self.own_step:
            # Slower to start, but only `fit` packs a batch as a `train_step` expects it.
            parts = list(batches)
            data, size = self._pair(np.concatenate(parts)), len(parts[0])
            logs = self.network.fit(*data, batch_size=size, shuffle=False, verbose=0).history
        else:
            logs = [self._step(rows) for rows in batches]
        means = pd.DataFrame(logs).astype(float).mean(skipna=False).to_dict()
        check_losses(means)
        return means

    def _step(self, rows: np.ndarray) -> dict[str, Any]:
        self.network.reset_metrics()
        return self.network.train_on_batch(*self._pair(rows), return_dict=True)

    def _pair(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
        """The inputs and the targets. A `train_step` that reconstructs with no loss takes none."""
        windows = rows[:, : self.window]
        if self.forecast is not None:
            return windows, rows[:, self.window :].reshape(-1, *self.forecast)
        return windows, None if self.own_step and self.network.loss is None else windows


def _has_plain_rate(optimizer: Any) -> bool:
    """False if the rate follows a schedule, which Keras lets nobody change."""
    inner = getattr(optimizer, "inner_optimizer", optimizer)
    return isinstance(inner.learning_rate, keras.Variable)
