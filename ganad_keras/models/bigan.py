"""The game and the score of MARU-GAN, TDAD and Efficient GAN, which differ in their networks.

Equation numbers are those of Maru's thesis: chapter 4 for MARU-GAN, and chapter 5 for TDAD.
Lines marked "ours" are in neither the thesis nor its author's code, and `paper` skips them.
"""

from dataclasses import dataclass
from typing import ClassVar, Literal

import keras
import numpy as np
from keras import layers, ops

from ganad_keras.models.base import Preset, WindowModel
from ganad_keras.presets import AS_IN_PAPERS, SHORT_WINDOWS
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.scores import MixedScore
from ganad_keras.scoring.settings import MixedSettings, RebuildingSettings
from ganad_keras.settings import Settings
from ganad_keras.training import Player
from ganad_keras.training.losses import Tensor, as_float32, l1_norm
from ganad_keras.validation import Count, Number, Share


@dataclass(frozen=True, kw_only=True)
class BiGANPreset(Preset):
    discriminator_units: Count = 24
    discriminator_dropout: Share = 0.0
    discriminator_rate_factor: Number = 1.0
    hidden_join: bool = True
    saturating: bool = False
    adversarial_weight: Number = 1.0
    rebuild_weight: Number = 1.0


@dataclass(frozen=True, kw_only=True)
class BiGANScoring(MixedSettings):
    score_row: Literal["middle", "last"] = "middle"


class BiGAN(WindowModel):
    """A GAN whose discriminator tells the pairs (W, E(W)) from the pairs (G(z), z).

    A subclass makes `encoder`, `generator` and `discriminator`, and sets `code_shape`.
    """

    preset: BiGANPreset
    stages: ClassVar = {"fast": Settings.of(score=BiGANScoring, **SHORT_WINDOWS)}
    score_class = MixedScore
    code_shape: tuple[int, ...]

    def prior(self, batch: Tensor) -> Tensor:
        """A random code z for each sample of the batch."""
        return self.normal(batch, self.code_shape)

    def make_discriminator(self, *readers: keras.Layer) -> keras.Model:
        """D: `readers` sum up the window, the code is joined on, and one logit comes out."""
        p = self.preset
        window, code = keras.Input((self.window, self.channels)), keras.Input(self.code_shape)
        summary = window
        for reader in readers:
            summary = reader(summary)
        if p.discriminator_dropout:
            summary = layers.Dropout(p.discriminator_dropout)(summary)
        joined = layers.Concatenate()([summary, layers.Flatten()(code)])
        if p.hidden_join:
            # In the author's code, not her text. Without it D is a sum of two separate terms, and
            # cannot tell whether a code fits a window.
            joined = layers.Dense(2 * p.discriminator_units, activation="leaky_relu")(joined)
        return keras.Model([window, code], layers.Dense(1)(joined), name="discriminator")

    def judge_pairs(self, windows: Tensor, codes: Tensor, fake: Tensor, z: Tensor) -> list[Tensor]:
        """The logits of D(W, E(W)) and of D(G(z), z), `(batch, 1)` each, from one pass.

        D is the logit's sigmoid, so log D is `log_sigmoid(logit)`, and log(1 - D) is
        `log_sigmoid(-logit)`.
        """
        pairs = [ops.concatenate([windows, fake]), ops.concatenate([codes, z])]  # (2 x batch, ...)
        return ops.split(as_float32(self.discriminator(pairs, training=True)), 2)

    def discriminator_loss(self, windows: Tensor, codes: Tensor, fake: Tensor, z: Tensor) -> Tensor:
        """D raises L(D) of equations 4.4 and 5.11, given the pairs (W, E(W)) and (G(z), z)."""
        on_real, on_fake = self.judge_pairs(windows, codes, fake, z)  # logits: (batch, 1) each
        log_real = ops.mean(ops.log_sigmoid(on_real))  # E[log D(W, E(W))]
        log_fake = ops.mean(ops.log_sigmoid(-on_fake))  # E[log(1 - D(G(z), z))]
        return -(log_real + log_fake)

    def adversarial_loss(self, windows: Tensor, codes: Tensor, fake: Tensor, z: Tensor) -> Tensor:
        """E wants its pairs called fake, and G wants its own called real."""
        on_real, on_fake = self.judge_pairs(windows, codes, fake, z)
        if self.preset.saturating:  # As printed.
            l_e = ops.mean(ops.log_sigmoid(on_real))  # 4.2 and 5.8: E[log D(W, E(W))]
            l_g = ops.mean(ops.log_sigmoid(-on_fake))  # 4.3 and 5.10: E[log(1 - D(G(z), z))]
        else:  # As in the author's code: the gradient stays strong while D is winning.
            l_e = -ops.mean(ops.log_sigmoid(-on_real))  # -E[log(1 - D(W, E(W)))]
            l_g = -ops.mean(ops.log_sigmoid(on_fake))  # -E[log D(G(z), z)]
        return self.preset.adversarial_weight * (l_e + l_g)

    def generator_loss(self, windows: Tensor) -> Tensor | tuple[Tensor, Tensor]:
        """What E and G lower. With a `rebuild_weight`, it also returns the L1 error."""
        weight, z = self.preset.rebuild_weight, self.prior(windows)
        codes = self.encode(self.corrupt(windows), training=True)  # E(W), shaped like z
        if not weight:
            return self.adversarial_loss(windows, codes, self.generate(z, training=True), z)
        # Ours: the game ties G(E(W)) to W only at its optimum, which training does not reach.
        rebuilt, fake = self.generate_both(codes, z)  # G(E(W)) and G(z)
        rebuild = ops.mean(l1_norm(windows - rebuilt))
        return self.adversarial_loss(windows, codes, fake, z) + weight * rebuild, rebuild

    def players(self) -> list[Player]:
        """D moves, then E and G together."""
        p = self.preset

        def real_and_fake_pairs(windows: Tensor) -> tuple[Tensor, ...]:
            z = self.prior(windows)
            codes = self.encode(self.corrupt(windows), training=True)
            return windows, codes, self.generate(z, training=True), z

        return [
            Player(
                "discriminator",
                self.discriminator.trainable_weights,
                p.adam(p.discriminator_rate_factor),
                self.discriminator_loss,
                prepare=real_and_fake_pairs,
            ),
            Player(
                "generator",
                self.encoder.trainable_weights + self.generator.trainable_weights,
                p.adam(),
                self.generator_loss,
                reports=("rebuild",) if p.rebuild_weight else (),
            ),
        ]

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        """For equations 4.5 and 5.12: alpha x |W - G(E(W))|₁ + (1 - alpha) x -log D(W, E(W))."""
        windows = ops.convert_to_tensor(windows)  # a layer takes no mix of arrays and tensors
        codes = self.encode(windows)
        doubt = -ops.log_sigmoid(as_float32(self.discriminator([windows, codes])))  # (batch, 1)
        return {"rebuilt": self.generate(codes), "critic": doubt}

    def evidence(
        self, values: np.ndarray, assessed: Evidence, scoring: RebuildingSettings
    ) -> Evidence:
        """What is said of a whole window goes to its middle row, or as in the thesis its last."""
        found = super().evidence(values, assessed, scoring)
        if isinstance(scoring, BiGANScoring) and scoring.score_row == "last":
            middles = np.maximum(np.arange(len(values)) - (self.window - 1) // 2, 0)
            of_windows = ["critic", "error"] if scoring.error.startswith("window") else ["critic"]
            found |= {name: found[name][middles] for name in of_windows}
        return found


THESIS_SCORE = Settings.of(
    score=BiGANScoring,
    **AS_IN_PAPERS,
    scaling="unit",
    error="window-l1",
    channel_join="sum",
    smoothing=1,
    score_row="last",
    alpha=0.1,
    balance_terms=False,
)
