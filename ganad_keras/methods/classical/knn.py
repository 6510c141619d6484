"""The distance to the nearest of the latest training windows."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, TypeVar

import numpy as np

from ganad_keras.fit_inputs import FitOptions, Training
from ganad_keras.methods.base import Method
from ganad_keras.presets import ONE_PERIOD
from ganad_keras.scoring import centre_on_rows, sliding_windows
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.settings import CurveSettings
from ganad_keras.settings import MethodSettings, Settings
from ganad_keras.validation import Count


@dataclass(frozen=True, kw_only=True)
class NeighbourSettings(MethodSettings):
    memory_rows: Count = 10_000


@dataclass(frozen=True, kw_only=True)
class KNNSettings(NeighbourSettings):
    subtract_mean: bool = False


Remembering = TypeVar("Remembering", bound=NeighbourSettings)


class Neighbours(Method[Remembering, CurveSettings]):
    """Keeps the latest training rows, and finds the nearest of their windows."""

    needs_holdout = False
    keeps = "the latest training rows"

    def fit(self, training: Training, settings: Remembering, options: FitOptions) -> None:
        starts = training.starts[-max(settings.memory_rows - settings.length + 1, 1) :]
        memory = training.values[starts[0] : starts[-1] + settings.length].copy()
        self.arrays = {"memory": memory, "starts": starts - starts[0]}

    def profile(self, windows: np.ndarray, shape: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        known = sliding_windows(self.arrays["memory"], windows.shape[1])
        starts = self.arrays.get("starts", np.arange(len(known)))
        return centre_on_rows(nearest_distances(windows, known[starts], shape), windows.shape[1])


class KNN(Neighbours[KNNSettings]):
    presets: ClassVar = {
        "fast": Settings.of(KNNSettings, CurveSettings, fixed=("holdout_share",), **ONE_PERIOD)
    }

    def evidence(
        self, values: np.ndarray, windows: np.ndarray, settings: KNNSettings, scoring: CurveSettings
    ) -> Evidence:
        return {"error": self.profile(windows, centred if settings.subtract_mean else np.asarray)}


def centred(windows: np.ndarray) -> np.ndarray:
    """Each window less its own mean, so that shapes are compared and levels are not."""
    return windows - windows.mean(axis=1, keepdims=True, dtype=float)


def nearest_distances(
    windows: np.ndarray, known: np.ndarray, shape: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """Each window's root mean square difference from its nearest `known` one, by channel.

    A training window would be its own nearest. So one that is found unchanged in the memory is
    compared only with those that do not overlap it.
    """
    length = windows.shape[1]
    flat = shape(known).reshape(len(known), -1).astype(float)
    half_squares = np.einsum("ij,ij->i", flat, flat) / 2
    overlap = np.arange(1 - length, length) if len(known) > 2 * length else np.array([0])
    errors = []
    for part in np.array_split(windows, -(-len(windows) // 128)):
        shaped = shape(part)
        distances = -shaped.reshape(len(part), -1) @ flat.T
        distances += half_squares
        nearest = distances.argmin(axis=1)
        same = np.flatnonzero((part == known[nearest]).all(axis=(1, 2)))
        distances[same[:, None], np.clip(nearest[same, None] + overlap, 0, len(known) - 1)] = np.inf
        nearest[same] = distances[same].argmin(axis=1)
        errors.append(np.sqrt(np.mean((shaped - flat[nearest].reshape(part.shape)) ** 2, axis=1)))
    return np.concatenate(errors)
