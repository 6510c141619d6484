"""Microsoft's cloud monitoring set: metrics of real services."""

from importlib.resources.abc import Traversable
from pathlib import PurePosixPath

import pandas as pd

from ganad_keras.datasets import registry
from ganad_keras.datasets.sets.tables import read_csv
from ganad_keras.datasets.signal import Entry, Signal
from ganad_keras.datasets.storage import Store


def entries(store: Store) -> list[Entry]:
    paths = map(PurePosixPath, registry.checksums("cloud"))
    return [Entry("cloud", path.parent.name, path.stem, (str(path),)) for path in paths]


def load(entry: Entry, files: list[Traversable], all_channels: bool) -> Signal:
    table = read_csv(files[0])
    # Some files mark their times as UTC, and the others have no zone.
    times = pd.to_datetime(table["TimeStamp"], format="ISO8601", utc=True).dt.tz_localize(None)
    series = pd.DataFrame({"value": table["Value"].astype(float)}).set_axis(times.rename("time"))
    return entry.signal(series, series, table["Label"].astype(int).to_numpy())
