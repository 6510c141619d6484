"""MARU-GAN: Maru and Kobayashi; chapter 4 of Chihiro Maru's thesis.

A recurrent encoder E and an autoregressive generator G make a sequence-to-sequence BiGAN, so that
the order of a window W's rows matters. Equation 4.1 is the game:

    min over E and G, max over D, of  E[log D(W, E(W))] + E[log(1 - D(G(z), z))]

Lines marked "ours" are not in the thesis, and do nothing under the `paper` preset.
"""

from dataclasses import dataclass
from typing import Literal

import keras
from keras import layers, ops

from ganad_keras.layers.sequences import FoldRows, StateEncoder, StateGenerator
from ganad_keras.models.bigan import BiGAN, BiGANPreset
from ganad_keras.models.networks import built, network
from ganad_keras.presets import AS_IN_PAPERS
from ganad_keras.scoring.settings import (
    MixedSettings,
)
from ganad_keras.settings import Settings
from ganad_keras.training.losses import Tensor, as_float32, l1_norm
from ganad_keras.validation import (
    Count,
)


@dataclass(frozen=True, kw_only=True)
class MARUGANPreset(BiGANPreset):
    units: Count
    depth: Count = 3
    code_layers: Literal["all", "top"] = "all"


@keras.saving.register_keras_serializable(package="ganad_keras")
class MARUGAN(BiGAN):
    """MARU-GAN, for windows of `(batch, window, channels)`.

    Its networks are `encoder`, `generator` and `discriminator`. A code holds the last state of
    each of the encoder's layers, or with `code_layers="top"` of the top one alone.

    Example:
        >>> model = MARUGAN.from_preset("fast", window=12, channels=2, units=8, seed=0)
        >>> tuple(model.encode(keras.ops.zeros((4, 12, 2))).shape)
        (4, 3, 8)
    """

    preset: MARUGANPreset

    def prior(self, batch: Tensor) -> Tensor:
        """Uniform on (-1, 1), where GRU states lie: D would know Gaussian codes by range alone."""
        return 2 * self.uniform(batch, self.code_shape) - 1

    def make_networks(self) -> None:
        p, shape = self.preset, (self.window, self.channels)
        # E (figure 4.4): (window, channels) -> last states, (depth, units). G (figure 4.5): back.
        reader = [FoldRows(p.rows_per_step), StateEncoder(p.units, p.depth, unroll=p.unroll)]
        writer = StateGenerator(*shape, rows_per_step=p.rows_per_step)
        if p.code_layers == "top" and p.depth > 1:
            # Table 4.3's latent size is one layer's: E's top state starts every layer of G.
            self.code_shape = (1, p.units)
            keep_top, repeat = layers.Cropping1D((p.depth - 1, 0)), layers.UpSampling1D(p.depth)
            self.encoder = network(shape, *reader, keep_top, name="encoder")
            self.generator = network(self.code_shape, repeat, writer, name="generator")
        else:
            self.code_shape = (p.depth, p.units)
            self.encoder = network(shape, *reader, name="encoder")
            self.generator = built(writer, *self.code_shape)
        # D (figure 4.6): a GRU reads the window, and its last state joins the code.
        self.discriminator = self.make_discriminator(
            FoldRows(p.rows_per_step), layers.GRU(p.discriminator_units, unroll=p.unroll)
        )

    def discriminator_loss(self, windows: Tensor, codes: Tensor, fake: Tensor, z: Tensor) -> Tensor:
        """D raises L(D) of equation 4.4, given the pairs (W, E(W)) and (G(z), z)."""
        on_real, on_fake = self.judge_pairs(windows, codes, fake, z)  # logits: (batch, 1) each
        log_real = ops.mean(ops.log_sigmoid(on_real))  # E[log D(W, E(W))]
        log_fake = ops.mean(ops.log_sigmoid(-on_fake))  # E[log(1 - D(G(z), z))]
        return -(log_real + log_fake)

    def generator_loss(self, windows: Tensor) -> tuple[Tensor, Tensor]:
        """E wants its pairs called fake, and G its own called real. Also returns the L1 error."""
        p, z = self.preset, self.prior(windows)
        codes = self.encode(self.corrupt(windows), training=True)  # E(W), shaped like z
        rebuilt, fake = self.generate_both(codes, z)  # G(E(W)) and G(z)
        on_real, on_fake = self.judge_pairs(windows, codes, fake, z)
        if p.saturating:
            l_e = ops.mean(ops.log_sigmoid(on_real))  # equation 4.2: E[log D(W, E(W))]
            l_g = ops.mean(ops.log_sigmoid(-on_fake))  # equation 4.3: E[log(1 - D(G(z), z))]
        else:  # Ours: the same aims, with a gradient that stays strong while D is winning.
            l_e, l_g = -ops.mean(ops.log_sigmoid(-on_real)), -ops.mean(ops.log_sigmoid(on_fake))
        # Ours: nothing above ties G(E(W)) to W, and small networks do not find the tie themselves.
        rebuild = ops.mean(l1_norm(windows - rebuilt))
        return p.adversarial_weight * (l_e + l_g) + p.rebuild_weight * rebuild, rebuild

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        """For equation 4.5: alpha x |W - G(E(W))|₁ + (1 - alpha) x -log D(W, E(W))."""
        windows = ops.convert_to_tensor(windows)  # a layer takes no mix of arrays and tensors
        codes = self.encode(windows)
        doubt = -ops.log_sigmoid(as_float32(self.discriminator([windows, codes])))  # (batch, 1)
        return {"rebuilt": self.generate(codes), "critic": doubt}


PAPER = MARUGANPreset(
    window=12,
    sequence_steps="all",
    units=100,
    code_layers="top",
    discriminator_units=100,
    discriminator_dropout=0.2,
    hidden_join=False,
    saturating=True,
    rebuild_weight=0.0,
    epochs=1000,
    steps="epochs",
    batch_size=50,
    learning_rate=1e-5,
    betas=(0.5, 0.999),
    adam_epsilon=1e-8,
    cooldown_share=0.0,
)

FAST = MARUGANPreset(sequence_steps=3, learning_rate=8e-3, units=64)

MARUGAN.presets = {"paper": PAPER, "fast": FAST}
MARUGAN.stages = {
    "paper": Settings.of(
        score=MixedSettings,
        **AS_IN_PAPERS,
        scaling="unit",
        error="window-l1",
        channel_join="sum",
        smoothing=1,
        alpha=0.1,
        balance_terms=False,
        threshold="top",
        top_share=0.2,
        adaptive=True,
    ),
    "fast": BiGAN.stages["fast"],
}
