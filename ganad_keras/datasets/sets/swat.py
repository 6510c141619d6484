"""The Secure Water Treatment testbed, December 2015 (iTrust), from the user's own copy."""

from importlib.resources.abc import Traversable

import numpy as np
import pandas as pd

from ganad_keras.datasets.sets.tables import find_table, parse_times, read_table
from ganad_keras.datasets.signal import Entry, Signal
from ganad_keras.datasets.storage import Store

_FILES = ("SWaT_Dataset_Normal_v1.xlsx", "SWaT_Dataset_Attack_v0.xlsx")


def entries(store: Store) -> list[Entry]:
    return [Entry("swat", "swat", "2015", tuple(find_table(store, name) for name in _FILES))]


def load(entry: Entry, files: list[Traversable], all_channels: bool) -> Signal:
    train, _ = _read(files[0])
    return entry.signal(train, *_read(files[1]))


def _read(file: Traversable) -> tuple[pd.DataFrame, np.ndarray]:
    table = read_table(file)
    times = parse_times(table.pop("Timestamp"), "%d/%m/%Y %I:%M:%S %p", dayfirst=True)
    # Some rows say "A ttack".
    states = table.pop("Normal/Attack").astype(str).str.replace(" ", "").str.lower()
    if odd := set(states) - {"normal", "attack"}:
        raise ValueError(f"the label {odd.pop()!r} is neither Normal nor Attack")
    return table.astype(float).set_axis(times), (states == "attack").to_numpy()
