"""The second stage, which differs from one detector to the next: from scaled rows to evidence."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from ganad_keras.fit_inputs import Arrays, FitOptions, Training
from ganad_keras.scoring import sliding_windows
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.scores import ErrorScore, Score, Scoring
from ganad_keras.settings import MethodSettings, Settings

Own = TypeVar("Own", bound=MethodSettings)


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
