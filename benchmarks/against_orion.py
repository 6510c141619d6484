"""Our speed against Orion's, the TadGAN authors' library. `docs/speed.md` says how to set it up.

python benchmarks/against_orion.py ORION_PYTHON exchange-2_cpc_results.csv
"""

import subprocess
import sys
import time
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from ganad_keras import scoring
from ganad_keras.benchmark.speed import seconds_each

ORION_SIDE = Path(__file__).with_name("orion_side.py")
ROWS = 10_000


def whole_process(*command: object) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True)
    return time.perf_counter() - start, done.stdout


def our_scoring() -> float:
    """The work of Orion's `score_anomalies`, on the same made-up windows."""
    random = np.random.default_rng(0)
    values = np.sin(np.arange(ROWS) / 8)[:, None]
    windows = scoring.sliding_windows(values, 100)
    rebuilt, critic = (
        windows + random.normal(0, 0.1, windows.shape),
        random.normal(size=len(windows)),
    )

    def score() -> np.ndarray:
        error = scoring.dtw_error(values, scoring.median_over_windows(rebuilt))[:, 0]
        terms = (error, scoring.density_peak(critic, 100))
        return scoring.join_scores(*(scoring.moving_average(term, ROWS // 100) for term in terms))

    return seconds_each(score)[1]


def main(
    orion_python: Path,
    signal: Path,
    orion_seconds: Annotated[
        float | None, typer.Option(help="An earlier timing of Orion's training on this machine.")
    ] = None,
) -> None:
    def report(what: str, ours: float, theirs: float) -> None:
        print(f"{what}: ours {ours:.3f} s, Orion {theirs:.1f} s, {theirs / ours:.0f} times faster")

    theirs = float(whole_process(orion_python, ORION_SIDE, "score", ROWS)[1].split()[-1])
    report(f"Scoring {ROWS:,} rows", our_scoring(), theirs)
    ours = whole_process(sys.executable, "-m", "ganad_keras", "detect", signal, "--model", "tadgan")
    theirs = orion_seconds or whole_process(orion_python, ORION_SIDE, "detect", signal)[0]
    report("Detecting, whole process", ours[0], theirs)


if __name__ == "__main__":
    typer.run(main)
