"""What every model of windows shares: presets, building, saving, and its part in a detector."""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, Self

import keras
import numpy as np
from keras import ops

from ganad_keras.errors import InputError, unknown
from ganad_keras.fit_inputs import Training
from ganad_keras.keras_internals import compiled_loss, compiled_metrics
from ganad_keras.layers.chain import divide_up, pass_on_freezing
from ganad_keras.saving.migrations import network_fields
from ganad_keras.scoring.evidence import Evidence, rebuilding_evidence
from ganad_keras.scoring.scores import ErrorScore, Score
from ganad_keras.scoring.settings import (
    RebuildingSettings,
)
from ganad_keras.scoring.windows import centre_on_rows
from ganad_keras.settings import MethodSettings, Settings
from ganad_keras.training import AdversarialModel, backend
from ganad_keras.training.freezing import freeze_places, frozen_places
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.training.refusals import refuse
from ganad_keras.validation import (
    Count,
    Number,
    Share,
    TwoShares,
    Whole,
)


@dataclass(frozen=True, kw_only=True)
class Preset(MethodSettings):
    """How a model is built and trained. `docs/settings.md` has each field."""

    steps: Whole | Literal["epochs"] = 600
    epochs: Count = 1
    batch_size: Count = 32
    learning_rate: Number = 3e-3
    betas: TwoShares = (0.5, 0.9)
    adam_epsilon: Number = 1e-7
    cooldown_share: Share = 0.5
    sequence_steps: Count | Literal["all"] = 6
    input_noise: Number = 0.0
    mask_share: Share = 0.0
    xla: bool = False

    def unread(self) -> dict[str, str]:
        return {} if self.steps == "epochs" else {"epochs": 'it counts only with steps="epochs"'}

    @property
    def rows_per_step(self) -> int:
        """Rows that a recurrent or attention layer takes at once."""
        return 1 if self.sequence_steps == "all" else divide_up(self.length, self.sequence_steps)

    @property
    def unroll(self) -> bool:
        """Short loops are quicker unrolled on a CPU. On a GPU that would rule out cuDNN."""
        return self.sequence_steps != "all" and self.sequence_steps <= 16 and not backend.has_gpu()

    @property
    def stepping(self) -> dict[str, Any]:
        """The arguments that these two give an LSTM encoder or generator."""
        return {"rows_per_step": self.rows_per_step, "unroll": self.unroll}

    def bottleneck(self, code_size: int, channels: int) -> int:
        """The code's size, but at most half the window's: a larger code could simply copy."""
        return min(code_size, max(self.length * channels // 2, 1))

    def rounds(self, windows: int) -> int:
        """The rounds of training on a series of so many windows."""
        return (
            self.epochs * -(-windows // self.batch_size) if self.steps == "epochs" else self.steps
        )

    def adam(self, factor: float = 1.0) -> keras.optimizers.Optimizer:
        return keras.optimizers.Adam(self.learning_rate * factor, *self.betas, self.adam_epsilon)


class WindowModel(AdversarialModel):
    """A model that learns to rebuild windows of `(batch, window, channels)`.

    A subclass gives `presets`, `make_networks` and `players`. Calling the model rebuilds windows,
    by default as `generator(encoder(windows))`. Its `stages`, if it gives any, say under each
    preset's name how a detector of it prepares, scores and raises alarms.

    Args:
        preset: Its settings, with a definite window.
        channels: Channels in a window.
        seed: Seeds the first weights and all noise, and leaves the global random state alone.
        frozen_weights: Places in `weights` to freeze. A saved model keeps its freezing this way.
    """

    presets: ClassVar[Mapping[str, Preset]]
    stages: ClassVar[Mapping[str, Settings]] = {"fast": Settings()}
    score_class: ClassVar[type[Score]] = ErrorScore

    def __init__(
        self,
        preset: Preset,
        channels: int = 1,
        seed: int | None = None,
        *,
        frozen_weights: Sequence[int] = (),
        **kwargs: Any,
    ) -> None:
        with seeded(seed):
            super().__init__(**kwargs)
            self.preset, self.seed = preset, seed
            self.window, self.channels = preset.length, channels
            with _default_policy(self.dtype_policy):
                self.make_networks()
        pass_on_freezing(self)
        freeze_places(self, frozen_weights)
        self.built = True

    @classmethod
    def from_preset(
        cls, name: str = "fast", *, channels: int = 1, seed: int | None = None, **overrides: Any
    ) -> Self:
        """Build the model from a named preset.

        Args:
            name: `"fast"`, or `"paper"` if the model has it.
            channels: Channels in a window.
            seed: Seeds the first weights and all noise.
            **overrides: Fields of the preset to change, such as `window=100`.
        """
        if name not in cls.presets:
            raise unknown("preset", name, cls.presets)
        preset = cls.presets[name].override(**overrides)
        if preset.window == "auto":
            preset = preset.override(window=cls.settings_around(preset, name).aperiodic_window)
        return cls(preset, channels, seed)

    @classmethod
    def settings_around(cls, preset: Preset, name: str = "fast") -> Settings:
        """The settings of a detector that has this preset, and the `stages` of this name."""
        return replace(cls.stages.get(name, cls.stages["fast"]), method=preset)

    def make_networks(self) -> None:
        """Create and build the networks, as attributes."""
        raise NotImplementedError

    def call(self, windows: Tensor, training: bool = False) -> Tensor:
        return self.generate(self.encode(windows, training), training)

    def encode(self, windows: Tensor, training: bool = False) -> Tensor:
        """E(W): the code of each window."""
        return as_float32(self.encoder(windows, training=training))

    def generate(self, codes: Tensor, training: bool = False) -> Tensor:
        """G(z): the window of each code."""
        return as_float32(self.generator(codes, training=training))

    def generate_both(self, codes: Tensor, noise: Tensor) -> list[Tensor]:
        """G of two batches of codes, in training. One pass is quicker to trace and to run."""
        return ops.split(self.generate(ops.concatenate([codes, noise]), training=True), 2)

    def corrupt(self, windows: Tensor) -> Tensor:
        """What the encoder sees in training: noise added, and some channels swapped for noise.

        A network that must rebuild the clean window from this cannot learn to copy.
        """
        noise, share = self.preset.input_noise, self.preset.mask_share
        if noise:
            windows = windows + noise * self.normal(windows, tuple(windows.shape[1:]))
        if share and windows.shape[-1] > 1:
            masked = ops.less(self.uniform(windows, (1, self.channels)), share)
            windows = windows + as_float32(masked) * self.normal(windows, (1, self.channels))
        return windows

    @property
    def scoring_batch(self) -> int:
        """Windows that a detector gives `assess` at once."""
        return 256

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        """What scoring needs of each window: `"rebuilt"`, and perhaps one `"critic"` number."""
        return {"rebuilt": self.call(windows)}

    def remember(self, training: Training, assess: Callable[[np.ndarray], Evidence]) -> Evidence:
        """What to keep of the training rows, if anything. `evidence` gets it back in `assessed`."""
        return {}

    def evidence(
        self, values: np.ndarray, assessed: Evidence, scoring: RebuildingSettings
    ) -> Evidence:
        """Turn what `assess` said of every window of `values` into evidence about its rows."""
        found = rebuilding_evidence(values, assessed["rebuilt"], scoring)
        if "critic" in assessed:
            found["critic"] = centre_on_rows(assessed["critic"].ravel(), self.window)
        return found

    @classmethod
    def schedule(cls, steps: int, preset: Preset) -> list[int]:
        """How many of `steps` rounds each stage takes."""
        return [steps]

    def compile(self, optimizer: Any = None, loss: Any = None, **kwargs: Any) -> None:
        """As `AdversarialModel.compile`. The preset says whether TensorFlow uses XLA."""
        if "jit_compile" not in kwargs and not kwargs.get("run_eagerly"):
            kwargs["jit_compile"] = backend.choose_jit(self.preset.xla)
        kwargs["loss"] = loss
        for name in ("loss", "loss_weights"):
            given = kwargs.get(name)
            if isinstance(given, Mapping) or len(keras.tree.flatten(given)) > 1:
                refuse(f"compile({name}=...) is not used: the model has one output, so give one.")
                del kwargs[name]
            elif isinstance(given, int) and name == "loss_weights":
                kwargs[name] = float(given)
        super().compile(optimizer, **kwargs)

    def play_round(self, data: Any) -> dict[str, Tensor]:
        shape = tuple(keras.utils.unpack_x_y_sample_weight(data)[0].shape[1:])
        if None not in shape and shape != (self.window, self.channels):
            raise InputError(
                f"This model takes windows of shape (count, {self.window}, {self.channels}), "
                f"and these have (count, {', '.join(map(str, shape))})."
            )
        return super().play_round(data)

    def _sample_shape(self) -> tuple[int, int]:
        return self.window, self.channels

    def _comparable(
        self, windows: Tensor, targets: Tensor, rebuilt: Tensor, sample_weight: Tensor
    ) -> tuple[Tensor, Tensor, Tensor]:
        """The targets, the output and the weights, in shapes that a loss or a metric can take."""
        shapes = (self._sample_shape(), rebuilt.shape[1:])
        if targets is not None and not any(_has_shape(targets, shape) for shape in shapes):
            if _has_shape(targets, (self.window,)) and self.channels == 1:
                targets = ops.expand_dims(targets, -1)
            else:
                refuse("y is not used as the targets, because it lacks the shape of the windows.")
                targets = None
        targets = as_float32(windows if targets is None else targets)
        if sample_weight is not None:
            shape = tuple(sample_weight.shape[1:])
            if shape not in ((), (1,), tuple(rebuilt.shape[1:-1])):
                refuse("sample_weight is not used: give one number for each window or each row.")
                sample_weight = None
            elif shape in ((), (1,)):
                sample_weight = ops.reshape(sample_weight, (-1,) + (1,) * (len(rebuilt.shape) - 2))
        if len(targets.shape) < len(rebuilt.shape):  # The model rebuilds images of the windows.
            targets = self.images(targets)
            if sample_weight is not None:
                sample_weight = ops.repeat(sample_weight, self.channels, axis=0)
        return targets, as_float32(rebuilt), sample_weight

    def _chosen_loss(
        self, windows: Tensor, targets: Tensor, rebuilt: Tensor, sample_weight: Tensor
    ) -> Tensor:
        """The loss given to `compile`, or else the mean squared error, on this device's windows."""
        targets, rebuilt, sample_weight = self._comparable(windows, targets, rebuilt, sample_weight)
        if compiled_loss(self) is not None:
            # Keras's losses divide by the number of devices.
            return compiled_loss(self)(targets, rebuilt, sample_weight) * backend.count_replicas()
        squares = ops.square(targets - rebuilt)
        if sample_weight is not None:
            squares = squares * ops.expand_dims(as_float32(sample_weight), -1)
        return ops.mean(squares)

    def compute_loss(
        self,
        x: Any = None,
        y: Any = None,
        y_pred: Any = None,
        sample_weight: Any = None,
        training: bool = True,
    ) -> Any:
        """What `evaluate` and validation report: the reconstruction error, without penalties."""
        return self._chosen_loss(x, y, y_pred, sample_weight) / backend.count_replicas()

    def compute_metrics(
        self, x: Any, y: Any, y_pred: Any, sample_weight: Any = None
    ) -> dict[str, Tensor]:
        if compiled_metrics(self) is not None:
            y, y_pred, sample_weight = self._comparable(x, y, y_pred, sample_weight)
        return super().compute_metrics(x, y, y_pred, sample_weight)

    def get_config(self) -> dict[str, Any]:
        own = {"preset": self.preset.as_dict(), "channels": self.channels, "seed": self.seed}
        if frozen := frozen_places(self):
            own["frozen_weights"] = frozen
        policy = self.dtype_policy.name
        return {**own, "name": self.name, "trainable": self.trainable, "dtype": policy}

    @classmethod
    def from_config(cls, config: dict[str, Any], custom_objects: Any = None) -> Self:
        kind = type(cls.presets["fast"]) if hasattr(cls, "presets") else Preset
        rest = {name: value for name, value in config.items() if name != "preset"}
        return cls(kind(**network_fields(config["preset"], kind)), **rest)


def _has_shape(batch: Tensor, shape: Sequence[int | None]) -> bool:
    """Whether the batch's samples have this shape, as far as both are known."""
    own = tuple(batch.shape[1:])
    return len(own) == len(shape) and all(
        a is None or b is None or a == b for a, b in zip(own, shape, strict=True)
    )


@contextmanager
def _default_policy(policy: keras.DTypePolicy) -> Iterator[None]:
    """Give the layers made in here a model's own precision."""
    outer = keras.config.dtype_policy()
    keras.config.set_dtype_policy(policy)
    try:
        yield
    finally:
        keras.config.set_dtype_policy(outer)


@contextmanager
def seeded(seed: int | None) -> Iterator[None]:
    """Keras seeds each initialiser from Python's generator, so borrow it and put it back."""
    if seed is None:
        yield
        return
    state = random.getstate()
    random.seed(int(seed))
    try:
        yield
    finally:
        random.setstate(state)
