"""Scores with a `ganad` that was saved in format 2. Nothing new is fitted this way.

That one remembered whole training windows of one length, and its memory cannot be turned into
prototypes without changing its scores.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import uniform_filter1d

from ganad_keras.methods.base import Method
from ganad_keras.methods.ganad.method import GanadScoring, GanadSettings, softened
from ganad_keras.methods.ganad.relations import mean_of_moving
from ganad_keras.preparing.settings import PrepareSettings
from ganad_keras.scoring import centre_on_rows
from ganad_keras.scoring.curves import smooth
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.recognising import window_keys
from ganad_keras.scoring.sample import Sample
from ganad_keras.scoring.scores import Score
from ganad_keras.scoring.windows import mean_over_windows
from ganad_keras.settings import Settings
from ganad_keras.validation import StageSettings

# The kinds of error whose mean is each score.
_SCORES = {"shape": ("shape", "outline"), "texture": ("texture",), "relations": ("relations",)}
_QUIETEST = 1e-7  # Added to a usual squared error, since some training data has none.
_HIGH = 0.95  # The quantile of a score in training that becomes its unit.
_LEAST_UNIT = 0.1  # Added to that unit, for the same reason.


@dataclass(frozen=True, kw_only=True)
class Spans(StageSettings):
    """The parts of a window."""

    @property
    def margin(self) -> int:
        """Rows on either side of the core that feed the filters."""
        return min(self.length // 4, 16)

    @property
    def core(self) -> int:
        """The middle half of a window."""
        return self.length // 2

    @property
    def glimpse(self) -> int:
        """The rows whose relations are judged at once."""
        return min(max(self.length // 8, 2), 16)

    @property
    def spans(self) -> dict[str, int]:
        """The rows that each kind of error judges at once. An outline is a whole window's shape."""
        core = self.core
        return {"shape": core, "outline": self.length, "texture": core, "relations": self.glimpse}


@dataclass(frozen=True, kw_only=True)
class OldSettings(Spans, GanadSettings):
    pass


@dataclass(frozen=True, kw_only=True)
class OldScoring(Spans, GanadScoring):
    pass


def sketches(values: np.ndarray, rows: int, most_values: int) -> np.ndarray:
    """Each run of `rows` rows, averaged down to about `most_values`: (runs, channels, points)."""
    pool = min(-(-rows * values.shape[1] // most_values), rows)
    means = uniform_filter1d(values, pool, axis=0)
    return sliding_window_view(means, rows, axis=0)[..., pool // 2 :: pool][..., : rows // pool]


def middles(values: np.ndarray, rows: int, length: int) -> np.ndarray:
    """Trimmed, so that each run of `rows` rows is the middle of a window of `length`."""
    return values[(length - rows) // 2 :][: len(values) - length + rows]


def shapes(values: np.ndarray, rows: int, settings: OldSettings) -> np.ndarray:
    """Each window's middle `rows`, less their mean: (windows, channels, points)."""
    most_values = min(settings.window_values, (settings.core + 1) * values.shape[1])
    points = sketches(middles(values, rows, settings.length), rows, most_values)
    return points - points.mean(axis=-1, keepdims=True)


def textures(
    values: np.ndarray, kernel: np.ndarray, bias: np.ndarray, settings: OldSettings
) -> np.ndarray:
    """A convolution, a ReLU, a mean over each core and a root: (windows, channels, filters)."""
    core, taps = settings.core, len(kernel)
    values = middles(values, core + taps - 1, settings.length)
    patches = sliding_window_view(values, taps, axis=0)  # (rows, channels, taps)
    energy = np.maximum(patches.reshape(-1, taps) @ kernel + bias, 0)
    means = uniform_filter1d(energy.reshape(*patches.shape[:2], -1), core, axis=0)
    return np.sqrt(means[core // 2 : len(means) - (core - 1) // 2] + 1e-4)


@dataclass(frozen=True)
class OldScore(Score[OldScoring]):
    """Each kind of error's usual `sizes` by channel and `usual` value, and each score's `units`."""

    sizes: dict[str, np.ndarray]
    usual: dict[str, float]
    units: dict[str, float]

    @classmethod
    def fit(cls, sample: Sample, settings: OldScoring) -> Self:
        squares = {k: np.square(sample[k].rows, dtype=float).mean(axis=0) for k in settings.spans}
        floors = {k: settings.error_floor * mean_of_moving(s) for k, s in squares.items()}
        score = cls({k: np.sqrt(squares[k] + floors[k] + _QUIETEST) for k in squares}, {}, {})
        usual = {kind: float(np.median(sample.map(score.joined, kind).rows)) for kind in squares}
        score = replace(score, usual=usual)
        # In units of its own high values, a restless score does not hide a steady one.
        highs = {n: np.quantile(sample.map(score.curve, n, settings).rows, _HIGH) for n in _SCORES}
        return replace(score, units={n: float(high) + _LEAST_UNIT for n, high in highs.items()})

    def joined(self, evidence: Evidence, kind: str) -> np.ndarray:
        return np.sqrt(np.square(evidence[kind] / self.sizes[kind]).mean(axis=1))

    def curve(self, evidence: Evidence, name: str, settings: OldScoring) -> np.ndarray:
        """One score. Each of its errors is smoothed in proportion to the rows that it judges."""
        widths = {
            k: int(settings.smoothing) * settings.spans[k] // settings.length for k in _SCORES[name]
        }
        curves = [smooth(self.joined(evidence, k), self.usual[k], w | 1) for k, w in widths.items()]
        return np.mean(curves, axis=0)

    def __call__(self, evidence: Evidence, settings: OldScoring) -> np.ndarray:
        curves = [
            getattr(settings, f"{name}_weight") * self.curve(evidence, name, settings) / unit
            for name, unit in self.units.items()
        ]
        # Nearly the largest, but with credit for agreement.
        return np.linalg.norm(curves, 4, axis=0)


class OldGanad(Method[OldSettings, OldScoring]):
    presets: ClassVar[Mapping[str, Settings]] = {
        "fast": Settings.of(OldSettings, OldScoring, PrepareSettings, fixed=("holdout_share",))
    }
    score_class = OldScore
    needs_holdout = False
    keeps = "its training windows, since it was fitted by an earlier release"

    def evidence_with_gaps(
        self,
        values: np.ndarray,
        windows: np.ndarray,
        known: np.ndarray,
        settings: OldSettings,
        scoring: OldScoring,
    ) -> Evidence:
        length, rows = settings.length, settings.glimpse
        own, values = self._own_starts(values, length), softened(values.T)
        described = {
            "shape": shapes(values, settings.core, settings),
            "outline": shapes(values, length, settings),
            "texture": textures(values, self.arrays["kernel"], self.arrays["bias"], settings),
        }
        squares = {}
        for kind, codes in described.items():
            nearest = self._nearest(kind, codes, own, length)
            misses = np.abs(codes - nearest)
            if not known.all():  # Filled cells are too smooth, so their share of a code is excused.
                filled = sliding_window_view(~known, length, axis=0).sum(axis=-1, keepdims=True)
                excused = filled / settings.core * np.maximum(np.abs(codes), np.abs(nearest))
                misses = np.maximum(misses - excused, 0)
            squares[kind] = centre_on_rows(np.square(misses).mean(axis=-1), length)
        glimpses = sketches(values, rows, settings.window_values)
        places = np.where(own < 0, own, own + (length - rows) // 2)
        terms = self._terms(glimpses, centre_on_rows(places, length - rows + 1))
        by_row = mean_over_windows(terms.swapaxes(1, 2), rows)
        squares["error"] = squares["shape"] + squares["texture"] + by_row  # It names the channel.
        squares["relations"] = centre_on_rows(terms.mean(axis=-1), rows)
        return {kind: np.sqrt(array) for kind, array in squares.items()}

    def evidence(
        self, values: np.ndarray, windows: np.ndarray, settings: OldSettings, scoring: OldScoring
    ) -> Evidence:
        known = np.ones(values.shape, bool)
        return self.evidence_with_gaps(values, windows, known, settings, scoring)

    def _own_starts(self, values: np.ndarray, length: int) -> np.ndarray:
        """For each window, the row at which the same values start in training; or else -1."""
        keys, stored = window_keys(values, length), self.arrays["own/keys"]
        places = np.searchsorted(stored, keys).clip(max=len(stored) - 1)
        return np.where(stored[places] == keys, self.arrays["own/starts"][places], -1)

    def _nearest(self, kind: str, codes: np.ndarray, own: np.ndarray, length: int) -> np.ndarray:
        """The nearest remembered code to each, but not one that overlaps its `own` place."""
        memory, starts, axes = (self.arrays[f"{kind}/{n}"] for n in ("codes", "starts", "axes"))
        centre = memory.mean(axis=0)
        known, asked = ((c - centre).reshape(len(c), -1) @ axes for c in (memory, codes))
        known = np.column_stack([known, -np.square(known).sum(axis=1) / 2]).T
        asked = np.pad(asked, [(0, 0), (0, 1)], constant_values=1)
        apart = min(length, np.ptp(starts) // 3)
        barred = np.searchsorted(starts, np.column_stack([own - apart + 1, own + apart]))
        found = np.empty(len(codes), int)
        for first in range(0, len(codes), 64):
            nearness = asked[first : first + 64] @ known
            for row in np.flatnonzero(own[first : first + 64] >= 0):
                nearness[row, slice(*barred[first + row])] = -np.inf
            found[first : first + 64] = nearness.argmax(axis=1)
        return memory[found]

    def _terms(self, glimpses: np.ndarray, own: np.ndarray) -> np.ndarray:
        """The squared terms of the Mahalanobis distance, by a Gaussian fitted without `own`."""
        names = ("means", "whitenings", "edges")
        means, whitenings, edges = (self.arrays[f"relations/{name}"] for name in names)
        flat = glimpses.reshape(len(glimpses), -1).copy()
        folds = np.where(own < 0, -1, np.searchsorted(edges, own, "right"))
        for fold in np.unique(folds):
            flat[folds == fold] = (flat[folds == fold] - means[fold]) @ whitenings[fold]
        return np.square(flat).reshape(glimpses.shape)
