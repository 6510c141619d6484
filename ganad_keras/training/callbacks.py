"""Stopping a run whose losses are no longer numbers."""

import math
from collections.abc import Mapping
from typing import Any

import keras

from ganad_keras.errors import TrainingError


def check_losses(logs: Mapping[str, Any]) -> None:
    broken = [name for name, value in logs.items() if not math.isfinite(float(value))]
    if broken:
        raise TrainingError(
            f"Training stopped: the loss {broken[0]!r} is NaN or infinite. Check that the windows "
            "are finite and scaled to about [-1, 1], then try a lower learning_rate or another "
            "seed."
        )


class StopOnNaN(keras.callbacks.Callback):
    """Raises `TrainingError`, with advice. `AdversarialModel.fit` always adds it."""

    def on_train_batch_end(self, batch: int, logs: Any = None) -> None:
        check_losses(logs or {})

    def on_epoch_end(self, epoch: int, logs: Any = None) -> None:
        check_losses(logs or {})
