"""What we add to TSI-GAN: several channels, a zoomed view, errors by row, and similar windows.

With one channel and the `paper` preset, a window is pictured as it is and its errors are summed.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from keras import ops

from ganad_keras.fit_inputs import Training
from ganad_keras.layers.patches import by_patches
from ganad_keras.models.base import WindowModel
from ganad_keras.models.cycle import CyclePreset
from ganad_keras.models.tsi_gan_score import IMAGES, TSIGANScoring, views
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.similar import usual_errors
from ganad_keras.scoring.windows import centre_on_rows, mean_over_windows
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.validation import Count, Whole

# So many windows are kept for comparison, spread over so many of the last training rows.
_MEMORY_WINDOWS, _MEMORY_SPAN = 2000, 10_000
# A share of the mean error joins the usual one, so that a tiny usual error is no hair trigger.
_SIMILAR_FLOOR = 0.15


@dataclass(frozen=True, kw_only=True)
class ViewsPreset(CyclePreset):
    image_size: Count
    similar_windows: Whole = 0
    zoom: Count = 1


class ViewsModel(WindowModel):
    """Pictures each view of each channel of a window, by a subclass's `draw`."""

    preset: ViewsPreset
    draw: Callable[[Tensor], Tensor]

    @property
    def views(self) -> list[slice]:
        return list(views(self.window, self.preset.zoom).values())

    def images(self, windows: Tensor) -> Tensor:
        """`(batch x channels, size, size, 2)`, with a window's channels in a row."""
        return self.draw(self._resampled(windows)[:, 0])

    def _resampled(self, windows: Tensor) -> Tensor:
        """`(batch x channels, views, size)`: each view of each channel, at the images' size."""
        size = self.preset.image_size
        by_channel = ops.transpose(as_float32(windows), (0, 2, 1))  # (batch, channels, window)
        series = ops.reshape(by_channel, (-1, self.window))  # (batch x channels, window)
        matrix = np.hstack([_resampling(self.window, view, size) for view in self.views])
        return ops.reshape(ops.matmul(series, matrix), (-1, len(self.views), size))

    def real_and_given_images(self, windows: Tensor) -> tuple[Tensor, Tensor]:
        """An image X of each window, and the one that E is given: `(batch, size, size, 2)` each."""
        count, picks = self.channels * len(self.views), 1.0
        if count > 1:
            # One channel and view at random, so that a round costs the same for any number.
            chosen = ops.cast(self.uniform(windows) * count, "int32") % count
            picks = ops.one_hot(chosen, count, dtype="float32")[..., None]  # (batch, count, 1)

        def pictured(source: Tensor) -> Tensor:
            choices = ops.reshape(self._resampled(source), (-1, count, self.preset.image_size))
            return self.draw(ops.sum(choices * picks, axis=1))  # from (batch, size)

        real = pictured(windows)
        return real, pictured(self.corrupt(windows)) if self.preset.input_noise else real

    def call(self, windows: Tensor, training: bool = False) -> Tensor:
        return super().call(self.images(windows), training)

    def encode(self, windows: Tensor, training: bool = False) -> Tensor:
        """E(X): the code of each image."""
        return as_float32(by_patches(self.encoder, windows, training))

    def generate(self, codes: Tensor, training: bool = False) -> Tensor:
        """G(z): the image of each code."""
        return as_float32(by_patches(self.generator, codes, training))

    @property
    def scoring_batch(self) -> int:
        # Each channel has its own images, and too many at once overflow the processor's cache.
        return max(512 // (self.channels * len(self.views)), 1)

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        """The squared error of each line of each image, and the codes, by channel and view."""
        p, images = self.preset, self.draw(self._resampled(windows))
        codes = self.encode(images)  # (batch x channels x views, code_size)
        # Algorithm 2, lines 4 and 5, summed over j alone: (batch x channels x views, size, 2).
        lines = ops.sum(ops.square(images - self.generate(codes)), axis=2)
        count = self.channels * len(self.views)
        return {
            "lines": ops.reshape(lines, (-1, count, p.image_size, len(IMAGES))),
            "codes": ops.reshape(codes, (-1, count, p.code_size)),
        }

    def remember(self, training: Training, assess: Callable[[np.ndarray], Evidence]) -> Evidence:
        if not self.preset.similar_windows:
            return {}
        span = min(len(training.starts), _MEMORY_SPAN)
        stride = -(-span // max(_MEMORY_WINDOWS // int(np.sqrt(self.channels)), 200))
        found = assess(training.windows(slice(-span, None, stride)))
        errors = np.sqrt(found["lines"]).astype("float16")
        return {"known_codes": found["codes"], "known_errors": errors, "stride": np.array(stride)}

    def evidence(  # type: ignore[override]
        self,
        values: np.ndarray,
        assessed: Evidence,
        scoring: TSIGANScoring,
        starts: np.ndarray | None = None,
    ) -> Evidence:
        lines, window, preset = assessed["lines"], self.window, self.preset
        if preset.similar_windows:
            lines, overlap = lines.copy(), window // 2 // int(assessed["stride"])
            for c in range(lines.shape[1]):
                known = np.square(assessed["known_errors"][:, c], dtype="float32")
                codes = assessed["codes"][:, c], assessed["known_codes"][:, c]
                usual = usual_errors(*codes, known, preset.similar_windows, overlap)
                lines[:, c] /= usual + _SIMILAR_FLOOR * known.mean(axis=(0, 1)) + 1e-6
        found = {}
        for number, (view, rows) in enumerate(views(window, preset.zoom).items()):
            length, unseen = rows.stop - rows.start, [(rows.start, window - rows.stop), (0, 0)]
            for place, image in enumerate(IMAGES):
                own = lines[:, number :: len(self.views), :, place]
                if scoring.error.startswith("window"):
                    errors = centre_on_rows(own.sum(axis=2), length, starts)
                else:
                    errors = _row_errors(own.swapaxes(1, 2), length, starts, scoring.sharpen)
                found[view + image] = np.pad(errors, unseen)
        return {**found, "error": np.sum(list(found.values()), axis=0)}


def _row_errors(lines: np.ndarray, rows: int, starts: np.ndarray | None, sharp: bool) -> np.ndarray:
    """Line i of either image is about row i of the view, and each view that holds it has a say."""
    if not sharp:
        return np.sqrt(mean_over_windows(lines, rows, starts))
    # A fault spoils all lines of a trained network's image. A harmonic mean heeds the clean views.
    return mean_over_windows(1 / (lines + 1e-3), rows, starts) ** -0.5


def _resampling(window: int, view: slice, size: int) -> np.ndarray:
    """The matrix that takes a window's `view` to `size` values, each a mean of nearby rows."""
    rows = view.stop - view.start
    centres = (np.arange(size) + 0.5) * rows / size - 0.5
    weights = np.maximum(1 - np.abs(np.arange(rows)[:, None] - centres) / max(rows / size, 1), 0)
    unseen = [(view.start, window - view.stop), (0, 0)]
    return np.pad(weights / weights.sum(axis=0), unseen).astype("float32")
