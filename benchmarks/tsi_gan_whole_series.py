"""What TSI-GAN gains by training on the test part too, as its authors' code does.

`python benchmarks/tsi_gan_whole_series.py` trains `small` on the undistorted UCR series of the
held-out half, and prints each category's overlap F1 beside that of the stored runs of seed 0.
"""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from ganad_keras import benchmark, datasets

STORED = Path(__file__).parents[1] / "docs" / "results" / "small-tsi-gan.csv"
TRAIN_ROWS = 10_000  # as in the stored runs


def with_test_part(signal: datasets.Signal) -> datasets.Signal:
    return replace(signal, train=pd.concat([signal.train.iloc[-TRAIN_ROWS:], signal.test]))


def main() -> None:
    stored = benchmark.read_results(STORED).query(
        "model == 'tsi-gan' and overrides == 'train_rows=10000' and seed == 0"
        " and half == 'held-out' and not signal.str.contains('DISTORTED|NOISE')"
    )
    signals = [with_test_part(datasets.load_signal(name)) for name in stored.signal]
    whole = benchmark.run_benchmark(signals, "tsi-gan", preset="small")
    table = stored.set_index("signal")[["group", "overlap_f1"]]
    table["with_test_part"] = whole.set_index("signal").overlap_f1
    by_category = table.groupby("group").mean()
    print(by_category.round(3), by_category.mean().round(3), f"{len(table)} series", sep="\n")


if __name__ == "__main__":
    main()
