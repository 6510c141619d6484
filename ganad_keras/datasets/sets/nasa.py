"""Telemetry of NASA's SMAP satellite and MSL rover (Hundman and others, 2018)."""

import json
from importlib.resources.abc import Traversable
from pathlib import PurePosixPath

import pandas as pd

from ganad_keras.datasets import registry
from ganad_keras.datasets.sets.tables import read_array, read_csv
from ganad_keras.datasets.signal import Entry, Signal
from ganad_keras.datasets.storage import Store
from ganad_keras.scoring.runs import flag_runs

# The rest are SMAP's. The registry has no training part of P-2, which is labelled twice, or of
# T-10, which is not labelled: that leaves TadGAN's 53 and 27.
_MSL = (
    *("C-1", "C-2", "D-14", "D-15", "D-16", "F-4", "F-5", "F-7", "F-8"),
    *("M-1", "M-2", "M-3", "M-4", "M-5", "M-6", "M-7", "P-10", "P-11"),
    *("P-14", "P-15", "S-2", "T-4", "T-5", "T-8", "T-9", "T-12", "T-13"),
)


def entries(store: Store) -> list[Entry]:
    paths = map(PurePosixPath, registry.checksums("nasa"))
    names = sorted(path.stem for path in paths if path.parent.name == "train")
    return [
        Entry(
            "nasa", group, name, (f"train/{name}.npy", f"test/{name}.npy", "labeled_anomalies.csv")
        )
        for group in ("smap", "msl")
        for name in names
        if (name in _MSL) == (group == "msl")
    ]


def load(entry: Entry, files: list[Traversable], all_channels: bool) -> Signal:
    train, test = (read_series(file, all_channels) for file in files[:2])
    ranges = read_csv(files[2], index_col="chan_id").loc[entry.name, "anomaly_sequences"]
    return entry.signal(train, test, flag_runs(json.loads(ranges), len(test)))


def read_series(file: Traversable, all_channels: bool) -> pd.DataFrame:
    values = read_array(file)
    names = ["value", *(f"command_{number}" for number in range(1, values.shape[1]))]
    table = pd.DataFrame(values, columns=names, dtype=float)
    return table if all_channels else table[["value"]].copy()
