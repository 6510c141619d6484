"""The swap protocol of the MARU-GAN thesis: windows whose rows are normal, but out of order."""

import numpy as np
import pandas as pd

from ganad_keras.datasets import swap_windows

THESIS = "swap-thesis"
PROTOCOLS = ("swap", THESIS)
WINDOW = 12
SHARE = 0.2
# A tenth of SWaT has 800 windows to shuffle, and a tenth of BATADAL 15. So under the thesis's
# protocol, where labels choose among many epochs, each tenth is shuffled several times.
SHUFFLES = {"swap": 1, THESIS: 5}


def split_and_swap(
    normal: pd.DataFrame, seed: int, protocol: str = "swap"
) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
    """The first eight tenths to train on, and the last tenth as test windows with their labels.

    The ninth tenth is for `validation_windows`.
    """
    return normal.iloc[: len(normal) * 8 // 10], *_swapped_tenth(normal, 9, seed, protocol)


def validation_windows(normal: pd.DataFrame, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """The ninth tenth as windows with their labels, under shuffles that no test part has."""
    return _swapped_tenth(normal, 8, seed + 2**32, THESIS)


def _swapped_tenth(
    normal: pd.DataFrame, place: int, seed: int, protocol: str
) -> tuple[np.ndarray, np.ndarray]:
    tenth = normal.iloc[len(normal) * place // 10 : len(normal) * (place + 1) // 10]
    # Gaps are filled before the rows move: afterwards a row's neighbours are not its own.
    filled, count = tenth.ffill().bfill().fillna(0), SHUFFLES[protocol]
    shuffles = (swap_windows(filled, WINDOW, SHARE, seed * count + i) for i in range(count))
    windows, labels = zip(*shuffles, strict=True)
    return np.concatenate(windows), np.concatenate(labels)


def mean_step(windows: np.ndarray, train: pd.DataFrame) -> np.ndarray:
    """The reference with no model: the mean step between rows, in units of the training range."""
    spans = (train.max() - train.min()).to_numpy()
    return (np.abs(np.diff(windows, axis=1)) / np.where(spans > 0, spans, 1)).mean(axis=(1, 2))


def flag_top(scores: np.ndarray) -> np.ndarray:
    """Flag as many of the highest scores as there are swapped windows."""
    top = np.argsort(-scores, kind="stable")[: round(SHARE * len(scores))]
    return np.isin(np.arange(len(scores)), top)
