"""A lesson's main training: seconds with `fast`, and with `paper` a run that may be cut off."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ganad_keras.errors import InputError

_DRIVE = Path("/content/drive/MyDrive")


def checkpoint(name: str, preset: str, *choices: object) -> Path | None:
    """Where a full-size run keeps its state; `None` for the presets that take seconds.

    That is in `ganad-checkpoints`: on Google Drive if it is mounted, since Colab erases its own
    disk with the runtime, and otherwise beside the notebook.

    Args:
        name: The run's name, such as `"09-tadgan"`.
        preset: The lesson's `PRESET`.
        *choices: Whatever else tells runs apart, such as `SEED` and `STEPS`.
    """
    if preset != "paper":
        return None
    folder = (_DRIVE if _DRIVE.is_dir() else Path()) / "ganad-checkpoints"
    folder.mkdir(exist_ok=True)
    if _DRIVE.parents[1].is_dir() and not _DRIVE.is_dir():
        print(
            "On Colab, mount Google Drive first (Files > Mount Drive), or a lost runtime "
            "takes this run's checkpoint with it."
        )
    parts = [name, *(str(choice) for choice in choices if choice is not None)]
    return folder / f"{'-'.join(parts)}.checkpoint"


def train(
    model: Any,
    windows: Any,
    steps: int,
    *,
    batch_size: int = 32,
    cooldown_share: float = 0.0,
    seed: int = 0,
    checkpoint: Path | None = None,
) -> pd.DataFrame:
    """Train a compiled model, in place, on random batches of windows.

    Args:
        model: An `AdversarialModel`, or any Keras model that reconstructs its input.
        windows: `(count, rows, channels)`.
        steps: Training steps, shared among the model's stages if it has several.
        batch_size: The windows that one player sees in one update.
        cooldown_share: Over this last share of the steps the learning rates fall to zero.
        seed: Chooses the batches.
        checkpoint: Saves the run here as it goes, and shows its progress and the time
            left. The same call again goes on from there.

    Returns:
        The mean losses of each 20 steps, indexed by step, as `plots.losses` takes them.
    """
    from ganad_keras.custom.loop_adapter import LoopAdapter
    from ganad_keras.fit_inputs import FitOptions, Training
    from ganad_keras.models.base import Preset
    from ganad_keras.training import loop

    windows = np.asarray(windows, "float32")
    if windows.ndim != 3 or not windows.size:
        raise InputError(f"windows must have shape (count, rows, channels), not {windows.shape}.")
    if not model.compiled:
        raise InputError(f"Call compile() on this {type(model).__name__} before training it.")
    count, length, channels = windows.shape
    preset = Preset().override(
        window=length, steps=steps, batch_size=batch_size, cooldown_share=cooldown_share
    )
    adapter: Any = LoopAdapter(model, preset, None, in_place=True)
    training = Training(windows.reshape(-1, channels), length, np.arange(count) * length)
    options = FitOptions(seed, checkpoint is not None, checkpoint and Path(checkpoint))
    history = loop.train(adapter, training, preset, options)
    return pd.DataFrame(history or {"round": []}).set_index("round").rename_axis("step")
