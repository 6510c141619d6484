"""The one optimizer that Keras sees, which holds those of all the players."""

from collections.abc import Mapping, Sequence
from typing import Any

import keras
from keras import ops

from ganad_keras.errors import InputError, unknown
from ganad_keras.keras_internals import fresh_optimizer, moving_averages, step_counter
from ganad_keras.training.players import Player
from ganad_keras.training.refusals import refuse

_MEMBERS_SETTINGS = (
    *("weight_decay", "clipnorm", "clipvalue", "global_clipnorm", "loss_scale_factor"),
    *("use_ema", "ema_momentum", "ema_overwrite_frequency", "gradient_accumulation_steps"),
)


@keras.saving.register_keras_serializable(package="ganad_keras")
class PlayerOptimizers(keras.optimizers.Optimizer):
    """The players' optimizers, by name, as one.

    Keras saves, and on JAX carries from step to step, only the variables of `model.optimizer`.
    """

    def __init__(
        self, optimizers: dict[str, keras.optimizers.Optimizer], players: Sequence[Player] = ()
    ) -> None:
        super().__init__(learning_rate=0.0, name="players")
        self.members = list(optimizers.values())
        self.names = list(optimizers)
        self.stage = 1
        self._stages = tuple(player.stage for player in players) or (1,) * len(optimizers)
        self._turns = tuple(player.turns for player in players) or (1,) * len(optimizers)
        self._ratios = (1.0,) * len(optimizers)
        self.built = True

    def __getitem__(self, name: str) -> keras.optimizers.Optimizer:
        if name not in self.names:
            raise unknown("player", name, self.names)
        return self.members[self.names.index(name)]

    def __setattr__(self, name: str, value: Any) -> None:
        if name in _MEMBERS_SETTINGS and getattr(self, "built", False):
            refuse(f"model.optimizer.{name} is not used. Give compile an optimizer that has it.")
        super().__setattr__(name, value)

    def build(self, variables: Any) -> None:
        """Nothing to do: `AdversarialModel.compile` builds each member on its own weights."""

    @property
    def variables(self) -> list[Any]:
        return [variable for member in self.members for variable in member.variables]

    @property
    def iterations(self) -> Any:
        """The rounds played, in all stages. It is worked out from the players' own counts."""
        rounds: dict[int, Any] = {}
        for member, stage, turns in zip(self.members, self._stages, self._turns, strict=True):
            own = ops.floor_divide(member.iterations, turns)
            rounds[stage] = ops.maximum(rounds.get(stage, own), own)
        step_counter(self).assign(sum(rounds.values()))
        return step_counter(self)

    @property
    def _leader(self) -> int:
        """The place of the present stage's last player."""
        return max((i for i, stage in enumerate(self._stages) if stage == self.stage), default=-1)

    @property
    def learning_rate(self) -> Any:
        """The rate of this stage's last player. Setting it keeps the ratios between all rates."""
        return self.members[self._leader].learning_rate

    @learning_rate.setter
    def learning_rate(self, rate: float) -> None:
        if callable(rate):
            raise InputError("For a learning_rate schedule, give compile an optimizer that has it.")
        rates = [float(ops.convert_to_numpy(own.learning_rate)) for own in self.members]
        # Remembered, because a warm-up sets every rate to zero.
        if rates[self._leader]:
            self._ratios = tuple(rates)
        lead = self._ratios[self._leader] or 1.0
        for member, ratio in zip(self.members, self._ratios, strict=True):
            member.learning_rate = float(rate) * ratio / lead

    def finalize_variable_values(self, var_list: Any) -> None:
        """With `use_ema`, give these weights of the present stage their moving averages."""
        wanted = {id(weight) for weight in var_list}
        for member, stage in zip(self.members, self._stages, strict=True):
            own = getattr(member, "inner_optimizer", member)
            # Before the first update the averages are all zero.
            if own.use_ema and stage == self.stage and ops.convert_to_numpy(own.iterations):
                for weight, average in moving_averages(own):
                    if id(weight) in wanted and average is not None:
                        weight.assign(ops.copy(average))  # JAX cannot donate one buffer twice

    def get_config(self) -> dict[str, Any]:
        return {
            "optimizers": [[name, keras.optimizers.serialize(self[name])] for name in self.names]
        }

    @classmethod
    def from_config(cls, config: dict[str, Any], custom_objects: Any = None) -> "PlayerOptimizers":
        load = keras.optimizers.deserialize
        return cls({name: load(member, custom_objects) for name, member in config["optimizers"]})


def build_optimizers(players: list[Player], given: Any, scale_losses: bool) -> PlayerOptimizers:
    """An optimizer for each player, built on its weights. `given` is `compile`'s argument."""
    chosen = _choose(players, given)
    for player in players:
        own = chosen[player.name]
        if scale_losses and not isinstance(own, keras.optimizers.LossScaleOptimizer):
            # These losses are sums over a window: Keras's 2**15 would overflow for many rounds.
            own = chosen[player.name] = keras.optimizers.LossScaleOptimizer(own, 2.0**7)
        if not own.built:
            own.build(list(player.weights))
    return PlayerOptimizers(chosen, players)


def _choose(players: list[Player], given: Any) -> dict[str, Any]:
    chosen = {player.name: player.optimizer for player in players}
    if isinstance(given, PlayerOptimizers):
        given = {name: given[name] for name in given.names}
    elif given is not None and not isinstance(given, Mapping):
        given = {name: fresh_optimizer(keras.optimizers.get(given)) for name in chosen}
    for name, optimizer in (given or {}).items():
        if name not in chosen:
            raise unknown("player", name, chosen)
        chosen[name] = keras.optimizers.get(optimizer)
    # An optimizer serves one set of weights, so a second player with the same one gets a copy.
    taken: set[int] = set()
    for name, optimizer in chosen.items():
        if id(optimizer) in taken and not optimizer.built:
            chosen[name] = fresh_optimizer(optimizer)
        taken.add(id(optimizer))
    return chosen
