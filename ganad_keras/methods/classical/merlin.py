"""MERLIN (Nakamura and others, 2020): discords of many lengths.

MERLIN prunes its search to find only each length's top discord. A detector needs every row's
distance, so matrix products give them all, and the top discords are their peaks.
"""

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from ganad_keras.fit_inputs import FitOptions, Training
from ganad_keras.methods.classical.knn import Neighbours, NeighbourSettings
from ganad_keras.methods.classical.matrix_profile import z_normalised
from ganad_keras.presets import ONE_PERIOD
from ganad_keras.scoring import centre_on_rows, sliding_windows
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.settings import CurveSettings
from ganad_keras.settings import Settings
from ganad_keras.validation import Count, Share

_SHORTEST = 4
_SAMPLE = 1000  # Training windows from which each length's usual distance is taken.
_FLAT = 1e-3  # A window that varies much less than this is not magnified.
_BLOCK = 256


@dataclass(frozen=True, kw_only=True)
class MerlinSettings(NeighbourSettings):
    shortest_share: Share = 0.25
    lengths: Count | Literal["all"] = 5

    shortest_window = _SHORTEST

    @property
    def searched(self) -> list[int]:
        """The lengths, from the window down to its `shortest_share`, in equal ratios."""
        shortest = max(round(self.shortest_share * self.length), _SHORTEST)
        if self.lengths == "all":
            return list(range(shortest, self.length + 1))
        return sorted({round(n) for n in np.geomspace(self.length, shortest, self.lengths)})


class Merlin(Neighbours[MerlinSettings]):
    """A row's error is its distance at the length for which that is most unusual."""

    presets: ClassVar = {
        "fast": Settings.of(
            MerlinSettings, CurveSettings, fixed=("holdout_share",), **ONE_PERIOD
        ).override(window_limits=(32, 128))
    }

    def fit(self, training: Training, settings: MerlinSettings, options: FitOptions) -> None:
        super().fit(training, settings, options)
        memory = self.arrays["memory"]
        sample = training.sample(_SAMPLE, seed=0).reshape(-1, settings.length, memory.shape[1])
        sample = sample.astype(memory.dtype)
        usual = [self.distances(sample[:, :length], settings) for length in settings.searched]
        self.arrays |= {"mean": np.mean(usual, axis=1), "deviation": np.std(usual, axis=1)}

    def evidence(
        self,
        values: np.ndarray,
        windows: np.ndarray,
        settings: MerlinSettings,
        scoring: CurveSettings,
    ) -> Evidence:
        scales = zip(settings.searched, self.arrays["mean"], self.arrays["deviation"], strict=True)
        error = np.zeros(values.shape)
        for length, mean, deviation in scales:
            distances = self.distances(sliding_windows(values, length), settings)
            unusual = (distances - mean) / (deviation + _FLAT)
            error = np.maximum(error, centre_on_rows(unusual, length))
        return {"error": error}

    def distances(self, windows: np.ndarray, settings: MerlinSettings) -> np.ndarray:
        """Each window's distance from the training rows, for each channel on its own."""
        length, starts = windows.shape[1], self.arrays["starts"]
        starts = np.union1d(starts, starts + settings.length - length)
        known = sliding_windows(self.arrays["memory"], length)[starts]
        channels = range(windows.shape[2])
        return np.column_stack(
            [discord_distances(windows[..., c], known[..., c], starts) for c in channels]
        )


def discord_distances(windows: np.ndarray, known: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Each window's root mean square difference from its nearest `known` one, both z-normalised.

    A window that is itself among the known ones is not matched with those that overlap it, unless
    all do.
    """
    length, shapes = windows.shape[1], z_normalised(known, _FLAT)
    own_start = {window.tobytes(): start for window, start in zip(known, starts, strict=True)}
    # The nearest b to a has the largest a·b - b·b / 2, and one more column gives that at once.
    table = np.vstack([shapes.T, -np.square(shapes).sum(axis=1) / 2]).astype("float32")
    found = []
    for first in range(0, len(windows), _BLOCK):
        block = windows[first : first + _BLOCK]
        shaped = z_normalised(block, _FLAT)
        closeness = np.column_stack([shaped, np.ones(len(block))]).astype("float32") @ table
        for row, window in zip(closeness, block, strict=True):
            if (start := own_start.get(window.tobytes())) is not None:
                near = slice(*starts.searchsorted((start - length + 1, start + length)))
                row[near] = np.abs(starts[near] - start) - 4 * length  # Below any true value.
        found.append(np.sqrt(np.mean((shaped - shapes[closeness.argmax(axis=1)]) ** 2, axis=1)))
    return np.concatenate(found)
