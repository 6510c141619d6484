"""What lets the `fast` TDAD and STDAD learn sharp spikes: `python benchmarks/heartbeat.py`.

Runs take our changes out. "Error" is the squared error on unseen windows, over their variance,
so a flat line has about 1. "Attention" is the mean of the largest weight of each of the generator's
queries: 1 / steps if it only averages, and 1 if it picks a step. A cell has a figure a seed.
"""

import warnings
from typing import Annotated, Any

import numpy as np
import pandas as pd
import typer
from keras import ops

import ganad_keras as gk
from ganad_keras.datasets import heartbeat, inject
from ganad_keras.scoring import sliding_windows

PERIOD = 48
CHANGES: list[dict[str, Any]] = [
    {"steps": 0},
    {},
    {"start_window": "zeros"},
    {"start_window": "zeros", "rebuild_weight": 1.0},
]


def measure(name: str, seed: int, change: dict[str, Any]) -> dict[str, float]:
    detector = gk.make_detector(name, seed=seed, **change).fit(heartbeat(2000, PERIOD))
    unseen = heartbeat(1500, PERIOD, seed=1)
    windows = sliding_windows(detector.transform(unseen), detector.window_)[::7].copy()
    rebuilt = ops.convert_to_numpy(detector.model_(windows))
    weights = ops.convert_to_numpy(detector.model_.attention_maps(windows)["generator"][0])
    series, labels = inject(unseen, "collective", 800, PERIOD)
    return {
        "Steps": weights.shape[-1],
        "Error": np.mean((windows - rebuilt) ** 2) / windows.var(),
        "Attention": weights.max(axis=-1).mean(),
        "PR area": gk.metrics.pr_area(labels, detector.decision_function(series)),
    }


def main(
    names: Annotated[list[str] | None, typer.Argument()] = None,
    seeds: Annotated[int, typer.Option(min=1)] = 2,
) -> None:
    warnings.simplefilter("ignore", gk.DataNote)
    print("| Detector | Steps | Error | Attention | PR area |\n|---|--:|--:|--:|--:|")
    for name in names or ["tdad", "stdad"]:
        for change in CHANGES:
            runs = pd.DataFrame(measure(name, seed, change) for seed in range(seeds))
            label = " ".join([name, *(f"{field}={value}" for field, value in change.items())])
            steps = runs.pop("Steps")[0]
            cells = (", ".join(map("{:.2f}".format, runs[column])) for column in runs)
            print(f"| `{label}` | {steps} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    typer.run(main)
