"""What recurs in training, as prototypes, and how far a window is from the nearest."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.spatial.distance import cdist

from ganad_keras.methods.ganad.views import size
from ganad_keras.methods.ganad.yardstick import yardstick
from ganad_keras.scoring.prototypes import MEMBERS, blend, companions, nearest, spread_out

_PROBES = 1000  # Training windows from which the yardstick is made.
_LEAST_UNIT = 0.02  # Some training data repeats itself exactly.


@dataclass(frozen=True)
class Memory:
    """One view at one length.

    Attributes:
        prototypes: `(count, numbers)`: those of the first channel, then the next one's, and so on.
        counts: How many each channel has.
        stick: For each channel, the `yardstick` of its distances.
    """

    prototypes: np.ndarray
    counts: np.ndarray
    stick: np.ndarray

    @classmethod
    def fit(
        cls, codes: np.ndarray, starts: np.ndarray, span: int, counts: np.ndarray, luck: np.ndarray
    ) -> Self:
        """From the codes of windows of `span` rows, which begin at the ascending `starts`."""
        learned = [
            _learn(own.T.copy(), spread_out(own, count, luck), starts, span)
            for own, count in zip(codes.swapaxes(0, 1), counts, strict=True)
        ]
        prototypes, unseen, seen = zip(*learned, strict=True)
        stick = yardstick(np.array(unseen), np.array(seen), _LEAST_UNIT)
        return cls(np.concatenate(prototypes), np.array([len(p) for p in prototypes]), stick)

    def misses(self, codes: np.ndarray, filled: np.ndarray | None = None) -> np.ndarray:
        """`(channels, windows)`: the distance to the nearest prototype.

        Cells that were `filled` in are too smooth, so their share of a code's size is excused.
        """
        by_channel = np.split(self.prototypes, self.counts.cumsum()[:-1])
        found = np.stack([nearest(codes[:, c], own) for c, own in enumerate(by_channel)])
        if filled is not None:
            typical = np.array([[size(own.T).mean()] for own in by_channel])
            found -= filled * np.maximum(size(codes), typical)
        return found


def _learn(
    windows: np.ndarray, seeds: np.ndarray, starts: np.ndarray, span: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """One channel's prototypes, and some windows' distances without their own help, and with it."""
    members = companions(windows, seeds, starts, span)
    probes = np.linspace(0, len(starts) - 1, min(_PROBES, len(starts)), dtype=int)
    squares = cdist(windows[members].mean(axis=0), windows[probes], "sqeuclidean")
    seen = squares.min(axis=0)
    # A probe may not use a prototype that was made near it. Half of them must stay in play.
    near = min(span // 2, np.ptp(starts) // (4 * (MEMBERS + 1)))
    helpers = starts[np.vstack([seeds, members]).T]
    barred = np.searchsorted(starts[probes], helpers[..., None] + [-near, near + 1])
    for row, runs in zip(squares, barred.tolist(), strict=True):
        for first, last in runs:
            row[first:last] = np.inf
    unseen = np.where(np.isinf(squares).all(axis=0), seen, squares.min(axis=0))
    unseen, seen = np.sqrt(np.array([unseen, seen]) / windows.shape[1])
    return blend(windows, members), unseen, seen
