"""Choosing MARU-GAN's epoch on labelled validation windows (Maru's thesis, section 4.5.4)."""

from typing import Any

import keras
import numpy as np
from keras import ops
from numpy.typing import ArrayLike

from ganad_keras.errors import InputError
from ganad_keras.models.bigan import BiGAN
from ganad_keras.validation import Share, checked


class KeepBestEpoch(keras.callbacks.Callback):
    """Ends `fit` with the weights of the epoch whose validation F1 was highest.

    It is for MARU-GAN, TDAD, STDAD and Efficient GAN. After each epoch it scores the windows by
    equation 4.5, flags the highest, and logs `val_f1`. This uses labels, so report results on
    other windows. Afterwards `best_epoch` (from 0) and `best_f1` say what it kept.

    Args:
        windows: Validation windows of `(count, window, channels)`, scaled like the training ones.
        labels: For each of them, 1 if it is anomalous and otherwise 0.
        top_share: The share of windows flagged. By default, as in the thesis, the labels' own.
        alpha: The reconstruction error's share of the score. The thesis has 0.1.
    """

    def __init__(
        self,
        windows: ArrayLike,
        labels: ArrayLike,
        top_share: float | None = None,
        alpha: float = 0.1,
    ) -> None:
        super().__init__()
        self.windows, given = np.asarray(windows, "float32"), np.asarray(labels)
        if self.windows.ndim != 3 or given.shape != self.windows.shape[:1]:
            raise InputError(
                "KeepBestEpoch needs windows of (count, window, channels) and one label for each, "
                f"not shapes {self.windows.shape} and {given.shape}."
            )
        if not np.isfinite(self.windows).all():
            raise InputError("The validation windows hold NaN or infinite values.")
        if set(given.tolist()) != {0, 1}:
            raise InputError("The labels must be 0 or 1, with at least one window of each.")
        if top_share is not None and not 0 < top_share < 1:
            raise InputError(f"top_share must be between 0 and 1, not {top_share}.")
        self.alpha = checked("alpha", alpha, Share)
        self.labels = given.astype(bool)
        self.flagged = max(round((top_share or self.labels.mean()) * len(given)), 1)

    def on_train_begin(self, logs: Any = None) -> None:
        if not isinstance(self.model, BiGAN):
            raise InputError(
                "KeepBestEpoch is for MARUGAN, TDAD, STDAD and EfficientGAN, "
                f"not {type(self.model).__name__}."
            )
        if self.windows.shape[1:] != (shape := (self.model.window, self.model.channels)):
            raise InputError(
                f"Each validation window must be {shape}, not {self.windows.shape[1:]}."
            )
        self.best_epoch, self.best_f1 = -1, -1.0
        self._weights = self.model.get_weights()

    def on_epoch_end(self, epoch: int, logs: Any = None) -> None:
        batches = np.array_split(self.windows, len(self.windows) // 1024 + 1)
        scores = np.concatenate([self._scores(batch) for batch in batches])
        hits = self.labels[np.argsort(-scores, kind="stable")[: self.flagged]].sum()
        f1 = float(2 * hits / (self.flagged + self.labels.sum()))
        if logs is not None:
            logs["val_f1"] = f1
        if f1 > self.best_f1:
            self.best_epoch, self.best_f1, self._weights = epoch, f1, self.model.get_weights()

    def on_train_end(self, logs: Any = None) -> None:
        self.model.set_weights(self._weights)

    def _scores(self, windows: np.ndarray) -> np.ndarray:
        """Equation 4.5: alpha x |W - G(E(W))|₁ + (1 - alpha) x -log D(W, E(W))."""
        assessed, alpha = self.model.assess(ops.convert_to_tensor(windows)), self.alpha
        error = np.abs(windows - ops.convert_to_numpy(assessed["rebuilt"])).sum(axis=(1, 2))
        return alpha * error + (1 - alpha) * ops.convert_to_numpy(assessed["critic"]).ravel()
