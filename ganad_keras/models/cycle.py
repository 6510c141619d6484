"""The settings of the game that TadGAN and TSI-GAN both play. Each one's file has its losses."""

from dataclasses import dataclass
from typing import ClassVar, Literal, Self

import numpy as np
from keras import ops

from ganad_keras.errors import InputError
from ganad_keras.models.base import Preset
from ganad_keras.scoring.settings import (
    RebuildingSettings,
)
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.validation import (
    Count,
    Number,
    Whole,
)

# "auto" adds a row to the stride for so many values in a window, but leaves a row so many windows.
_VALUES_A_STRIDE, _WINDOWS_A_ROW = 120, 12


@dataclass(frozen=True, kw_only=True)
class CyclePreset(Preset):
    code_size: Count = 20
    critic_turns: Count = 1
    penalty_weight: Number = 10.0
    cycle_weight: Number = 1.0
    adversarial_weight: Number = 1.0
    warmup_rounds: Whole = 0
    latent_weight: Number = 1.0

    def warmth(self, rounds_played: Tensor) -> Tensor:
        """The share of the adversarial terms in force, which rises to 1 over `warmup_rounds`.

        From a cold start they can swamp the cycle loss for good, as on a spiky signal.
        """
        if not self.warmup_rounds:
            return 1.0
        return ops.minimum(as_float32(rounds_played) / self.warmup_rounds, 1.0) ** 3


@dataclass(frozen=True, kw_only=True)
class CycleScoring(RebuildingSettings):
    adaptive_scores: bool = False
    stride: Count | Literal["auto"] = 1

    widest_automatic_stride: ClassVar[int] = 8

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.window != "auto" and self.stride != "auto" and self.stride > self.widest_stride:
            raise InputError(
                f"With a window of {self.window} rows, stride can be {self.widest_stride} at "
                f"most, not {self.stride}."
            )

    @property
    def widest_stride(self) -> int:
        """Up to this, the choice of a window needs no row later than its last."""
        return max(self.length // 4, 1)

    def resolved(self, values: np.ndarray) -> Self:
        """Also chooses the stride: the more values a window holds, the fewer windows are scored."""
        chosen, channels = super().resolved(values), values.shape[1]
        if chosen.stride != "auto":
            return chosen
        by_cost = min(chosen.length * channels // _VALUES_A_STRIDE, channels)
        stride = min(by_cost, chosen.length // _WINDOWS_A_ROW, chosen.widest_stride)
        return chosen.override(stride=max(min(stride, self.widest_automatic_stride), 1))

    @property
    def evidence_reach(self) -> int:
        # A series' last window is always scored, so its first row must wait for one more.
        return super().evidence_reach + (self.stride != 1)
