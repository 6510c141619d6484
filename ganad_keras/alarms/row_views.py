"""The views that judge each value against what was expected of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ganad_keras.alarms.expectation import Expectation, Misses
from ganad_keras.alarms.rarity import SPAN, Budget, Scale
from ganad_keras.alarms.standing import RECENT, allowance
from ganad_keras.preparing.medians import running_median
from ganad_keras.preparing.stage import Readings

# Each view is one kind of miss: in a row, or its median over a span of rows.
VIEWS = (("own", 1), ("relation", 1), ("jump", 1), ("own", SPAN))
_FLOOR = 0.14  # In scaled units, so 7% of a range: a smaller miss would not show in a plot.


class Sighting(NamedTuple):
    """For each cell: the `strength` of the view that objects most, and which `view` that is.

    Attributes:
        excused: The cells that pass only because a change has lasted.
        moved: Whether the channel has settled at a new level.
    """

    strength: np.ndarray
    view: np.ndarray
    excused: np.ndarray
    moved: np.ndarray


@dataclass(frozen=True)
class RowViews:
    """An `expectation`, and one of the `scales` for each of the views."""

    expectation: Expectation
    scales: list[Scale]

    @classmethod
    def fit(
        cls,
        recordings: Sequence[Readings],
        step: float,
        budget: Budget,
        standing: int,
        usual: np.ndarray | bool,
    ) -> tuple[Self, Misses]:
        """The channels and the views share the `budget`."""
        expectation, misses = Expectation.fit(recordings, step, standing, budget.searching)
        scaled = np.concatenate([rows.scaled for rows in recordings])
        seen = np.concatenate([rows.known.any(axis=1) for rows in recordings]) & usual
        floor = np.where(np.ptp(scaled, axis=0) > 0, _FLOOR, 1e-3)
        budget = budget._replace(shares=budget.shares * len(VIEWS) * len(floor))
        normal = (sizes[seen | ~seen.any()] for sizes in _sizes(misses))
        *single, span = (Scale.fit(s, budget, floor).allowing_for_change(s) for s in normal)
        # Medians are so steady that the least drift would pass their limit.
        span = Scale(span.usual, span.limit * budget.margin)
        return cls(expectation, [*single, span]), misses

    def reach(self, standing: int) -> int:
        """How many rows back a value can change a strength."""
        return self.expectation.reach + 4 * standing + 2 * RECENT + SPAN

    def __call__(self, misses: Misses, standing: int) -> Sighting:
        # A new level explains the change only if it is large beside what is left.
        moved = np.abs(misses.shift) > self.scales[0].usual / 2 + 1e-6
        for c in np.flatnonzero(moved.any(axis=0)):
            left = running_median(np.abs(misses.own[:, [c]]), 2 * standing)[:, 0]
            moved[:, c] &= np.abs(misses.shift[:, c]) > left / 2 + 1e-6
        best, view = np.zeros(moved.shape, "float32"), np.zeros(moved.shape, "int8")
        excused = np.abs(misses.shift) > self.scales[-1].limit
        for number, (scale, sizes) in enumerate(zip(self.scales, _sizes(misses), strict=True)):
            strength = scale(sizes)
            if VIEWS[number][0] == "relation":
                # One faulty channel breaks every relation that it is in.
                strength *= strength == strength.max(axis=1, keepdims=True)
            raised = allowance(strength, moved, standing)
            excused |= raised > 1
            strength /= raised
            # The plainest reason that passes its limit is the one given.
            view[(strength > best) & (best <= 1)] = number
            np.maximum(best, strength, out=best)
            del sizes, strength, raised  # Before the next view's are made.
        return Sighting(best, view, excused, moved)

    def reason(self, view: int, channel: int) -> str:
        calendar = self.expectation.calendar
        if VIEWS[view][0] != "own":
            return VIEWS[view][0]
        return "calendar" if calendar and calendar.channels[channel] else "out of range"


def _sizes(misses: Misses) -> Iterator[np.ndarray]:
    for kind, width in VIEWS:
        sizes = np.abs(getattr(misses, kind))
        yield sizes if width == 1 else running_median(sizes, width, width // 2)
