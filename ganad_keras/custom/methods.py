"""The methods of a user's own models, which have no line in the registry.

Each fit works on a copy, or on a new model, and shares no traced code with another fit: a user's
class may read a notebook's variables, which change from one fit to the next.
"""

import inspect
import random
from dataclasses import replace
from functools import cached_property
from typing import Any, get_args

import keras
import numpy as np

from ganad_keras.custom.copying import copy_model
from ganad_keras.custom.loop_adapter import LoopAdapter
from ganad_keras.custom.naming import model_name
from ganad_keras.errors import InputError
from ganad_keras.method import Arrays, FitOptions, Training
from ganad_keras.methods.neural import NeuralMethod
from ganad_keras.models.autoencoders import FAST, Autoencoder
from ganad_keras.models.base import Preset, WindowModel, seeded
from ganad_keras.saving.archive import read_archive
from ganad_keras.scoring import sliding_windows
from ganad_keras.scoring.evidence import Evidence, rebuilding_evidence
from ganad_keras.scoring.forecasts import forecast_evidence
from ganad_keras.scoring.settings import ErrorKind, RebuildingSettings
from ganad_keras.settings import MethodSettings, Settings
from ganad_keras.training import AdversarialModel
from ganad_keras.training.loop import train
from ganad_keras.training.state import read_state, seed_variables, write_state
from ganad_keras.training.traces import Assessor

# Our autoencoders' settings, less those of their networks.
DEFAULTS = Autoencoder.settings_around(Preset(**{n: getattr(FAST, n) for n in Preset().names()}))
_OPTIMIZER_SETTINGS = ("learning_rate", "betas", "adam_epsilon")


def own_method(source: Any) -> "OwnMethod":
    """A new, unfitted method for a Keras model, a function that makes one, or a `WindowModel`."""
    kind = source if isinstance(source, type) else type(source)
    if issubclass(kind, WindowModel):
        return OwnWindowModel(source)
    if isinstance(source, keras.Model):
        return OwnNetwork(source)
    if issubclass(kind, keras.Layer) and source is not kind:
        raise InputError(
            f"{kind.__name__} is a layer. Put it in a model: keras.Sequential([layer])."
        )
    if source is kind and "window" not in inspect.signature(kind.__init__).parameters:  # type: ignore[misc]
        raise InputError(f"{kind.__name__} is a class. Give a model of it: {kind.__name__}(...).")
    try:
        inspect.signature(source).bind("window", "channels")
    except (TypeError, ValueError):
        raise InputError(
            f"{model_name(source)} must take (window, channels) and return a keras.Model."
        ) from None
    return OwnNetwork(source)


class OwnMethod(NeuralMethod):
    """What the two kinds share. `source` is the user's object, and is only ever read."""

    forecast: tuple[int, ...] | None = None

    def __init__(self, source: Any) -> None:
        self.source, self.label = source, model_name(source)

    def check(self, settings: Settings) -> None:
        """Refuse settings that contradict the model, or that it would ignore."""
        if isinstance(self.source, keras.Model):
            self._check_input(self.source, settings.window, None)
        self._refuse_changes(settings.method, self._decided(self.source))

    def _decided(self, model: Any) -> dict[str, str]:
        """The settings that the model decides for itself, each with the way to change it."""
        if getattr(model, "optimizer", None) is None:
            return {}
        return dict.fromkeys(_OPTIMIZER_SETTINGS, "Change the optimizer that it is compiled with")

    def _refuse_changes(self, settings: MethodSettings, decided: dict[str, str]) -> None:
        for name, remedy in decided.items():
            if getattr(settings, name) != getattr(self.presets["fast"], name):
                raise InputError(f"{name} would have no effect on {self.label}. {remedy}.")

    def _check_input(self, model: keras.Model, window: Any, channels: int | None) -> None:
        if (taken := _fixed_input(model)) is None:
            return
        if len(taken) == 2:
            given = (taken[0] if window == "auto" else window, channels or taken[1])
            if all(size in (None, wanted) for size, wanted in zip(taken, given, strict=True)):
                return
        else:
            given = ("window" if window == "auto" else window, channels or "channels")
        raise InputError(
            f"{self.label} takes {batch_of(taken)}, but the windows are {batch_of(given)}: "
            "(batch, window, channels). Make them agree, or give a function of "
            "(window, channels) that makes the model."
        )

    def _copy(self, model: keras.Model, settings: Preset, channels: int) -> Any:
        self._check_input(model, settings.length, channels)
        try:
            return copy_model(model)
        except (TypeError, ValueError, NotImplementedError) as error:
            raise InputError(
                f"{self.label} cannot be copied ({error}). Give a function of (window, channels) "
                "that makes it anew."
            ) from error

    def _try(self, function: Any, settings: Preset, channels: int) -> Any:
        """What the model makes of two windows. This also builds it."""
        try:
            return function(keras.ops.zeros((2, settings.length, channels)))
        except Exception as error:
            built = _built_input(self.model)
            was = f" It was built for {batch_of(built)}." if built else ""
            raise InputError(
                f"{self.label} fails on windows of {batch_of((settings.length, channels))}.{was} "
                f"{type(error).__name__}: {error}"
            ) from error

    def _reseed(self) -> None:
        for variable in seed_variables(self.model):
            variable.assign(np.array([random.randrange(2**31), 0], variable.dtype))

    def _train(self, training: Training, settings: Preset, options: FitOptions) -> None:
        if not (settings.steps and self.model.trainable_weights):
            return
        adapter: Any = LoopAdapter(self.model, settings, self.forecast)
        if options.checkpoint is not None and options.checkpoint.exists():
            origin = read_archive(options.checkpoint, "checkpoint")[1].get("origin_0", ())
            if not np.array_equal(origin, adapter.origin.numpy()):
                raise InputError(
                    f"{options.checkpoint} is the checkpoint of another model, loss or optimizer. "
                    "Delete it or choose another path."
                )
        self.history = train(adapter, training, settings, options)

    @cached_property
    def _assessor(self) -> Assessor:
        return Assessor(self.model)

    def _assess(self, windows: np.ndarray, *sources: np.ndarray) -> Arrays:
        return self._assessor.in_batches(windows)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_assessor"}

    def export(self) -> Arrays:
        state = read_state(self.model, optimizer=False)
        return state | {f"memory/{name}": array for name, array in self.arrays.items()}

    def restore(self, arrays: Arrays, settings: Preset, channels: int, seed: int) -> None:
        self._make_model(settings, channels, seed)
        own = [tuple(weight.shape) for weight in self.model.weights]
        saved = [array.shape for name, array in arrays.items() if name.startswith("weight_")]
        seeds = sum(name.startswith("seed_") for name in arrays)
        if own != saved or seeds != len(seed_variables(self.model)):
            raise InputError(
                f"{self.label} is not the model that was saved, whose weights have the shapes "
                f"{saved}. Its own have {own}."
            )
        write_state(self.model, arrays, optimizer=False)
        self.arrays = {
            n.removeprefix("memory/"): a for n, a in arrays.items() if n.startswith("memory/")
        }


class OwnWindowModel(OwnMethod):
    """A subclass of `WindowModel`, or an instance of one. It keeps its own evidence and score."""

    def __init__(self, source: Any) -> None:
        super().__init__(source)
        self.score_class = source.score_class
        presets = getattr(source, "presets", {})
        if isinstance(source, WindowModel):
            presets = dict.fromkeys(("fast", *presets), source.preset)
        if presets and not isinstance(presets.get("fast"), Preset):
            raise InputError(f'The presets of {self.label} need a Preset under the name "fast".')
        around = {name: source.settings_around(preset, name) for name, preset in presets.items()}
        self.presets = around or {"fast": DEFAULTS}  # type: ignore[misc]

    def _decided(self, model: Any) -> dict[str, str]:
        if isinstance(model, type):
            return {}
        built = [
            n for n in model.preset.names() if n not in Preset().names() or n == "sequence_steps"
        ]
        remedy = "Give its class in place of a model that is already made"
        return super()._decided(model) | dict.fromkeys(built, remedy)

    def _make_model(self, settings: Preset, channels: int, seed: int) -> None:
        if isinstance(self.source, type):
            self.model = self.source(settings, channels, seed)
        else:
            with seeded(seed):
                self.model = self._copy(self.source, settings, channels)
                self._reseed()
            self.model.preset = settings
        with seeded(seed):
            rebuilt = self._try(self.model.assess, settings, channels).get("rebuilt")
        wanted = (settings.length, channels)
        if rebuilt is not None and tuple(rebuilt.shape) != (2, *wanted):
            raise InputError(
                f"{self.label} gives {_shapes_of(rebuilt)} for windows of {batch_of(wanted)}. "
                "A reconstruction has the shape of its window."
            )

    def fit(self, training: Training, settings: Preset, options: FitOptions) -> None:
        self._make_model(settings, training.values.shape[1], options.seed)
        self._train(training, settings, options)
        self.arrays = self.model.remember(training, lambda windows: self._assess(windows, windows))


class OwnNetwork(OwnMethod):
    """Any other Keras model, or a function that makes one. Its output's shape says what it does."""

    def __init__(self, source: Any) -> None:
        super().__init__(source)
        shape = _built_input(source) if isinstance(source, keras.Model) else None
        window = shape[0] if shape and len(shape) == 2 else None
        self.presets = {"fast": DEFAULTS.override(window=window or "auto")}  # type: ignore[misc]

    def _decided(self, model: Any) -> dict[str, str]:
        remedy = "Build that into the model"
        decided = dict.fromkeys(("sequence_steps", "input_noise", "mask_share"), remedy)
        if isinstance(model, AdversarialModel) or getattr(model, "optimizer", None) is not None:
            remedy = "It has its own optimizer: change that"
            decided |= dict.fromkeys((*_OPTIMIZER_SETTINGS, "cooldown_share"), remedy)
        return decided

    def _make_model(self, settings: Preset, channels: int, seed: int) -> None:
        window, model = settings.length, self.source
        with seeded(seed):
            if not isinstance(model, keras.Model):
                model = model(window, channels)
            if not isinstance(model, keras.Model):
                raise InputError(
                    f"{self.label} must return a keras.Model, not {type(model).__name__}."
                )
            self.model = self._copy(model, settings, channels)
            output = self._try(lambda x: self.model(x, training=False), settings, channels)
            self._reseed()
        shape = tuple(getattr(output, "shape", ()))
        if shape == (2, window, channels):
            return
        plays = isinstance(model, AdversarialModel)
        if (
            plays
            or len(shape) not in (2, 3)
            or (shape[0], shape[-1]) != (2, channels)
            or 0 in shape
        ):
            forecasts = (
                f", or {batch_of((channels,))} or {batch_of(('horizon', channels))} to forecast"
            )
            raise InputError(
                f"{self.label} gives {_shapes_of(output)} for windows of "
                f"{batch_of((window, channels))}. It must give that same shape to reconstruct them"
                f"{'' if plays else forecasts}."
            )
        self.forecast = shape[1:]

    @property
    def horizon(self) -> int:
        """Rows in a forecast; 0 if the model reconstructs."""
        return 0 if self.forecast is None else int(np.prod(self.forecast[:-1]))

    def fit(self, training: Training, settings: Preset, options: FitOptions) -> None:
        self._make_model(settings, training.values.shape[1], options.seed)
        self._refuse_changes(settings, self._decided(self.model))
        if self.horizon:
            training = self._with_targets(training)
        self._train(training, settings, options)
        self.arrays = self._usual_evidence(training, settings) if self.horizon else {}

    def _with_targets(self, training: Training) -> Training:
        """Longer windows, which end with the rows to forecast. None crosses a seam or a gap."""
        starts, length = training.starts, training.length + self.horizon
        first, last = starts[: -self.horizon], starts[self.horizon :]
        seams = np.sort(training.seams)
        seamless = seams.searchsorted(first, "right") == seams.searchsorted(first + length)
        if not (whole := (last - first == self.horizon) & seamless).any():
            raise InputError(
                f"{self.label} needs {length} training rows on end: {training.length} to read and "
                f"{self.horizon} to forecast. Give more rows."
            )
        return replace(training, length=length, starts=first[whole])

    def _usual_evidence(self, training: Training, settings: Preset) -> Arrays:
        """The median evidence of training rows, under each kind of error."""
        values = max(training.stretches(), key=len)[-training.length - 1000 :]
        forecasts = self._outputs(sliding_windows(values, settings.length))
        return {
            f"{kind}/{name}": np.median(rows, axis=0)
            for kind in get_args(ErrorKind)
            for name, rows in forecast_evidence(
                values, forecasts, RebuildingSettings(window=settings.length, error=kind)
            ).items()
        }

    def _outputs(self, windows: np.ndarray) -> np.ndarray:
        outputs = self._assess(windows, windows)["rebuilt"]
        if not np.isfinite(outputs).all():
            raise InputError(f"{self.label} gives NaN or infinity for some windows.")
        return outputs.reshape(len(windows), -1, windows.shape[2])

    @cached_property
    def _assessor(self) -> Assessor:
        return Assessor(self.model, lambda x: {"rebuilt": self.model(x, training=False)})

    def evidence(
        self, values: np.ndarray, windows: np.ndarray, settings: Preset, scoring: RebuildingSettings
    ) -> Evidence:
        if not self.horizon:
            return rebuilding_evidence(values, self._outputs(windows), scoring)
        # Nothing forecasts the first window. An error of 0 there would drag its neighbours down.
        found = {
            name.partition("/")[2]: np.tile(usual, (settings.length, 1))
            for name, usual in self.arrays.items()
            if name.startswith(f"{scoring.error}/")
        }
        if len(values) == settings.length:
            return found
        later = forecast_evidence(values, self._outputs(windows), scoring)
        return {name: np.concatenate([found[name], rows]) for name, rows in later.items()}

    def evidence_apart(
        self, windows: np.ndarray, settings: Preset, scoring: RebuildingSettings
    ) -> list[Evidence]:
        if self.horizon and windows.shape[1] <= settings.length:
            raise InputError(
                f"{self.label} forecasts from {settings.length} rows, so it can judge only "
                f"windows longer than that. These have {windows.shape[1]}."
            )
        inner = np.concatenate([sliding_windows(window, settings.length) for window in windows])
        outputs = np.split(self._outputs(inner), len(windows))
        judge = forecast_evidence if self.horizon else rebuilding_evidence
        return [judge(*pair, scoring) for pair in zip(windows, outputs, strict=True)]

    def reach(self, settings: Preset, scoring: RebuildingSettings) -> tuple[int, int]:
        usual = scoring.evidence_reach
        return usual + self.horizon, usual + max(self.horizon - settings.length, 0)


def _fixed_input(model: keras.Model) -> tuple[Any, ...] | None:
    """The shape of one input, if the model insists on it."""
    if isinstance(model, WindowModel):
        return model.window, model.channels
    inputs = getattr(model, "inputs", None)
    return tuple(inputs[0].shape[1:]) if inputs and len(inputs) == 1 else None


def _built_input(model: keras.Model) -> tuple[Any, ...] | None:
    """The same, or else the shape on which it was first called."""
    shape = (model.get_build_config() or {}).get("input_shape") or ()
    called = shape and all(isinstance(size, int | None) for size in shape)
    return _fixed_input(model) or (tuple(shape[1:]) if called else None)


def batch_of(sizes: tuple[Any, ...]) -> str:
    return f"({', '.join(map(str, ('batch', *sizes)))})"


def _shapes_of(output: Any) -> str:
    """The output for two windows, in words."""
    shapes = [tuple(getattr(part, "shape", ())) for part in keras.tree.flatten(output)]
    words = " and ".join(batch_of(s[1:]) if s[:1] == (2,) else str(s) for s in shapes)
    return f"a {type(output).__name__} of {words}" if keras.tree.is_nested(output) else words
