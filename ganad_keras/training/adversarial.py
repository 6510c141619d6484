"""The one training step that every GAN of the course shares."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import keras
from keras import ops

from ganad_keras.errors import InputError, unknown
from ganad_keras.training import backend
from ganad_keras.training.callbacks import StopOnNaN, check_losses
from ganad_keras.training.losses import Tensor, as_float32, gradient_penalty, wasserstein_loss
from ganad_keras.training.players import Player, PlayerOptimizers


class AdversarialModel(keras.Model):
    """A `keras.Model` trained by players who take turns, on any backend.

    A subclass builds its networks in `__init__` and lists its players in `players`. One call of
    `train_step` is one round: each player, in order, takes its turns.

    Args:
        seed: Seeds the noise from `normal` and `uniform`.

    Example:
        >>> import numpy as np
        >>> from ganad_keras.training import Player
        >>> def dense(inputs, outputs):
        ...     return keras.Sequential([keras.Input((inputs,)), keras.layers.Dense(outputs)])
        >>> class WGAN(AdversarialModel):
        ...     def __init__(self):
        ...         super().__init__(seed=0)
        ...         self.G, self.D = dense(4, 2), dense(2, 1)
        ...     def fakes(self, real):
        ...         return self.G(self.normal(real, (4,)))
        ...     def players(self):
        ...         adam = keras.optimizers.Adam
        ...         judge = lambda real: self.critic_loss(self.D, real, self.fakes(real))
        ...         fool = lambda real: -ops.mean(self.D(self.fakes(real)))
        ...         return [Player("critic", self.D.trainable_weights, adam(), judge, turns=2),
        ...                 Player("generator", self.G.trainable_weights, adam(), fool)]
        >>> model = WGAN()
        >>> model.compile()
        >>> sorted(model.fit(np.ones((8, 2)), verbose=0).history)
        ['critic', 'generator']
    """

    train_function: Any

    def __init__(self, seed: int | None = None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.seed_generator = keras.random.SeedGenerator(seed)
        self._stage = 1

    def players(self) -> list[Player]:
        """The players, in the order in which they move. `compile` calls this."""
        raise NotImplementedError(f"{type(self).__name__} must define players().")

    def normal(self, batch: Tensor, shape: tuple[int, ...]) -> Tensor:
        """Standard normal noise of the given shape for each sample of `batch`."""
        return keras.random.normal((ops.shape(batch)[0], *shape), seed=self._next_seed())

    def uniform(self, batch: Tensor, shape: tuple[int, ...] = ()) -> Tensor:
        """Noise from [0, 1) of the given shape for each sample of `batch`."""
        return keras.random.uniform((ops.shape(batch)[0], *shape), seed=self._next_seed())

    def _next_seed(self) -> Any:
        replica = backend.replica_number()
        if isinstance(replica, int):
            return self.seed_generator
        return _ReplicaSeed(self.seed_generator, replica)

    def critic_loss(
        self, critic: keras.Layer, real: Tensor, fake: Tensor, penalty_weight: float = 10.0
    ) -> Tensor:
        """A Wasserstein critic's loss with the gradient penalty."""
        judge = partial(critic, training=True)
        scores = judge(ops.concatenate([as_float32(real), as_float32(fake)]))
        loss = wasserstein_loss(*ops.split(scores, 2))
        if penalty_weight:
            loss += penalty_weight * gradient_penalty(judge, real, fake, self.uniform(real))
        return loss

    def compile(self, optimizer: Any = None, **kwargs: Any) -> None:
        """Get ready to train.

        Args:
            optimizer: By default each player uses its own. A dict replaces those of the players
                it names. A single optimizer is copied for every player.
            **kwargs: As for `keras.Model.compile`, such as `jit_compile`.
        """
        players = self.players()
        optimizers = _choose_optimizers(players, optimizer)
        scale = kwargs.pop("auto_scale_loss", True) and self.dtype_policy.name == "mixed_float16"
        for player in players:
            if not player.weights:
                raise InputError(
                    f"Player {player.name!r} has no weights. Build its network before compile(), "
                    "for example by starting it with keras.Input."
                )
            own = optimizers[player.name]
            if scale and not isinstance(own, keras.optimizers.LossScaleOptimizer):
                # These losses are sums over a window: Keras's 2**15 would overflow for many rounds.
                own = optimizers[player.name] = keras.optimizers.LossScaleOptimizer(own, 2.0**7)
            if not own.built:
                own.build(list(player.weights))
        if not kwargs.get("run_eagerly"):
            kwargs.setdefault("jit_compile", backend.choose_jit(False))
        super().compile(PlayerOptimizers(optimizers), auto_scale_loss=False, **kwargs)
        self.built = True
        self._game = _Game(players)

    def compile_from_config(self, config: dict[str, Any]) -> None:
        # Without this, Keras loads a model that has its own `compile` with no optimizers.
        options = keras.saving.deserialize_keras_object(config)
        # What suited the backend and device that saved it may not suit these.
        options.pop("jit_compile", None)
        self.compile(**options)

    @property
    def stage(self) -> int:
        """The stage being trained, from 1. Only its players move; all other weights are frozen."""
        return self._stage

    @stage.setter
    def stage(self, stage: int) -> None:
        if self.compiled and stage != self._stage:
            if all(player.stage != stage for player in self._game.players):
                raise InputError(f"{type(self).__name__} has no stage {stage!r}.")
            self._game.functions[self._stage] = self.train_function
            self.train_function = self._game.functions.get(stage)
        self._stage = stage

    @property
    def batches_per_round(self) -> int:
        """Into how many parts a round splits its windows, so that each turn sees fresh ones."""
        turns = max(player.turns for player in self._game.players if player.stage == self.stage)
        return 1 if turns == 1 else turns + 1

    def train_step(self, *args: Any) -> Any:
        return backend.train_step(self, *args)

    def make_train_function(self, force: bool = False) -> Any:
        # JAX keeps traces by function, and would reuse the last stage's or the last `compile`'s.
        self.__dict__["train_step"] = partial(self.train_step)
        try:
            return super().make_train_function(force)
        finally:
            del self.__dict__["train_step"]

    def play_round(self, data: Any) -> dict[str, Tensor]:
        """Give each player its turns, and return the mean losses so far."""
        windows = as_float32(keras.utils.unpack_x_y_sample_weight(data)[0])
        count, parts = ops.shape(windows)[0], self.batches_per_round
        windows, weight = backend.weigh_batch(windows)
        logs = {}
        for player in self._game.players:
            if player.stage != self.stage:
                continue
            batch = windows
            if parts > 1:
                first = 0 if player.turns > 1 else parts - 1
                batch = _deal(windows, range(first, first + player.turns), parts)
            prepared = player.prepare(batch) if player.prepare else (batch,)
            shares = [ops.split(ops.stop_gradient(part), player.turns) for part in prepared]
            for arguments in zip(*shares, strict=True):
                losses = partial(_losses, player, arguments, weight)
                own = self.optimizer[player.name]
                _, *values = backend.take_turn(self, losses, list(player.weights), own)
                for name, value in zip((player.name, *player.reports), values, strict=True):
                    self._game.trackers[name].update_state(value, sample_weight=count)
                    logs[name] = self._game.trackers[name].result()
        return logs

    @property
    def metrics(self) -> list[keras.Metric]:
        return [*super().metrics, *self._game.trackers.values()] if self.compiled else []

    def reset_metrics(self) -> None:
        if not (self.compiled and self._game.averaging):
            super().reset_metrics()

    def train_on_batches(self, batches: Iterable[Tensor]) -> dict[str, float]:
        """Play a round on each batch, and return the mean losses. It starts sooner than `fit`."""
        self.reset_metrics()
        # `train_on_batch` resets the means each time in some versions of Keras, and not in others.
        self._game.averaging, logs = True, {}
        try:
            for batch in batches:
                logs = self.train_on_batch(batch, return_dict=True)
        finally:
            self._game.averaging = False
        check_losses(logs)
        return {name: float(value) for name, value in logs.items()}

    def compute_metrics(self, *args: Any, **kwargs: Any) -> dict[str, Tensor]:
        return {"loss": self.metrics[0].result()}

    def get_metrics_result(self) -> dict[str, Any]:
        # Leaves out what did not run: another stage's players, or `evaluate`'s loss.
        used = (m for m in self.metrics if ops.convert_to_numpy(getattr(m, "count", 1)) > 0)
        return {metric.name: float(metric.result()) for metric in used}

    def fit(self, *args: Any, callbacks: Any = None, **kwargs: Any) -> Any:
        """As `keras.Model.fit`, on windows alone. A loss of NaN raises `TrainingError`."""
        return super().fit(*args, callbacks=[StopOnNaN(), *(callbacks or [])], **kwargs)


class _Game:
    """What `compile` sets up, kept out of Keras's attribute tracking so that it can be replaced."""

    def __init__(self, players: list[Player]) -> None:
        self.players = players
        names = [name for player in players for name in (player.name, *player.reports)]
        self.trackers = {name: keras.metrics.Mean(name=name) for name in names}
        self.functions: dict[int, Any] = {}
        self.averaging = False


class _ReplicaSeed(keras.random.SeedGenerator):
    """A view of a seed generator that gives each device different seeds."""

    def __init__(self, source: keras.random.SeedGenerator, replica: Tensor) -> None:
        self.source, self.replica = source, replica

    def next(self, ordered: bool = True) -> Tensor:
        seed = self.source.next(ordered)
        return seed + ops.cast(ops.stack([self.replica, 0]), seed.dtype)


def _losses(player: Player, arguments: tuple[Tensor, ...], weight: Tensor) -> list[Tensor]:
    """This device's part of the loss to lower, then the values to log."""
    values = player.loss(*arguments)
    values = [as_float32(value) for value in (values if player.reports else [values])]
    return [values[0] * weight, *values]


def _deal(windows: Tensor, hands: range, parts: int) -> Tensor:
    """Deal the windows into equal hands, like cards, and join those asked for.

    A short batch goes round again, so that no hand is empty.
    """
    count = ops.shape(windows)[0]
    places = ops.arange((count + parts - 1) // parts) * parts
    return ops.take(windows, ops.concatenate([places + hand for hand in hands]) % count, axis=0)


def _choose_optimizers(players: list[Player], given: Any) -> dict[str, Any]:
    chosen = {player.name: player.optimizer for player in players}
    if isinstance(given, PlayerOptimizers):
        given = {name: given[name] for name in given.names}
    elif given is not None and not isinstance(given, Mapping):
        config = keras.optimizers.serialize(keras.optimizers.get(given))
        given = {name: keras.optimizers.deserialize(config) for name in chosen}
    for name, optimizer in (given or {}).items():
        if name not in chosen:
            raise unknown("player", name, chosen)
        chosen[name] = keras.optimizers.get(optimizer)
    return chosen
