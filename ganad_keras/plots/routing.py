"""Finds a way for a diagram's arrow that passes through no box. All lengths are in inches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

_NUDGE = 0.12  # off the middle of a side, so that two arrows do not meet in one point
_LANE = 0.24  # from a row of boxes to an arrow that goes around them


@dataclass(frozen=True)
class Box:
    """A box's column in the grid, its centre and half its size."""

    column: int
    x: float
    y: float
    half_width: float
    half_height: float

    def covers(self, points: np.ndarray) -> bool:
        """Whether any of the points lies in the box or close to it."""
        reach = (self.half_width + 0.05, self.half_height + 0.05)
        return bool((np.abs(points - (self.x, self.y)) < reach).all(axis=1).any())


def route(start: Box, end: Box, boxes: Sequence[Box], drawn: Sequence[np.ndarray]) -> np.ndarray:
    """The points of the simplest way that avoids other boxes and, if it can, other arrows."""
    others = [box for box in boxes if box not in (start, end)]

    def trouble(way: np.ndarray) -> float:
        points = along(way)
        total = 100.0 * sum(box.covers(points) for box in others)
        for old in drawn:
            touching = np.linalg.norm(points[:, None] - along(old), axis=2).min(axis=1) < 0.05
            total += 5 if touching.mean() > 0.15 else touching.any()  # hides it, or only crosses
        return total

    return min((np.array(way) for way in _ways(start, end)), key=trouble)


def along(way: np.ndarray, count: int = 101) -> np.ndarray:
    """Evenly spaced points on a way."""
    distance = np.cumsum([0, *(np.linalg.norm(b - a) for a, b in pairwise(way))])
    marks = np.linspace(0, distance[-1], count)
    return np.column_stack([np.interp(marks, distance, axis) for axis in way.T])


def _ways(a: Box, b: Box) -> Iterator[list[tuple[float, float]]]:
    """Possible ways from `a` to `b`, the best-looking first."""
    right, up = np.sign(b.x - a.x), np.sign(b.y - a.y)
    a_side, b_side = a.x + right * a.half_width, b.x - right * b.half_width
    a_end, b_end = a.y + up * a.half_height, b.y - up * b.half_height
    if not up:
        yield [(a_side, a.y), (b_side, b.y)]
    elif not right:
        yield [(a.x, a_end), (b.x, b_end)]
        for side in (1, -1):
            lane = a.x + side * (max(a.half_width, b.half_width) + _LANE)
            a_edge, b_edge = a.x + side * a.half_width, b.x + side * b.half_width
            yield [(a_edge, a.y), (lane, a.y), (lane, b.y), (b_edge, b.y)]
    else:
        if abs(a.column - b.column) == 1:
            t = np.linspace(0, 1, 40)
            leave, arrive = a.y + up * _NUDGE, b.y - up * _NUDGE
            across = a_side + (b_side - right * 0.14 - a_side) * t
            rise = leave + (arrive - leave) * t * t * (3 - 2 * t)
            yield [*zip(across, rise, strict=True), (b_side, arrive)]
        yield [(a_side, a.y), (b.x, a.y), (b.x, b_end)]
        yield [(a.x, a_end), (a.x, b.y), (b_side, b.y)]
    # Otherwise go along a lane below or above one of the two rows.
    for distance in (_LANE, _LANE + 0.22):
        for box in (a, b):
            for side in (-1, 1):
                lane = box.y + side * (box.half_height + distance)
                x0, x1 = a.x + right * _NUDGE, b.x - right * _NUDGE
                y0, y1 = (end.y + np.sign(lane - end.y) * end.half_height for end in (a, b))
                if right:
                    yield [(x0, y0), (x0, lane), (x1, lane), (x1, y1)]
