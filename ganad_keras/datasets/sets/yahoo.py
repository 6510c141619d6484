"""Yahoo's S5 benchmark, from the user's own copy, detrended as in TadGAN."""

from importlib.resources.abc import Traversable

import numpy as np
import pandas as pd

from ganad_keras.datasets.sets.tables import find_table, read_table
from ganad_keras.datasets.signal import Entry, Signal
from ganad_keras.datasets.storage import Store

# For each group: how its files' names begin, and how many there are.
_GROUPS = {
    "a1": ("real_", 67),
    "a2": ("synthetic_", 100),
    "a3": ("A3Benchmark-TS", 100),
    "a4": ("A4Benchmark-TS", 100),
}


def entries(store: Store) -> list[Entry]:
    return [
        Entry("yahoo", group, name, (find_table(store, f"{group.upper()}Benchmark/{name}.csv"),))
        for group, (prefix, count) in _GROUPS.items()
        for name in (f"{prefix}{number}" for number in range(1, count + 1))
    ]


def load(entry: Entry, files: list[Traversable], all_channels: bool) -> Signal:
    table = read_table(files[0]).rename(
        columns={"timestamps": "timestamp", "anomaly": "is_anomaly"}
    )
    counted = entry.group == "a1"
    times = table["timestamp"] if counted else pd.to_datetime(table["timestamp"], unit="s")
    values = _detrend(table["value"].to_numpy(float))
    series = pd.DataFrame({"value": values}, index=pd.Index(times, name="time"))
    return entry.signal(series, series, table["is_anomaly"].astype(int).to_numpy())


def _detrend(values: np.ndarray) -> np.ndarray:
    """Less the least-squares line. Unlike SciPy's, it lets a gap stay a gap."""
    rows, known = np.arange(len(values)), np.isfinite(values)
    return values - np.polynomial.Polynomial.fit(rows[known], values[known], 1)(rows)
