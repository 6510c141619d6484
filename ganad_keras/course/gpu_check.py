"""The two parts of `ganad gpu`: this device against the CPU, and training at full length."""

import os
import platform
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

import ganad_keras as gk
from ganad_keras.course.gpu import card_names
from ganad_keras.keras_startup import start_keras

# Of a result's length. Cards that use TF32 round the factors of a product to about 0.001.
TOLERANCE = 0.02


def describe_machine() -> dict[str, Any]:
    device = start_keras()
    import keras

    backend = keras.backend.backend()
    versions = {name: __import__(name).__version__ for name in ("ganad_keras", "keras", backend)}
    return {
        "device": device,
        "cards": card_names() if device == "GPU" else [],
        "system": f"{platform.system()} {platform.machine()}, Python {platform.python_version()}",
        "backend": backend,
        "versions": versions,
    }


def against_the_cpu(gans: Sequence[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each trial's name, and how its results here compare with those of a process with no card."""
    from ganad_keras.course.gpu_trials import trials

    with ProcessPoolExecutor(1, get_context("spawn"), initializer=_hide_cards) as cpu:
        for name, trial in trials(gans).items():
            expected = cpu.submit(_on_the_cpu, name, gans)
            try:
                yield name, compare(trial(), expected.result())
            except Exception as error:  # A device's failure is a result, and the others still run.
                yield name, {"agrees": False, "error": f"{type(error).__name__}: {error}"[:500]}


def compare(found: dict[str, np.ndarray], expected: dict[str, np.ndarray]) -> dict[str, Any]:
    misses = [np.linalg.norm(found[n] - e) / np.linalg.norm(e) for n, e in expected.items()]
    if not np.isfinite(misses).all():
        return {"agrees": False, "error": "A result is NaN or infinite, or the CPU's is all zero."}
    return {"agrees": bool(max(misses) <= TOLERANCE), "difference": float(f"{max(misses):.2g}")}


def _hide_cards() -> None:
    os.environ.update(CUDA_VISIBLE_DEVICES="-1", JAX_PLATFORMS="cpu", KERAS_TORCH_DEVICE="cpu")


def _on_the_cpu(name: str, gans: Sequence[str]) -> dict[str, np.ndarray]:
    if start_keras() != "CPU":
        raise RuntimeError("The card could not be hidden, so there is nothing to compare with.")
    from ganad_keras.course.gpu_trials import trials

    return trials(gans)[name]()


def train_in_full(name: str, folder: Path, steps: int | None) -> dict[str, Any]:
    """Train a `paper` preset on a simulated signal, from its checkpoint if `folder` has one."""
    from ganad_keras.saving.archive import read_archive

    normal, later = (gk.datasets.periodic(2000, period=50, seed=seed) for seed in (0, 1))
    series, labels = gk.datasets.inject(later, "collective", 900, 50)
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"gpu-{name}-{'full' if steps is None else steps}.checkpoint"
    resumed = path.exists()
    trained = gk.make_detector(name, preset="paper", seed=0, steps=steps, verbose=True)
    found = trained.fit(normal, checkpoint=path).detect(series)
    untrained = gk.make_detector(name, preset="paper", seed=0, steps=0).fit(normal)
    progress = read_archive(path, "checkpoint")[0]
    return {
        "steps": progress["history"][-1]["round"],
        "seconds": round(progress["seconds"]),
        "resumed": resumed,
        "pr_area": round(gk.metrics.pr_area(labels, found.scores), 3),
        "untrained_pr_area": round(gk.metrics.pr_area(labels, untrained.detect(series).scores), 3),
        "fault_flagged": bool(found.flags[labels == 1].any()),
        "normal_rows_flagged": round(float(found.flags[labels == 0].mean()), 3),
    }
