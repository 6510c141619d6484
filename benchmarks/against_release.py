"""Scoring long series, and a whole `ganad detect`, here and in an earlier release. Not on Windows.

    git worktree add ../release 280787b
    python benchmarks/against_release.py ../release

Each side runs in a process of its own, with the same libraries.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Annotated, Any

import typer

CHANNELS, FILE_ROWS = 10, 1600
STEPS = 20  # Scoring takes as long after a short training.
HERE = Path(__file__).resolve().parents[1]


def peak() -> float:
    """The most memory that this process has held, in GB."""
    most = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return most / (1e9 if sys.platform == "darwin" else 1e9 / 1024)


def measure(source: Path, share: float, cpu: bool, present: bool) -> dict[str, float]:
    import ganad_keras as gk
    from ganad_keras.datasets import periodic
    from ganad_keras.keras_startup import start_keras

    if Path(gk.__file__).resolve().parents[1] != source:
        raise SystemExit(f"Python took the package from {gk.__file__}, not from {source}.")
    clock = time.process_time if cpu else time.perf_counter

    def fitted(name: str) -> Any:
        return gk.make_detector(name, steps=STEPS).fit(periodic(5000, channels=CHANNELS))

    def seconds(detector: Any, rows: int) -> float:
        series = periodic(int(share * rows), channels=CHANNELS, seed=2)
        start = clock()
        detector.detect(series)
        return clock() - start

    start_keras()
    found = {"imports": peak(), "tadgan": seconds(fitted("tadgan"), 1_000_000), "peak": peak()}
    found["tsi-gan"] = seconds(images := fitted("tsi-gan"), 100_000)
    if present:
        found["every"] = seconds(images.with_scoring(stride=1), 100_000)
        found["tdad short"] = seconds(tdad := fitted("tdad"), 100_000)
        found["tdad long"] = seconds(tdad, 1_000_000)
    return found


def file_to_events(source: Path, cpu: bool) -> float:
    """Seconds for a whole `ganad detect`, with its imports and all of its training."""
    from ganad_keras.datasets import periodic

    def clock() -> float:
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        return used.ru_utime + used.ru_stime if cpu else time.perf_counter()

    with tempfile.TemporaryDirectory() as folder:
        periodic(FILE_ROWS).to_csv(Path(folder, "series.csv"), index=False)
        command = [sys.executable, "-m", "ganad_keras", "detect", "series.csv", "--model", "tadgan"]
        start = clock()
        subprocess.run(command, cwd=folder, env=using(source), check=True, capture_output=True)
        return clock() - start


def using(source: Path) -> dict[str, str]:
    return os.environ | {"PYTHONPATH": str(source)}


def main(
    release: Annotated[Path, typer.Argument(help="The folder that holds its ganad_keras.")],
    share: Annotated[float, typer.Option(min=0.01, help="Of the rows, for a quick look.")] = 1.0,
    cpu: Annotated[bool, typer.Option(help="Count CPU seconds, as on a busy machine.")] = False,
    side: Annotated[str, typer.Option(hidden=True)] = "",
) -> None:
    if side:
        print(json.dumps(measure(release, share, cpu, side == "present")))
        return
    if not (release / "ganad_keras").is_dir():
        raise typer.BadParameter(f"{release} has no folder ganad_keras.")

    def run(name: str, source: Path) -> dict[str, float]:
        options = ["--side", name, "--share", str(share), "--cpu" if cpu else "--no-cpu"]
        command = [sys.executable, __file__, str(source), *options]
        printed = subprocess.check_output(command, env=using(source))
        return dict(json.loads(printed.splitlines()[-1]))

    then, now = run("release", release.resolve()), run("present", HERE)
    # In turns, and the better of two: the difference is smaller than a machine's drift.
    turns = [[file_to_events(path, cpu) for path in (release.resolve(), HERE)] for _ in range(2)]
    then["file"], now["file"] = map(min, zip(*turns, strict=True))
    short, long = (f"{int(share * rows):,} rows" for rows in (100_000, 1_000_000))
    print("| Work | Release | Now | Release / now |\n|---|--:|--:|--:|")
    for work, old, new in [
        (f"`tadgan`, {long} of ten, s", "tadgan", "tadgan"),
        ("Its peak memory, GB", "peak", "peak"),
        ("Of which the imports, GB", "imports", "imports"),
        (f"`tsi-gan`, {short} of ten, s", "tsi-gan", "tsi-gan"),
        ("The same, now with `stride=1`, s", "tsi-gan", "every"),
        (f"`ganad detect`, {FILE_ROWS:,} rows of one channel, whole process, s", "file", "file"),
    ]:
        print(f"| {work} | {then[old]:.2f} | {now[new]:.2f} | {then[old] / now[new]:.2f} |")
    first, second = now["tdad short"], now["tdad long"]
    print(
        f"\n`tdad` takes {first:.2f} s for {short} and {second:.2f} s for {long}: "
        f"{second / first:.1f} times as long."
    )


if __name__ == "__main__":
    typer.run(main)
