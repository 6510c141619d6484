"""The decoupled AE-GAN: Chien and Wang, ICAART 2023.

Stage 1 trains an LSTM autoencoder, x' = Dec(Enc(x)). Stage 2 freezes it, and a generator G learns
what it missed, against a discriminator D. Equation 2 is the reconstruction:

    x'' = x' + G(Enc(x))

Lines marked "ours" are not in the paper, and do nothing under the presets `paper` and `small`.
"""

from dataclasses import dataclass, replace

import keras
import numpy as np
from keras import ops

from ganad_keras.layers import LSTMEncoder, LSTMGenerator
from ganad_keras.models.base import Preset, WindowModel
from ganad_keras.models.networks import built
from ganad_keras.presets import FIXED_PEAKS, SHORT_WINDOWS
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.scores import MixedScore
from ganad_keras.scoring.settings import MixedSettings
from ganad_keras.settings import Settings
from ganad_keras.training import Player
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.validation import Count, Number, Share


@dataclass(frozen=True, kw_only=True)
class AEGANPreset(Preset):
    units: Count
    code_size: Count
    step_features: Count
    residual_units: Count
    discriminator_units: Count
    gan_share: Share
    gan_rate_factor: Number
    saturating: bool
    rebuild_weight: Number
    adversarial_weight: Number = 1.0
    short_training: bool = False

    def rounds(self, windows: int) -> int:
        """Long training on a few windows learns them by heart, anomalies too."""
        rounds = super().rounds(windows)
        return min(rounds, windows) if self.short_training else rounds


class AEGANScore(MixedScore):
    def __call__(self, evidence: Evidence, settings: MixedSettings) -> np.ndarray:
        """Algorithm 1: the error minus alpha times D's output, plus alpha to keep it positive."""
        error, doubt = self.terms(evidence, settings)
        return error + settings.alpha * doubt


# The paper gives no sizes, window, alpha or schedule: those here are ours.
@keras.saving.register_keras_serializable(package="ganad_keras")
class AEGAN(WindowModel):
    """The decoupled AE-GAN, for windows of `(batch, window, channels)`.

    Its networks are `encoder` and `decoder` (stage 1), and `generator` and `discriminator`
    (stage 2). Calling it returns the autoencoder's reconstruction plus the generator's residual.

    Example:
        >>> model = AEGAN.from_preset("fast", window=12, channels=2, seed=0)
        >>> rebuilt, residual = model.parts(np.ones((4, 12, 2)))
        >>> float(ops.max(ops.abs(residual)))
        0.0
    """

    preset: AEGANPreset
    score_class = AEGANScore

    def make_networks(self) -> None:
        p, shape = self.preset, (self.window, self.channels)
        reading = {**p.stepping, "bidirectional": False}
        writing = {**reading, "step_features": p.step_features, "activation": "linear"}
        code_size = p.bottleneck(p.code_size, self.channels)
        # Enc: (window, channels) -> (code_size,). Dec and G: back. D: (window, channels) -> (1,).
        self.encoder = built(LSTMEncoder(code_size, p.units, **reading), *shape)
        self.decoder = built(LSTMGenerator(*shape, p.units, **writing), code_size)
        generator = LSTMGenerator(*shape, p.residual_units, start_at_zero=True, **writing)
        self.generator = built(generator, code_size)
        self.discriminator = built(LSTMEncoder(1, p.discriminator_units, **reading), *shape)

    def parts(self, windows: Tensor) -> tuple[Tensor, Tensor]:
        """The autoencoder's reconstruction, and the generator's residual."""
        codes = self.encode(windows)
        return as_float32(self.decoder(codes)), self.generate(codes)

    def call(self, windows: Tensor, training: bool = False) -> Tensor:
        """Equation 2."""
        return ops.add(*self.parts(windows))

    def autoencoder_loss(self, windows: Tensor) -> Tensor:
        """Stage 1: Enc and Dec lower the mean squared error of x' (equation 1)."""
        given = self.corrupt(windows)  # Ours; x itself unless `input_noise` or `mask_share` is set.
        rebuilt = as_float32(self.decoder(self.encode(given)))  # x': (batch, window, channels)
        return ops.mean(ops.square(windows - rebuilt))

    def generator_loss(
        self, windows: Tensor, codes: Tensor, rebuilt: Tensor
    ) -> tuple[Tensor, Tensor]:
        """Stage 2: G lowers equation 4, given x, Enc(x) and x'. Also returns the error of x''."""
        p = self.preset
        refined = rebuilt + self.generate(codes)  # x'', equation 2
        on_fake = as_float32(self.discriminator(refined))  # D is this logit's sigmoid: (batch, 1)
        if p.saturating:
            adversarial = ops.mean(ops.log_sigmoid(-on_fake))  # equation 4: E[log(1 - D(x''))]
        else:  # Ours: the same aim, with a gradient that stays strong while D is winning.
            adversarial = -ops.mean(ops.log_sigmoid(on_fake))
        # Ours: nothing above keeps the residual helpful.
        rebuild = ops.mean(ops.square(windows - refined))
        return p.adversarial_weight * adversarial + p.rebuild_weight * rebuild, rebuild

    def discriminator_loss(self, windows: Tensor, refined: Tensor) -> Tensor:
        """Stage 2: D raises equation 3, given x and x''."""
        both = ops.concatenate([windows, refined])  # (2 x batch, window, channels): one pass
        on_real, on_fake = ops.split(as_float32(self.discriminator(both)), 2)  # (batch, 1) each
        log_real = ops.mean(ops.log_sigmoid(on_real))  # E[log D(x)]
        log_fake = ops.mean(ops.log_sigmoid(-on_fake))  # E[log(1 - D(x''))]
        return -(log_real + log_fake)

    def players(self) -> list[Player]:
        """Algorithm 1: the autoencoder alone in stage 1; G and then D in stage 2."""
        p = self.preset

        def frozen_part(windows: Tensor) -> tuple[Tensor, ...]:
            codes = self.encode(windows)
            return windows, codes, as_float32(self.decoder(codes))

        autoencoder = self.encoder.trainable_weights + self.decoder.trainable_weights
        return [
            Player("autoencoder", autoencoder, p.adam(), self.autoencoder_loss),
            Player(
                "generator",
                self.generator.trainable_weights,
                p.adam(p.gan_rate_factor),
                self.generator_loss,
                reports=("rebuild",),
                prepare=frozen_part,
                stage=2,
            ),
            Player(
                "discriminator",
                self.discriminator.trainable_weights,
                p.adam(p.gan_rate_factor),
                self.discriminator_loss,
                prepare=lambda windows: (windows, self.call(windows)),
                stage=2,
            ),
        ]

    @classmethod
    def schedule(cls, steps: int, preset: AEGANPreset) -> list[int]:  # type: ignore[override]
        second = int(np.ceil(steps * preset.gan_share))
        return [steps - second, second]

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        """x'', and 1 - D(x''), of which `AEGANScore` makes the score."""
        refined = self.call(windows)
        # D judges x'', as in algorithm 1; equation 6 has it judge x.
        return {"rebuilt": refined, "critic": ops.sigmoid(-as_float32(self.discriminator(refined)))}


PAPER = AEGANPreset(
    window=12,
    sequence_steps="all",
    units=64,
    code_size=32,
    step_features=16,
    residual_units=64,
    discriminator_units=64,
    steps=8000,
    gan_share=0.25,
    batch_size=64,
    learning_rate=1e-3,
    gan_rate_factor=0.1,
    betas=(0.9, 0.999),
    cooldown_share=0.0,
    saturating=True,
    rebuild_weight=0.0,
)

# Fewer and quicker steps. The rates fall at the end of each stage, so that a short one settles.
SMALL = replace(
    PAPER,
    sequence_steps=4,
    units=48,
    step_features=32,
    residual_units=24,
    discriminator_units=24,
    steps=2000,
    batch_size=32,
    learning_rate=3e-3,
    cooldown_share=0.5,
)

FAST = AEGANPreset(
    sequence_steps=4,
    units=48,
    code_size=32,
    step_features=32,
    residual_units=24,
    discriminator_units=24,
    steps=1200,
    short_training=True,
    gan_share=0.2,
    gan_rate_factor=0.2,
    saturating=False,
    rebuild_weight=1000.0,
)

PAPER_STAGES = Settings.of(
    score=MixedSettings,
    **FIXED_PEAKS,
    error="window-squared",
    channel_join="mean",
    alpha=0.1,
    balance_terms=False,
)

AEGAN.presets = {"paper": PAPER, "small": SMALL, "fast": FAST}
AEGAN.stages = {
    "paper": PAPER_STAGES,
    "small": PAPER_STAGES,
    "fast": Settings.of(score=MixedSettings, **SHORT_WINDOWS, alpha=0.1),
}
