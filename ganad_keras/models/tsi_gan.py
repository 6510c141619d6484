"""TSI-GAN: Saravanan, Luo and Ngo, 2023.

Each window becomes an image X of two planes, which a convolutional encoder E and generator G learn
to rebuild, against two Wasserstein critics: C_x of images and C_z of latent vectors. Equation 10:

    min over E and G, max over C_x and C_z, of  V_X(C_x, G) + V_Z(C_z, E) + V_L2(E, G)

The authors' code differs from their text. `paper` follows the code, and `docs/models/tsi-gan.md`
has the settings that give the text.

The score (equations 11 and 12) is in `tsi_gan_score.py`, and our additions in `tsi_gan_views.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import keras
from keras import layers, ops

from ganad_keras.errors import InputError
from ganad_keras.layers import GramianAngularField, LatentCritic, RecurrencePlot
from ganad_keras.models.networks import built, network
from ganad_keras.models.tsi_gan_score import IMAGES, TSIGANScore, TSIGANScoring
from ganad_keras.models.tsi_gan_views import ViewsModel, ViewsPreset
from ganad_keras.presets import AS_IN_PAPERS
from ganad_keras.settings import Settings
from ganad_keras.training import Player, l2_norm
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.validation import Counts, Number


@dataclass(frozen=True, kw_only=True)
class TSIGANPreset(ViewsPreset):
    recurrence_scale: Literal["image", "series"]
    filters: Counts
    kernels: Counts
    strides: Counts
    normalize: bool
    latent_units: Counts
    optimizer: Literal["rmsprop", "adam"]
    weight_decay: Number
    networks: Literal["printed", "authors"] = "printed"
    cycle_error: Literal["norm", "squared"] = "norm"
    latent_cycle_weight: Number = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not len(self.kernels) == len(self.strides) == len(self.filters) + 1:
            raise InputError(
                "kernels and strides each need one entry more than filters. Here kernels is "
                f"{self.kernels}, strides is {self.strides} and filters is {self.filters}."
            )
        side = 1
        for kernel, stride in zip(self.kernels[::-1], self.strides[::-1], strict=True):
            side = (side - 1) * stride + kernel
        if side != self.image_size:
            raise InputError(
                "kernels and strides must take image_size down to one pixel. "
                f"These suit an image of {side}, not {self.image_size}."
            )


@keras.saving.register_keras_serializable(package="ganad_keras")
class TSIGAN(ViewsModel):
    """TSI-GAN, for windows of `(batch, window, channels)` scaled to [-1, 1].

    Calling it returns rebuilt images, shaped like those from `images`.

    Example:
        >>> import numpy as np
        >>> model = TSIGAN.from_preset("fast", window=32, channels=3, seed=0)
        >>> model(np.zeros((4, 32, 3))).shape == model.images(np.zeros((4, 32, 3))).shape
        True
    """

    preset: TSIGANPreset
    score_class = TSIGANScore

    def make_networks(self) -> None:
        p = self.preset
        image = (p.image_size, p.image_size, len(IMAGES))
        self.angular_field = built(GramianAngularField(dtype="float32"), p.image_size, 1)
        recurrence = RecurrencePlot(rescale=p.recurrence_scale == "image", dtype="float32")
        self.recurrence_plot = built(recurrence, p.image_size, 1)

        # Table 2 leaves these open. The authors' code has PyTorch's norms and DCGAN's start.
        authors = p.networks == "authors"
        batch_norm, layer_norm = layers.BatchNormalization, layers.LayerNormalization
        if authors:
            batch_norm = partial(batch_norm, momentum=0.9, epsilon=1e-5)
            layer_norm = partial(layer_norm, axis=(1, 2, 3), epsilon=1e-5)

        def convolution(kind: type, *sizes: int, **options: str) -> keras.Layer:
            start = keras.initializers.RandomNormal(stddev=0.02) if authors else "glorot_uniform"
            return kind(*sizes, use_bias=not authors, kernel_initializer=start, **options)

        def hidden(norm: Callable, slope: float) -> list[keras.Layer]:
            return [*([norm()] if p.normalize else []), layers.LeakyReLU(slope)]

        def shrinking(outputs: int, norm: Callable, slope: float) -> list[keras.Layer]:
            stack = []
            for sizes in zip(p.filters, p.kernels, p.strides, strict=False):
                stack += [convolution(layers.Conv2D, *sizes), *hidden(norm, slope)]
            last = convolution(layers.Conv2D, outputs, p.kernels[-1], p.strides[-1])
            return [*stack, last, layers.Flatten()]

        growing = [layers.Reshape((1, 1, p.code_size))]
        for sizes in zip(p.filters[::-1], p.kernels[::-1], p.strides[::-1], strict=False):
            growing += [convolution(layers.Conv2DTranspose, *sizes), *hidden(batch_norm, 0.2)]
        # In float32 whatever the policy: its gradients are sums over every pixel of a batch.
        sizes = len(IMAGES), p.kernels[0], p.strides[0]
        growing += [convolution(layers.Conv2DTranspose, *sizes, activation="tanh", dtype="float32")]

        # E: image -> (code_size,). G: back. C_x: image -> (1,). C_z: (code_size,) -> (1,).
        encoder = shrinking(p.code_size, batch_norm, 0.2 if authors else 0.0)
        self.encoder = network(image, *encoder, name="encoder")
        self.generator = network((p.code_size,), *growing, name="generator")
        self.critic = network(image, *shrinking(1, layer_norm, 0.2), name="critic")
        latent_critic = LatentCritic(p.latent_units, normalize=p.normalize, negative_slope=0.0)
        self.latent_critic = built(latent_critic, p.code_size)

    def draw(self, values: Tensor) -> Tensor:
        """Equations 1 to 5: the image X of each run of `image_size` values."""
        values = ops.reshape(values, (-1, self.preset.image_size, 1))  # (images, size, 1)
        field, plot = self.angular_field(values), self.recurrence_plot(values)
        if self.preset.recurrence_scale == "series":
            plot = plot - 1  # The authors' code: one scale for all windows, so amplitude shows.
        # Equation 5. Joining whole planes and turning them is quicker than joining each pixel.
        planes = ops.reshape(ops.concatenate([field, plot], axis=1), (-1, 2, *field.shape[1:3]))
        return ops.transpose(planes, (0, 2, 3, 1))  # (images, size, size, 2)

    def prior(self, batch: Tensor) -> Tensor:
        """A latent vector z from N(0, I) for each sample of the batch."""
        return self.normal(batch, (self.preset.code_size,))

    def image_critic_loss(self, images: Tensor, fake: Tensor) -> Tensor:
        """C_x raises V_X = E[C_x(X)] - E[C_x(G(z))] (equation 7; algorithm 1, line 4)."""
        loss = self.critic_loss(self.critic, images, fake, self.preset.penalty_weight)
        return loss + self.decay(self.critic)

    def latent_critic_loss(self, z: Tensor, codes: Tensor) -> Tensor:
        """C_z raises V_Z = E[C_z(z)] - E[C_z(E(X))] (equation 8; algorithm 1, line 7)."""
        loss = self.critic_loss(self.latent_critic, z, codes, self.preset.penalty_weight)
        return loss + self.decay(self.latent_critic)

    def generator_loss(
        self, real: Tensor, given: Tensor, warmth: Tensor = 1.0
    ) -> tuple[Tensor, Tensor]:
        """E and G lower equation 10, less the terms that they cannot change. Also returns V_L2.

        Args:
            real: The images X.
            given: What E sees: in the paper X itself, and with `input_noise` a corrupted copy.
            warmth: The share of V_X and V_Z in force; 1 in the paper.
        """
        p = self.preset
        codes = self.encode(given, training=True)  # E(X): (batch, code_size)
        z = self.prior(real)
        rebuilt, fake = self.generate_both(codes, z)  # G(E(X)) and G(z)
        # Equation 9 has each image's L2 norm, and the authors' code the mean squared error.
        v_l2 = ops.mean((l2_norm if p.cycle_error == "norm" else ops.square)(real - rebuilt))
        v_x = -ops.mean(as_float32(self.critic(fake, training=True)))  # equation 7
        v_z = -ops.mean(as_float32(self.latent_critic(codes, training=True)))  # equation 8
        # With each weight at 1, this is V_X + V_Z + V_L2.
        adversarial = warmth * p.adversarial_weight * (v_x + p.latent_weight * v_z)
        loss = adversarial + p.cycle_weight * v_l2
        if p.latent_cycle_weight:  # The authors' code: E alone also learns that E(G(z)) is z.
            again = self.encode(ops.stop_gradient(fake), training=True)
            loss += p.latent_cycle_weight * ops.mean(ops.square(z - again))
        return loss + self.decay(self.encoder, self.generator), v_l2

    def players(self) -> list[Player]:
        """Algorithm 1: C_x moves, then C_z, then E and G together."""
        # In the critics' turns, the authors' code normalises E and G by their running statistics.
        training = not (self.preset.networks == "authors" and self.preset.normalize)

        def real_and_fake_images(windows: Tensor) -> tuple[Tensor, Tensor]:
            real, _ = self.real_and_given_images(windows)
            return real, self.generate(self.prior(windows), training)

        def z_and_codes(windows: Tensor) -> tuple[Tensor, Tensor]:
            z = self.prior(windows)
            _, given = self.real_and_given_images(windows)
            return z, self.encode(given, training)

        def for_critic(name: str, loss: Callable, prepare: Callable) -> Player:
            weights, turns = getattr(self, name).trainable_weights, self.preset.critic_turns
            return Player(name, weights, self.make_optimizer(), loss, turns, prepare=prepare)

        return [
            for_critic("critic", self.image_critic_loss, real_and_fake_images),
            for_critic("latent_critic", self.latent_critic_loss, z_and_codes),
            Player(
                "generator",
                self.encoder.trainable_weights + self.generator.trainable_weights,
                self.make_optimizer(),
                lambda real, given: self.generator_loss(real, given, self._warmth()),
                reports=("cycle",),
                prepare=self.real_and_given_images,
            ),
        ]

    def _warmth(self) -> Tensor:
        return self.preset.warmth(self.optimizer["generator"].iterations)

    def make_optimizer(self) -> keras.optimizers.Optimizer:
        p = self.preset
        # PyTorch's defaults. Keras puts epsilon under the root, so it is squared here.
        rmsprop = keras.optimizers.RMSprop(p.learning_rate, rho=0.99, epsilon=1e-16)
        return rmsprop if p.optimizer == "rmsprop" else p.adam()

    def decay(self, *networks: keras.Layer) -> Tensor:
        """Table 2's weight decay, as a cost like PyTorch's. Keras's does nothing at this rate."""
        if not self.preset.weight_decay:
            return 0.0
        squares = [ops.sum(ops.square(w.value)) for n in networks for w in n.trainable_weights]
        return self.preset.weight_decay / 2 * sum(as_float32(square) for square in squares)

    def generate_both(self, codes: Tensor, noise: Tensor) -> list[Tensor]:
        if self.preset.normalize:
            # Apart, so that batch normalisation gives the fakes that the critic was trained on.
            return [self.generate(codes, training=True), self.generate(noise, training=True)]
        return super().generate_both(codes, noise)


PAPER = TSIGANPreset(
    window=64,
    image_size=64,
    recurrence_scale="series",
    networks="authors",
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
    cycle_error="squared",
    cycle_weight=2.0,  # It is in the losses of both E and G, whose gradients the code adds.
    latent_cycle_weight=1.0,
)

# In so few steps the critics swamp a mean squared error, so this has equation 9's norm, weighted.
SMALL = PAPER.override(
    networks="printed",
    code_size=32,
    filters=(16, 64),
    kernels=(8, 4, 2),
    strides=(8, 4, 1),
    normalize=False,
    latent_units=(32,),
    steps=800,
    batch_size=16,
    optimizer="adam",
    learning_rate=3e-3,
    weight_decay=0.0,
    cooldown_share=0.5,
    cycle_error="norm",
    cycle_weight=10.0,
    latent_cycle_weight=0.0,
)

FAST = TSIGANPreset(
    image_size=32,
    recurrence_scale="series",
    code_size=16,
    filters=(16, 64),
    kernels=(4, 4, 2),
    strides=(4, 4, 1),
    normalize=False,
    latent_units=(32,),
    optimizer="adam",
    weight_decay=0.0,
    steps=1000,
    batch_size=16,
    cycle_weight=5.0,
    warmup_rounds=250,
    input_noise=0.03,
    similar_windows=3,
    zoom=4,
)

_NEVER_READ = ("error_reach", "sequence_steps", "mask_share")
_AUTHORS_SCORE = Settings.of(
    score=TSIGANScoring,
    fixed=_NEVER_READ,
    **AS_IN_PAPERS,
    error="window-squared",
    channel_join="sum",
    smoothing=1,
    image_weights="authors",
    adaptive_scores=True,
    threshold="mean",
    prune=0.1,
    prune_rule="pair",
    adaptive=True,
)
TSIGAN.presets = {"paper": PAPER, "small": SMALL, "fast": FAST}
TSIGAN.stages = {
    "paper": _AUTHORS_SCORE,
    "small": _AUTHORS_SCORE,
    "fast": Settings.of(
        score=TSIGANScoring,
        fixed=_NEVER_READ,
        window_limits=(32, 192),
        stride="auto",
        channel_join="largest",
        smoothing=1,
        long_smoothing_windows=1.0,  # A wider average would trail, to keep to a stream's delay.
        hp_lambda=100.0,
        sharpen=True,
    ),
}
