"""The one training step that every GAN of the course shares."""

from collections.abc import Iterable, Sequence
from functools import partial
from inspect import signature
from typing import Any

import keras
from keras import ops

from ganad_keras.errors import InputError
from ganad_keras.keras_internals import compiled_metrics, forget_compile, loss_tracker
from ganad_keras.training import backend
from ganad_keras.training.batches import deal_turns
from ganad_keras.training.callbacks import FollowStages, arrange_callbacks, check_losses
from ganad_keras.training.freezing import freeze_places, frozen_places, thawed
from ganad_keras.training.game import Game
from ganad_keras.training.losses import Tensor, as_float32, gradient_penalty, wasserstein_loss
from ganad_keras.training.optimizers import build_optimizers
from ganad_keras.training.players import Player
from ganad_keras.training.refusals import refuse, refuse_unused, usable_options


class AdversarialModel(keras.Model):
    """A `keras.Model` trained by players who take turns, on any backend.

    A subclass builds its networks in `__init__` and lists its players in `players`. A training
    step is one round, `play_round`: each player, in order, takes its turns.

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
        self._stage, self._stage_was_set = 1, False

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

    def play_round(self, data: Any) -> dict[str, Tensor]:
        """The training step: each player in order lowers its own loss, by its own weights.

        Returns the mean of each loss so far.
        """
        game, logs = self._game, dict[str, Tensor]()
        batch = game.read(data)
        count = ops.shape(batch["windows"])[0]
        batch, share = backend.weigh_batch(batch)  # 1, unless several devices split the batch
        for player in game.playing(self.stage):
            weights, optimizer = list(player.weights), self.optimizer[player.name]
            for arguments, keywords in deal_turns(batch, player, self.batches_per_round):
                loss = partial(game.objective, player, arguments, keywords, share)
                if self._can_move(player):
                    # The gradient of the loss by these weights, then one step of the optimizer.
                    _, *values = backend.take_turn(self, loss, weights, optimizer)
                else:
                    _, *values = loss()
                logs |= game.record(player, values, count)
        return logs | self._measure(data)

    def train_step(self, *args: Any) -> Any:
        """`play_round`, in the form that Keras asks for on this backend."""
        return backend.train_step(self, *args)

    def _can_move(self, player: Player) -> bool:
        return self.trainable and any(weight.trainable for weight in player.weights)

    def compile(self, optimizer: Any = None, loss: Any = None, **kwargs: Any) -> None:
        """Get ready to train. What cannot take effect gets a warning.

        Args:
            optimizer: By default each player uses its own. A dict replaces those of the players
                it names. A single optimizer is copied for every player.
            loss: What `evaluate` and validation report. An autoencoder also trains on it.
            **kwargs: As for `keras.Model.compile`, such as `metrics` or `jit_compile`.
        """
        # Optimizers are built on frozen weights too, so that freezing needs no new `compile`.
        with thawed(self):
            game = Game(self, self.players())
        scale = kwargs.pop("auto_scale_loss", True) and self.dtype_policy.name == "mixed_float16"
        optimizers = build_optimizers(game.players, optimizer, scale)
        has_output = type(self).call is not keras.Model.call
        options = usable_options({"loss": loss, **kwargs}, game.unsupervised, has_output)
        if not options.get("run_eagerly"):
            options.setdefault("jit_compile", backend.choose_jit(False))
        forget_compile(self)
        super().compile(optimizers, auto_scale_loss=False, **options)
        self.built = True
        self._game = game
        self._enter_stage(self._stage if self._stage in game.stages else game.stages[0])

    def get_compile_config(self) -> dict[str, Any]:
        config = super().get_compile_config()
        frozen = frozen_places(self) if config else []
        return {**config, "frozen_weights": frozen} if frozen else config

    def compile_from_config(self, config: dict[str, Any]) -> None:
        # Without this, Keras loads a model that has its own `compile` with no optimizers.
        options = keras.saving.deserialize_keras_object(config)
        # What suited the backend and device that saved it may not suit these.
        options.pop("jit_compile", None)
        freeze_places(self, options.pop("frozen_weights", ()))
        self.compile(**options)

    def _require_compile(self) -> None:
        if not self.compiled:
            raise InputError(f"Call compile() on this {type(self).__name__} before training it.")

    @property
    def stage(self) -> int:
        """The stage being trained, from 1. Only its players move. Once set, `fit` keeps to it."""
        return self._stage

    @stage.setter
    def stage(self, stage: int) -> None:
        self._enter_stage(stage)
        self._stage_was_set = True

    def _enter_stage(self, stage: int) -> None:
        if self.compiled:
            if stage not in self._game.stages:
                raise InputError(f"{type(self).__name__} has no stage {stage!r}.")
            self.optimizer.stage = stage
        self._stage = stage

    @property
    def batches_per_round(self) -> int:
        """Into how many parts a round splits its windows, so that each turn sees fresh ones."""
        self._require_compile()
        turns = max(player.turns for player in self._game.playing(self.stage))
        return 1 if turns == 1 else turns + 1

    def make_train_function(self, force: bool = False) -> Any:
        """As in Keras, with a trace for each stage and each choice of frozen weights."""
        players, functions = self._game.playing(self.stage), self._game.functions
        if force or self.train_function is None:
            functions.clear()
        key = (self.stage, self.trainable, *(w.trainable for p in players for w in p.weights))
        if key not in functions:
            if not any(map(self._can_move, players)):
                refuse(f"Nothing will train: in stage {self.stage} every player is frozen.")
            # JAX keeps traces by function, and would reuse the last one.
            self.__dict__["train_step"] = partial(self.train_step)
            try:
                super().make_train_function(force=True)
            finally:
                del self.__dict__["train_step"]
            functions[key] = self.train_function
        if self.train_function is not functions[key]:
            self.train_function = functions[key]
        return self.train_function

    def fit(self, *args: Any, stage: int | Sequence[int] | None = None, **kwargs: Any) -> Any:
        """As `keras.Model.fit`. A loss of NaN raises `TrainingError`.

        Args:
            *args: As in Keras. Most models need the windows alone.
            stage: The stage or stages to train, by default all. Each takes the `epochs` given,
                and callbacks see them as one run whose epochs are numbered straight through.
            **kwargs: As in Keras.
        """
        self._require_compile()
        given = signature(super().fit).bind(*args, **kwargs).arguments
        if stage is None:
            stage = self.stage if self._stage_was_set else self._game.stages
        stages = list(stage) if isinstance(stage, Sequence) else [stage]
        for each in reversed(stages):  # checks them all, and ends on the first
            self._enter_stage(each)
        first = given.get("initial_epoch", 0)
        epochs = given.get("epochs", 1) - first
        given["epochs"] = first + epochs * len(stages)
        if epochs <= 0 < first and len(stages) > 1:
            refuse("Nothing will train: initial_epoch and epochs apply to each stage alike.")
        y = None if given.get("y") is given.get("x") else given.get("y")
        weights = given.get("sample_weight", given.get("class_weight"))
        refuse_unused(y, weights, self._game.unsupervised)
        _keep_sample_weight(given)
        if isinstance(held := given.get("validation_data"), tuple | list) and len(held) == 3:
            given["validation_data"] = (held[0], held[0] if held[1] is None else held[1], held[2])
        players = [player for player in self._game.players if player.stage in stages]
        names = [name for player in players for name in (player.name, *player.reports)]
        follow = FollowStages(stages, first, epochs)
        given["callbacks"] = arrange_callbacks(given.get("callbacks"), names, follow)
        # Targets inside a data set are seen only by the step, which then does the refusing.
        self._game.data_checked = given.get("y") is not None
        try:
            return super().fit(**given)
        finally:
            self._game.data_checked = False

    def evaluate(self, *args: Any, **kwargs: Any) -> Any:
        """As `keras.Model.evaluate`. Without `y`, the output is compared with the input."""
        given = signature(super().evaluate).bind(*args, **kwargs)
        _keep_sample_weight(given.arguments)
        return super().evaluate(*given.args, **given.kwargs)

    def train_on_batches(self, batches: Iterable[Tensor]) -> dict[str, float]:
        """Play a round on each batch, and return the mean losses. It starts sooner than `fit`."""
        self._require_compile()
        self.reset_metrics()
        # `train_on_batch` resets the means each time in some versions of Keras, and not in others.
        self._game.averaging, logs = True, {}
        try:
            for batch in batches:
                logs = self.train_on_batch(batch, return_dict=True)
        finally:
            self._game.averaging = False
        check_losses({name: logs[name] for name in logs if name in self._game.trackers})
        return {name: float(value) for name, value in logs.items()}

    @property
    def metrics(self) -> list[keras.Metric]:
        return [*super().metrics, *self._game.trackers.values()] if self.compiled else []

    def reset_metrics(self) -> None:
        if not (self.compiled and self._game.averaging):
            super().reset_metrics()

    def _measure(self, data: Any) -> dict[str, Tensor]:
        """The metrics of a round: `compile`'s, on the model's output, and the model's own."""
        if compiled_metrics(self) is not None:
            x, y, sample_weight = keras.utils.unpack_x_y_sample_weight(data)
            self.compute_metrics(x, y, self(x, training=False), sample_weight)
        return self._metric_results()

    def _metric_results(self) -> dict[str, Tensor]:
        results: dict[str, Tensor] = {}
        for metric in super().metrics:
            if metric is not loss_tracker(self) and getattr(metric, "built", True):
                result = metric.result()
                results |= result if isinstance(result, dict) else {metric.name: result}
        return results

    def compute_loss(
        self,
        x: Any = None,
        y: Any = None,
        y_pred: Any = None,
        sample_weight: Any = None,
        training: bool = True,
    ) -> Any:
        """As in Keras. Without targets, the output is compared with the input."""
        return super().compute_loss(x, x if y is None else y, y_pred, sample_weight, training)

    def compute_metrics(
        self, x: Any, y: Any, y_pred: Any, sample_weight: Any = None
    ) -> dict[str, Tensor]:
        if compiled_metrics(self) is not None:
            compiled_metrics(self).update_state(x if y is None else y, y_pred, sample_weight)
        return {"loss": loss_tracker(self).result(), **self._metric_results()}

    def get_metrics_result(self) -> dict[str, Any]:
        # Leaves out what did not run: another stage's players, or `evaluate`'s loss.
        means = (loss_tracker(self), *self._game.trackers.values()) if self.compiled else ()
        used = {m.name: m.result() for m in means if ops.convert_to_numpy(m.count) > 0}
        results = used | self._metric_results()
        return {name: value if ops.ndim(value) else float(value) for name, value in results.items()}

    def _sample_shape(self) -> tuple[int | None, ...] | None:
        return self._game.sample_shape if self.compiled else None

    def export(self, *args: Any, **kwargs: Any) -> Any:
        """As `keras.Model.export`. By default the input is a float32 batch of any size."""
        given = signature(super().export).bind(*args, **kwargs)
        if given.arguments.get("input_signature") is None and (shape := self._sample_shape()):
            spec = keras.InputSpec(shape=(None, *shape), dtype="float32")
            given.arguments["input_signature"] = [spec]
        return super().export(*given.args, **given.kwargs)


def _keep_sample_weight(arguments: dict[str, Any]) -> None:
    """Keras drops `sample_weight` if there is no `y`, so name the windows as the targets."""
    if arguments.get("y") is None and arguments.get("sample_weight") is not None:
        arguments["y"] = arguments.get("x")


class _ReplicaSeed(keras.random.SeedGenerator):
    """A view of a seed generator that gives each device different seeds."""

    def __init__(self, source: keras.random.SeedGenerator, replica: Tensor) -> None:
        self.source, self.replica = source, replica

    def next(self, ordered: bool = True) -> Tensor:
        seed = self.source.next(ordered)
        return seed + ops.cast(ops.stack([self.replica, 0]), seed.dtype)
