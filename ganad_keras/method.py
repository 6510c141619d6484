"""The second stage, which differs from one detector to the next: from scaled rows to evidence."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from ganad_keras.scoring import sliding_windows
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.scores import ErrorScore, Score, Scoring
from ganad_keras.settings import MethodSettings, Settings

Arrays = dict[str, np.ndarray]
Own = TypeVar("Own", bound=MethodSettings)


@dataclass(frozen=True)
class FitOptions:
    seed: int
    verbose: bool = False
    checkpoint: Path | None = None
    # A network's F1 on validation data. If given, training ends with its best epoch's weights.
    validate: Callable[[Any], float] | None = None
    release: int | None = None  # The format of the earlier release that began the checkpoint.
    release_1: dict[str, Any] | None = None  # The settings then, if that was the first.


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


class Method(Generic[Own, Scoring]):
    """Learns from scaled rows of `(rows, channels)`, and gives evidence about others.

    `Detector` does the rest: checking, scaling, scoring, thresholds, events, saving and streams.
    All that a method learns is plain arrays, so that it is saved without pickle. It is given
    its own `settings`, and for evidence also the `scoring` settings, which can change after a fit.
    """

    presets: ClassVar[Mapping[str, Settings]]
    score_class: type[Score] = ErrorScore
    # False if it judges a training window without that window's help, or learns nothing.
    needs_holdout: ClassVar[bool] = True
    keeps: ClassVar[str] = ""  # Any of the training data that its arrays hold, in words.
    arrays: Arrays
    model: Any = None
    history: Sequence[dict[str, float]] = ()

    def fit(self, training: Training, settings: Own, options: FitOptions) -> None:
        self.arrays = {}

    def evidence(
        self, values: np.ndarray, windows: np.ndarray, settings: Own, scoring: Scoring
    ) -> Evidence:
        """What it says of each row. `windows` has every window of `values`, its gaps completed."""
        raise NotImplementedError

    def evidence_with_gaps(
        self,
        values: np.ndarray,
        windows: np.ndarray,
        known: np.ndarray,
        settings: Own,
        scoring: Scoring,
    ) -> Evidence:
        """The same, for a method that must be told which cells are `known` and not filled."""
        return self.evidence(values, windows, settings, scoring)

    def evidence_apart(
        self, windows: np.ndarray, settings: Own, scoring: Scoring
    ) -> list[Evidence]:
        """The evidence of each window, as if it were a whole series."""
        return [
            self.evidence(w, sliding_windows(w, settings.length), settings, scoring)
            for w in windows
        ]

    def reach(self, settings: Own, scoring: Scoring) -> tuple[int, int] | None:
        """How many rows back and ahead a value can change a row's evidence; `None` for any."""
        return scoring.evidence_reach, scoring.evidence_reach

    def stride(self, scoring: Scoring) -> int:
        """It looks at about one window in so many, so as many times more rows fit in memory."""
        return 1

    def export(self) -> Arrays:
        return self.arrays

    def restore(self, arrays: Arrays, settings: Own, channels: int, seed: int) -> None:
        self.arrays = arrays
