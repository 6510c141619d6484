"""`ganad`, our own detector. It is no GAN: training and an adversary gave no steady gain.

It asks three questions of every window, and the most unusual answer counts:

    shape      How far are the window and its core, less their means, from the nearest in training?
    texture    How far is the root of its core's energy in each band from the nearest in training?
    relations  How unlikely are a few rows of all channels together, under a Gaussian?

A window of training's own is judged without those that overlap it. So the training scores are
like those of new data, and no rows need be held out for the threshold.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import uniform_filter1d
from sklearn.utils.extmath import randomized_svd

from ganad_keras.errors import InputError
from ganad_keras.fields import Count, Number, Positive, StageSettings, TwoCounts, Whole
from ganad_keras.method import Arrays, FitOptions, Method, Training
from ganad_keras.preparing.cleaning import is_stepwise
from ganad_keras.preparing.settings import PrepareSettings
from ganad_keras.quiet import start_keras
from ganad_keras.scoring import centre_on_rows, flag_runs
from ganad_keras.scoring.bands import LEAST_ENERGY, band_filters
from ganad_keras.scoring.curves import smooth
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.recognising import Fingerprints
from ganad_keras.scoring.sample import Sample
from ganad_keras.scoring.scores import Score
from ganad_keras.scoring.settings import ScoreSettings
from ganad_keras.scoring.windows import mean_over_windows
from ganad_keras.settings import MethodSettings, Settings

# The kinds of error whose mean is each score.
_SCORES = {"shape": ("shape", "outline"), "texture": ("texture",), "relations": ("relations",)}
_SEARCH_AXES = 64  # Neighbours are sought along a code's main axes, and then measured in full.
_MEMORY_VALUES = 4_000_000
_GAUSSIAN_WINDOWS = 10_000
_FOLDS = 4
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
class GanadSettings(Spans, MethodSettings):
    """`docs/models/ganad.md` has each field."""

    window_limits: TwoCounts = (64, 192)
    window_values: Count = 500
    memory_windows: Count = 4000
    ridge: Positive = 3e-3
    steps: Whole = 0
    adversarial_weight: Number = 0.0

    shortest_window = 4

    def unread(self) -> dict[str, str]:
        found = {} if self.steps else {"adversarial_weight": "it needs training: give steps too"}
        return found | ({} if self.window == "auto" else {"window_limits": "a window is given"})

    def choose_window(self, values: np.ndarray) -> int:
        """Shorter with many channels. Switches say little, so they are not counted."""
        busy = np.sum(~is_stepwise(values) & (np.ptp(values, axis=0) > 0))
        wanted = np.clip(self.window_values // max(busy, 1), *self.window_limits)
        return max(int(min(wanted, len(values) // 3)), self.shortest_window)


@dataclass(frozen=True, kw_only=True)
class GanadScoring(Spans, ScoreSettings):
    shape_weight: Number = 1.0
    texture_weight: Number = 1.0
    relations_weight: Number = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.weights:
            raise InputError("One of shape_weight, texture_weight and relations_weight must be on.")

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each score that is switched on."""
        return {name: weight for name in _SCORES if (weight := getattr(self, f"{name}_weight"))}


def _mean_of_moving(sizes: np.ndarray) -> float:
    """A mean over channels that counts each by its size, so that idle ones do not lower it."""
    return float(sizes @ sizes / (sizes.sum() + 1e-30))


def softened(values: np.ndarray) -> np.ndarray:
    """Much the same inside the training range, and like a logarithm far outside it."""
    return (6 * np.arcsinh(values / 6)).astype("float32")


def sketches(values: np.ndarray, rows: int, most_values: int) -> np.ndarray:
    """Each run of `rows` rows, averaged down to about `most_values`: (runs, channels, points)."""
    pool = min(-(-rows * values.shape[1] // most_values), rows)
    means = uniform_filter1d(values, pool, axis=0)
    return sliding_window_view(means, rows, axis=0)[..., pool // 2 :: pool][..., : rows // pool]


def middles(values: np.ndarray, rows: int, length: int) -> np.ndarray:
    """Trimmed, so that each run of `rows` rows is the middle of a window of `length`."""
    return values[(length - rows) // 2 :][: len(values) - length + rows]


def shapes(values: np.ndarray, rows: int, settings: GanadSettings) -> np.ndarray:
    """Each window's middle `rows`, less their mean: (windows, channels, points)."""
    most_values = min(settings.window_values, (settings.core + 1) * values.shape[1])
    points = sketches(middles(values, rows, settings.length), rows, most_values)
    return points - points.mean(axis=-1, keepdims=True)


def textures(
    values: np.ndarray, kernel: np.ndarray, bias: np.ndarray, settings: GanadSettings
) -> np.ndarray:
    """A convolution, a ReLU, a mean over each core and a root: (windows, channels, filters)."""
    core, taps = settings.core, len(kernel)
    values = middles(values, core + taps - 1, settings.length)
    patches = sliding_window_view(values, taps, axis=0)  # (rows, channels, taps)
    energy = np.maximum(patches.reshape(-1, taps) @ kernel + bias, 0)
    means = uniform_filter1d(energy.reshape(*patches.shape[:2], -1), core, axis=0)
    # A loud band varies more than a quiet one, and without the root would drown it.
    return np.sqrt(means[core // 2 : len(means) - (core - 1) // 2] + LEAST_ENERGY)


@dataclass(frozen=True)
class Memory:
    """The `codes` of some training windows, the rows at which they start, and their main `axes`."""

    codes: np.ndarray
    starts: np.ndarray
    axes: np.ndarray

    @classmethod
    def fit(
        cls, encode: Callable[[np.ndarray], np.ndarray], training: Training, most: int, seed: int
    ) -> Self:
        values, length = training.values, training.length
        most = min(most, max(_MEMORY_VALUES // encode(values[:length]).size, 100))
        starts = np.sort(np.random.default_rng(seed).permutation(training.starts)[:most])
        parts = np.split(starts, np.flatnonzero(np.diff(starts // 2048)) + 1)
        codes = np.concatenate([encode(values[p[0] : p[-1] + length])[p - p[0]] for p in parts])
        codes = np.ascontiguousarray(codes)  # As a saved file has them, so that sums round alike.
        flat = codes.reshape(len(codes), -1)
        axes = randomized_svd(flat - flat.mean(axis=0), _SEARCH_AXES, n_iter=2, random_state=0)[2]
        return cls(codes, starts, axes.T)

    def nearest(self, codes: np.ndarray, own: np.ndarray, length: int) -> np.ndarray:
        """The nearest remembered code to each, but not one that overlaps its `own` place."""
        centre = self.codes.mean(axis=0)
        known, asked = ((c - centre).reshape(len(c), -1) @ self.axes for c in (self.codes, codes))
        # The nearest k to q has the largest q·k - |k|²/2, which one product gives.
        known = np.column_stack([known, -np.square(known).sum(axis=1) / 2]).T
        asked = np.pad(asked, [(0, 0), (0, 1)], constant_values=1)
        apart = min(length, np.ptp(self.starts) // 3)
        barred = np.searchsorted(self.starts, np.column_stack([own - apart + 1, own + apart]))
        found = np.empty(len(codes), int)
        for first in range(0, len(codes), 64):
            nearness = asked[first : first + 64] @ known
            for row in np.flatnonzero(own[first : first + 64] >= 0):
                nearness[row, slice(*barred[first + row])] = -np.inf
            found[first : first + 64] = nearness.argmax(axis=1)
        return self.codes[found]


@dataclass(frozen=True)
class Gaussian:
    """A mean and a whitening for each fold, fitted without it; and last, for all of training."""

    means: np.ndarray
    whitenings: np.ndarray
    edges: np.ndarray  # The first row of each fold but the first.

    @classmethod
    def fit(cls, training: Training, settings: GanadSettings, seed: int) -> Self:
        values, rows = training.values, settings.glimpse
        spans = np.column_stack([training.starts, training.starts + training.length - rows])
        starts = np.flatnonzero(flag_runs(spans, len(values)))
        starts = np.sort(np.random.default_rng(seed).permutation(starts)[:_GAUSSIAN_WINDOWS])
        glimpses = sketches(values, rows, settings.window_values)[starts]
        # A quiet channel's small moves count for more, though not without limit.
        spread = values.std(axis=0, dtype=float)
        spread += _mean_of_moving(spread) / 2 + 1e-3
        scale = np.repeat(_mean_of_moving(spread) / spread, glimpses.shape[2])
        flat = glimpses.reshape(len(starts), -1) * scale
        folds = np.array_split(starts, min(_FOLDS, len(starts)))
        samples = [flat[(starts <= f[0] - rows) | (starts >= f[-1] + rows)] for f in folds]
        means, whitenings = [], []
        for sample in (part if len(part) else flat for part in (*samples, flat)):
            centred = sample - sample.mean(axis=0)
            variances, axes = np.linalg.eigh(centred.T @ centred / len(centred))
            # Turned back from the main axes, so that each value still belongs to its channel.
            whitening = axes / np.sqrt(1 + variances.clip(0) / settings.ridge) @ axes.T
            means.append(sample.mean(axis=0) / scale)
            whitenings.append(scale[:, None] * whitening)
        return cls(np.array(means), np.array(whitenings), np.array([f[0] for f in folds[1:]]))

    def misses(self, glimpses: np.ndarray, own: np.ndarray) -> np.ndarray:
        """The squared terms of each glimpse's Mahalanobis distance, in the same shape."""
        flat = glimpses.reshape(len(glimpses), -1).copy()
        folds = np.where(own < 0, -1, np.searchsorted(self.edges, own, "right"))
        for fold in np.unique(folds):
            flat[folds == fold] = (flat[folds == fold] - self.means[fold]) @ self.whitenings[fold]
        return np.square(flat).reshape(glimpses.shape)


@dataclass(frozen=True)
class GanadScore(Score[GanadScoring]):
    """Each kind of error's usual `sizes` by channel and `usual` value, and each score's `units`."""

    sizes: dict[str, np.ndarray]
    usual: dict[str, float]
    units: dict[str, float]

    @classmethod
    def fit(cls, sample: Sample, settings: GanadScoring) -> Self:
        squares = {k: np.square(sample[k].rows, dtype=float).mean(axis=0) for k in settings.spans}
        floors = {k: settings.error_floor * _mean_of_moving(s) for k, s in squares.items()}
        score = cls({k: np.sqrt(squares[k] + floors[k] + _QUIETEST) for k in squares}, {}, {})
        usual = {kind: float(np.median(sample.map(score.joined, kind).rows)) for kind in squares}
        score = replace(score, usual=usual)
        # In units of its own high values, a restless score does not hide a steady one.
        highs = {n: np.quantile(sample.map(score.curve, n, settings).rows, _HIGH) for n in _SCORES}
        return replace(score, units={n: float(high) + _LEAST_UNIT for n, high in highs.items()})

    def joined(self, evidence: Evidence, kind: str) -> np.ndarray:
        return np.sqrt(np.square(evidence[kind] / self.sizes[kind]).mean(axis=1))

    def curve(self, evidence: Evidence, name: str, settings: GanadScoring) -> np.ndarray:
        """One score. Each of its errors is smoothed in proportion to the rows that it judges."""
        widths = {
            k: int(settings.smoothing) * settings.spans[k] // settings.length for k in _SCORES[name]
        }
        curves = [smooth(self.joined(evidence, k), self.usual[k], w | 1) for k, w in widths.items()]
        return np.mean(curves, axis=0)

    def __call__(self, evidence: Evidence, settings: GanadScoring) -> np.ndarray:
        curves = [
            weight * self.curve(evidence, name, settings) / self.units[name]
            for name, weight in settings.weights.items()
        ]
        # Nearly the largest, but with credit for agreement.
        return np.linalg.norm(curves, 4, axis=0)


class Ganad(Method[GanadSettings, GanadScoring]):
    presets: ClassVar[Mapping[str, Settings]] = {
        "fast": Settings.of(
            GanadSettings,
            GanadScoring,
            PrepareSettings,
            fixed=("holdout_share",),
            smoothing_windows=1.0,
            error_floor=0.5,
        )
    }
    score_class = GanadScore
    needs_holdout = False

    def fit(self, training: Training, settings: GanadSettings, options: FitOptions) -> None:
        self.arrays = self._named("own", Fingerprints.fit(training.values, training.length))
        training = replace(training, values=softened(training.values))
        kernel, bias = band_filters(settings.margin)
        if settings.steps:
            game, preset = _filter_game(settings)
            game.fit(replace(training, length=preset.length), preset, options)
            self.model, self.history = game.model, game.history
            self.arrays |= {f"game/{name}": array for name, array in game.export().items()}
            kernel, bias = self.model.encoder.get_weights()
        self.arrays |= {"kernel": kernel, "bias": bias}
        for kind, encode in self._encoders(settings).items():
            memory = Memory.fit(encode, training, settings.memory_windows, options.seed)
            self.arrays |= self._named(kind, memory)
        self.arrays |= self._named("relations", Gaussian.fit(training, settings, options.seed))

    def evidence_with_gaps(
        self,
        values: np.ndarray,
        windows: np.ndarray,
        known: np.ndarray,
        settings: GanadSettings,
        scoring: GanadScoring,
    ) -> Evidence:
        length, rows = settings.length, settings.glimpse
        own, values = self._part("own", Fingerprints)(values, length), softened(values)
        squares = {}
        for kind, encode in self._encoders(settings).items():
            codes = encode(values)
            nearest = self._part(kind, Memory).nearest(codes, own, length)
            misses = np.abs(codes - nearest)
            if not known.all():  # Filled cells are too smooth, so their share of a code is excused.
                filled = sliding_window_view(~known, length, axis=0).sum(axis=-1, keepdims=True)
                excused = filled / settings.core * np.maximum(np.abs(codes), np.abs(nearest))
                misses = np.maximum(misses - excused, 0)
            squares[kind] = centre_on_rows(np.square(misses).mean(axis=-1), length)
        glimpses = sketches(values, rows, settings.window_values)
        places = np.where(own < 0, own, own + (length - rows) // 2)
        terms = self._part("relations", Gaussian).misses(
            glimpses, centre_on_rows(places, length - rows + 1)
        )
        by_row = mean_over_windows(terms.swapaxes(1, 2), rows)
        squares["error"] = squares["shape"] + squares["texture"] + by_row  # It names the channel.
        squares["relations"] = centre_on_rows(terms.mean(axis=-1), rows)
        return {kind: np.sqrt(array) for kind, array in squares.items()}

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

    def restore(self, arrays: Arrays, settings: GanadSettings, channels: int, seed: int) -> None:
        self.arrays = arrays
        if settings.steps:
            game, preset = _filter_game(settings)
            own = {n.removeprefix("game/"): a for n, a in arrays.items() if n.startswith("game/")}
            game.restore(own, preset, channels, seed)
            self.model = game.model

    def _encoders(self, settings: GanadSettings) -> dict[str, Callable[[np.ndarray], np.ndarray]]:
        kernel, bias = self.arrays["kernel"], self.arrays["bias"]
        return {
            "shape": lambda values: shapes(values, settings.core, settings),
            "outline": lambda values: shapes(values, settings.length, settings),
            "texture": lambda values: textures(values, kernel, bias, settings),
        }

    @staticmethod
    def _named(prefix: str, part: Any) -> Arrays:
        return {f"{prefix}/{name}": array for name, array in vars(part).items()}

    def _part(self, prefix: str, kind: Any) -> Any:
        return kind(**{name: self.arrays[f"{prefix}/{name}"] for name in kind.__annotations__})


def _filter_game(settings: GanadSettings) -> tuple[Method, MethodSettings]:
    """The optional training, and its preset. Nothing else here loads Keras."""
    start_keras()
    from ganad_keras.methods.neural import NeuralMethod
    from ganad_keras.models.filter_game import FilterGame

    given = {name: getattr(settings, name) for name in ("margin", "steps", "adversarial_weight")}
    preset = FilterGame.presets["fast"].override(
        window=settings.core + 2 * settings.margin, **given
    )
    return NeuralMethod(FilterGame), preset
