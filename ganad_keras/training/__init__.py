"""The shared adversarial training step, and its losses."""

from ganad_keras.training.adversarial import AdversarialModel
from ganad_keras.training.backend import input_gradient
from ganad_keras.training.losses import (
    discriminator_loss,
    generator_loss,
    gradient_penalty,
    l2_norm,
    wasserstein_loss,
)
from ganad_keras.training.players import Player

__all__ = [
    "AdversarialModel",
    "Player",
    "discriminator_loss",
    "generator_loss",
    "gradient_penalty",
    "input_gradient",
    "l2_norm",
    "wasserstein_loss",
]
