"""Classical methods that compare each window with those of the training series."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ganad_keras.detectors.method import FitOptions, Method
from ganad_keras.scoring import Settings, centre_on_rows, sliding_windows
from ganad_keras.scoring.settings import Evidence

# The search costs as much as a window holds, so many channels get a shorter one.
_ONE_PERIOD: dict[str, Any] = {
    "window_limits": (12, 128),
    "window_values": 500,
    "smoothing_windows": 0.25,
}


@dataclass(frozen=True, kw_only=True)
class NeighbourSettings(Settings):
    memory_rows: int = 10_000


class KNN(Method):
    """The distance to the nearest of the latest training windows."""

    presets: ClassVar = {"fast": NeighbourSettings(**_ONE_PERIOD)}

    def fit(self, values: np.ndarray, settings: Any, options: FitOptions) -> None:
        self.arrays = {"memory": values[-max(settings.memory_rows, settings.length) :].copy()}

    def evidence(self, values: np.ndarray, settings: Any) -> Evidence:
        errors = nearest_distances(values, self.arrays["memory"], settings.length, np.asarray)
        return {"error": centre_on_rows(errors, settings.length)}


@dataclass(frozen=True, kw_only=True)
class MatrixProfileSettings(NeighbourSettings):
    length_shares: tuple[float, ...] = (0.5, 0.75, 1.0)

    shortest_window = 4


class MatrixProfile(KNN):
    """The same between z-normalised windows, averaged over several lengths as MERLIN searches.

    The tests hold it to STUMPY's values. STUMPY itself compiles for half a minute or more in each
    new process, where matrix products give the same answer in a second.
    """

    presets: ClassVar = {"fast": MatrixProfileSettings(**_ONE_PERIOD)}

    def evidence(self, values: np.ndarray, settings: Any) -> Evidence:
        shares = np.minimum(settings.length_shares, 1)
        lengths = set(np.maximum(shares * settings.length, 3).astype(int).tolist())
        profiles = [
            centre_on_rows(nearest_distances(values, self.arrays["memory"], n, z_normalised), n)
            for n in sorted(lengths)
        ]
        return {"error": np.mean(profiles, axis=0)}


def z_normalised(windows: np.ndarray) -> np.ndarray:
    centred = windows - windows.mean(axis=1, keepdims=True, dtype=float)
    return centred / np.maximum(centred.std(axis=1, keepdims=True), 1e-7)


def nearest_distances(
    values: np.ndarray, memory: np.ndarray, length: int, shape: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """Each window's root mean square difference from its nearest in `memory`, by channel.

    A training window would be its own nearest. So one that is found unchanged in the memory is
    compared only with those that do not overlap it.
    """
    known, windows = sliding_windows(memory, length), sliding_windows(values, length)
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
