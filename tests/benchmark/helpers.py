"""Made-up signals and result rows."""

import os

import numpy as np
import pandas as pd

from ganad_keras.benchmark.results_file import METRICS
from ganad_keras.datasets import Cause, Signal

SECONDS = ["fit_seconds", "score_seconds"]


def make_signal(name="a", *, dataset="toy", group="waves", channels=3, rows=600, **more):
    """Noisy waves whose last channel jumps for 20 rows of the test part."""
    rng = np.random.default_rng(list(name.encode()))
    waves = np.sin(np.arange(rows)[:, None] * 2 * np.pi / 50 + np.arange(channels))
    names = [f"c{number}" for number in range(channels)]
    train, test = (pd.DataFrame(rng.normal(waves, 0.05), columns=names) for _ in range(2))
    labels = np.zeros(rows, dtype=int)
    labels[300:320] = 1
    test.iloc[300:320, -1] += 8
    parts = {"train": train, "test": test, "labels": labels}
    return Signal(
        dataset, group, name, **parts | {"causes": (Cause(300, 319, (names[-1],)),)} | more
    )


def make_fatal(name, mark=None):
    """A signal that ends the worker which scores it: always, or until the file `mark` exists."""
    home = os.getpid()

    # A local class is pickled whole, so the workers need not import the tests.
    class FatalSignal(Signal):
        def __getattribute__(self, name):
            if name == "test" and os.getpid() != home and not (mark and mark.exists()):
                if mark:
                    mark.touch()
                os._exit(1)
            return super().__getattribute__(name)

    return FatalSignal(**vars(make_signal(name)))


def make_row(signal, hits=1, false_alarms=0, misses=0, **more):
    """A row of results whose metrics are 0.5, but for the overlap F1 of these counts."""
    row = {
        "signal": signal,
        "group": signal.split("/")[-2],
        "group_size": 2,
        "half": "tune",
        "protocol": "standard",
        "model": "pca",
        "preset": "fast",
        "threshold_from": "rule",
        "seed": 0,
        "fit_seconds": 1.5,
        "score_seconds": 0.5,
        "hits": hits,
        "false_alarms": false_alarms,
        "misses": misses,
        "flagged_share": 0.1,
        "status": "ok",
    }
    if hits + misses:
        row |= dict.fromkeys(METRICS, 0.5)
        row["overlap_f1"] = 2 * hits / (2 * hits + false_alarms + misses)
    return row | more
