"""A training run's state, in a file that only the same run may resume or replace."""

import hashlib
import json
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np

from ganad_keras.errors import InputError
from ganad_keras.saving import migrations
from ganad_keras.saving.archive import Facts, or_damaged, read_archive, write_archive
from ganad_keras.saving.format import from_facts
from ganad_keras.validation import Fields


@dataclass(frozen=True)
class Checkpoint:
    """The file at `path`, for the run of this `model`, `preset` and `seed` on these windows.

    Only what shapes training counts, so a run can be resumed with other scores and alarms.
    """

    path: Path
    model: str
    preset: Fields
    seed: int
    values: np.ndarray
    starts: np.ndarray
    release: int | None = None  # The format of the earlier release that began the run.
    settings_then: Facts | None = None  # That release's, if they differ.

    def _run(self) -> Facts:
        data = hashlib.sha256(self.values.tobytes() + self.starts.astype("int64").tobytes())
        run = {"model": self.model, "seed": self.seed, "data": data.hexdigest()}
        return dict(json.loads(json.dumps(run | {"settings": self.preset.as_dict()})))

    def read(self) -> tuple[list[dict[str, float]], float, dict[str, np.ndarray]]:
        """The losses so far, the seconds that they took, and the model's state."""
        facts, arrays = read_archive(self.path, "checkpoint")
        with or_damaged(self.path, "checkpoint"):
            if facts["format_version"] < 3:
                known = self.model, self.preset.as_dict(), self.seed, self.values, self.starts
                same = facts["run"] == migrations.run_digest(
                    *known, self.release, self.settings_then
                )
            else:
                # A setting that came after the file had its default.
                usual = json.dumps({f.name: f.default for f in fields(self.preset)}, default=str)
                settings = json.loads(usual) | facts["run"]["settings"]
                same = facts["run"] | {"settings": settings} == self._run()
            history = from_facts(list[dict[str, float]], facts["history"])
            seconds = from_facts(float, facts.get("seconds", 0.0))
            if not all(past["round"] > 0 for past in history):
                raise ValueError("A stretch of training has no rounds.")
        if not same:
            raise InputError(
                f"{self.path} is the checkpoint of a run with other data, settings or seed. "
                "Delete it or choose another path."
            )
        return history, seconds, arrays

    def write(
        self, history: list[dict[str, float]], seconds: float, arrays: dict[str, np.ndarray]
    ) -> None:
        facts = {"run": self._run(), "history": history, "seconds": seconds}
        write_archive(self.path, "checkpoint", facts | {"begun_by": self.release}, arrays)


def begun_by(path: Path) -> int | None:
    """The format of the earlier release that began this run, which prepared its rows otherwise."""
    facts = read_archive(path, "checkpoint")[0] if path.exists() else {}
    if facts.get("format_version", 3) < 3:
        return 1 if facts.get("release_1") else int(facts["format_version"])
    return facts.get("begun_by")
