"""The checkpoints folder: each training's state, its finished detector, and its losses."""

import hashlib
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

import pandas as pd

from ganad_keras.detectors.detector import Detector
from ganad_keras.errors import InputError
from ganad_keras.io.writing import atomic_path
from ganad_keras.saving.archive import read_archive


class Progress(NamedTuple):
    """The training that a checkpoint holds."""

    history: list[dict[str, float]]
    seconds: float

    @property
    def steps(self) -> int:
        return int(self.history[-1]["round"]) if self.history else 0


def open_folder(folder: str | os.PathLike[str]) -> Path:
    """Make the folder, and refuse before any training one that cannot be written to."""
    path = Path(folder).expanduser().absolute()
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError as error:
        raise InputError(
            f"Cannot keep checkpoints in {path}: {error.strerror}. Choose another folder."
        ) from None
    return path


@dataclass(frozen=True)
class RunFiles:
    """The folder of one training."""

    folder: Path

    @classmethod
    def named(cls, parent: Path, *words: str) -> Self:
        """Named by the words, made safe and short. A digest keeps apart what that makes alike."""
        readable = "_".join(re.sub(r"[^A-Za-z0-9=]+", "-", word)[-40:] for word in words if word)
        digest = hashlib.sha256(repr(words).encode()).hexdigest()[:8]
        return cls(parent / f"{readable}_{digest}")

    @property
    def checkpoint(self) -> Path:
        return self.folder / "training.checkpoint"

    def progress(self) -> Progress:
        if not self.checkpoint.exists():
            return Progress([], 0.0)
        facts, _ = read_archive(self.checkpoint, "checkpoint")
        return Progress(facts["history"], facts.get("seconds", 0.0))

    @contextmanager
    def keeping(self, detector: Detector) -> Iterator[Path]:
        """The checkpoint to fit with. The losses are written even if training breaks down."""
        self.folder.mkdir(parents=True, exist_ok=True)
        try:
            yield self.checkpoint
        finally:
            if history := self.progress().history:
                with atomic_path(self.folder / "losses.csv") as temporary:
                    pd.DataFrame(history).to_csv(temporary, index=False)
        detector.save(self.folder / "detector.ganad")
