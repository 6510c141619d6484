"""The one scale of all views: how far past the limit of normal rows a row lies."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

SPAN = 17  # Rows that count as one moment.
FOLDS = 4  # Training is cut into so many unbroken parts, to judge each by the others.
WEAK = 0.7  # A strength that is evidence only beside other evidence.
_MARGIN = 0.25
_BULK, _SEARCH_TOP = 0.6, 0.97
_RECURRING = 3
_TAIL = 0.75  # An exponential tail has 1, and a heavier one less.


class Budget(NamedTuple):
    """A false alarm `rate`, the number of equal `shares` that it is cut into, and the job."""

    rate: float
    shares: int
    searching: bool

    @property
    def caution(self) -> float:
        """Margins and floors grow as the rate falls. This is 1 at one row in a thousand."""
        return float(-np.log10(self.rate) / 3)

    @property
    def margin(self) -> float:
        return 1 + _MARGIN * self.caution**2


@dataclass(frozen=True)
class Scale:
    """For each column of a view: its `usual` size, and the `limit` that normal rows stay under."""

    usual: np.ndarray
    limit: np.ndarray

    @classmethod
    def fit(
        cls, sizes: np.ndarray, budget: Budget, floor: np.ndarray | float, span: int = SPAN
    ) -> Self:
        """From `(rows, columns)` of sizes."""
        peaks, width = _peaks(sizes, span)
        share = width * budget.rate / budget.shares
        floors = np.broadcast_to(floor * budget.caution, sizes.shape[1:])
        pairs = zip(peaks.T, floors, strict=True)
        limits = [_limit(*pair, share, budget) for pair in pairs]
        # In a smooth view a peak that passes takes many rows with it, so the rows are counted too.
        passing = min(max(budget.rate / budget.shares, 2 * SPAN / len(sizes)), 0.5)
        usual, least = np.quantile(sizes, [0.5, 0.5 if budget.searching else 1 - passing], axis=0)
        return cls(usual.astype(sizes.dtype), np.maximum(limits, least))

    def allowing_for_change(self, sizes: np.ndarray) -> Self:
        """With wider limits where the peaks changed from one part of these rows to another."""
        limits = []
        for peaks, limit in zip(_peaks(sizes)[0].T, self.limit, strict=True):
            parts = [np.sort(part[part <= limit]) for part in np.array_split(peaks, FOLDS)]
            usual = [part[len(part) * 3 // 4] + limit / 10 for part in parts if len(part)]
            limits.append(limit * np.sqrt(max(usual) / min(usual)) if usual and limit else limit)
        few_rows = 1 + (2 * SPAN / len(sizes)) ** 2  # A span or two show little of what is normal.
        return type(self)(self.usual, few_rows * np.array(limits))

    def __call__(self, sizes: np.ndarray) -> np.ndarray:
        """Strengths: 0 for the usual size, and 1 at the limit."""
        return (sizes - self.usual) / np.maximum(self.limit - self.usual, 1e-12).astype(sizes.dtype)


def _peaks(sizes: np.ndarray, span: int = SPAN) -> tuple[np.ndarray, int]:
    """Neighbouring rows are alike, so only each span's peak counts. With them, a span's rows."""
    width = max(min(span, len(sizes) // 10), 1)
    spans = sizes[: len(sizes) // width * width].reshape(-1, width, sizes.shape[1])
    return spans.max(axis=1).astype(float), width


def _limit(peaks: np.ndarray, floor: float, share: float, budget: Budget) -> float:
    """Start from the peaks that are surely normal, and take in each that their tail explains."""
    ranked, taken = np.sort(peaks), 0
    count = max(int(_BULK * len(ranked)) if budget.searching else len(ranked) - 1, 1)
    while count > taken:
        taken = count
        top = max(taken - _RECURRING, int(_BULK * taken))
        top = min(top, int(_SEARCH_TOP * taken)) if budget.searching else top
        limit = max(_extended(ranked[:taken], top, share) * budget.margin, floor)
        count = int(np.searchsorted(ranked, limit, "right"))
    return limit


def _extended(ranked: np.ndarray, top: int, share: float) -> float:
    """The size that a `share` of such peaks pass: on the line from their median through the `top`.

    >>> round(_extended(-np.log1p(-np.arange(1000) / 1000), 970, 1e-4), 1)  # Truly 9.2.
    11.4
    """
    above = 1 - top / len(ranked)
    if above < share:
        return float(ranked[int(len(ranked) * (1 - min(share, 0.5)))])
    high, middle = np.maximum(ranked[[top, len(ranked) // 2]], 0) ** _TAIL
    steps = np.log(above / share) / max(np.log(0.5 / above), 0.5)
    return float((high + (high - middle) * steps) ** (1 / _TAIL))
