"""The third stage: from a method's evidence to scores on one fixed scale."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ganad_keras.scoring.curves import usual_sizes
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.sample import Sample
from ganad_keras.scoring.scores import Score
from ganad_keras.scoring.settings import ScoreSettings


@dataclass(frozen=True)
class Scorer:
    """The method's `score`, the `usual` value of its evidence, and each channel's error `sizes`."""

    score: Score
    usual: Evidence
    sizes: np.ndarray

    @classmethod
    def fit(
        cls, kind: type[Score], sample: Sample, known: list[np.ndarray], settings: ScoreSettings
    ) -> Self:
        usual = {
            name: np.median(sample[name].rows, axis=0).astype(float)
            for name in kind.masked or sample.parts[0]
        }
        parts = [_masked(*pair, usual) for pair in zip(sample.parts, known, strict=True)]
        sample = replace(sample, parts=parts)
        sizes = usual_sizes(sample["error"].rows, settings.error_floor)
        return cls(kind.fit(sample, settings), usual, sizes)

    def masked(self, evidence: Evidence, known: np.ndarray) -> Evidence:
        """A filled cell is our own invention, so its evidence counts as usual."""
        return _masked(evidence, known, self.usual)


def _masked(evidence: Evidence, known: np.ndarray, usual: Evidence) -> Evidence:
    if known.all():
        return evidence
    return evidence | {
        name: np.where(known if evidence[name].ndim == 2 else known.any(axis=1), evidence[name], to)
        for name, to in usual.items()
        if name in evidence
    }
