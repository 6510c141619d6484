"""What the methods of a user's own models share. They have no line in the registry.

Each fit works on a copy, or on a new model, and shares no traced code with another fit: a user's
class may read a notebook's variables, which change from one fit to the next.
"""

import inspect
import random
from functools import cached_property
from typing import Any

import keras
import numpy as np

from ganad_keras.custom.copying import copy_model
from ganad_keras.custom.loop_adapter import LoopAdapter
from ganad_keras.custom.naming import model_name
from ganad_keras.custom.shapes import batch_of, built_for_other, fixed_input
from ganad_keras.custom.terms import CriticScore, GivenScore, check_terms, term_evidence
from ganad_keras.errors import InputError
from ganad_keras.fit_inputs import Arrays, FitOptions, Training
from ganad_keras.methods.neural import NeuralMethod
from ganad_keras.models.base import Preset
from ganad_keras.models.rivals.autoencoders import FAST, Autoencoder
from ganad_keras.saving.archive import read_archive
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.scores import ErrorScore
from ganad_keras.scoring.settings import RebuildingSettings
from ganad_keras.settings import MethodSettings, Settings
from ganad_keras.training.loop import train
from ganad_keras.training.state import read_state, seed_variables, write_state
from ganad_keras.training.traces import Assessor

# Our autoencoders' settings, less those of their networks.
DEFAULTS = Autoencoder.settings_around(Preset(**{n: getattr(FAST, n) for n in Preset().names()}))
OPTIMIZER_SETTINGS = ("learning_rate", "betas", "adam_epsilon")


class OwnMethod(NeuralMethod):
    """What the two kinds share. `source` is the user's object, and is only ever read."""

    forecast: tuple[int, ...] | None = None
    # The keys of the model's `assess`, once it is made or opened. Empty if that is not used.
    terms: list[str] | None = None
    has_evidence = False  # Whether the model itself turns its terms into evidence.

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
        return dict.fromkeys(OPTIMIZER_SETTINGS, "Change the optimizer that it is compiled with")

    def _refuse_changes(self, settings: MethodSettings, decided: dict[str, str]) -> None:
        for name, remedy in decided.items():
            if getattr(settings, name) != getattr(self.presets["fast"], name):
                raise InputError(f"{name} would have no effect on {self.label}. {remedy}.")

    def _check_input(self, model: keras.Model, window: Any, channels: int | None) -> None:
        if (taken := fixed_input(model)) is None:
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
        was = built_for_other(self.model, (settings.length, channels))  # A failed call changes it.
        try:
            return function(keras.ops.zeros((2, settings.length, channels)))
        except Exception as error:
            raise InputError(
                f"{self.label} fails on windows of {batch_of((settings.length, channels))}.{was} "
                f"If it needs another length, give window=. {type(error).__name__}: {error}"
            ) from error

    def _try_assess(self, settings: Preset, channels: int) -> None:
        if self.terms == []:  # A saved detector goes on scoring as it did.
            return
        if inspect.isfunction(assess := getattr(self.model, "assess", None)):
            raise InputError(
                f"The assess of {self.label} must be a method of its class, so that it reads the "
                "copy that is trained."
            )
        found = self._try(assess, settings, channels) if assess else {}
        if assess:
            check_terms(self.label, found, settings.length, channels, self.has_evidence)
        if self.terms not in (None, sorted(found)):
            raise InputError(
                f"{self.label} is not the model that was saved, whose assess gave {self.terms}."
            )
        self.use_terms(sorted(found))

    def use_terms(self, terms: list[str]) -> None:
        self.terms = terms
        if "score" in terms:
            self.score_class, self.has_evidence = GivenScore, False
        elif "critic" in terms and self.score_class is ErrorScore and not self.has_evidence:
            self.score_class = CriticScore

    def _lift(self, training: Training) -> Arrays:
        """What raises the model's own score to zero or more, as the alarms expect."""
        if self.score_class is not GivenScore:
            return {}
        windows = training.windows(slice(None, None, len(training.starts) // 1000 + 1))
        return {"lift": np.array(max(-self._assess(windows)["score"].min(), 0), "float32")}

    def _to_rows(
        self, values: np.ndarray, assessed: Arrays, scoring: RebuildingSettings, **starts: Any
    ) -> Evidence:
        return term_evidence(values, assessed | self.arrays, scoring)

    def stride(self, scoring: RebuildingSettings) -> int:
        return super().stride(scoring) if self.has_evidence else 1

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
        assessed = self._assessor.in_batches(windows)
        if not all(np.isfinite(term).all() for term in assessed.values()):
            raise InputError(f"{self.label} gives NaN or infinity for some windows.")
        return assessed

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
