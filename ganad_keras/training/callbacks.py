"""What `AdversarialModel.fit` adds to the callbacks: changes of stage, and a check for NaN."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import keras

from ganad_keras.errors import TrainingError
from ganad_keras.training.refusals import refuse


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

    def __init__(self, names: Collection[str]) -> None:
        super().__init__()
        self.names = {*names, "val_loss"}

    def on_train_batch_end(self, batch: int, logs: Any = None) -> None:
        check_losses({name: value for name, value in (logs or {}).items() if name in self.names})

    def on_epoch_end(self, epoch: int, logs: Any = None) -> None:
        self.on_train_batch_end(0, logs)


class FollowStages(keras.callbacks.Callback):
    """Puts the model in each epoch's stage. It goes by the epoch's number, so a run can resume.

    Args:
        stages: The stages, in order.
        first_epoch: The number of the first stage's first epoch.
        epochs: The epochs in each stage.
    """

    def __init__(self, stages: Sequence[int], first_epoch: int, epochs: int) -> None:
        super().__init__()
        self.stages, self.first_epoch, self.epochs = stages, first_epoch, max(epochs, 1)
        self.place = 0

    def on_epoch_begin(self, epoch: int, logs: Any = None) -> None:
        model = self.model
        self.place, epochs_done = divmod(max(epoch - self.first_epoch, 0), self.epochs)
        if self.place and not epochs_done:
            # The next stage builds on the moving averages, if the last one kept any.
            model._enter_stage(self.stages[self.place - 1])
            model.optimizer.finalize_variable_values(model.trainable_weights)
        model._enter_stage(self.stages[self.place])

    def on_train_end(self, logs: Any = None) -> None:
        if self.model.stop_training and (skipped := self.stages[self.place + 1 :]):
            refuse(
                f"A callback stopped training in stage {self.stages[self.place]}, so stage "
                f"{skipped[0]} was not trained. To train it, call fit(..., stage={skipped[0]})."
            )


class _ChooseStep(keras.callbacks.Callback):
    """Takes up the epoch's stage, and what another callback has frozen or thawed."""

    def on_epoch_begin(self, epoch: int, logs: Any = None) -> None:
        self.model.make_train_function()


class _FillColumns(keras.callbacks.Callback):
    """Marks the losses of the other stages as missing, or with `undo` takes the marks away."""

    def __init__(self, names: Collection[str], undo: bool = False) -> None:
        super().__init__()
        self.names, self.undo = names, undo

    def on_epoch_end(self, epoch: int, logs: Any = None) -> None:
        for name in self.names:
            if isinstance(logs.setdefault(name, "NA"), str) and self.undo:
                del logs[name]


def arrange_callbacks(given: Any, names: Collection[str], stages: FollowStages) -> list[Any]:
    """The user's callbacks, in any form that Keras takes, among ours. `names` are the losses'."""
    if isinstance(given, keras.callbacks.CallbackList):
        given = given.callbacks
    elif isinstance(given, keras.callbacks.Callback):
        given = [given]
    # The stage is entered first, so that a scheduler sets the rate of those about to play.
    arranged = [StopOnNaN(names), stages]
    for callback in keras.tree.flatten(list(given or [])):
        if isinstance(callback, keras.callbacks.SwapEMAWeights):
            refuse(
                "SwapEMAWeights is left out: it cannot reach the players' optimizers. With use_ema "
                "the model takes its moving averages when a stage of fit ends."
            )
        elif isinstance(callback, keras.callbacks.CSVLogger):
            # It takes its columns from the first epoch, which has only the first stage's losses.
            arranged += [_FillColumns(names), callback, _FillColumns(names, undo=True)]
        else:
            arranged.append(callback)
    return [*arranged, _ChooseStep()]
