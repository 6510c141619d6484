"""What a user's `assess` may return for a batch of windows, and how each term is used."""

from collections import UserDict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ganad_keras.custom.shapes import batch_of, shapes_of
from ganad_keras.errors import InputError
from ganad_keras.scoring.curves import smooth
from ganad_keras.scoring.evidence import Evidence, rebuilding_evidence
from ganad_keras.scoring.sample import Sample
from ganad_keras.scoring.scores import MixedScore, Score
from ganad_keras.scoring.settings import MixedSettings, RebuildingSettings, ScoreSettings
from ganad_keras.scoring.windows import centre_on_rows, mean_over_windows

_USABLE = ({"score"}, {"score", "rebuilt"}, {"rebuilt"}, {"rebuilt", "critic"})
ADVICE = 'Return "score", "rebuilt", both, or "rebuilt" and "critic"; add other terms to the score.'


def check_terms(label: str, found: Any, window: int, channels: int, own_evidence: bool) -> None:
    """Refuse what `assess` gave for two windows, unless we or the model's `evidence` can use it."""
    if not isinstance(found, Mapping):
        raise InputError(f"The assess of {label} gives {shapes_of(found)}, not a dict. {ADVICE}")
    ours = "score" in found or not own_evidence
    if ours and set(found) not in _USABLE:
        raise InputError(f"The assess of {label} gives {list(found)}, not all of use. {ADVICE}")
    shapes: dict[str, list[tuple[int, ...]]] = {
        "rebuilt": [(window, channels)],
        "score": [(), (1,), (window,), (window, 1), (window, channels)],
        **({"critic": [(), (1,)]} if ours else {}),
    }
    for name in shapes.keys() & found.keys():
        if tuple(getattr(found[name], "shape", ())) not in [(2, *s) for s in shapes[name]]:
            raise InputError(
                f"{label} gives {shapes_of(found[name])} for windows of "
                f'{batch_of((window, channels))}. Its "{name}" must be '
                f"{' or '.join(dict.fromkeys(map(batch_of, shapes[name])))}."
            )


def term_evidence(values: np.ndarray, assessed: Evidence, scoring: RebuildingSettings) -> Evidence:
    """From the terms of every window of `values` to evidence about its rows."""
    found, window = {}, scoring.length
    if "score" in assessed:
        scores = np.maximum(assessed["score"] + assessed["lift"], 0)
        if scores.size == len(scores):
            cells = centre_on_rows(scores.reshape(-1, 1), window)
        else:
            cells = mean_over_windows(scores.reshape(len(scores), window, -1), window)
        found = {"score": cells.mean(axis=1), "error": np.broadcast_to(cells, values.shape)}
    if "critic" in assessed:
        found["critic"] = centre_on_rows(assessed["critic"].ravel(), window)
    if "rebuilt" in assessed:
        found |= rebuilding_evidence(values, assessed["rebuilt"], scoring)
    return found


@dataclass(frozen=True)
class GivenScore(Score[ScoreSettings]):
    """The model's own `"score"`, smoothed."""

    usual: float

    @classmethod
    def fit(cls, sample: Sample, settings: ScoreSettings) -> Self:
        return cls(float(np.median(sample["score"].rows)))

    def __call__(self, evidence: Evidence, settings: ScoreSettings) -> np.ndarray:
        return smooth(evidence["score"], self.usual, int(settings.smoothing))


class CriticScore(MixedScore):
    """`MixedScore`, for a model whose settings need not have its two fields."""

    @classmethod
    def fit(cls, sample: Sample, settings: ScoreSettings) -> Self:
        return super().fit(sample, MixedSettings(**settings.as_dict()))

    def __call__(self, evidence: Evidence, settings: ScoreSettings) -> np.ndarray:
        return super().__call__(evidence, MixedSettings(**settings.as_dict()))


class WatchedTerms(UserDict):
    """Terms that know which of them nobody has read."""

    def __init__(self, terms: Evidence) -> None:
        super().__init__(terms)
        self.unread = set(terms)

    def __getitem__(self, name: str) -> np.ndarray:
        self.unread.discard(name)
        return super().__getitem__(name)

    def __or__(self, other: Any) -> Any:
        return dict(self) | other
