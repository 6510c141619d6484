"""A fitted pipeline as the facts and arrays of a saved file, and back."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ganad_keras import __version__
from ganad_keras.detectors.archive import damaged, read_archive, write_archive
from ganad_keras.detectors.pipeline import Pipeline
from ganad_keras.detectors.preparing import Scaler
from ganad_keras.detectors.registry import find_method
from ganad_keras.errors import InputError
from ganad_keras.scoring.joining import Statistics


def save(path: Path, parameters: dict[str, Any], pipeline: Pipeline) -> None:
    facts = {
        "written_by": f"ganad-keras {__version__}",
        "parameters": {name: _plain(value) for name, value in parameters.items()},
        # Every field, so that the file does not depend on what a later release's presets say.
        "settings": asdict(pipeline.settings),
        "channels": _plain(pipeline.channels),
        "empty_channels": _plain(pipeline.empty_channels),
        "seed": pipeline.seed,
        "threshold": pipeline.threshold,
        "history": pipeline.method.history,
    }
    groups = {
        "method": pipeline.method.export(),
        "scaler": asdict(pipeline.scaler),
        "statistics": pipeline.kept.values,
    }
    arrays = {
        f"{group}/{name}": a for group, members in groups.items() for name, a in members.items()
    }
    write_archive(path, "detector", facts, arrays)


def load(path: Path) -> tuple[dict[str, Any], Pipeline]:
    facts, arrays = read_archive(path, "detector")

    def group(prefix: str) -> dict[str, np.ndarray]:
        return {
            name.removeprefix(prefix): a for name, a in arrays.items() if name.startswith(prefix)
        }

    try:
        method = find_method(facts["parameters"]["name"])
        settings = type(method.presets["fast"])(**facts["settings"])
        scaler = Scaler(**group("scaler/"))
        method.restore(group("method/"), settings, len(scaler.median), facts["seed"])
        method.history = facts["history"]
        channels, empty = facts["channels"], facts["empty_channels"]
        kept, threshold = Statistics(group("statistics/")), float(facts["threshold"])
        pipeline = Pipeline(
            method, settings, scaler, channels, empty, facts["seed"], kept, threshold
        )
    except InputError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        raise damaged(path, "detector") from error
    return facts["parameters"], pipeline


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value
