"""Time Orion, the TadGAN authors' library. `against_orion.py` runs this in Orion's environment."""

import sys
import time

import numpy as np
import pandas as pd


def detect(path: str) -> None:
    from orion import Orion

    table = pd.read_csv(path, parse_dates=["timestamp"])
    table["timestamp"] = table["timestamp"].astype("int64") // 10**9
    aggregate = "mlstars.custom.timeseries_preprocessing.time_segments_aggregate#1"
    print(Orion("tadgan", {aggregate: {"interval": 3600}}).fit_detect(table))


def score(rows: int) -> None:
    from orion.primitives.tadgan import score_anomalies

    random = np.random.default_rng(0)
    values = np.sin(np.arange(rows) / 8)
    windows = np.lib.stride_tricks.sliding_window_view(values, 100)[..., None]
    rebuilt = windows + random.normal(0, 0.1, windows.shape)
    critic = random.normal(size=(len(windows), 1))
    start = time.perf_counter()
    score_anomalies(windows, rebuilt, critic, np.arange(rows), rec_error_type="dtw")
    print(time.perf_counter() - start)


if __name__ == "__main__":
    if sys.argv[1] == "detect":
        detect(sys.argv[2])
    else:
        score(int(sys.argv[2]))
