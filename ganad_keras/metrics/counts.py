"""Hits, false alarms and misses, and the ratios made from them."""

from typing import NamedTuple


def ratio(part: float, whole: float) -> float:
    """`part / whole`, or 0 where there is nothing to count."""
    return float(part / whole) if whole else 0.0


class Counts(NamedTuple):
    """True positives, false positives and false negatives, of rows or of events.

    >>> counts = Counts(hits=3, false_alarms=1, misses=3)
    >>> counts.precision, counts.recall, counts.f1
    (0.75, 0.5, 0.6)
    """

    hits: int
    false_alarms: int
    misses: int

    @property
    def precision(self) -> float:
        """Hits over hits and false alarms."""
        return ratio(self.hits, self.hits + self.false_alarms)

    @property
    def recall(self) -> float:
        """Hits over hits and misses."""
        return ratio(self.hits, self.hits + self.misses)

    @property
    def f1(self) -> float:
        """The harmonic mean of precision and recall."""
        return ratio(2 * self.hits, 2 * self.hits + self.false_alarms + self.misses)
