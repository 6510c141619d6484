"""TDAD and STDAD: chapter 5 of Chihiro Maru's thesis.

MARU-GAN's game with Transformers for the encoder E and the generator G of windows W:

    min over E and G, max over D, of  E[log D(W, E(W))] + E[log(1 - D(G(z), z))]

STDAD is TDAD with 1.5-entmax in place of softmax. This file has the networks. The losses and the
score, which are MARU-GAN's, are in bigan.py.
"""

from dataclasses import dataclass
from typing import Literal, Self

import keras
import numpy as np
from keras import layers, ops

from ganad_keras.layers import PositionEncoding, TransformerBlock
from ganad_keras.layers.chain import divide_up, unfold
from ganad_keras.layers.sequences import FoldRows
from ganad_keras.models.bigan import THESIS_SCORE, BiGAN, BiGANPreset
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.validation import Count, Share


@dataclass(frozen=True, kw_only=True)
class TDADPreset(BiGANPreset):
    blocks: Count
    heads: Count
    width: Count
    feed_forward: Count
    dropout: Share
    attention: Literal["softmax", "entmax15", "sparsemax"] = "softmax"
    step_values: Count = 1
    start_window: Literal["zeros", "code"] = "zeros"

    def resolved(self, values: np.ndarray) -> Self:
        """Takes fewer steps where each would hold under `step_values` numbers.

        Beside its position, so little content is lost in attention's mean, and nothing is learned.
        """
        if self.sequence_steps == "all":
            return self
        most = max(self.length * values.shape[1] // self.step_values, 2)
        return self.override(sequence_steps=min(self.sequence_steps, most))


@keras.saving.register_keras_serializable(package="ganad_keras")
class TDAD(BiGAN):
    """TDAD, for windows of `(batch, window, channels)`.

    Its networks are `encoder`, `generator` and `discriminator`. A code is the encoder's whole
    output: one vector for each step.

    Example:
        >>> model = TDAD.from_preset("fast", window=10, sequence_steps="all", heads=2, seed=0)
        >>> tuple(model.attention_maps(keras.ops.zeros((4, 10, 1)))["encoder"][0].shape)
        (4, 2, 10, 10)
    """

    preset: TDADPreset

    def make_networks(self) -> None:
        p = self.preset
        self.code_shape = (divide_up(self.window, p.rows_per_step), p.width)

        def through_blocks(x: Tensor, context: Tensor = None) -> tuple[Tensor, list[Tensor]]:
            x, maps = PositionEncoding()(x), []  # x stays (batch, steps, width)
            for _ in range(p.blocks):
                block = TransformerBlock(p.heads, p.feed_forward, p.dropout, p.attention)
                x, attention = block(x, context, return_attention_scores=True)
                maps.append(attention)  # (batch, heads, steps, steps)
            return x, maps

        # E, equation 5.7: embed the rows, add their positions, then self-attention.
        window = keras.Input((self.window, self.channels))
        steps = FoldRows(p.rows_per_step)(window)  # Ours: (batch, steps, rows_per_step x channels)
        code, maps = through_blocks(layers.Dense(p.width)(steps))  # (batch, steps, width)
        self.encoder = keras.Model(window, [code, *maps], name="encoder")

        # G, equation 5.9: a start window of zeros, plus positions, attends to the code.
        code = keras.Input(self.code_shape)
        # Ours: from zeros, a row's content can come only through attention, which may settle on the
        # wrong step for good. A start from the code gives it a direct way too.
        start = code if p.start_window == "code" else ops.zeros_like(code)
        steps, maps = through_blocks(start, code)  # (batch, steps, width)
        steps = layers.Dense(p.rows_per_step * self.channels)(steps)  # shaped like E's steps
        self.generator = keras.Model(code, [steps, *maps], name="generator")

        # D: a GRU reads the window, and its last state joins the flattened code.
        self.discriminator = self.make_discriminator(
            FoldRows(p.rows_per_step), layers.GRU(p.discriminator_units, unroll=p.unroll)
        )

    def encode(self, windows: Tensor, training: bool = False) -> Tensor:
        codes, *_maps = self.encoder(windows, training=training)
        return as_float32(codes)  # (batch, steps, width)

    def generate(self, codes: Tensor, training: bool = False) -> Tensor:
        steps, *_maps = self.generator(codes, training=training)
        return as_float32(unfold(steps, self.window, self.channels))  # (batch, window, channels)

    def attention_maps(self, windows: Tensor) -> dict[str, list[Tensor]]:
        """For `"encoder"` and `"generator"`, each block's map: `(batch, heads, steps, steps)`."""
        codes, *in_encoder = self.encoder(windows)
        return {"encoder": in_encoder, "generator": list(self.generator(codes)[1:])}


@keras.saving.register_keras_serializable(package="ganad_keras")
class STDAD(TDAD):
    """TDAD with 1.5-entmax attention (equation 5.5), which can give a step no weight at all."""


PAPER = TDADPreset(
    window=10,
    sequence_steps="all",
    blocks=2,
    heads=4,
    width=100,
    feed_forward=256,
    dropout=0.1,
    discriminator_units=100,
    discriminator_dropout=0.2,
    rebuild_weight=0.0,
    epochs=250,
    steps="epochs",
    batch_size=128,
    learning_rate=1e-4,
    discriminator_rate_factor=0.25,
    betas=(0.5, 0.999),
    adam_epsilon=1e-8,
    cooldown_share=0.0,
)

SMALL = TDADPreset(
    window=10,
    sequence_steps=10,  # One row a step, as in `paper`, but with D's GRU unrolled.
    blocks=1,
    heads=2,
    width=32,
    feed_forward=64,
    dropout=0.0,
    discriminator_units=16,
    saturating=True,  # As printed. It fades when D is ahead, which leaves the error to lead.
    rebuild_weight=30.0,  # At 1, the game's gradient swamps the error of a few channels.
)

FAST = TDADPreset(
    blocks=1,
    heads=2,
    width=64,
    feed_forward=64,
    dropout=0.0,
    step_values=6,
    start_window="code",
    mask_share=0.2,  # Or that direct way would copy a shifted channel.
    rebuild_weight=30.0,
)

# The thesis gives no risk. Its table's digits fit TranAD's protocol, which has this one.
AS_IN_THESIS = THESIS_SCORE.override(threshold="pot", risk=1e-5, adaptive=False)

TDAD.presets = {"paper": PAPER, "small": SMALL, "fast": FAST}
TDAD.stages = BiGAN.stages | {"paper": AS_IN_THESIS, "small": AS_IN_THESIS}
STDAD.presets = {name: p.override(attention="entmax15") for name, p in TDAD.presets.items()}
