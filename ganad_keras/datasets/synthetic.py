"""Clean signals for the lessons. The seed changes the noise, never the shape to be learnt."""

import numpy as np
import pandas as pd

from ganad_keras.datasets.checks import check_at_least
from ganad_keras.errors import check_count

# The P, Q, R, S and T waves: place and width as shares of a beat, and height.
_WAVES = (
    (0.20, 0.035, 0.15),
    (0.35, 0.015, -0.15),
    (0.40, 0.022, 1.0),
    (0.45, 0.015, -0.25),
    (0.68, 0.055, 0.3),
)


def periodic(
    rows: int, period: float = 50, channels: int = 1, noise: float = 0.05, seed: int = 0
) -> pd.DataFrame:
    """A repeating wave with noise: a sine and a weaker one of twice its frequency.

    Every channel follows the same cycle, each a little later than the last and with a shape of its
    own, so that one channel tells what the others should be.

    Args:
        rows: The length.
        period: Rows in a cycle.
        channels: One is named `value`; more are named `x0`, `x1` and so on.
        noise: The standard deviation of the Gaussian noise. The wave's height is about 1.
        seed: Seeds the noise.

    >>> periodic(500, channels=3).shape
    (500, 3)
    """
    check_count("rows", rows)
    check_count("channels", channels)
    check_at_least("period", period, 2)
    check_at_least("noise", noise, 0)
    channel = np.arange(channels)
    angle = 2 * np.pi * np.arange(rows)[:, None] / period - 0.3 * channel
    waves = np.sin(angle) + 0.3 * np.sin(2 * angle + 0.7 * channel)
    waves += np.random.default_rng(seed).normal(0, noise, waves.shape)
    return pd.DataFrame(waves, columns=["value"] if channels == 1 else [f"x{c}" for c in channel])


def heartbeat(
    rows: int, period: float = 60, noise: float = 0.02, seed: int = 0, *, jitter: float = 0.04
) -> pd.DataFrame:
    """A trace like an electrocardiogram's, in the column `ecg`: five bumps a beat.

    Args:
        rows: The length.
        period: Rows in a typical beat.
        noise: The standard deviation of the Gaussian noise. A beat's peak is about 1.
        seed: Seeds the noise and the lengths of the beats.
        jitter: How much the beats vary in length, as a share of `period`.

    >>> heartbeat(600).shape
    (600, 1)
    """
    check_count("rows", rows)
    check_at_least("period", period, 2)
    check_at_least("noise", noise, 0)
    check_at_least("jitter", jitter, 0)
    random = np.random.default_rng(seed)
    lengths = period * random.normal(1, jitter, int(2 * rows / period) + 1).clip(0.5, 1.5)
    starts = np.concatenate([[0], np.cumsum(lengths)])
    phase = np.interp(np.arange(rows), starts, np.arange(len(starts))) % 1
    place, width, height = np.transpose(_WAVES)
    trace = np.exp(-0.5 * ((phase[:, None] - place) / width) ** 2) @ height
    return pd.DataFrame({"ecg": trace + random.normal(0, noise, rows)})
