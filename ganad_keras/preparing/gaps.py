"""Completing windows, so that a gap looks ordinary to the method and blames no neighbour."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ganad_keras.scoring import sliding_windows
from ganad_keras.scoring.prototypes import blend, companions, spread_out

_MOST_WINDOWS, _MOST_VALUES = 128, 100_000
_SAMPLE, _SAMPLE_VALUES = 1500, 50_000_000
_COMPANIONS = (2, 7)  # As many as training has room for, within these.


@dataclass(frozen=True)
class GapFiller:
    """Fills each window's gaps from the typical window nearest to its known cells.

    Attributes:
        typical: `(count, rows, channels)`, each a mean of like windows from apart in time.
        persistence: For each channel, how much of a difference from those lasts to the next row.
    """

    typical: np.ndarray
    persistence: np.ndarray

    @classmethod
    def fit(cls, values: np.ndarray, starts: np.ndarray, length: int) -> Self:
        """From the windows of `length` rows that begin at `starts`."""
        cells, rng = length * values.shape[1], np.random.default_rng(0)
        starts = np.sort(rng.permutation(starts)[: np.clip(_SAMPLE_VALUES // cells, 2, _SAMPLE)])
        windows = sliding_windows(values, length)[starts].astype("float32")
        flat = windows.reshape(len(windows), -1)
        count = np.clip(_MOST_VALUES // cells, 16, _MOST_WINDOWS)
        seeds = spread_out(flat.T, count, rng.exponential(size=len(flat)))
        others = int(np.clip(np.ptp(starts) // length - 1, *_COMPANIONS))
        means = blend(flat, np.vstack([seeds, companions(flat, seeds, starts, length, others)]))
        nearest = (np.square(means).sum(axis=1) / 2 - flat @ means.T).argmin(axis=1)
        typical = means.reshape(len(means), length, -1)
        rest = windows - typical[nearest]
        lasting = (rest[:, 1:] * rest[:, :-1]).sum(axis=(0, 1))
        sizes = np.square(rest[:, 1:]).sum(axis=(0, 1))
        return cls(typical, np.clip(lasting / (sizes + 1e-12), 0, 1))

    @property
    def length(self) -> int:
        return int(self.typical.shape[1])

    def __call__(self, values: np.ndarray, known: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rows, each completed in the window round it; and every window, completed alone."""
        windows, seen = (sliding_windows(a, self.length) for a in (values, known))
        windows, broken = windows.copy(), np.flatnonzero(~seen.all(axis=(1, 2)))
        for part in np.array_split(broken, len(broken) // 512 + 1):
            windows[part] = self._completed(windows[part], seen[part])
        rows = np.arange(len(values))
        around = np.clip(rows - self.length // 2, 0, len(windows) - 1)
        return windows[around, rows - around], windows

    def _completed(self, windows: np.ndarray, seen: np.ndarray) -> np.ndarray:
        flat = self.typical.reshape(len(self.typical), -1).astype(float)
        mask, given = (a.reshape(len(a), flat.shape[1]) for a in (seen, windows * seen))
        donors = self.typical[(mask @ np.square(flat).T / 2 - given @ flat.T).argmin(axis=1)]
        # The difference from the donor at either edge of a gap fades into it, leaving no step.
        rest, places = (windows - donors) * seen, np.arange(self.length)[:, None]
        before = np.maximum.accumulate(np.where(seen, places, 0), axis=1)
        after = np.minimum.accumulate(np.where(seen, places, self.length - 1)[:, ::-1], axis=1)
        carried, weights = 0.0, 1e-12
        for edge in (before, after[:, ::-1]):
            distance = np.maximum(np.abs(places - edge), 1)
            weight = np.take_along_axis(seen, edge, axis=1) / distance
            carried += weight * np.take_along_axis(rest, edge, axis=1) * self.persistence**distance
            weights += weight
        return np.where(seen, windows, donors + carried / weights)
