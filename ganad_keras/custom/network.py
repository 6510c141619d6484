"""A plain Keras model, or an `AdversarialModel`, as a detector's method."""

from dataclasses import replace
from functools import cached_property
from typing import Any, get_args

import keras
import numpy as np

from ganad_keras.custom.base import DEFAULTS, OPTIMIZER_SETTINGS, OwnMethod
from ganad_keras.custom.shapes import batch_of, built_input, shapes_of
from ganad_keras.errors import InputError
from ganad_keras.fit_inputs import Arrays, FitOptions, Training
from ganad_keras.models.base import Preset, seeded
from ganad_keras.scoring import sliding_windows
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.forecasts import forecast_evidence
from ganad_keras.scoring.settings import ErrorKind, RebuildingSettings
from ganad_keras.training import AdversarialModel
from ganad_keras.training.traces import Assessor


class OwnNetwork(OwnMethod):
    """Any other Keras model, or a function that makes one. Its output's shape says what it does."""

    def __init__(self, source: Any) -> None:
        super().__init__(source)
        shape = built_input(source) if isinstance(source, keras.Model) else None
        window = shape[0] if shape and len(shape) == 2 else None
        self.presets = {"fast": DEFAULTS.override(window=window or "auto")}  # type: ignore[misc]

    def _decided(self, model: Any) -> dict[str, str]:
        remedy = "Build that into the model"
        decided = dict.fromkeys(("sequence_steps", "input_noise", "mask_share"), remedy)
        if isinstance(model, AdversarialModel) or getattr(model, "optimizer", None) is not None:
            remedy = "It has its own optimizer: change that"
            decided |= dict.fromkeys((*OPTIMIZER_SETTINGS, "cooldown_share"), remedy)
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
            self._try_assess(settings, channels)
            # A game that scores windows itself needs no output.
            plays = isinstance(model, AdversarialModel)
            if not (plays and self.terms) or type(model).call is not keras.Model.call:
                output = self._try(lambda x: self.model(x, training=False), settings, channels)
                self._read_output(output, window, channels, plays)
            self._reseed()

    def _read_output(self, output: Any, window: int, channels: int, plays: bool) -> None:
        shape = tuple(getattr(output, "shape", ()))
        if shape == (2, window, channels):
            return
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
                f"{self.label} gives {shapes_of(output)} for windows of "
                f"{batch_of((window, channels))}. It must give that same shape to reconstruct them"
                f"{'' if plays else forecasts}. A score belongs in a method assess(windows)."
            )
        self.forecast = shape[1:]

    @property
    def horizon(self) -> int:
        """Rows in a forecast; 0 if the model reconstructs."""
        return 0 if self.forecast is None else int(np.prod(self.forecast[:-1]))

    @property
    def _scores_forecasts(self) -> bool:
        return bool(self.horizon) and not self.terms

    def fit(self, training: Training, settings: Preset, options: FitOptions) -> None:
        self._make_model(settings, training.values.shape[1], options.seed)
        self._refuse_changes(settings, self._decided(self.model))
        taught = self._with_targets(training) if self.horizon else training
        self._train(taught, settings, options)
        forecasts = self._scores_forecasts
        self.arrays = self._usual_evidence(taught, settings) if forecasts else self._lift(training)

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
        return self._assess(windows)["rebuilt"].reshape(len(windows), -1, windows.shape[2])

    @cached_property
    def _assessor(self) -> Assessor:
        if self.terms:
            return Assessor(self.model)
        return Assessor(self.model, lambda x: {"rebuilt": self.model(x, training=False)})

    def evidence(
        self, values: np.ndarray, windows: np.ndarray, settings: Preset, scoring: RebuildingSettings
    ) -> Evidence:
        if not self._scores_forecasts:
            return super().evidence(values, windows, settings, scoring)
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
        if not self._scores_forecasts:
            return super().evidence_apart(windows, settings, scoring)
        if windows.shape[1] <= settings.length:
            raise InputError(
                f"{self.label} forecasts from {settings.length} rows, so it can judge only "
                f"windows longer than that. These have {windows.shape[1]}."
            )
        inner = np.concatenate([sliding_windows(window, settings.length) for window in windows])
        outputs = np.split(self._outputs(inner), len(windows))
        return [forecast_evidence(*pair, scoring) for pair in zip(windows, outputs, strict=True)]

    def reach(self, settings: Preset, scoring: RebuildingSettings) -> tuple[int, int]:
        usual = scoring.evidence_reach
        return usual + self.horizon, usual + max(self.horizon - settings.length, 0)
