"""The Server Machine Dataset (Su and others, 2019)."""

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
    train, test = map(read_series, files[:2])
    labels = read_csv(files[2], header=None, dtype=int)[0].to_numpy()
    causes = read_causes(files[3], end_inside=False)
    return entry.signal(train, test, labels, causes=causes)


def name_metrics(table: pd.DataFrame) -> pd.DataFrame:
    """Name numbered columns as the interpretation labels count them."""
    return table.rename(columns=lambda column: f"metric_{column + 1}")


def read_causes(file: Traversable, *, end_inside: bool) -> tuple[Cause, ...]:
    """A file of interpretation labels, in the order of time."""
    return tuple(sorted(_cause(line, end_inside) for line in file.read_text("utf-8").split()))


def read_series(file: Traversable) -> pd.DataFrame:
    return name_metrics(read_csv(file, header=None, dtype=float))


def _cause(line: str, end_inside: bool) -> Cause:
    """In a line such as `6506-6528:23,25`, rows count from 0 and channels from 1."""
    rows, channels = line.split(":")
    start, end = map(int, rows.split("-"))
    names = tuple(f"metric_{int(number)}" for number in channels.split(","))
    return Cause(start, end if end_inside else end - 1, names)
