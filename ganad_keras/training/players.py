"""A GAN's players, and the one optimizer that holds all of theirs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import keras


@dataclass(frozen=True)
class Player:
    """One side of the game: the weights it may change, and the loss it wants to lower.

    Args:
        name: The name of its loss in the logs, and its key in `compile(optimizer={...})`.
        weights: The variables it owns, such as `critic.trainable_weights`.
        optimizer: Its optimizer, unless `compile` is given another.
        loss: A function in `keras.ops` from a batch to a scalar.
        turns: Its updates in a round, each on a fresh part of the round's windows.
        reports: Names for further scalars to log. `loss` then returns `(loss, *those)`.
        prepare: Work that needs none of the player's own weights, such as making a critic's
            fakes. It is done once for all turns. It maps windows to a tuple of tensors with a
            row for each window, which `loss` then takes as its arguments.
        stage: The stage of training in which it plays.
    """

    name: str
    weights: Sequence[Any]
    optimizer: keras.optimizers.Optimizer
    loss: Callable[..., Any]
    turns: int = 1
    reports: tuple[str, ...] = ()
    prepare: Callable[[Any], tuple[Any, ...]] | None = None
    stage: int = 1


@keras.saving.register_keras_serializable(package="ganad_keras")
class PlayerOptimizers(keras.optimizers.Optimizer):
    """The players' optimizers, by name, as one.

    Keras saves, and on JAX carries from step to step, only the variables of `model.optimizer`.
    """

    def __init__(self, optimizers: dict[str, keras.optimizers.Optimizer]) -> None:
        super().__init__(learning_rate=0.0, name="players")
        self.members = list(optimizers.values())
        self.names = list(optimizers)
        self._ratios = (1.0,) * len(optimizers)
        self.built = True

    def __getitem__(self, name: str) -> keras.optimizers.Optimizer:
        return self.members[self.names.index(name)]

    def build(self, variables: Any) -> None:
        """Nothing to do: `AdversarialModel.compile` builds each member on its own weights."""

    @property
    def variables(self) -> list[Any]:
        return [variable for member in self.members for variable in member.variables]

    @property
    def learning_rate(self) -> Any:
        """The last player's rate. Setting it keeps the ratios between the players' rates."""
        return self.members[-1].learning_rate

    @learning_rate.setter
    def learning_rate(self, rate: float) -> None:
        rates = [float(keras.ops.convert_to_numpy(own.learning_rate)) for own in self.members]
        # Remembered, because a warm-up sets every rate to zero.
        if rates[-1]:
            self._ratios = tuple(own / rates[-1] for own in rates)
        for member, ratio in zip(self.members, self._ratios, strict=True):
            member.learning_rate = float(rate) * ratio

    def get_config(self) -> dict[str, Any]:
        return {
            "optimizers": [[name, keras.optimizers.serialize(self[name])] for name in self.names]
        }

    @classmethod
    def from_config(cls, config: dict[str, Any], custom_objects: Any = None) -> "PlayerOptimizers":
        load = keras.optimizers.deserialize
        return cls({name: load(member, custom_objects) for name, member in config["optimizers"]})
