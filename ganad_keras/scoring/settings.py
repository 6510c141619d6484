"""The settings that every detector has, and the score and threshold that they describe."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cache, partial
from typing import Any, ClassVar, Literal, Self, get_type_hints

import numpy as np

from ganad_keras.errors import InputError, unknown
from ganad_keras.scoring.fields import checked
from ganad_keras.scoring.joining import Statistics, mahalanobis, most_unusual
from ganad_keras.scoring.period import choose_window
from ganad_keras.scoring.pruning import PruneRule
from ganad_keras.scoring.smoothing import moving_average
from ganad_keras.scoring.windows import coverage

# What a method says of each row, by name. Each array is `(rows, channels)` or `(rows,)`.
# "error" is always there; "residual" (series minus reconstruction), "critic" and others may be.
Evidence = dict[str, np.ndarray]

ErrorKind = Literal["point", "area", "dtw", "all", "squared", "window-l1", "window-squared"]

LONGEST_WINDOW = 2048
# For methods that look at all channels at once: half a period, and less with many channels.
SHORT_WINDOWS: dict[str, Any] = {
    "window_periods": 0.5,
    "window_limits": (8, 64),
    "aperiodic_window": 12,
    "window_values": 500,
    "long_smoothing_windows": 1.0,
}
_hints: Callable[[type], dict[str, Any]] = cache(get_type_hints)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a series is prepared, scored and turned into alarms. `docs/settings.md` has each field.

    A preset is an instance of this class, or of a subclass that adds a method's own fields.
    """

    window: int | Literal["auto"] = "auto"
    window_periods: float = 1.0
    window_limits: tuple[int, int] = (16, 128)
    aperiodic_window: int = 64
    window_values: int = 100_000
    scaling: Literal["symmetric", "unit"] = "symmetric"
    detrend: bool | Literal["auto"] = "auto"

    error: ErrorKind = "point"
    error_reach: int = 5
    channel_join: Literal["sum", "mean", "scaled", "largest", "mahalanobis"] = "scaled"
    error_floor: float = 0.02
    smoothing: int | Literal["auto"] = "auto"
    smoothing_windows: float = 0.5
    smoothing_share: float = 0.0
    long_smoothing_windows: float = 0.0
    fade_ends: bool = True

    adaptive: bool = True
    adaptive_scores: bool = False
    threshold: Literal["guarded", "sliding", "mean", "top", "pot", "dynamic"] = "guarded"
    sensitivity: float = 1.0
    sigmas: float = 3.0
    noise_sigmas: float = 7.5
    noise_ratio: float = 2.5
    guard: float = 0.3
    ceiling: float = 1.5
    top_share: float = 0.01
    risk: float = 1e-4
    prune: float = 0.0
    prune_rule: PruneRule = "last"
    padding_windows: float = 0.25
    merge_windows: float = 1.0

    own_scoring: ClassVar[tuple[str, ...]] = ("alpha", "combine", "balance_terms", "hp_lambda")
    shortest_window: ClassVar[int] = 1
    # Fields that may be zero, among the whole numbers; and fields that are shares of 1.
    may_be_zero: ClassVar[tuple[str, ...]] = (
        "steps",
        "latent_filters",
        "search_steps",
        "similar_windows",
        "warmup_rounds",
    )
    shares: ClassVar[tuple[str, ...]] = ("share", "risk", "prune", "alpha", "dropout")

    def __post_init__(self) -> None:
        for name in self.names():
            kind = _hints(type(self))[name]
            value = checked(name, getattr(self, name), kind)
            object.__setattr__(self, name, value)
            if type(value) is int and value == 0 and name not in self.may_be_zero:
                raise InputError(f"{name} must be at least 1, not 0.")
            if kind is float and name.endswith(self.shares) and value > 1:
                raise InputError(f"{name} is a share, so it must be from 0 to 1, not {value}.")
        if not self.sensitivity:
            raise InputError("sensitivity must be above 0: try 0.5 for fewer alarms, 2 for more.")
        if self.window != "auto" and not self.shortest_window <= self.window <= LONGEST_WINDOW:
            raise InputError(
                f"window must be from {self.shortest_window} to {LONGEST_WINDOW} rows, not "
                f"{self.window}. For a longer pattern, average the series to fewer rows first."
            )

    @classmethod
    def names(cls) -> list[str]:
        """The names of the fields."""
        return [field.name for field in fields(cls)]

    def override(self, **changes: Any) -> Self:
        """A copy with some fields changed. A mistyped name gets an error with a suggestion."""
        for name in changes:
            if name not in self.names():
                raise unknown("setting", name, self.names())
        return replace(self, **changes)

    def resolved(self, values: np.ndarray) -> Self:
        """A copy with the window and the smoothing width chosen for these training rows."""
        window, smoothing = self.window, self.smoothing
        if window == "auto":
            shortest, longest = self.window_limits
            longest = max(shortest, min(longest, self.window_values // values.shape[1]))
            window = choose_window(
                values, self.window_periods, shortest, longest, self.aperiodic_window
            )
        if smoothing == "auto":
            rows = max(self.smoothing_windows * window, self.smoothing_share * len(values))
            smoothing = int(rows) | 1
        return replace(self, window=window, smoothing=smoothing)

    @classmethod
    def scoring_names(cls) -> list[str]:
        """The fields that can change without training again."""
        shared = Settings.names()
        return [*shared[shared.index("error") :], *(n for n in cls.own_scoring if n in cls.names())]

    @property
    def length(self) -> int:
        """The window, once it has been chosen."""
        if self.window == "auto":
            raise InputError("The window is chosen from a series. Without one, give window=N.")
        return self.window

    @property
    def padding(self) -> int:
        """Rows by which each event is widened on either side."""
        return round(self.padding_windows * self.length)

    @property
    def merge_gap(self) -> int:
        """Events with no more rows than this between them become one."""
        return round(self.merge_windows * self.length)

    @property
    def score_reach(self) -> int:
        """How many rows away, either way, evidence can be and still change a row's score."""
        return max(int(self.smoothing), self._long_smoothing) // 2

    @property
    def _long_smoothing(self) -> int:
        return int(self.long_smoothing_windows * self.length) | 1

    def smooth(self, values: np.ndarray, kept: Statistics, width: int | None = None) -> np.ndarray:
        """A moving average. Past the ends it sees usual values, so they are no noisier."""
        width = width or int(self.smoothing)
        padded = np.pad(
            values, width, constant_values=kept.keep("usual", partial(np.median, values))
        )
        return moving_average(padded, width)[width:-width]

    def scale_errors(self, errors: np.ndarray, kept: Statistics) -> np.ndarray:
        """Each channel's error over its usual size in training."""

        def usual() -> np.ndarray:
            # The floor stops a channel that is rebuilt almost perfectly from ruling the score.
            sizes = np.sqrt(np.mean(np.square(errors, dtype=float), axis=0))
            return sizes + self.error_floor * sizes.mean() + 1e-6

        return errors / kept.keep("channel_errors", usual)

    def join_channels(self, evidence: Evidence, kept: Statistics) -> np.ndarray:
        """One error a row."""
        errors = evidence["error"]
        if self.channel_join == "sum":
            return errors.sum(axis=1, dtype=float)
        if self.channel_join == "mean":
            return errors.mean(axis=1, dtype=float)
        if self.channel_join == "scaled":
            return np.sqrt(np.mean(self.scale_errors(errors, kept) ** 2, axis=1))
        if self.channel_join == "largest":
            return self.scale_errors(errors, kept).max(axis=1)
        vectors = evidence.get("residual", errors)
        return mahalanobis(vectors, self.error_floor**2 + 1e-12, kept)

    def smoothed_error(self, evidence: Evidence, kept: Statistics) -> np.ndarray:
        """One error a row, smoothed. Of several kinds of error, the most unusual counts."""
        error = self._smoothed(evidence, kept)
        others = [
            self._smoothed({"error": evidence[kind]}, kept.within(kind))
            for kind in ("point", "area")
            if kind in evidence
        ]
        return most_unusual([error, *others], np.std, kept)

    def _row_error(self, evidence: Evidence, kept: Statistics) -> np.ndarray:
        error = self.join_channels(evidence, kept)
        if not self.fade_ends:
            return error
        # Rows near an end are rebuilt from few windows, and less well: halve their excess.
        usual = kept.keep("usual", partial(np.median, error))
        return usual + (error - usual) * (1 + coverage(len(error), self.length)) / 2

    def _smoothed(self, evidence: Evidence, kept: Statistics) -> np.ndarray:
        """One kind of error. With two widths of smoothing, whichever is more unusual counts."""
        error = self._row_error(evidence, kept)
        short = self.smooth(error, kept)
        if self._long_smoothing <= int(self.smoothing):
            return short
        long = self.smooth(error, kept, self._long_smoothing)
        # Averaging shrinks the spread, by the root of the width at most; this restores it.
        most = np.sqrt(self._long_smoothing / int(self.smoothing))
        mean, gain = kept.keep(
            "long", lambda: (long.mean(), np.clip(short.std() / max(long.std(), 1e-12), 1, most))
        )
        return np.maximum(short, mean + gain * (long - mean))

    def score(self, evidence: Evidence, kept: Statistics, seen: Statistics) -> np.ndarray:
        """One score a row. A paper's preset overrides this with its own equation.

        Args:
            evidence: What the method says of each row.
            kept: Statistics that always come from the training data.
            seen: Statistics that may come from the series being scored.
        """
        return self.smoothed_error(evidence, kept)
