"""The method of every neural detector: a `WindowModel`, trained and then asked about windows."""

from inspect import signature
from typing import Any

import numpy as np

from ganad_keras.fit_inputs import Arrays, FitOptions, Training
from ganad_keras.methods.base import Method
from ganad_keras.models.base import Preset, WindowModel
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.settings import RebuildingSettings
from ganad_keras.scoring.stride import choose_starts
from ganad_keras.training.loop import train
from ganad_keras.training.state import read_state, write_state
from ganad_keras.training.traces import traced_twin


class NeuralMethod(Method[Preset, RebuildingSettings]):
    def __init__(self, model_class: type[WindowModel]) -> None:
        self.model_class = model_class
        self.presets = {  # type: ignore[misc]
            name: model_class.settings_around(p, name) for name, p in model_class.presets.items()
        }
        self.score_class = model_class.score_class

    def _make_model(self, settings: Preset, channels: int, seed: int) -> None:
        self.model = self.model_class(settings, channels, seed)
        self.model.compile()

    def fit(self, training: Training, settings: Preset, options: FitOptions) -> None:
        self._make_model(settings, training.values.shape[1], options.seed)
        if settings.steps:
            with traced_twin(self.model) as twin:
                write_state(twin.model, read_state(self.model))
                self.history = train(twin.model, training, settings, options)
                write_state(self.model, read_state(twin.model))
        self.arrays = self.model.remember(training, lambda windows: self._assess(windows, windows))

    def _assess(self, windows: np.ndarray, *sources: np.ndarray) -> Arrays:
        with traced_twin(self.model) as twin:
            return twin.assess(self.model, windows, *sources)

    def evidence(
        self, values: np.ndarray, windows: np.ndarray, settings: Preset, scoring: RebuildingSettings
    ) -> Evidence:
        source = values if np.may_share_memory(values, windows) else windows
        if (stride := self.stride(scoring)) == 1:
            return self._to_rows(values, self._assess(windows, source), scoring)
        starts = choose_starts(values, settings.length, stride)
        assessed = self._assess(windows[starts], source, starts)
        return self._to_rows(values, assessed, scoring, starts=starts)

    def _to_rows(
        self, values: np.ndarray, assessed: Arrays, scoring: RebuildingSettings, **starts: Any
    ) -> Evidence:
        return self.model.evidence(values, assessed | self.arrays, scoring, **starts)

    def stride(self, scoring: RebuildingSettings) -> int:
        """A model whose `evidence` takes no `starts` is given every window."""
        stride = getattr(scoring, "stride", 1)
        return (
            stride if stride != 1 and "starts" in signature(self.model.evidence).parameters else 1
        )

    def reach(self, settings: Preset, scoring: RebuildingSettings) -> tuple[int, int] | None:
        # The rows before a window, and those that complete their gaps, decide if it is chosen.
        choosing = settings.length * (self.stride(scoring) > 1)
        return scoring.evidence_reach + choosing, scoring.evidence_reach

    def evidence_apart(
        self, windows: np.ndarray, settings: Preset, scoring: RebuildingSettings
    ) -> list[Evidence]:
        if windows.shape[1] != settings.length:
            return super().evidence_apart(windows, settings, scoring)
        assessed = self._assess(windows, windows)
        return [
            self._to_rows(window, {name: a[i : i + 1] for name, a in assessed.items()}, scoring)
            for i, window in enumerate(windows)
        ]

    def export(self) -> Arrays:
        return read_state(self.model) | {f"memory/{name}": a for name, a in self.arrays.items()}

    def restore(self, arrays: Arrays, settings: Preset, channels: int, seed: int) -> None:
        self._make_model(settings, channels, seed)
        write_state(self.model, arrays)
        self.arrays = {
            n.removeprefix("memory/"): a for n, a in arrays.items() if n.startswith("memory/")
        }
