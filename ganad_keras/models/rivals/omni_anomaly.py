"""OmniAnomaly (Su and others, 2019): a recurrent VAE whose latent vectors depend on each other."""

from dataclasses import dataclass
from typing import Any, ClassVar

import keras
from keras import layers, ops

from ganad_keras.layers.chain import Network, Shape, divide_up, fold, unfold
from ganad_keras.models.networks import built, network
from ganad_keras.models.rivals.likelihood import (
    LikelihoodModel,
    LikelihoodPreset,
    fixed_noise,
    log_density,
)
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.validation import Count


@dataclass(frozen=True, kw_only=True)
class OmniAnomalyPreset(LikelihoodPreset):
    code_size: Count = 3
    units: Count = 48
    flows: Count = 2
    score_draws: Count = 4


@keras.saving.register_keras_serializable(package="ganad_keras")
class PlanarFlows(Network):
    """z + u tanh(w·z + b), `count` times over (Rezende and Mohamed, 2015).

    Returns the moved vectors, and for each the log of the Jacobian's determinant.
    """

    def __init__(self, count: int, **kwargs: Any) -> None:
        super().__init__(autocast=False, **kwargs)
        self.count = count

    def build(self, input_shape: Shape) -> None:
        shape = (self.count, input_shape[-1])
        self.u = self.add_weight(shape, "glorot_uniform", autocast=False, name="u")
        self.w = self.add_weight(shape, "glorot_uniform", autocast=False, name="w")
        self.b = self.add_weight((self.count,), "zeros", autocast=False, name="b")

    def call(self, z: Tensor) -> tuple[Tensor, Tensor]:
        # A flow can be inverted only while w·u > -1, so u is moved along w until that holds.
        given = ops.sum(self.w * self.u, axis=1, keepdims=True)
        wanted = ops.softplus(given) - 1
        u = self.u + (wanted - given) * self.w / ops.sum(self.w * self.w, axis=1, keepdims=True)
        log_determinant = 0.0
        for k in range(self.count):
            bend = ops.tanh(ops.sum(z * self.w[k], axis=-1, keepdims=True) + self.b[k])
            z = z + u[k] * bend
            log_determinant += ops.log1p((1 - bend * bend) * wanted[k])
        return z, ops.squeeze(log_determinant, -1)


@keras.saving.register_keras_serializable(package="ganad_keras")
class OmniAnomaly(LikelihoodModel):
    """OmniAnomaly (Su and others, 2019): GRUs either side of a latent vector for each step."""

    presets: ClassVar = {"fast": OmniAnomalyPreset(steps=500, betas=(0.9, 0.99), sequence_steps=4)}
    preset: OmniAnomalyPreset

    def make_networks(self) -> None:
        p = self.preset
        steps, width = divide_up(self.window, p.rows_per_step), p.rows_per_step * self.channels
        gru = {"units": p.units, "return_sequences": True, "unroll": p.unroll}
        self.encoder = network((steps, width), layers.GRU(**gru), name="encoder")
        self.posterior = network(
            (p.units + p.code_size,), layers.Dense(2 * p.code_size), name="posterior"
        )
        self.flows = built(PlanarFlows(p.flows, name="flows"), steps, p.code_size)
        self.generator = network(
            (steps, p.code_size),
            layers.GRU(**gru),
            layers.Dense(p.units, "leaky_relu"),
            layers.Dense(2 * width),
            name="generator",
        )
        self.code_shape = (steps, p.code_size)

    def states(self, windows: Tensor) -> Tensor:
        """The encoder's state at each step: `(batch, steps, units)`."""
        return as_float32(self.encoder(fold(windows, self.preset.rows_per_step)))

    def draw(self, states: Tensor, noise: Tensor) -> tuple[Tensor, Tensor]:
        """Latent vectors of `(batch, steps, code_size)`, and each window's log q(z|x)."""
        z, drawn = ops.zeros_like(noise[:, 0]), []
        for state, shock in zip(*(ops.unstack(a, axis=1) for a in (states, noise)), strict=True):
            # The stochastic connection: a step's distribution depends on the last step's draw.
            mean, deviation = self.gaussian(self.posterior(ops.concatenate([state, z], axis=1)))
            z = mean + deviation * shock
            drawn.append((z, deviation))
        z, deviations = (ops.stack(each, axis=1) for each in zip(*drawn, strict=True))
        z, log_determinant = self.flows(z)
        log_q = ops.sum(log_density(noise) - ops.log(deviations), axis=2) - log_determinant
        return z, ops.sum(log_q, axis=1)

    def decode(self, z: Tensor) -> tuple[Tensor, ...]:
        """The mean and deviation of p(x|z), each in a window's shape."""
        halves = self.gaussian(self.generator(z))
        return tuple(unfold(half, self.window, self.channels) for half in halves)

    def encode(self, windows: Tensor, training: bool = False) -> Tensor:
        """The latent vectors that come of no noise."""
        states = self.states(windows)
        return self.draw(states, ops.zeros((ops.shape(states)[0], *self.code_shape)))[0]

    def generate(self, codes: Tensor, training: bool = False) -> Tensor:
        return self.decode(codes)[0]

    def misfit(self, windows: Tensor) -> Tensor:
        """The negative ELBO. The prior is a random walk from zero: z_t ~ N(z_t-1, I)."""
        states = self.states(self.corrupt(windows))
        z, log_qz = self.draw(states, self.normal(windows, self.code_shape))
        before = ops.pad(z[:, :-1], [(0, 0), (1, 0), (0, 0)])
        log_pz = ops.sum(log_density(z, before), axis=(1, 2))
        log_px = ops.sum(log_density(windows, *self.decode(z)), axis=(1, 2))
        return -ops.mean(log_px + log_pz - log_qz) / (self.window * self.channels)

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        """The reconstruction probability: the mean of log p(x|z) over draws from q(z|x)."""
        windows, draws = as_float32(windows), self.preset.score_draws
        states = ops.tile(self.states(windows), (draws, 1, 1))  # (draws * batch, steps, units)
        noise = ops.repeat(fixed_noise(draws, *self.code_shape), ops.shape(windows)[0], axis=0)
        mean, deviation = (
            ops.reshape(half, (draws, -1, self.window, self.channels))
            for half in self.decode(self.draw(states, noise)[0])
        )
        surprise = self.surprise(windows, mean, deviation)
        return {"rebuilt": ops.mean(mean, axis=0), "surprise": ops.mean(surprise, axis=0)}
