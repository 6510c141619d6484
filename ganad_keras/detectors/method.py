"""The part of a detector that differs from one to the next."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from ganad_keras.scoring.settings import Evidence, Settings

Arrays = dict[str, np.ndarray]


@dataclass(frozen=True)
class FitOptions:
    seed: int
    verbose: bool = False
    checkpoint: Path | None = None


class Method:
    """Learns from scaled rows of `(rows, channels)`, and gives evidence about others.

    `Detector` does the rest: checking, scaling, scoring, thresholds, events, saving and streams.
    All that a method learns is plain arrays, so that it is saved without pickle.
    """

    presets: ClassVar[Mapping[str, Settings]]
    arrays: Arrays
    model: Any = None
    history: Sequence[dict[str, float]] = ()

    def fit(self, values: np.ndarray, settings: Any, options: FitOptions) -> None:
        self.arrays = {}

    def evidence(self, values: np.ndarray, settings: Any) -> Evidence:
        raise NotImplementedError

    def evidence_apart(self, windows: np.ndarray, settings: Any) -> list[Evidence]:
        """The evidence of each window, as if it were a whole series."""
        return [self.evidence(window, settings) for window in windows]

    def reach(self, settings: Any) -> int | None:
        """How many rows away a value can be and still change a row's evidence; `None` for any."""
        local = settings.error_reach if settings.error in ("area", "dtw", "all") else 0
        return int(settings.length - 1 + local)

    def export(self) -> Arrays:
        return self.arrays

    def restore(self, arrays: Arrays, settings: Any, channels: int, seed: int) -> None:
        self.arrays = arrays
