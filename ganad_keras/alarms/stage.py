"""The last stage: a threshold for the model's scores, and the plain checks beside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from ganad_keras.alarms.calendar import CalendarCheck
from ganad_keras.alarms.calibration import as_if_unseen, calibrated_level, unusual_rows
from ganad_keras.alarms.flagging import raise_alarms, widened_scores
from ganad_keras.alarms.pruning import prune
from ganad_keras.alarms.rules import PaperRule, adjusted
from ganad_keras.alarms.sensors import FrozenCheck, RangeCheck
from ganad_keras.alarms.settings import AlarmSettings
from ganad_keras.errors import note

# The checks' false alarms add to the model's, so the calendar gets a small part of the rate.
_CALENDAR_SHARE = 0.1
_LASTING_SHARE = 0.1
_FROZEN = "frozen sensor"


class Readings(NamedTuple):
    """What the checks look at: the `values` as given and as `scaled`, and the `known` cells."""

    times: pd.Index
    values: np.ndarray
    scaled: np.ndarray
    known: np.ndarray
    telling: np.ndarray  # Known, and not just a constant channel at its constant.


@dataclass(frozen=True)
class Checks:
    frozen: FrozenCheck
    range: RangeCheck
    calendar: CalendarCheck | None

    @classmethod
    def fit(
        cls,
        recordings: Sequence[Readings],
        usual: np.ndarray,
        leeway: np.ndarray,
        settings: AlarmSettings,
    ) -> Self:
        return cls(
            FrozenCheck.fit([np.where(r.known, r.values, np.nan) for r in recordings]),
            RangeCheck.fit([r.scaled for r in recordings], usual, leeway, settings.length),
            CalendarCheck.fit(
                [r.times for r in recordings],
                [np.where(r.known, r.scaled, np.nan) for r in recordings],
                _CALENDAR_SHARE * settings.false_alarm_rate,
            ),
        )

    @property
    def reach(self) -> int:
        """How many rows back they look."""
        return max(self.frozen.reach, self.range.width, self.calendar.width if self.calendar else 0)

    def __call__(self, rows: Readings, settings: AlarmSettings) -> dict[str, np.ndarray]:
        """The cells that each reason objects to. None looks further ahead than a window."""
        ahead = settings.length - 1
        found = {
            _FROZEN: self.frozen(rows.values, rows.known, ahead),
            "out of range": self.range(rows.scaled, rows.known, ahead),
        }
        if self.calendar:
            found["calendar"] = self.calendar(rows.times, rows.scaled, rows.known, ahead)
        return found


@dataclass(frozen=True)
class Alarm:
    """The `threshold`, the `usual` score, whether labels `tuned` the former, and the `checks`."""

    threshold: float
    usual: float = 0.0
    tuned: bool = False
    checks: Checks | None = None

    def flags(
        self,
        scores: np.ndarray,
        threshold: np.ndarray | float,
        settings: AlarmSettings,
        *,
        adaptive: bool,
    ) -> np.ndarray:
        """The flags that the model's scores raise."""
        flags = raise_alarms(scores, threshold, settings.padding, settings.gap)
        return prune(scores, flags, settings.prune, settings.prune_rule) if adaptive else flags

    def objections(self, rows: Readings, settings: AlarmSettings) -> dict[str, np.ndarray]:
        return self.checks(rows, settings) if self.checks and settings.checks else {}


def without_drift(objections: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """A level that a channel keeps for many rows is its new normal. A freeze never is."""
    return {
        reason: cells & (reason == _FROZEN or cells.mean(axis=0) <= _LASTING_SHARE)
        for reason, cells in objections.items()
    }


def training_threshold(
    scores: Sequence[np.ndarray], held: np.ndarray, usual: np.ndarray, settings: AlarmSettings
) -> float:
    """The fixed threshold, from each recording's scores and the `held` and `usual` rows."""
    if isinstance(settings.rule, PaperRule):
        return settings.rule.fixed(np.concatenate(scores), settings.sensitivity)
    seams, rate = np.cumsum([len(part) for part in scores])[:-1], settings.false_alarm_rate
    unseen = np.split(as_if_unseen(np.concatenate(scores), held & usual), seams)
    normal = np.concatenate(
        [widened_scores(part, settings.padding, settings.gap) for part in unseen]
    )[usual]
    if len(normal) * rate < 1:
        note(
            f"{len(normal):,} training rows are too few to support a false alarm rate of {rate:g}, "
            f"which takes at least {np.ceil(1 / rate):,.0f}. The threshold is extrapolated, with a "
            "margin, and the true rate may differ."
        )
    return _calibrated(normal, settings)


def adapted_threshold(
    scores: np.ndarray, unadapted: np.ndarray, settings: AlarmSettings, kept: float
) -> np.ndarray:
    """A level for each row of a whole series. `kept` is the one from training."""
    if isinstance(settings.rule, PaperRule):
        return settings.rule.adapted(scores, settings.sensitivity, kept, unadapted)
    widened = widened_scores(scores, settings.padding, settings.gap)
    return np.full(
        len(scores), _calibrated(widened[~unusual_rows(scores, settings.length)], settings)
    )


def _calibrated(scores: np.ndarray, settings: AlarmSettings) -> float:
    level = calibrated_level(scores, settings.false_alarm_rate, settings.length)
    return float(adjusted(level, scores, settings.sensitivity))
