"""The scikit-learn estimator that every detector is."""

import copy
import secrets
import warnings
from collections.abc import Callable, Collection
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.exceptions import NotFittedError

from ganad_keras.custom.naming import model_name
from ganad_keras.detectors import storing
from ganad_keras.detectors.detection import Detection
from ganad_keras.detectors.pipeline import Pipeline, prepared
from ganad_keras.detectors.registry import DEFAULT, find_method
from ganad_keras.detectors.stream import Stream
from ganad_keras.errors import DataNote, InputError, listed, unknown
from ganad_keras.fit_inputs import FitOptions
from ganad_keras.io.writing import check_outputs
from ganad_keras.methods.base import Method
from ganad_keras.metrics import best_threshold
from ganad_keras.preparing.tables import as_recordings
from ganad_keras.presets import PRESETS
from ganad_keras.settings import Settings


class Detector(TransformerMixin, BaseEstimator):
    """Finds anomalies in a series: a DataFrame, a Series, or an array of rows. See `make_detector`.

    After `fit`, its attributes that end in an underscore say what it learned.
    """

    _pipeline: Pipeline

    def __init__(
        self,
        name: Any = DEFAULT,
        *,
        preset: str = "fast",
        seed: int | None = 0,
        verbose: bool = False,
        **settings: Any,
    ) -> None:
        self.name, self.preset, self.seed, self.verbose = name, preset, seed, verbose
        self._overrides = settings

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The arguments it was made with. A setting of `None` is left to the preset."""
        return {
            **{name: getattr(self, name) for name in storing.ARGUMENTS},
            "window": None,
            **self._overrides,
        }

    def set_params(self, **params: Any) -> Self:
        """Change arguments or settings, for the next `fit`. Another `name` forgets the last fit."""
        changed = Detector(**{**self.get_params(), **params})
        changed._plan()
        if changed.name != self.name:
            self.__dict__.pop("_pipeline", None)
        self.__dict__.update(vars(changed))
        return self

    def __sklearn_clone__(self) -> Self:
        # A user's model is shared, since `fit` only reads it and many cannot be deep-copied.
        twin = type(self)(**self.get_params())
        if hasattr(self, "_sklearn_output_config"):  # what `set_output` chose
            twin._sklearn_output_config = dict(self._sklearn_output_config)
        return twin

    def setting_names(self) -> list[str]:
        """The settings that this detector takes by keyword."""
        return self._plan()[1].names()

    @property
    def _keywords(self) -> dict[str, Any]:
        return {name: value for name, value in self._overrides.items() if value is not None}

    def _preset(self) -> tuple[Method, Settings]:
        preset = str(self.preset)
        method = find_method(self.name)
        if preset in PRESETS and preset not in method.presets:
            if getattr(method.presets["fast"], "steps", 0):
                own = " and ".join(map(repr, method.presets))
                plural = "s" * (len(method.presets) > 1)
                raise InputError(f"{model_name(self.name)} has only the preset{plural} {own}.")
            preset = "fast"
        if preset not in method.presets:
            raise unknown("preset", preset, PRESETS)
        return method, method.presets[preset]

    def _plan(self) -> tuple[Method, Settings]:
        method, preset = self._preset()
        if self.seed is not None and not (
            isinstance(self.seed, int | np.integer) and 0 <= self.seed < 2**32
        ):
            raise InputError(f"seed must be a whole number from 0 to 2**32 - 1, not {self.seed!r}.")
        settings = preset.given(**self._keywords)
        if check := getattr(method, "check", None):
            check(settings)
        return method, settings

    def fit(
        self, series: Any, y: Any = None, *, checkpoint: str | PathLike[str] | None = None
    ) -> Self:
        """Learn what is normal. A few anomalies in the series do little harm.

        Args:
            series: The training rows, or a list of recordings with the same channels.
            y: Ignored: no detector learns from labels.
            checkpoint: A file to which a neural detector saves its training as it goes. The same
                call again goes on from there, after a kill or a lost connection.
        """
        return self._fit(series, checkpoint)

    def _fit(
        self,
        series: Any,
        checkpoint: str | PathLike[str] | None,
        validate: Callable[[Any], float] | None = None,
    ) -> Self:
        tables = as_recordings(series)
        method, settings = self._plan()
        if checkpoint is not None:
            check_outputs([checkpoint], [])
        seed = secrets.randbits(32) if self.seed is None else int(self.seed)
        path = Path(checkpoint).expanduser() if checkpoint else None
        options = FitOptions(seed, bool(self.verbose), path, validate)
        settings, options = storing.to_resume(settings, options, self.get_params())
        pipeline = Pipeline.fit(method, settings, tables, options)
        if self.__sklearn_is_fitted__():
            self._pipeline.note_stale("A new fit")
        self._pipeline = pipeline
        return self

    def fit_predict(self, series: Any, y: Any = None, **options: Any) -> np.ndarray:
        """`fit`, and then the flags of the same rows; of several recordings, one after another."""
        self.fit(series, y, **options)
        return np.concatenate([self.predict(table) for table in as_recordings(series)])

    @property
    def _fitted(self) -> Pipeline:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError(
                f"This {model_name(self.name)} detector is not fitted yet. Call fit(series) first."
            )
        return self._pipeline

    def __sklearn_is_fitted__(self) -> bool:
        return "_pipeline" in vars(self)

    @property
    def settings_(self) -> Settings:
        """The preset in force, with the window and the smoothing width that `fit` chose."""
        return self._fitted.settings

    @property
    def window_(self) -> int:
        """Rows in a window."""
        return self._fitted.settings.length

    @property
    def threshold_(self) -> float:
        """The threshold from `fit` or `tune_threshold`."""
        return self._fitted.alarm.threshold

    @property
    def channels_(self) -> list[Any]:
        """The names of the channels that it scores."""
        return self._fitted.channels

    @property
    def model_(self) -> Any:
        """The trained `keras.Model`, for windows of `transform`'s rows; `None` if classical."""
        return self._fitted.observer.method.model

    @property
    def history_(self) -> pd.DataFrame:
        """The mean training losses of each stretch of rounds, indexed by round."""
        return pd.DataFrame(self._fitted.observer.method.history or {"round": []}).set_index(
            "round"
        )

    @property
    def n_features_in_(self) -> int:
        """The columns of the training data, those left out included."""
        return len(self._fitted.preparer.columns)

    @property
    def feature_names_in_(self) -> np.ndarray:
        """Their names, if all are text."""
        names = self._fitted.preparer.columns
        if not all(isinstance(name, str) for name in names):
            raise AttributeError("feature_names_in_")
        return np.array(names, dtype=object)

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """The names of `transform`'s columns."""
        return np.array([str(name) for name in self.channels_], dtype=object)

    def transform(self, series: Any) -> np.ndarray:
        """The rows as the model sees them, filled, detrended and scaled: `(rows, channels)`."""
        pipeline = self._fitted
        rows = pipeline.preparer.admit(series)
        return pipeline.preparer.readings(rows, pipeline.settings.prepare).scaled[rows.places]

    def detect(self, series: Any, *, adaptive: bool | None = None) -> Detection:
        """Score a whole series, and find its events.

        Args:
            series: The rows to judge.
            adaptive: True searches the series, taking its bulk as normal. False monitors it, with
                only what `fit` kept, as a stream does. By default the settings decide.
        """
        return self._fitted.detect(series, adaptive)

    def decision_function(self, series: Any) -> np.ndarray:
        """The model's score of each row; higher is more anomalous."""
        return self._fitted.scores(series)

    def predict(self, series: Any) -> np.ndarray:
        """One flag a row: 1 inside an event, else 0."""
        return self.detect(series).flags

    def score_windows(self, windows: Any) -> np.ndarray:
        """One score for each of `(count, rows, channels)` windows, each judged alone."""
        return self._fitted.score_apart(windows)

    def with_scoring(self, series: Any = None, /, **settings: Any) -> "Detector":
        """A detector with the same trained model and other scoring or threshold settings.

        Args:
            series: The training rows, for the new statistics. Only a loaded detector needs them.
            **settings: Such as `error="area"`, `combine="sum"` or `false_alarm_rate=0.01`.
        """
        fitted, other = self.settings_, copy.copy(self)
        if early := [name for name in settings if fitted.stage_of(name) in ("prepare", "method")]:
            raise InputError(f"Changing {listed(sorted(early))} needs a new fit.")
        other._overrides = self._overrides | settings
        # An earlier keyword goes if these leave it no effect, as another rule does to `sigmas`.
        other._overrides = self._preset()[1].effective(other._keywords) | settings
        changes = _changes(fitted, self._plan()[1], other._plan()[1], asked=settings)
        other._pipeline = self._fitted.rescored(series, fitted.override(**changes))
        return other

    def tune_threshold(self, series: Any, labels: Any) -> Self:
        """Fix the threshold at the best F1 on labelled validation rows, as the AE-GAN's paper does.

        From then on `detect` uses that threshold, with no padding, and `save` keeps it. A change
        that makes it stale gets a note. Report that labels chose it.
        """
        scores, truth = self.detect(series, adaptive=False).scores, np.asarray(labels).ravel()
        if len(truth) != len(scores) or set(np.unique(truth)) != {0, 1}:
            raise InputError(
                f"labels must be a 0 or 1 for each of the {len(scores)} rows, with both."
            )
        exact = dict.fromkeys(("padding_windows", "merge_windows"), 0.0)
        settings = self.settings_.override(adaptive=False, **exact)
        alarm = replace(self._fitted.alarm, threshold=best_threshold(truth, scores), tuned=True)
        self._pipeline = replace(self._fitted, settings=settings, alarm=alarm)
        return self

    def stream(self, resume: str | PathLike[str] | None = None) -> Stream:
        """A `Stream` that judges rows as they arrive. It can `resume` from a `Stream.save`."""
        return Stream(self._fitted, resume)

    def save(self, path: str | PathLike[str]) -> None:
        """Write one file for `load_detector`. A failure leaves any earlier file as it was."""
        storing.save(Path(path), self.get_params(), self._fitted)

    def __repr__(self, N_CHAR_MAX: int = 700) -> str:
        given = {k: v for k, v in self.get_params().items() if k != "name" and v is not None}
        name = model_name(self.name) if callable(self.name) else repr(self.name)
        return f"Detector({name}, {', '.join(f'{k}={v!r}' for k, v in given.items())})"

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, str]:
        # scikit-learn's HTML view knows only the arguments in the signature.
        return {"text/plain": repr(self)}


def _changes(
    fitted: Settings, before: Settings, after: Settings, asked: Collection[str]
) -> dict[str, Any]:
    """What fitted settings need in order to follow a change of plan. What `fit` chose stays."""
    was, now = before.as_dict(), after.as_dict()
    chosen = {n for n, value in was.items() if value == "auto" and type(getattr(fitted, n)) is int}
    changes = {n: v for n, v in now.items() if v != was.get(n) or (n in asked and n not in chosen)}
    if any(n.startswith("smoothing_") and v != getattr(fitted, n) for n, v in changes.items()):
        changes["smoothing"] = now["smoothing"]
    return changes


def make_detector(
    name: Any = DEFAULT,
    *,
    preset: str = "fast",
    seed: int | None = 0,
    verbose: bool = False,
    **settings: Any,
) -> Detector:
    """Make a detector by name, or from a model of your own.

    Args:
        name: One of `list_detectors()`. Or a Keras model that reconstructs or forecasts windows, a
            function of `(window, channels)` that makes one, or a subclass of `WindowModel`.
            `fit` trains a copy. See `docs/extending.md`.
        preset: `"fast"`, our best version for a laptop; `"paper"`, what the authors ran; or
            `"small"`, their losses and score with small networks.
        seed: Makes a run repeatable, without touching the global random state.
        verbose: Whether training shows a progress bar.
        **settings: Any field of the preset, such as `window=48` or `steps=0`.

    Example:
        >>> series = np.sin(np.arange(2000) / 5)
        >>> series[700] = 9
        >>> make_detector("pca").fit(series[1000:]).detect(series).events["peak"].tolist()
        [700]
    """
    detector = Detector(name, preset=preset, seed=seed, verbose=verbose, **settings)
    detector._plan()
    return detector


def load_detector(path: str | PathLike[str], model: Any = None) -> Detector:
    """Open a file from `Detector.save`, on any backend. No pickle or stored code is involved.

    Args:
        path: The file.
        model: What `make_detector` was given, if that has code of its own, such as a subclass or
            a `Lambda`. A copy of it gets the saved weights.
    """
    parameters, pipeline = storing.load(Path(path).expanduser(), model)
    detector = Detector(**parameters)
    detector._pipeline = pipeline
    return detector


def planned_window(detector: Detector, training: Any) -> int:
    """The window that `fit` would choose, without training."""
    with warnings.catch_warnings(action="ignore", category=DataNote):
        return prepared(as_recordings(training), detector._plan()[1])[2].length
