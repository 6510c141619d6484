"""TadGAN: Geiger, Liu, Alnegheimish, Cuesta-Infante and Veeramachaneni, 2020.

An LSTM encoder and generator rebuild each window, against two Wasserstein critics. The losses
are in `cycle.py`, shared with TSI-GAN.
"""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import keras
import numpy as np

from ganad_keras.layers import ConvCritic, LatentCritic, LSTMEncoder, LSTMGenerator
from ganad_keras.models.cycle import CycleGAN, CyclePreset
from ganad_keras.models.networks import built
from ganad_keras.scoring import density_peak, join_scores
from ganad_keras.scoring.evidence import rebuilding_evidence
from ganad_keras.scoring.joining import Statistics
from ganad_keras.scoring.settings import Evidence
from ganad_keras.scoring.windows import coverage
from ganad_keras.training.losses import Tensor


@dataclass(frozen=True, kw_only=True)
class TadGANPreset(CyclePreset):
    encoder_units: int
    generator_units: tuple[int, ...]
    step_features: int
    dropout: float
    critic_filters: tuple[int, ...]
    critic_kernel: int
    critic_strides: int
    critic_dropout: float
    latent_filters: int
    latent_units: tuple[int, ...]
    combine: Literal["error", "critic", "sum", "product"] = "product"
    alpha: float = 0.5

    def score(self, evidence: Evidence, kept: Statistics, seen: Statistics) -> np.ndarray:
        """Equations 10 and 11."""
        error = self.smoothed_error(evidence, kept)
        critic = self.smooth(evidence["critic"], kept.within("critic"))
        if self.fade_ends:
            # The critic's opinion of a few windows is mostly noise.
            trust = coverage(len(critic), self.length) ** 2
            critic = trust * critic + (1 - trust) * kept.keep("typical", lambda: np.median(critic))
        return join_scores(error, critic, self.combine, self.alpha, seen)


PAPER = TadGANPreset(
    window=100,
    detrend=False,
    sequence_steps="all",
    code_size=20,
    encoder_units=100,
    generator_units=(64, 64),
    step_features=1,
    dropout=0.2,
    critic_filters=(64,),
    critic_kernel=5,
    critic_strides=1,
    critic_dropout=0.25,
    latent_filters=20,
    latent_units=(20,),
    steps=2000,
    batch_size=64,
    critic_turns=5,
    learning_rate=5e-4,
    betas=(0.9, 0.999),
    cooldown_share=0.0,
    error="dtw",
    channel_join="sum",
    smoothing_windows=0.0,
    smoothing_share=0.01,
    fade_ends=False,
    threshold="sliding",
    sigmas=4.0,
    prune=0.1,
    prune_rule="first",
    padding_windows=0.5,
    merge_windows=0.0,
    adaptive_scores=True,
)

FAST = TadGANPreset(
    window_periods=2.0,
    window_limits=(64, 128),
    aperiodic_window=96,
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
    error="all",
    smoothing=9,
    long_smoothing_windows=1.0,
    combine="error",
    adaptive_scores=True,
    sigmas=3.5,
    noise_sigmas=7.0,
    noise_ratio=2.1,
    ceiling=4.0,
    padding_windows=0.25,
    merge_windows=1.5,
)


@keras.saving.register_keras_serializable(package="ganad_keras")
class TadGAN(CycleGAN):
    """TadGAN, for windows of `(batch, window, channels)` scaled to [-1, 1].

    Its networks are `encoder`, `generator`, `critic` and `latent_critic`.

    Example:
        >>> model = TadGAN.from_preset("fast", window=16, channels=2, seed=0)
        >>> tuple(model(np.zeros((4, 16, 2))).shape)
        (4, 16, 2)
    """

    presets: ClassVar = {"paper": PAPER, "fast": FAST}
    preset: TadGANPreset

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
        self.encoder = built(encoder, *shape)
        self.generator = built(generator, p.code_size)
        self.critic = built(critic, *shape)
        self.latent_critic = built(
            LatentCritic(p.latent_units, filters=p.latent_filters), p.code_size
        )

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        # The critic judges the real window (section V-B), not its reconstruction (algorithm 1).
        return {"rebuilt": self.call(windows), "critic": self.critic(windows)}

    @classmethod
    def evidence(cls, values: np.ndarray, assessed: Evidence, preset: Any) -> Evidence:
        found = rebuilding_evidence(values, assessed["rebuilt"], preset)
        return {**found, "critic": density_peak(assessed["critic"], preset.length)}
