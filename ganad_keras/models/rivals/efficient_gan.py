"""Efficient GAN (Zenati and others, 2018): a dense BiGAN, whose encoder replaces the search."""

from dataclasses import dataclass, replace
from typing import ClassVar

import keras
from keras import layers, ops

from ganad_keras.models.bigan import BiGAN, BiGANPreset
from ganad_keras.models.networks import dense_encoder, dense_generator
from ganad_keras.presets import NO_STEPS
from ganad_keras.training import discriminator_loss, generator_loss
from ganad_keras.training.losses import Tensor, cross_entropy, l1_norm
from ganad_keras.validation import Count, Counts


@dataclass(frozen=True, kw_only=True)
class EfficientGANPreset(BiGANPreset):
    code_size: Count = 12
    units: Counts = (64, 64)


FAST = EfficientGANPreset(
    steps=2000,
    learning_rate=1e-3,
    discriminator_units=64,
    rebuild_weight=0.0,
)


@keras.saving.register_keras_serializable(package="ganad_keras")
class EfficientGAN(BiGAN):
    """Efficient GAN on flattened windows. With `window=1` it judges single rows, like its paper."""

    presets: ClassVar = {"fast": FAST}
    stages: ClassVar = {"fast": replace(BiGAN.stages["fast"], fixed=NO_STEPS)}
    preset: EfficientGANPreset

    def make_networks(self) -> None:
        p, shape = self.preset, (self.window, self.channels)
        self.code_shape = (p.code_size,)
        self.encoder = dense_encoder(shape, p.units, p.code_size)
        self.generator = dense_generator(p.code_size, p.units, shape)
        self.discriminator = self.make_discriminator(
            layers.Flatten(), layers.Dense(p.discriminator_units, "leaky_relu")
        )

    def discriminator_loss(self, windows: Tensor, codes: Tensor, fake: Tensor, z: Tensor) -> Tensor:
        """-E[log D(W, E(W))] - E[log(1 - D(G(z), z))]."""
        return discriminator_loss(*self.judge_pairs(windows, codes, fake, z))

    def generator_loss(self, windows: Tensor) -> tuple[Tensor, Tensor]:
        """E wants its pairs called fake, and G its own called real. Also returns the L1 error."""
        p, z = self.preset, self.prior(windows)
        codes = self.encode(self.corrupt(windows), training=True)
        rebuilt, fake = self.generate_both(codes, z)
        on_real, on_fake = self.judge_pairs(windows, codes, fake, z)
        l_e = generator_loss(-on_real, saturating=p.saturating)
        l_g = generator_loss(on_fake, saturating=p.saturating)
        rebuild = ops.mean(l1_norm(windows - rebuilt))  # Ours; its weight is 0 in the preset.
        return p.adversarial_weight * (l_e + l_g) + p.rebuild_weight * rebuild, rebuild

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        """G(E(W)), and -log D(W, E(W))."""
        windows = ops.convert_to_tensor(windows)  # a layer takes no mix of arrays and tensors
        codes = self.encode(windows)
        doubt = cross_entropy(self.discriminator([windows, codes]), real=True)
        return {"rebuilt": self.generate(codes), "critic": doubt}
