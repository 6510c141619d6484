"""Timing a model's training round."""

import time
from collections.abc import Callable, Sequence
from timeit import timeit
from typing import Any

import numpy as np


def seconds_each(action: Callable[[], Any], seconds: float = 2.0) -> tuple[float, float]:
    """The time of a first call, which may compile, and the median time of the later ones."""
    times: list[float] = []
    while len(times) < 4 or sum(times[1:]) < seconds:
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return times[0], float(np.median(times[1:]))


def side_by_side(actions: Sequence[Callable[[], Any]], turns: int = 15) -> list[float]:
    """The median seconds of each action. They take turns, so a slow spell hits all alike."""
    for action in actions:
        action()
    times = [[timeit(action, number=1) for action in actions] for _ in range(turns)]
    return list(np.median(times, axis=0))


def round_of_windows(model: Any) -> np.ndarray:
    """Made-up windows for one round of a compiled model."""
    shape = (model.preset.batch_size * model.batches_per_round, model.window, model.channels)
    return np.random.default_rng(0).random(shape, dtype=np.float32)


def time_round(model: Any, **options: Any) -> tuple[float, float]:
    """Compile the model with these options. Returns the seconds of its first and later rounds."""
    model.compile(**options)
    windows = round_of_windows(model)
    return seconds_each(lambda: model.train_on_batches([windows]))
