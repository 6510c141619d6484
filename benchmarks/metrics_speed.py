"""Time the metrics on long series: `python benchmarks/metrics_speed.py`."""

from functools import partial
from timeit import repeat

import numpy as np
import pandas as pd

from ganad_keras import metrics

OF_FLAGS = ["point_f1", "overlap_f1", "point_adjusted_f1"]
OF_SCORES = ["best_f1", "best_point_adjusted_f1", "roc_area", "pr_area", "vus_pr"]


def milliseconds(rows: int, events: int) -> dict[str, float]:
    """The best of three timings of each metric, with 5% of the rows anomalous."""
    period = rows // events
    truth = (np.arange(rows) % period >= 0.95 * period).astype(int)
    scores = np.random.default_rng(0).normal(truth)
    given = dict.fromkeys(OF_FLAGS, scores > 2) | dict.fromkeys(OF_SCORES, scores)
    return {
        name: 1000 * min(repeat(partial(getattr(metrics, name), truth, values), number=1, repeat=3))
        for name, values in given.items()
    }


if __name__ == "__main__":
    sizes = [(10_000, 5), (1_000_000, 100), (1_000_000, 50_000)]
    table = {
        f"{rows:,} rows, {events:,} events": milliseconds(rows, events) for rows, events in sizes
    }
    print("Milliseconds", pd.DataFrame(table).round(1).to_string(), sep="\n")
