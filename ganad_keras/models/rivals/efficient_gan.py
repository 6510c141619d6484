"""Efficient GAN (Zenati and others, 2018): a dense BiGAN, whose encoder replaces the search."""

from dataclasses import dataclass, replace
from typing import ClassVar

import keras
from keras import layers

from ganad_keras.models.bigan import BiGAN, BiGANPreset
from ganad_keras.models.networks import dense_encoder, dense_generator
from ganad_keras.presets import NO_STEPS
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
