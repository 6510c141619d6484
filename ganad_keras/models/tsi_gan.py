"""TSI-GAN: Saravanan, Luo and Ngo, 2023.

Each window becomes two images, which convolutional networks learn to rebuild. The losses are in
`cycle.py`, shared with TadGAN. The method is for one channel: with more, one set of networks
learns the images of them all, and each channel is scored apart.
"""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import keras
import numpy as np
from keras import layers, ops

from ganad_keras.errors import InputError
from ganad_keras.layers import GramianAngularField, LatentCritic, RecurrencePlot
from ganad_keras.models.cycle import CycleGAN, CyclePreset
from ganad_keras.models.networks import built, network
from ganad_keras.scoring import centre_on_rows, confidence, hodrick_prescott
from ganad_keras.scoring.joining import Statistics
from ganad_keras.scoring.settings import Evidence
from ganad_keras.scoring.smoothing import hodrick_prescott_reach
from ganad_keras.training.losses import Tensor, as_float32

IMAGES = ("angular", "recurrence")


@dataclass(frozen=True, kw_only=True)
class TSIGANPreset(CyclePreset):
    image_size: int
    recurrence_scale: Literal["image", "series"]
    filters: tuple[int, ...]
    kernels: tuple[int, ...]
    strides: tuple[int, ...]
    normalize: bool
    latent_units: tuple[int, ...]
    optimizer: Literal["rmsprop", "adam"]
    weight_decay: float
    hp_lambda: float = 1600.0

    def __post_init__(self) -> None:
        super().__post_init__()
        side = 1
        for kernel, stride in zip(self.kernels[::-1], self.strides[::-1], strict=False):
            side = (side - 1) * stride + kernel
        if (
            side != self.image_size
            or not len(self.kernels) == len(self.strides) == len(self.filters) + 1
        ):
            raise InputError(
                "kernels and strides need one entry more than filters, and must take image_size "
                f"down to one pixel. These suit an image of {side}, and image_size is {self.image_size}."
            )

    @property
    def score_reach(self) -> int:
        return super().score_reach + hodrick_prescott_reach(self.hp_lambda)

    def score(self, evidence: Evidence, kept: Statistics, seen: Statistics) -> np.ndarray:
        """Equation 12: each image's smoothed error, weighted by its confidence."""

        def weighted(image: str) -> np.ndarray:
            errors = self.smoothed_error({"error": evidence[image]}, kept.within(image))
            trend = hodrick_prescott(errors, self.hp_lambda)
            return seen.keep(f"{image}_confidence", lambda: confidence(trend)) * trend

        return weighted("angular") + weighted("recurrence")


PAPER = TSIGANPreset(
    window=64,
    detrend=False,
    image_size=64,
    recurrence_scale="image",
    code_size=100,
    filters=(48, 96, 192),
    kernels=(7, 5, 4, 2),
    strides=(3, 3, 2, 1),
    normalize=True,
    latent_units=(50, 25),
    steps=5000,
    batch_size=128,
    optimizer="rmsprop",
    learning_rate=1e-4,
    weight_decay=1e-4,
    cooldown_share=0.0,
    channel_join="sum",
    smoothing=1,
    threshold="mean",
    prune=0.1,
    prune_rule="first",
    padding_windows=0.0,
    merge_windows=0.0,
    adaptive_scores=True,
)

FAST = TSIGANPreset(
    image_size=16,
    recurrence_scale="series",
    code_size=16,
    filters=(32, 64),
    kernels=(4, 2, 2),
    strides=(4, 2, 1),
    normalize=False,
    latent_units=(32,),
    optimizer="adam",
    weight_decay=0.0,
    smoothing=1,
)


@keras.saving.register_keras_serializable(package="ganad_keras")
class TSIGAN(CycleGAN):
    """TSI-GAN, for windows of `(batch, window, channels)` scaled to [-1, 1].

    Calling it returns rebuilt images, shaped like those from `images`.

    Example:
        >>> model = TSIGAN.from_preset("fast", window=32, channels=3, seed=0)
        >>> model(np.zeros((4, 32, 3))).shape == model.images(np.zeros((4, 32, 3))).shape
        True
    """

    presets: ClassVar = {"paper": PAPER, "fast": FAST}
    preset: TSIGANPreset

    def make_networks(self) -> None:
        p = self.preset
        image = (p.image_size, p.image_size, len(IMAGES))
        self.angular_field = built(GramianAngularField(dtype="float32"), p.image_size, 1)
        recurrence = RecurrencePlot(rescale=p.recurrence_scale == "image", dtype="float32")
        self.recurrence_plot = built(recurrence, p.image_size, 1)

        def hidden(normalization: type, slope: float) -> list[keras.Layer]:
            return [*([normalization()] if p.normalize else []), layers.LeakyReLU(slope)]

        def shrinking(outputs: int, normalization: type, slope: float) -> list[keras.Layer]:
            stack = []
            for filters, kernel, stride in zip(p.filters, p.kernels, p.strides, strict=False):
                stack += [layers.Conv2D(filters, kernel, stride), *hidden(normalization, slope)]
            return [*stack, layers.Conv2D(outputs, p.kernels[-1], p.strides[-1]), layers.Flatten()]

        growing = [layers.Reshape((1, 1, p.code_size))]
        for sizes in zip(p.filters[::-1], p.kernels[::-1], p.strides[::-1], strict=False):
            growing += [layers.Conv2DTranspose(*sizes), *hidden(layers.BatchNormalization, 0.2)]
        last = layers.Conv2DTranspose(len(IMAGES), p.kernels[0], p.strides[0], activation="tanh")

        encoder = shrinking(p.code_size, layers.BatchNormalization, 0.0)
        self.encoder = network(image, *encoder, name="encoder")
        self.generator = network((p.code_size,), *growing, last, name="generator")
        self.critic = network(image, *shrinking(1, layers.LayerNormalization, 0.2), name="critic")
        latent_critic = LatentCritic(p.latent_units, normalize=p.normalize, negative_slope=0.0)
        self.latent_critic = built(latent_critic, p.code_size)

    def make_optimizer(self) -> keras.optimizers.Optimizer:
        p = self.preset
        rmsprop = p.optimizer == "rmsprop"
        optimizer = keras.optimizers.RMSprop(p.learning_rate, rho=0.99) if rmsprop else p.adam()
        optimizer.weight_decay = p.weight_decay or None
        return optimizer

    def images(self, windows: Tensor) -> Tensor:
        """Equations 1 to 5: `(batch x channels, size, size, 2)`, a window's channels in a row."""
        rows = ops.reshape(ops.transpose(as_float32(windows), (0, 2, 1)), (-1, self.window))
        resampled = ops.matmul(rows, _resampling(self.window, self.preset.image_size))[..., None]
        distances = self.recurrence_plot(resampled)
        if self.preset.recurrence_scale == "series":
            distances = distances - 1
        return ops.concatenate([self.angular_field(resampled), distances], axis=-1)

    def samples(self, windows: Tensor) -> tuple[Tensor, Tensor]:
        if self.channels > 1:
            # One channel of each window, at random, so a round costs the same for any number.
            chosen = ops.cast(self.uniform(windows) * self.channels, "int32") % self.channels
            picks = ops.one_hot(chosen, self.channels, dtype="float32")
            windows = ops.sum(windows * picks[:, None, :], axis=-1, keepdims=True)
        real = self.images(windows)
        return real, self.images(self.corrupt(windows)) if self.preset.input_noise else real

    def call(self, windows: Tensor, training: bool = False) -> Tensor:
        return super().call(self.images(windows), training)

    def compute_loss(
        self, x: Any = None, y: Any = None, y_pred: Any = None, *_: Any, **__: Any
    ) -> Any:
        return super().compute_loss(self.images(x), y, y_pred)

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        images = self.images(windows)
        squares = ops.sum(ops.square(images - super().call(images)), axis=(1, 2))
        errors = ops.reshape(squares, (-1, self.channels, len(IMAGES)))
        return {image: errors[..., i] for i, image in enumerate(IMAGES)}

    @classmethod
    def evidence(cls, values: np.ndarray, assessed: Evidence, preset: Any) -> Evidence:
        found = {image: centre_on_rows(assessed[image], preset.length) for image in IMAGES}
        return {**found, "error": found["angular"] + found["recurrence"]}


def _resampling(rows: int, size: int) -> np.ndarray:
    """The matrix that takes `rows` values to `size`: each a mean of the rows under it."""
    centres = (np.arange(size) + 0.5) * rows / size - 0.5
    weights = np.maximum(1 - np.abs(np.arange(rows)[:, None] - centres) / max(rows / size, 1), 0)
    return (weights / weights.sum(axis=0)).astype("float32")
