"""What each value should be, from what is known by then. It needs no window."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from ganad_keras.alarms.rhythm import Rhythm, fit_rhythms
from ganad_keras.alarms.seasons import Calendar, folds
from ganad_keras.alarms.standing import nearer, standing_level
from ganad_keras.preparing.medians import running_median
from ganad_keras.preparing.stage import Readings

_LAST_ROWS = 3
_EXPLAINED = 0.3  # A relation is kept if it leaves under this share of a channel's miss.
_RIDGE = 0.02


class Misses(NamedTuple):
    """How far each scaled value is from three predictions of it. A missing one misses by 0.

    Attributes:
        own: From its level and seasons.
        relation: From the other channels, for those that they explain.
        jump: From the last rows.
        expected: The first of those predictions.
        shift: Each channel's standing level, less the one in training.
        applied: That shift, in the cells that are nearer to it than to training's level.
    """

    own: np.ndarray
    relation: np.ndarray
    jump: np.ndarray
    expected: np.ndarray
    shift: np.ndarray
    applied: np.ndarray


@dataclass(frozen=True)
class Expectation:
    """Each channel's `level` and seasons, and what else foretells how far it is from them.

    Attributes:
        relation: `(channels, channels)`: a column takes a channel's miss less what the others'
            misses say of it. It is zero if they say too little.
        persistence: The share of the last rows' miss that lasts to the next.
    """

    level: np.ndarray
    calendar: Calendar | None
    rhythms: list[Rhythm]
    relation: np.ndarray
    persistence: np.ndarray

    @classmethod
    def fit(
        cls, recordings: Sequence[Readings], step: float, standing: int, searching: bool
    ) -> tuple[Self, Misses]:
        """With it, the misses of each part of training by what the other parts expect.

        `step` is the seconds between rows, or 0 to leave the calendar out.
        """
        values = np.concatenate([np.where(r.known, r.scaled, np.nan) for r in recordings])
        level = pd.DataFrame(values).median().fillna(0).to_numpy("float32")
        calendar, left = None, values - level
        if step:
            calendar, left = Calendar.fit(
                left, np.concatenate([r.wall_clock for r in recordings]), step
            )
        seams = np.cumsum([len(rows.known) for rows in recordings])[:-1]
        rhythms, left = fit_rhythms(left, seams, searching)
        known, left = ~np.isnan(left), np.nan_to_num(left)

        # The furthest rows may be faults, and least squares would follow them.
        reach = 2 * np.quantile(np.abs(left), 0.98, axis=0)
        tame, related = np.clip(left, -reach, reach), np.zeros_like(left)
        calm = (tame == left).all(axis=1) & known.all(axis=1)
        calm |= calm.mean() < 0.5
        for held in folds(len(left)):
            related[held] = left[held] @ _relation(tame[calm & ~held])
        usual = [np.median(np.abs(misses), axis=0) for misses in (related, left)]
        explained = usual[0] < _EXPLAINED * usual[1]
        past = running_median(tame, _LAST_ROWS, -1)
        persistence = np.clip(np.sum(tame * past, 0) / (np.sum(past * past, 0) + 1e-9), 0, 1)

        made = cls(level, calendar, rhythms, _relation(tame[calm]) * explained, persistence)
        return made, made._misses(values - left, left, related * explained, known, standing)

    @property
    def reach(self) -> int:
        return sum(rhythm.reach for rhythm in self.rhythms)

    def __call__(self, rows: Readings, standing: int) -> Misses:
        usual = np.broadcast_to(self.level, rows.scaled.shape)
        values = rows.scaled if rows.known.all() else np.where(rows.known, rows.scaled, np.nan)
        if self.calendar and rows.wall_clock is not None:
            usual = usual + self.calendar(values - usual, rows.wall_clock)
        for rhythm in self.rhythms:
            usual = usual + rhythm(values - usual, rows.first_row)
        left = (rows.scaled - usual) * rows.known
        return self._misses(usual, left, left @ self.relation, rows.known, standing)

    def _misses(
        self,
        usual: np.ndarray,
        left: np.ndarray,
        related: np.ndarray,
        known: np.ndarray,
        standing: int,
    ) -> Misses:
        shift = standing_level(left, standing)
        own = nearer(left, left - shift)
        if (used := self.relation.any(axis=0)).any():
            # With a cell missing, the others cannot be told from it.
            related *= known[:, self.relation.any(axis=1)].all(axis=1, keepdims=True)
            part = related[:, used]
            related[:, used] = nearer(part, part - standing_level(part, standing))
        past = running_median(left, _LAST_ROWS, -1)
        jump = left - self.persistence * past
        del past
        jump = nearer(jump, jump - (1 - self.persistence) * shift)
        for back in range(_LAST_ROWS + 1):
            jump[:back] = 0
            jump[back:] *= known[: max(len(known) - back, 0)]
        applied = np.where(known, left - own, shift)
        return Misses(own, related, jump, usual + applied, shift, applied)


def _relation(misses: np.ndarray) -> np.ndarray:
    """A ridge regression of each channel on the others, all at once from the inverse covariance."""
    covariance = misses.T.astype(float) @ misses / max(len(misses), 1)
    precision = np.linalg.inv(covariance + np.diag(_RIDGE * np.diag(covariance) + 1e-9))
    return (precision / np.diag(precision)).astype("float32")
