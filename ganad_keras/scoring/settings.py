"""The settings of the third stage. Each score has the class with the fields that it reads."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from ganad_keras.validation import Count, Number, Share, StageSettings

ErrorKind = Literal["point", "area", "dtw", "all", "squared", "window-l1", "window-squared"]


@dataclass(frozen=True, kw_only=True)
class ScoreSettings(StageSettings):
    smoothing: Count | Literal["auto"] = "auto"
    smoothing_windows: Number = 0.5
    error_floor: Number = 0.02

    def resolved(self, values: np.ndarray) -> Self:
        if self.smoothing != "auto":
            return self
        return self.override(smoothing=int(self._automatic_smoothing(len(values))) | 1)

    def _automatic_smoothing(self, rows: int) -> float:
        return self.smoothing_windows * self.length

    def unread(self) -> dict[str, str]:
        why = f'smoothing is {self.smoothing} rows. Give smoothing="auto" to have it chosen'
        names = [name for name in self.names() if name.startswith("smoothing_")]
        return {} if self.smoothing == "auto" else dict.fromkeys(names, why)

    @property
    def evidence_reach(self) -> int:
        """How many rows away, either way, a value in a window can change a row's error."""
        return self.length - 1

    @property
    def smoothing_reach(self) -> tuple[int, int]:
        """How many rows back and ahead the averages look."""
        return int(self.smoothing) // 2, int(self.smoothing) // 2


@dataclass(frozen=True, kw_only=True)
class CurveSettings(ScoreSettings):
    """For a score that joins the channels' errors into a `Curve`."""

    channel_join: Literal["sum", "mean", "scaled", "largest", "mahalanobis"] = "scaled"
    leeway: bool = True
    smoothing_share: Share = 0.0
    long_smoothing_windows: Number = 0.0
    delay_windows: Number | Literal["any"] = 1.5
    fade_ends: bool = True
    end_share: Share = 0.2

    def _automatic_smoothing(self, rows: int) -> float:
        return max(self.smoothing_windows * self.length, self.smoothing_share * rows)

    def unread(self) -> dict[str, str]:
        return super().unread() | ({} if self.fade_ends else {"end_share": "fade_ends is False"})

    @property
    def long_smoothing(self) -> int:
        """Rows in the second, wider average."""
        return int(self.long_smoothing_windows * self.length) | 1

    @property
    def smoothing_ahead(self) -> int | None:
        """How far an average may look ahead, for a stream to keep to `delay_windows`."""
        if self.delay_windows == "any":
            return None
        spare = int(self.delay_windows * self.length) - self.evidence_reach
        return max(spare, int(self.smoothing) // 2)

    @property
    def smoothing_reach(self) -> tuple[int, int]:
        half, most = max(int(self.smoothing), self.long_smoothing) // 2, self.smoothing_ahead
        ahead = half if most is None else min(half, most)
        return 2 * half - ahead, ahead


@dataclass(frozen=True, kw_only=True)
class RebuildingSettings(CurveSettings):
    """For a method that reconstructs or forecasts rows."""

    error: ErrorKind = "point"
    error_reach: Count = 5

    @property
    def _spans_rows(self) -> bool:
        return self.error in ("area", "dtw", "all")

    def unread(self) -> dict[str, str]:
        why = 'it is for the errors "area", "dtw" and "all"'
        return super().unread() | ({} if self._spans_rows else {"error_reach": why})

    @property
    def evidence_reach(self) -> int:
        return self.length - 1 + self.error_reach * self._spans_rows


@dataclass(frozen=True, kw_only=True)
class MixedSettings(RebuildingSettings):
    """For scores of the form alpha x reconstruction error + (1 - alpha) x a second opinion."""

    alpha: Share = 0.9
    balance_terms: bool = True
