"""What a method is fitted with: the training windows, and the options of the run."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ganad_keras.scoring import sliding_windows

Arrays = dict[str, np.ndarray]


@dataclass(frozen=True)
class FitOptions:
    seed: int
    verbose: bool = False
    checkpoint: Path | None = None
    # A network's F1 on validation data. If given, training ends with its best epoch's weights.
    validate: Callable[[Any], float] | None = None
    release: int | None = None  # The format of the earlier release that began the checkpoint.
    settings_then: dict[str, Any] | None = None  # That release's, if they differ.


@dataclass(frozen=True)
class Training:
    """Scaled rows, and the `starts` of those windows of `length` that may be learned from."""

    values: np.ndarray
    length: int
    starts: np.ndarray
    seams: tuple[int, ...] = ()

    def windows(self, chosen: np.ndarray | slice) -> np.ndarray:
        """Some of those windows, by their places in `starts`."""
        return sliding_windows(self.values, self.length)[self.starts[chosen]]

    def stretches(self) -> list[np.ndarray]:
        """The same rows as unbroken stretches."""
        breaks = np.flatnonzero(np.diff(self.starts) > 1) + 1
        cuts = np.union1d(breaks, np.searchsorted(self.starts, self.seams)).astype(int)
        parts = [part for part in np.split(self.starts, cuts) if len(part)]
        return [self.values[part[0] : part[-1] + self.length] for part in parts]

    def sample(self, most: int, seed: int) -> np.ndarray:
        """Random windows, each flattened."""
        most = min(most, len(self.starts), max(50_000_000 // self.values[: self.length].size, 2))
        chosen = np.random.default_rng(seed).choice(len(self.starts), most, replace=False)
        return self.windows(chosen).reshape(most, -1).astype(float)
