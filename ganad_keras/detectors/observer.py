"""From a series' rows to the method's evidence about them: scaled, completed, in blocks."""

from dataclasses import dataclass

import numpy as np

from ganad_keras.fit_inputs import Training
from ganad_keras.methods.base import Method
from ganad_keras.preparing.gaps import GapFiller
from ganad_keras.scoring import sliding_windows
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.settings import Settings

_CELLS_IN_A_BLOCK = 8_000_000
_SHORTEST_CONTEXT = (
    16  # Rows from which to complete a gap, for a method with no window to speak of.
)


def fit_gap_filler(training: Training) -> GapFiller | None:
    length = training.length if training.length >= 8 else _SHORTEST_CONTEXT
    starts = training.starts[training.starts <= len(training.values) - length]
    if not len(starts):
        return None
    return GapFiller.fit(training.values, starts, length)


@dataclass(frozen=True)
class Observer:
    """A fitted method, and what completes its windows."""

    method: Method
    gaps: GapFiller | None

    def reach(self, settings: Settings) -> tuple[int, int] | None:
        """How many rows back and ahead a value can change a row's evidence; `None` for any."""
        if (own := self.method.reach(settings.method, settings.score)) is None or self.gaps is None:
            return own
        more = 0 if self.gaps.length == settings.length else self.gaps.length // 2
        return own[0] + more + 1, own[1] + more

    def __call__(self, scaled: np.ndarray, known: np.ndarray, settings: Settings) -> Evidence:
        """In overlapping blocks of rows: all the windows at once may not fit in memory."""
        if (
            lacking := max(settings.length, self.gaps.length if self.gaps else 0) - len(scaled)
        ) > 0:
            # Fewer rows than a window are judged as the end of one whose start is missing.
            widths = [(lacking, 0), (0, 0)]
            found = self(np.pad(scaled, widths, "edge"), np.pad(known, widths), settings)
            return {name: part[lacking:] for name, part in found.items()}
        margin, size = 0, len(scaled)
        if (reach := self.reach(settings)) is not None:
            margin = max(reach)
            size = max(_CELLS_IN_A_BLOCK // ((margin + 1) * scaled.shape[1]), 2 * margin + 1)
            size *= self.method.stride(settings.score)
        whole: Evidence = {}
        for start in range(0, len(scaled), size):
            block = slice(max(start - margin, 0), start + size + margin)
            values, windows = self.completed(scaled[block], known[block], settings.length)
            found = self.method.evidence_with_gaps(
                values, windows, known[block], settings.method, settings.score
            )
            for name, part in found.items():
                if name not in whole:
                    whole[name] = np.empty((len(scaled), *part.shape[1:]), "float32")
                whole[name][start : start + size] = part[start - block.start :][:size]
        return whole

    def completed(
        self, values: np.ndarray, known: np.ndarray, length: int
    ) -> tuple[np.ndarray, np.ndarray]:
        if self.gaps is not None and len(values) >= self.gaps.length and not known.all():
            values, windows = self.gaps(values, known)
            if self.gaps.length == length:
                return values, windows
        return values, sliding_windows(values, length)
