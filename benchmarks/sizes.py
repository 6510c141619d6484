"""Training, streaming and scoring at size: `python benchmarks/sizes.py [NAME...]`. Not on Windows.

Each detector runs in a process of its own, so that its peak memory is its own.
"""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from typing import Annotated, Any

import typer

import ganad_keras as gk
from ganad_keras.datasets import periodic

CHANNELS, CHUNK = 10, 64


def seconds(action: Callable[..., Any], *arguments: Any) -> float:
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def measure(name: str, million: bool) -> None:
    detector = gk.make_detector(name)
    cells = [seconds(detector.fit, periodic(5000, channels=count)) for count in (1, CHANNELS)]
    stream, rows = detector.stream(), periodic(40 * CHUNK, channels=CHANNELS, seed=1)
    chunks = [seconds(stream.update, rows[at : at + CHUNK]) for at in range(0, len(rows), CHUNK)]
    cells.append(1000 * sum(chunks[20:]) / (20 * CHUNK))
    for count in (100_000, 1_000_000) if million else (100_000,):
        cells.append(seconds(detector.detect, periodic(count, channels=CHANNELS, seed=2)))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    cells.append(peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024))
    texts = [f"{cell:.2f}" for cell in cells]
    if not million:
        texts.insert(-1, "")
    print(f"| `{name}` |", " | ".join(texts), f"| {stream.delay} |", flush=True)


def main(names: Annotated[list[str] | None, typer.Argument()] = None, million: bool = True) -> None:
    print(
        "| Detector | Fit, 1 channel, s | Fit, 10, s | Stream, ms a row "
        "| 100,000 rows, s | 1,000,000 rows, s | Peak, GB | Delay, rows |"
    )
    kinds = gk.list_detectors()["kind"]
    for name in names or kinds.index[kinds == "gan"]:
        process = multiprocessing.get_context("spawn").Process(target=measure, args=(name, million))
        process.start()
        process.join()


if __name__ == "__main__":
    typer.run(main)
