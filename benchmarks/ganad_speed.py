"""`ganad` against an earlier release, and against STUMPY's matrix profile. Not on Windows.

    git worktree add ../release e93dc77
    python benchmarks/ganad_speed.py ../release

Each job runs in a process of its own, on one thread, and is timed in CPU seconds.
"""

import json
import os
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import Annotated

import typer

HERE = Path(__file__).resolve().parents[1]
TRAINING_ROWS = 5000
ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
# The side, the call, and the rows and channels that it is given.
JOBS = [
    ("release", "decision_function", 100_000, 10),
    ("present", "decision_function", 100_000, 10),
    ("release", "detect", 100_000, 10),
    ("present", "detect", 100_000, 10),
    ("present", "decision_function", 1_000_000, 10),
    ("present", "detect", 1_000_000, 10),
    ("release", "decision_function", 100_000, 1),
    ("present", "decision_function", 100_000, 1),
    ("present", "stumpy.stump", 100_000, 1),
]


def measure(call: str, rows: int, channels: int) -> tuple[float, float, float]:
    """The seconds to get ready and to score, and the most memory that was held, in GB."""
    import ganad_keras as gk
    from ganad_keras.datasets import periodic

    train, test = (
        periodic(TRAINING_ROWS, channels=channels),
        periodic(rows, channels=channels, seed=2),
    )
    started = time.process_time()
    if call == "stumpy.stump":
        import stumpy

        known, asked = train.to_numpy()[:, 0], test.to_numpy()[:, 0]
        stumpy.stump(asked[:1000], 256, known, ignore_trivial=False)  # The first call compiles.
        ready = time.process_time()
        stumpy.stump(asked, 256, known, ignore_trivial=False)
    else:
        detector = gk.make_detector("ganad").fit(train)
        ready = time.process_time()
        getattr(detector, call)(test)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_gb = peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    return ready - started, time.process_time() - ready, peak_gb


def main(
    release: Annotated[Path, typer.Argument(help="The folder that holds its ganad_keras.")],
    job: Annotated[int | None, typer.Option(hidden=True)] = None,
) -> None:
    if job is not None:
        print(json.dumps(measure(*JOBS[job][1:])))
        return
    if not (release / "ganad_keras").is_dir():
        raise typer.BadParameter(f"{release} has no folder ganad_keras.")
    print("| Code | Call | Rows | Channels | Fit or compile, s | Score, s | Peak, GB |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for number, (side, call, rows, channels) in enumerate(JOBS):
        source = release.resolve() if side == "release" else HERE
        printed = subprocess.check_output(
            [sys.executable, __file__, str(release), "--job", str(number)],
            env=os.environ | ONE_THREAD | {"PYTHONPATH": str(source)},
        )
        figures = " | ".join(f"{x:.2f}" for x in json.loads(printed.splitlines()[-1]))
        code = "STUMPY" if call.startswith("stumpy") else side.capitalize()
        print(f"| {code} | `{call}` | {rows:,} | {channels} | {figures} |", flush=True)


if __name__ == "__main__":
    typer.run(main)
