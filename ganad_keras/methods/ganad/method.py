"""The method: each view's distance in units from training, and their join."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from ganad_keras.errors import InputError
from ganad_keras.fit_inputs import FitOptions, Training
from ganad_keras.methods.base import Method
from ganad_keras.methods.ganad.memory import Memory
from ganad_keras.methods.ganad.relations import Relations
from ganad_keras.methods.ganad.views import SHORTEST, describe, lengths, moving_mean, on_rows
from ganad_keras.methods.ganad.yardstick import measured, own_rows, signatures
from ganad_keras.preparing.scaling import fill
from ganad_keras.preparing.settings import PrepareSettings
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.sample import Sample
from ganad_keras.scoring.scores import Score
from ganad_keras.scoring.settings import ScoreSettings
from ganad_keras.settings import MethodSettings, Settings
from ganad_keras.validation import Count, Number, Positive, TwoCounts

_SMOOTHING = 1.5  # A row's distance is the mean over this many lengths' worth of windows.
_SWITCH = 0.15  # A switch's jumps cannot be foreseen, so it counts for less.
_FEWEST_WINDOWS, _MOST_WINDOWS = 1000, 8000  # Of training's, to learn from.
_MOST_CODES = 400_000  # Those windows times the channels.
_FEWEST_PROTOTYPES = 32
_BLOCK = 4096


@dataclass(frozen=True, kw_only=True)
class GanadSettings(MethodSettings):
    """`docs/models/ganad.md` has each field."""

    window_limits: TwoCounts = (64, 256)
    window_values: Count = 512
    memory_windows: Count = 2000
    ridge: Positive = 3e-3

    shortest_window = SHORTEST

    @property
    def glimpse(self) -> int:
        """The rows whose relations are judged at once."""
        return min(max(self.length // 4, 2), 8)

    def unread(self) -> dict[str, str]:
        names = () if self.window == "auto" else ("window_limits", "window_values")
        return dict.fromkeys(names, "a window is given")

    def choose_window(self, values: np.ndarray) -> int:
        """Shorter with many channels, and short enough to come three times in training."""
        wanted = np.clip(self.window_values // max(is_busy(values).sum(), 1), *self.window_limits)
        return max(int(min(wanted, len(values) // 3)), SHORTEST)


@dataclass(frozen=True, kw_only=True)
class GanadScoring(ScoreSettings):
    shape_weight: Number = 1.0
    texture_weight: Number = 1.0
    relations_weight: Number = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.shape_weight or self.texture_weight or self.relations_weight):
            raise InputError("One of shape_weight, texture_weight and relations_weight must be on.")

    @property
    def evidence_reach(self) -> int:
        """Half of the longest window, and half of the mean over such windows."""
        return int((1 + _SMOOTHING) * self.length / 2)


@dataclass(frozen=True)
class GanadScore(Score[GanadScoring]):
    """The method has already put its views on one scale, so this learns nothing."""

    masked = ("error",)  # The method has excused filled cells from the rest.
    floor = 0.65  # On plain noise its peaks reach 0.55.

    @classmethod
    def fit(cls, sample: Sample, settings: GanadScoring) -> Self:
        return cls()

    def __call__(self, evidence: Evidence, settings: GanadScoring) -> np.ndarray:
        joined = evidence["joined"].astype(float)
        return on_rows(joined, len(joined), int(settings.smoothing))


class Ganad(Method[GanadSettings, GanadScoring]):
    presets: ClassVar[Mapping[str, Settings]] = {
        "fast": Settings.of(
            GanadSettings,
            GanadScoring,
            PrepareSettings,
            fixed=("holdout_share",),
            smoothing_windows=0.0,
            error_floor=0.5,
        )
    }
    score_class = GanadScore
    needs_holdout = False  # Training's own rows have a yardstick of their own.

    def fit(self, training: Training, settings: GanadSettings, options: FitOptions) -> None:
        series, window = softened(training.values), training.length
        rng = np.random.default_rng(options.seed)
        most = np.clip(_MOST_CODES // len(series), _FEWEST_WINDOWS, _MOST_WINDOWS)
        starts = np.sort(rng.permutation(training.starts)[:most])
        luck, busy = rng.exponential(size=len(starts)), is_busy(training.values)
        watched = busy if busy.any() else ~busy
        shares = settings.memory_windows * watched / watched.sum()
        blocks = signatures(np.split(training.values, training.seams), window // 2)
        self.arrays = {"busy": busy, "blocks": blocks}
        for view, length, span, codes in _sampled(series, starts, window):
            # Long windows come in more kinds than short ones, and shapes in more than the rest.
            share = (length / window) ** 0.5 / (1 if view == "shape" else 2)
            counts = np.maximum(share * shares, _FEWEST_PROTOTYPES).astype(int)
            memory = Memory.fit(codes, _inside(starts, window, span), span, counts, luck)
            self._keep(f"{view}/{length}", memory)
        glimpses = _inside(starts, window, settings.glimpse)
        relations = Relations.fit(
            series, glimpses, settings.glimpse, _weights(busy), settings.ridge
        )
        self._keep("relations", relations)

    def evidence_with_gaps(
        self,
        values: np.ndarray,
        windows: np.ndarray,
        known: np.ndarray,
        settings: GanadSettings,
        scoring: GanadScoring,
    ) -> Evidence:
        series, busy = softened(values), self.arrays["busy"]
        gaps = None if known.all() else np.ascontiguousarray(~known.T, "float32")
        # Training's gaps held their last value, so they must again for its rows to be known.
        as_trained = fill(np.where(known, values, np.nan), values[0])
        own = own_rows(as_trained, self.arrays["blocks"], settings.length // 2)
        count = max(int(busy.sum()), 1)

        # 1. Each channel apart: (channels, rows). Of the switches, only the oddest counts.
        apart = _weights(busy)[:, None] * self._apart(series, gaps, own, scoring)
        squares = np.square(apart[busy]).sum(axis=0) + apart[~busy].max(axis=0, initial=0) ** 2
        # 2. All together: (rows,). That counts for more, the more channels there are to disagree.
        together, shares = self._together(series, gaps, own, settings.glimpse)
        together *= scoring.relations_weight * (0.8 - 0.7 / count**0.5)
        # 3. The join. A mean over many channels is steady, so it is scaled up.
        joined = np.sqrt(squares / count + together**2) * count**0.25
        # "error" has each channel's part, so that an event can name its channels.
        error = np.hypot(apart, together * shares).T
        return {"joined": joined * known.any(axis=1), "error": error}

    def evidence(
        self,
        values: np.ndarray,
        windows: np.ndarray,
        settings: GanadSettings,
        scoring: GanadScoring,
    ) -> Evidence:
        return self.evidence_with_gaps(
            values, windows, np.ones(values.shape, bool), settings, scoring
        )

    def _apart(
        self, series: np.ndarray, gaps: np.ndarray | None, own: np.ndarray, scoring: GanadScoring
    ) -> np.ndarray:
        """A length's views are averaged, since they should agree. Lengths need not: a 3-norm."""
        rows, means = (
            len(own),
            {length: np.zeros_like(series) for length in lengths(scoring.length)},
        )
        for view, length, codes in describe(series, scoring.length):
            memory = self._part(f"{view}/{length}", Memory)
            filled = None if gaps is None else moving_mean(gaps, rows - codes.shape[-1] + 1)
            misses = on_rows(memory.misses(codes, filled), rows, int(_SMOOTHING * length))
            weight = scoring.shape_weight if view == "shape" else scoring.texture_weight
            # The arcsinh keeps one wild view from drowning the others.
            means[length] += weight / 3 * np.arcsinh(measured(misses, memory.stick, own))
        return np.cbrt(np.mean([mean * mean * mean for mean in means.values()], axis=0))

    def _together(
        self, series: np.ndarray, gaps: np.ndarray | None, own: np.ndarray, glimpse: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """How unlikely each row is under the Gaussian, and each channel's share in that."""
        relations = self._part("relations", Relations)
        filled = None if gaps is None else moving_mean(gaps, glimpse)
        misses, shares = (
            on_rows(each, len(own), glimpse) for each in relations.misses(series, glimpse, filled)
        )
        return np.arcsinh(measured(misses, relations.stick, own) / 2), shares

    def _keep(self, prefix: str, part: Any) -> None:
        self.arrays |= {f"{prefix}/{name}": array for name, array in vars(part).items()}

    def _part(self, prefix: str, kind: Any) -> Any:
        return kind(*(self.arrays[f"{prefix}/{field.name}"] for field in fields(kind)))


def is_busy(values: np.ndarray) -> np.ndarray:
    """Which channels are neither constants nor switches."""
    return np.array([len(pd.unique(column)) > 2 for column in values.T])


def softened(values: np.ndarray) -> np.ndarray:
    """`(channels, rows)`: much the same inside the training range, and a logarithm far outside."""
    return 6 * np.arcsinh(np.ascontiguousarray(values.T, "float32") / 6)


def _weights(busy: np.ndarray) -> np.ndarray:
    return np.where(busy, 1, _SWITCH if busy.any() else 1).astype("float32")


def _inside(starts: np.ndarray, window: int, span: int) -> np.ndarray:
    """A start for `span` rows inside each window, placed to reach both ends of training."""
    return starts + np.linspace(0, window - span, len(starts), dtype=int)


def _sampled(
    series: np.ndarray, starts: np.ndarray, window: int
) -> Iterator[tuple[str, int, int, np.ndarray]]:
    """Each view's name, length, span and codes. In blocks, since a long series has too many."""
    parts = defaultdict(list)
    for chosen in np.split(np.arange(len(starts)), np.flatnonzero(np.diff(starts // _BLOCK)) + 1):
        first = starts[chosen[0]]
        block = series[:, first : starts[chosen[-1]] + window]
        for view, length, codes in describe(block, window):
            span = block.shape[1] - codes.shape[-1] + 1
            places = _inside(starts, window, span)[chosen] - first
            parts[view, length, span].append(codes[..., places])
    for names, found in parts.items():
        yield *names, np.concatenate(found, axis=-1)
