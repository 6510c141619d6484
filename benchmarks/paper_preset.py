"""Does the `paper` TadGAN learn? Trains it to the end on one NAB signal, which takes many minutes.

python benchmarks/paper_preset.py CHECKPOINT_FILE
"""

from pathlib import Path

import typer

import ganad_keras as gk
from ganad_keras import datasets, metrics


def main(checkpoint: Path) -> None:
    (name,) = datasets.fetch_signals("nab/exchange-2_cpc_results")
    signal = datasets.load_signal(name)
    detectors = {
        "`paper`, untrained": gk.make_detector("tadgan", preset="paper", steps=0).fit(signal.train),
        "`paper`": gk.make_detector("tadgan", preset="paper").fit(
            signal.train, checkpoint=checkpoint
        ),
        "`fast`": gk.make_detector("tadgan").fit(signal.train),
    }
    print("| Preset | Relative error | Hits | False alarms | Flagged |")
    for label, detector in detectors.items():
        found = detector.detect(signal.test)
        values = found.series.to_numpy()
        relative = ((values - found.reconstruction.to_numpy()) ** 2).mean() / values.var()
        hits, false_alarms, _ = metrics.overlap_counts(signal.labels, found.flags)
        print(f"| {label} | {relative:.2f} | {hits} | {false_alarms} | {found.flags.mean():.3f} |")


if __name__ == "__main__":
    typer.run(main)
