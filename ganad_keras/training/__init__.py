"""The shared adversarial training step, and its losses."""

from ganad_keras.training.adversarial import AdversarialModel
from ganad_keras.training.backend import input_gradient
from ganad_keras.training.losses import (
    discriminator_loss,
    feature_matching,
    generator_loss,
    gradient_penalty,
    hinge_loss,
    l2_norm,
    r1_penalty,
    relativistic_loss,
    wasserstein_loss,
)
from ganad_keras.training.players import Player

__all__ = [
    "AdversarialModel",
    "Player",
    "discriminator_loss",
    "feature_matching",
    "generator_loss",
    "gradient_penalty",
    "hinge_loss",
    "input_gradient",
    "l2_norm",
    "r1_penalty",
    "relativistic_loss",
    "wasserstein_loss",
]
