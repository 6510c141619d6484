"""TadGAN: Geiger, Liu, Alnegheimish, Cuesta-Infante and Veeramachaneni, 2020.

An LSTM encoder E and generator G rebuild each window x, against two Wasserstein critics: C_x of
windows and C_z of latent vectors. Equation 6 is the game:

    min over E and G, max over C_x and C_z, of  V_X(C_x, G) + V_Z(C_z, E) + V_L2(E, G)

The score (equations 10 and 11) is in `tadgan_score.py`. Where the text differs from Orion 0.1.3,
the authors' code, the `paper` preset follows the code. Lines marked "ours" are in neither, and do
nothing under that preset.
"""

from dataclasses import dataclass
from functools import partial
from typing import Literal

import keras
import numpy as np
from keras import ops

from ganad_keras.layers import ConvCritic, LatentCritic, LSTMEncoder, LSTMGenerator
from ganad_keras.models.base import WindowModel
from ganad_keras.models.cycle import CyclePreset
from ganad_keras.models.networks import built
from ganad_keras.models.tadgan_score import TadGANScore, TadGANScoring, dtw_in_the_plane
from ganad_keras.presets import AS_IN_PAPERS
from ganad_keras.scoring import density_peak
from ganad_keras.scoring.evidence import Evidence, rebuilding_evidence
from ganad_keras.settings import Settings
from ganad_keras.training import Player, gradient_penalty, l2_norm
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.validation import Count, Counts, Share, Whole


@dataclass(frozen=True, kw_only=True)
class TadGANPreset(CyclePreset):
    encoder_units: Count
    generator_units: Counts
    step_features: Count
    dropout: Share
    critic_filters: Counts
    critic_kernel: Count
    critic_strides: Count
    critic_dropout: Share
    latent_filters: Whole
    latent_units: Counts
    cycle_loss: Literal["norm", "squared"] = "norm"


@keras.saving.register_keras_serializable(package="ganad_keras")
class TadGAN(WindowModel):
    """TadGAN, for windows of `(batch, window, channels)` scaled to [-1, 1].

    Its networks are `encoder`, `generator`, `critic` and `latent_critic`.

    Example:
        >>> model = TadGAN.from_preset("fast", window=16, channels=2, seed=0)
        >>> tuple(model(np.zeros((4, 16, 2))).shape)
        (4, 16, 2)
    """

    preset: TadGANPreset
    score_class = TadGANScore

    def make_networks(self) -> None:
        p, shape = self.preset, (self.window, self.channels)
        encoder = LSTMEncoder(p.code_size, p.encoder_units, **p.stepping)
        generator = LSTMGenerator(
            *shape,
            p.generator_units,
            step_features=p.step_features,
            dropout=p.dropout,
            **p.stepping,
        )
        critic = ConvCritic(
            p.critic_filters, p.critic_kernel, strides=p.critic_strides, dropout=p.critic_dropout
        )
        latent_critic = LatentCritic(p.latent_units, filters=p.latent_filters)
        self.encoder = built(encoder, *shape)  # E: (window, channels) -> (code_size,)
        self.generator = built(generator, p.code_size)  # G: (code_size,) -> (window, channels)
        self.critic = built(critic, *shape)  # C_x: (window, channels) -> (1,)
        self.latent_critic = built(latent_critic, p.code_size)  # C_z: (code_size,) -> (1,)

    def prior(self, batch: Tensor) -> Tensor:
        """A latent vector z from N(0, I) for each sample of the batch."""
        return self.normal(batch, (self.preset.code_size,))

    def critic_loss(
        self, critic: keras.Layer, real: Tensor, fake: Tensor, penalty_weight: float = 10.0
    ) -> Tensor:
        """-V + gp, for either critic C: it raises V, and pays for a slope other than 1."""
        judge = partial(critic, training=True)
        both = ops.concatenate([as_float32(real), as_float32(fake)])  # (2 x batch, ...): one pass
        on_real, on_fake = ops.split(as_float32(judge(both)), 2)  # (batch, 1) each
        v = ops.mean(on_real) - ops.mean(on_fake)  # V = E[C(real)] - E[C(fake)]
        if not penalty_weight:
            return -v
        gp = gradient_penalty(judge, real, fake, mix=self.uniform(real))  # E[(|∇C| - 1)²]
        return -v + penalty_weight * gp

    def window_critic_loss(self, windows: Tensor, fake: Tensor) -> Tensor:
        """C_x raises V_X = E[C_x(x)] - E[C_x(G(z))] (equation 3; algorithm 1, line 5)."""
        return self.critic_loss(self.critic, windows, fake, self.preset.penalty_weight)

    def latent_critic_loss(self, z: Tensor, codes: Tensor) -> Tensor:
        """C_z raises V_Z = E[C_z(z)] - E[C_z(E(x))] (equation 4; algorithm 1, line 7)."""
        return self.critic_loss(self.latent_critic, z, codes, self.preset.penalty_weight)

    def cycle_loss(self, real: Tensor, rebuilt: Tensor) -> Tensor:
        """V_L2: the mean length of x - G(E(x)) (equation 5), or Orion's mean squared error."""
        if self.preset.cycle_loss == "squared":
            return ops.mean(ops.square(real - rebuilt))
        return ops.mean(l2_norm(real - rebuilt))  # (batch, window, channels) -> (batch,) -> ()

    def generator_loss(
        self, real: Tensor, given: Tensor, warmth: Tensor = 1.0
    ) -> tuple[Tensor, Tensor]:
        """E and G lower equation 6, less the terms that they cannot change. Also returns V_L2.

        Args:
            real: The windows x.
            given: What E sees: in the paper x itself, and with `input_noise` a corrupted copy.
            warmth: The share of V_X and V_Z in force; 1 in the paper.
        """
        p = self.preset
        codes = self.encode(given, training=True)  # E(x): (batch, code_size)
        rebuilt, fake = self.generate_both(codes, self.prior(real))  # G(E(x)) and G(z)
        v_l2 = self.cycle_loss(real, rebuilt)
        v_x = -ops.mean(as_float32(self.critic(fake, training=True)))  # equation 3
        v_z = -ops.mean(as_float32(self.latent_critic(codes, training=True)))  # equation 4
        # Ours: the weights. With each at 1, this is V_X + V_Z + V_L2.
        adversarial = warmth * p.adversarial_weight * (v_x + p.latent_weight * v_z)
        return adversarial + p.cycle_weight * v_l2, v_l2

    def players(self) -> list[Player]:
        """Algorithm 1: each critic takes `critic_turns` turns, then E and G take one together."""
        p = self.preset
        return [
            Player(
                "critic",
                self.critic.trainable_weights,
                p.adam(),
                self.window_critic_loss,
                p.critic_turns,
                prepare=lambda x: (x, self.generate(self.prior(x), training=True)),
            ),
            Player(
                "latent_critic",
                self.latent_critic.trainable_weights,
                p.adam(),
                self.latent_critic_loss,
                p.critic_turns,
                prepare=lambda x: (self.prior(x), self.encode(self.corrupt(x), training=True)),
            ),
            Player(
                "generator",
                self.encoder.trainable_weights + self.generator.trainable_weights,
                p.adam(),
                lambda x, given: self.generator_loss(x, given, self._warmth()),
                reports=("cycle",),
                prepare=lambda x: (x, self.corrupt(x)),
            ),
        ]

    def _warmth(self) -> Tensor:
        return self.preset.warmth(self.optimizer["generator"].iterations)

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        """G(E(x)) and C_x(x), of which `TadGANScore` makes the score."""
        # The critic judges the real window (section V-B), not its reconstruction (algorithm 1).
        return {"rebuilt": self.call(windows), "critic": self.critic(windows)}

    def evidence(  # type: ignore[override]
        self,
        values: np.ndarray,
        assessed: Evidence,
        scoring: TadGANScoring,
        starts: np.ndarray | None = None,
    ) -> Evidence:
        """Sections V-A and V-B: from `(windows, ...)` to each row's error and critic score."""
        found = rebuilding_evidence(
            values, assessed["rebuilt"], scoring, scoring.dtw_length, starts
        )
        if scoring.warps and scoring.dtw_distance == "plane":
            rebuilt = values - found["residual"]  # the median reconstruction: (rows, channels)
            found["error"] = dtw_in_the_plane(values, rebuilt, scoring.error_reach)
        return {**found, "critic": density_peak(assessed["critic"], self.window, starts)}


PAPER = TadGANPreset(
    window=100,
    sequence_steps="all",
    code_size=20,
    encoder_units=100,
    generator_units=(64, 64),
    step_features=1,
    dropout=0.2,
    critic_filters=(64, 64, 64, 64),
    critic_kernel=5,
    critic_strides=1,
    critic_dropout=0.25,
    latent_filters=0,
    latent_units=(100, 100),
    cycle_loss="squared",
    cycle_weight=10.0,
    steps=2000,
    batch_size=64,
    critic_turns=5,
    learning_rate=5e-4,
    betas=(0.9, 0.999),
    cooldown_share=0.0,
)

SMALL = PAPER.override(
    sequence_steps=5,
    encoder_units=24,
    generator_units=(24,),
    step_features=8,
    dropout=0.0,
    critic_filters=(16, 16),
    critic_kernel=4,
    critic_strides=4,
    critic_dropout=0.0,
    latent_units=(32,),
    steps=600,
    batch_size=32,
    critic_turns=3,
    learning_rate=5e-3,
    betas=(0.5, 0.9),
    cooldown_share=0.5,
    # Small networks need a stronger cycle loss, with a head start: equation 5's, as printed.
    cycle_loss="norm",
    cycle_weight=1.0,
    warmup_rounds=300,
)

FAST = TadGANPreset(
    encoder_units=24,
    generator_units=(24,),
    step_features=8,
    dropout=0.0,
    critic_filters=(16, 16),
    critic_kernel=4,
    critic_strides=4,
    critic_dropout=0.0,
    latent_filters=0,
    latent_units=(32,),
    steps=500,
    learning_rate=8e-3,
    latent_weight=0.5,
    warmup_rounds=250,
)

AS_IN_ORION = Settings.of(
    score=TadGANScoring,
    **AS_IN_PAPERS,
    error="dtw",
    dtw_distance="plane",
    channel_join="sum",
    smoothing_windows=0.0,
    smoothing_share=0.01,
    smoothing_limit=100,
    smooth_critic="z-score",
    adaptive_scores=True,
    threshold="sliding",
    sigmas=4.0,
    padding_windows=0.5,
    prune=0.13,
    prune_rule="stretches",
    adaptive=True,
)

TadGAN.presets = {"paper": PAPER, "small": SMALL, "fast": FAST}
TadGAN.stages = {
    "paper": AS_IN_ORION,
    "small": AS_IN_ORION,
    "fast": Settings.of(
        score=TadGANScoring,
        window_periods=2.0,
        window_limits=(64, 128),
        aperiodic_window=96,
        stride="auto",
        error="all",
        smoothing=9,
        long_smoothing_windows=1.0,
        combine="error",
    ),
}
