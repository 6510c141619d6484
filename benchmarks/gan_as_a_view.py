"""Does a trained GAN's score add anything to `ganad`? On our part of TSB-AD, by VUS-PR.

    python benchmarks/gan_as_a_view.py train ../gan-scores
    python benchmarks/gan_as_a_view.py compare ../gan-scores

`train` takes about a minute a series. Stop it when you like: the same command goes on from there.
It takes the series of one channel first, in a shuffled order, so that a part is a fair sample.
"""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import typer
from scipy.stats import bootstrap

import ganad_keras as gk
from ganad_keras.benchmark.measures import vus_tolerance
from ganad_keras.datasets import Signal, load_signal
from ganad_keras.datasets.sets.tsb_ad import recipes
from ganad_keras.io.writing import atomic_path
from ganad_keras.metrics import vus_pr

GANS = ("tadgan", "tsi-gan", "maru-gan", "tdad", "stdad", "ae-gan")
# The GAN's share of the join. `ganad` has 15 views of one channel.
SHARES = {"As a 16th view": 1 / 16, "As half": 1 / 2}

app = typer.Typer(help=__doc__, add_completion=False)


def signals() -> Iterator[Signal]:
    for part in "um":
        names = sorted(name for name in recipes() if name.startswith(f"tsb-ad/{part}/"))
        yield from map(load_signal, np.random.default_rng(0).permutation(names))


def kept(folder: Path, signal: Signal, gan: str) -> Path:
    return folder / f"{signal.group}-{signal.name}-{gan}.npy"


def scores(name: str, signal: Signal) -> np.ndarray:
    with warnings.catch_warnings(action="ignore", category=gk.DataNote):
        return gk.make_detector(name, seed=0).fit(signal.train).decision_function(signal.test)


def joined(ours: np.ndarray, theirs: np.ndarray, training_rows: int, share: float) -> np.ndarray:
    """Their score in the units of `ganad`'s views, and joined as those are."""
    usual, high = np.quantile(theirs[:training_rows], [0.5, 0.95])
    view = np.arcsinh(np.maximum(theirs - usual, 0) / (high - usual + 0.02 * abs(usual) + 1e-6))
    return ((1 - share) * ours**1.5 + share * view**1.5) ** (1 / 1.5)


def interval(gains: pd.Series) -> str:
    """The mean over series, with a 95% percentile bootstrap interval."""
    low, high = bootstrap([gains], np.mean, method="percentile", random_state=0).confidence_interval
    return f"{gains.mean():+.3f} ({low:+.3f} to {high:+.3f})".replace("-", "−")


@app.command()
def train(folder: Path) -> None:
    """Train each GAN's `fast` preset on each series, and keep its scores in FOLDER."""
    folder.mkdir(parents=True, exist_ok=True)
    for signal in signals():
        for gan in GANS:
            if not (path := kept(folder, signal, gan)).exists():
                found = scores(gan, signal)
                with atomic_path(path) as temporary, temporary.open("wb") as file:
                    np.save(file, found)
                print(signal.id, gan, flush=True)


@app.command()
def compare(folder: Path) -> None:
    """Print the table, over the series that all six GANs have scored. Twins count once."""
    rows, seen = [], set()
    for signal in signals():
        twin = signal.test.to_numpy().tobytes()
        if twin in seen or not all(kept(folder, signal, gan).exists() for gan in GANS):
            continue
        seen.add(twin)
        ours = scores("ganad", signal)
        for gan in GANS:
            theirs = np.load(kept(folder, signal, gan))
            curves = {"ganad": ours, "Alone": theirs}
            curves |= {n: joined(ours, theirs, len(signal.train), s) for n, s in SHARES.items()}
            tolerance = vus_tolerance(signal)
            areas = {
                n: vus_pr(signal.labels, c, max_tolerance=tolerance) for n, c in curves.items()
            }
            rows.append({"part": signal.group, "gan": gan, **areas})
    if len(rows) < 2 * len(GANS):
        raise typer.BadParameter(f"{folder} has under two series. Run `train` first.")
    table = pd.DataFrame(rows)
    counts = table.part.value_counts().reindex(["u", "m"], fill_value=0) // len(GANS)
    print(f"{counts.u} series of one channel and {counts.m} of many.", end=" ")
    print(f"`ganad` alone: {table.ganad.mean():.3f}\n")
    print(f"| GAN | Alone | Less `ganad` | {' | '.join(SHARES)} |\n|---|--:|--:|--:|--:|")
    for gan, own in table.groupby("gan", sort=False):
        gains = " | ".join(interval(own[name] - own.ganad) for name in ("Alone", *SHARES))
        print(f"| `{gan}` | {own.Alone.mean():.3f} | {gains} |")


if __name__ == "__main__":
    app()
