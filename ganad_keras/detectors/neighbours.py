"""Classical methods that compare each window with those of the training series."""

import warnings
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ganad_keras.detectors.method import FitOptions, Method
from ganad_keras.scoring import Settings, centre_on_rows, sliding_windows
from ganad_keras.scoring.settings import Evidence


@dataclass(frozen=True, kw_only=True)
class NeighbourSettings(Settings):
    memory_rows: int = 10_000


class KNN(Method):
    """The distance to the nearest of the latest training windows.

    A training window would be its own nearest, so one that is found unchanged in the training
    series is compared only with those that do not overlap it.
    """

    presets: ClassVar = {"fast": NeighbourSettings(smoothing_windows=0.25)}

    def fit(self, values: np.ndarray, settings: Any, options: FitOptions) -> None:
        self.arrays = {"memory": values[-max(settings.memory_rows, settings.length) :].copy()}

    def evidence(self, values: np.ndarray, settings: Any) -> Evidence:
        length = settings.length
        known, windows = (
            sliding_windows(self.arrays["memory"], length),
            sliding_windows(values, length),
        )
        flat = known.reshape(len(known), -1).astype(float)
        half_squares = np.einsum("ij,ij->i", flat, flat) / 2
        overlap = np.arange(1 - length, length) if len(known) > 2 * length else np.array([0])
        errors = []
        for part in np.array_split(windows, -(-len(windows) // 256)):
            distances = half_squares - part.reshape(len(part), -1) @ flat.T
            nearest = distances.argmin(axis=1)
            same = np.flatnonzero((part == known[nearest]).all(axis=(1, 2)))
            distances[same[:, None], np.clip(nearest[same, None] + overlap, 0, len(known) - 1)] = (
                np.inf
            )
            nearest[same] = distances[same].argmin(axis=1)
            errors.append(np.sqrt(np.mean((part - known[nearest]) ** 2, axis=1)))
        return {"error": centre_on_rows(np.concatenate(errors), length)}


@dataclass(frozen=True, kw_only=True)
class MatrixProfileSettings(NeighbourSettings):
    length_shares: tuple[float, ...] = (0.5, 0.75, 1.0)

    shortest_window = 4


class MatrixProfile(KNN):
    """The z-normalised nearest distance from STUMPY, at several lengths as in MERLIN.

    Each channel is searched apart. A row's error is the mean over the lengths.
    """

    presets: ClassVar = {"fast": MatrixProfileSettings(smoothing_windows=0.25)}

    def evidence(self, values: np.ndarray, settings: Any) -> Evidence:
        shares = np.minimum(settings.length_shares, 1)
        lengths = np.unique(np.maximum(shares * settings.length, 3).astype(int))
        pairs = zip(values.T.astype(float), self.arrays["memory"].T.astype(float), strict=True)
        profiles = [[_profile(a, b, int(length)) for length in lengths] for a, b in pairs]
        return {"error": np.mean(profiles, axis=1).T}

    def reach(self, settings: Any) -> None:
        return None


def _profile(series: np.ndarray, memory: np.ndarray, length: int) -> np.ndarray:
    import stumpy

    own = len(series) >= len(memory) and np.array_equal(series[-len(memory) :], memory)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if own:
            distances = stumpy.stump(series, length)[:, 0]
        else:
            distances = stumpy.stump(series, length, memory, ignore_trivial=False)[:, 0]
    # Over its largest possible value, so that the lengths can be compared.
    shares = np.nan_to_num(distances.astype(float), posinf=0) / (2 * np.sqrt(length))
    return centre_on_rows(shares, length)
