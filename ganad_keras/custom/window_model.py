"""A user's `WindowModel` as a detector's method."""

import inspect
from typing import Any

import numpy as np

from ganad_keras.custom.base import DEFAULTS, OwnMethod
from ganad_keras.custom.terms import ADVICE, WatchedTerms
from ganad_keras.errors import InputError
from ganad_keras.fit_inputs import Arrays, FitOptions, Training
from ganad_keras.models.base import Preset, WindowModel, seeded
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.scores import ErrorScore
from ganad_keras.scoring.settings import RebuildingSettings


class OwnWindowModel(OwnMethod):
    """A subclass of `WindowModel`, or an instance of one. It keeps its own evidence and score."""

    def __init__(self, source: Any) -> None:
        super().__init__(source)
        self.score_class = source.score_class
        self.has_evidence = inspect.getattr_static(source, "evidence") is not WindowModel.evidence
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
            if self.terms == []:  # From an older file: it need only be built.
                self._try(self.model.assess, settings, channels)
            self._try_assess(settings, channels)

    def fit(self, training: Training, settings: Preset, options: FitOptions) -> None:
        self._make_model(settings, training.values.shape[1], options.seed)
        self._train(training, settings, options)
        self.arrays = self.model.remember(training, lambda windows: self._assess(windows, windows))
        self.arrays |= self._lift(training)

    def _to_rows(
        self, values: np.ndarray, assessed: Arrays, scoring: RebuildingSettings, **starts: Any
    ) -> Evidence:
        if self.terms and not self.has_evidence:
            return super()._to_rows(values, assessed, scoring)
        terms = WatchedTerms(assessed | self.arrays)
        found = self.model.evidence(values, terms, scoring, **starts)
        unused = terms.unread & set(assessed) if _is_users(self.model.assess) else set()
        if self.score_class is ErrorScore and _is_users(self.model.evidence):
            unused |= set(found) - {"error", "point", "area", "residual"}
        if unused and self.terms:
            raise InputError(f"{self.label} gives {sorted(unused)}, which nothing reads. {ADVICE}")
        return found


def _is_users(method: Any) -> bool:
    return not method.__module__.startswith("ganad_keras.")
