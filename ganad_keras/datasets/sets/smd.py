"""The Server Machine Dataset (Su and others, 2019)."""

from dataclasses import replace
from importlib.resources.abc import Traversable
from pathlib import PurePosixPath

import pandas as pd

from ganad_keras.datasets import registry
from ganad_keras.datasets.sets.tables import read_csv
from ganad_keras.datasets.signal import Cause, Entry, Signal
from ganad_keras.datasets.storage import Store

_FOLDERS = ("train", "test", "test_label", "interpretation_label")


def entries(store: Store) -> list[Entry]:
    names = sorted({PurePosixPath(path).stem for path in registry.checksums("smd")})
    return [
        Entry("smd", "smd", name, tuple(f"{folder}/{name}.txt" for folder in _FOLDERS))
        for name in names
    ]


def load(entry: Entry, files: list[Traversable], all_channels: bool) -> Signal:
    train, test = map(_read, files[:2])
    labels = read_csv(files[2], header=None, dtype=int)[0].to_numpy()
    causes = sorted(map(_cause, files[3].read_text("utf-8").split()))
    return replace(entry.signal(train, test, labels), causes=tuple(causes))


def _read(file: Traversable) -> pd.DataFrame:
    table = read_csv(file, header=None, dtype=float)
    return table.rename(columns=lambda column: f"metric_{column + 1}")


def _cause(line: str) -> Cause:
    """In a line such as `6506-6528:23,25`, the end is outside and channels count from 1."""
    rows, channels = line.split(":")
    start, stop = map(int, rows.split("-"))
    return Cause(start, stop - 1, tuple(f"metric_{int(number)}" for number in channels.split(",")))
