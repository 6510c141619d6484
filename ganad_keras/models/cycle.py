"""The game that TadGAN and TSI-GAN share: two Wasserstein critics and a cycle loss."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import keras
from keras import ops

from ganad_keras.models.base import Preset, WindowModel
from ganad_keras.training import Player, l2_norm
from ganad_keras.training.losses import Tensor, as_float32


@dataclass(frozen=True, kw_only=True)
class CyclePreset(Preset):
    code_size: int = 20
    critic_turns: int = 1
    penalty_weight: float = 10.0
    cycle_weight: float = 1.0
    adversarial_weight: float = 1.0
    warmup_rounds: int = 0
    latent_weight: float = 1.0


class CycleGAN(WindowModel):
    """Plays min over E and G, max over the critics, of V_X + V_Z + V_L2.

    That is TadGAN's equation 6 and TSI-GAN's equation 10. A subclass makes `encoder`,
    `generator`, `critic` (of samples) and `latent_critic` (of codes).
    """

    preset: CyclePreset

    def samples(self, windows: Tensor) -> tuple[Tensor, Tensor]:
        """What the networks should make of the windows, and what the encoder is given."""
        return windows, self.corrupt(windows)

    def make_optimizer(self) -> keras.optimizers.Optimizer:
        return self.preset.adam()

    def decay(self, *networks: keras.Layer) -> Tensor:
        """The cost of the size of these networks' weights; by default none."""
        return 0.0

    def _warmth(self) -> Tensor:
        """The share of the adversarial terms in force, which rises to 1 over `warmup_rounds`.

        From a cold start they can swamp the cycle loss for good, as on a spiky signal.
        """
        if not self.preset.warmup_rounds:
            return 1.0
        progress = as_float32(self.optimizer["generator"].iterations) / self.preset.warmup_rounds
        return ops.minimum(progress, 1.0) ** 3

    def prior(self, batch: Tensor) -> Tensor:
        """A code z from N(0, I) for each sample of the batch."""
        return self.normal(batch, (self.preset.code_size,))

    def players(self) -> list[Player]:
        def critic_player(name: str, critic: keras.Layer, pairs: Callable[..., Any]) -> Player:
            def loss(real: Tensor, fake: Tensor) -> Tensor:
                penalised = self.critic_loss(critic, real, fake, self.preset.penalty_weight)
                return penalised + self.decay(critic)

            weights, turns = critic.trainable_weights, self.preset.critic_turns
            return Player(name, weights, self.make_optimizer(), loss, turns, prepare=pairs)

        def real_and_fake_samples(windows: Tensor) -> tuple[Tensor, Tensor]:
            return self.samples(windows)[0], self.generate(self.prior(windows), training=True)

        def real_and_fake_codes(windows: Tensor) -> tuple[Tensor, Tensor]:
            return self.prior(windows), self.encode(self.samples(windows)[1], training=True)

        return [
            critic_player("critic", self.critic, real_and_fake_samples),
            critic_player("latent_critic", self.latent_critic, real_and_fake_codes),
            Player(
                "generator",
                self.encoder.trainable_weights + self.generator.trainable_weights,
                self.make_optimizer(),
                lambda real, given: self.generator_loss(real, given, self._warmth()),
                reports=("cycle",),
                prepare=self.samples,
            ),
        ]

    def generator_loss(
        self, real: Tensor, given: Tensor, warmth: Tensor = 1.0
    ) -> tuple[Tensor, Tensor]:
        """The loss of E and G, without the terms that they cannot change; and its cycle term."""
        p = self.preset
        codes = self.encode(given, training=True)
        rebuilt, fake = self.generate_both(codes, self.prior(real))
        cycle = ops.mean(l2_norm(real - rebuilt))
        fools_critic = ops.mean(as_float32(self.critic(fake, training=True)))
        fools_latent_critic = ops.mean(as_float32(self.latent_critic(codes, training=True)))
        fools = fools_critic + p.latent_weight * fools_latent_critic
        loss = p.cycle_weight * cycle - warmth * p.adversarial_weight * fools
        return loss + self.decay(self.encoder, self.generator), cycle
