"""The settings of the first stage."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ganad_keras.preparing.period import choose_window
from ganad_keras.validation import Count, Number, Share, StageSettings, TwoCounts


@dataclass(frozen=True, kw_only=True)
class PrepareSettings(StageSettings):
    scaling: Literal["symmetric", "unit"] = "symmetric"
    detrend: bool | Literal["auto"] = "auto"
    drop_counters: bool = True
    quiet_switches: bool = True
    set_aside: bool = True
    holdout_share: Share = 0.2

    def choose_window(self, values: np.ndarray) -> int:
        """A window to suit these training rows."""
        return WindowChoice().choose_window(values)


@dataclass(frozen=True, kw_only=True)
class WindowChoice(PrepareSettings):
    """For a method whose window follows the series' period."""

    window_periods: Number = 1.0
    window_limits: TwoCounts = (16, 128)
    aperiodic_window: Count = 64
    window_values: Count = 100_000

    def choose_window(self, values: np.ndarray) -> int:
        shortest, longest = self.window_limits
        longest = max(shortest, min(longest, self.window_values // values.shape[1]))
        return choose_window(values, self.window_periods, shortest, longest, self.aperiodic_window)

    def unread(self) -> dict[str, str]:
        names = ("window_periods", "window_limits", "aperiodic_window", "window_values")
        why = f'the window is {self.window}. Give window="auto" to have it chosen'
        return {} if self.window == "auto" else dict.fromkeys(names, why)
