"""The Application Server Dataset (Li and others, 2021)."""

import hashlib
from importlib.resources.abc import Traversable

import numpy as np
import pandas as pd

from ganad_keras.datasets import registry
from ganad_keras.datasets.sets.pickles import unpickle_array
from ganad_keras.datasets.sets.smd import name_metrics, read_causes
from ganad_keras.datasets.signal import Entry, Signal
from ganad_keras.datasets.storage import Store
from ganad_keras.errors import InputError

_SERVERS = [f"omi-{number}" for number in range(1, 13)]
_PATHS = (
    "processed/{}_train.pkl",
    "processed/{}_test.pkl",
    "processed/{}_test_label.pkl",
    "interpretation_label/{}.txt",
)


def entries(store: Store) -> list[Entry]:
    return [
        Entry("asd", "asd", name, tuple(path.format(name) for path in _PATHS)) for name in _SERVERS
    ]


def load(entry: Entry, files: list[Traversable], all_channels: bool) -> Signal:
    *parts, labels = map(_read, entry.files[:3], files[:3])
    train, test = (name_metrics(pd.DataFrame(part, dtype=float)) for part in parts)
    # The lines look like SMD's, but here a range's last row is labelled too.
    causes = read_causes(files[3], end_inside=True)
    return entry.signal(train, test, labels, causes=causes)


def _read(path: str, file: Traversable) -> np.ndarray:
    """A pickle is a program, so even the user's own copy must be the published file."""
    content = file.read_bytes()
    if hashlib.sha256(content).hexdigest() != registry.checksums("asd")[path]:
        raise InputError(
            f"{file} is a pickle that does not have the published checksum, so it was not opened. "
            "Replace it with a fresh copy."
        )
    return unpickle_array(content)
