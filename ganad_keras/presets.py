"""Keywords for `Settings.of` from which several detectors' presets start."""

from typing import Any

from ganad_keras.preparing.settings import PrepareSettings
from ganad_keras.scoring.settings import CurveSettings

PRESETS = ("fast", "small", "paper")

# For methods that look at all channels at once: half a period, and less with many channels.
SHORT_WINDOWS: dict[str, Any] = {
    "window_periods": 0.5,
    "window_limits": (8, 64),
    "aperiodic_window": 12,
    "window_values": 500,
    "long_smoothing_windows": 1.0,
}

# The search costs as much as a window holds, so many channels get a shorter one.
ONE_PERIOD: dict[str, Any] = {
    "window_limits": (12, 128),
    "window_values": 500,
    "smoothing_windows": 0.25,
}

# These methods have no window to choose, or to measure anything by.
ROW_BY_ROW: dict[str, Any] = {
    "prepare": PrepareSettings,
    "score": CurveSettings,
    "fixed": ("smoothing_windows", "smoothing_share", "fade_ends", "end_share", "delay_windows"),
    "window": 1,
    "smoothing": 11,
}

# For networks with no recurrent or attention layer.
NO_STEPS = ("sequence_steps",)

# No paper holds rows out, cleans its data or checks its sensors, and none minds a stream's delay.
AS_IN_PAPERS: dict[str, Any] = {
    "holdout_share": 0.0,
    "detrend": False,
    "quiet_switches": False,
    "set_aside": False,
    "leeway": False,
    "fade_ends": False,
    "delay_windows": "any",
    "checks": False,
}

# Unsmoothed errors, against a threshold from the training scores' peaks.
FIXED_PEAKS: dict[str, Any] = {
    **AS_IN_PAPERS,
    "smoothing": 1,
    "threshold": "pot",
    "adaptive": False,
}
