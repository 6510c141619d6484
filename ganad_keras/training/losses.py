"""The losses of the course's GANs. All are computed in float32, whatever the networks use."""

from collections.abc import Callable
from typing import Any

from keras import ops

from ganad_keras.training.backend import input_gradient

Tensor = Any


def as_float32(values: Tensor) -> Tensor:
    return ops.cast(values, "float32")


def l1_norm(values: Tensor) -> Tensor:
    """The sum of absolute values of each sample of a batch."""
    return ops.sum(ops.abs(as_float32(values)), axis=tuple(range(1, len(values.shape))))


def l2_norm(values: Tensor) -> Tensor:
    """The Euclidean length of each sample of a batch, with a finite gradient at zero."""
    squares = ops.sum(ops.square(as_float32(values)), axis=tuple(range(1, len(values.shape))))
    return ops.sqrt(squares + 1e-12)


def cross_entropy(logits: Tensor, *, real: bool) -> Tensor:
    """For each logit of D, the cost of its answer: -log D if `real`, else -log(1 - D)."""
    return ops.softplus(-as_float32(logits) if real else as_float32(logits))


def discriminator_loss(real_logits: Tensor, fake_logits: Tensor) -> Tensor:
    """-E[log D(real)] - E[log(1 - D(fake))], from the logits of D."""
    on_real = ops.mean(cross_entropy(real_logits, real=True))
    return on_real + ops.mean(cross_entropy(fake_logits, real=False))


def generator_loss(fake_logits: Tensor, *, saturating: bool = False) -> Tensor:
    """-E[log D(fake)], or if `saturating` the minimax game's own E[log(1 - D(fake))]."""
    if saturating:
        return -ops.mean(cross_entropy(fake_logits, real=False))
    return ops.mean(cross_entropy(fake_logits, real=True))


def wasserstein_loss(real_scores: Tensor, fake_scores: Tensor) -> Tensor:
    """A critic's loss, E[D(fake)] - E[D(real)]: its estimate of the distance, negated.

    >>> float(wasserstein_loss([3.0, 5.0], [1.0, 1.0]))
    -3.0
    """
    return ops.mean(as_float32(fake_scores)) - ops.mean(as_float32(real_scores))


def hinge_loss(real_scores: Tensor, fake_scores: Tensor) -> Tensor:
    """A critic's loss, E[max(0, 1 - D(real))] + E[max(0, 1 + D(fake))] (Lim and Ye, 2017).

    The generator's is -E[D(fake)], as against a Wasserstein critic.
    """
    on_real = ops.mean(ops.relu(1 - as_float32(real_scores)))
    return on_real + ops.mean(ops.relu(1 + as_float32(fake_scores)))


def relativistic_loss(real_logits: Tensor, fake_logits: Tensor, *, average: bool = False) -> Tensor:
    """-E[log sigmoid(D(real) - D(fake))], over pairs (Jolicoeur-Martineau, 2019).

    For the generator's loss, swap the two arguments. With `average`, each sample is set against
    the mean of the other kind, and not against one partner.
    """
    real, fake = as_float32(real_logits), as_float32(fake_logits)
    if average:
        return discriminator_loss(real - ops.mean(fake), fake - ops.mean(real))
    return generator_loss(ops.reshape(real, (-1,)) - ops.reshape(fake, (-1,)))


def feature_matching(
    real_features: Tensor, fake_features: Tensor, *, paired: bool = False
) -> Tensor:
    """The mean squared difference of the two batches' mean features (Salimans and others, 2016).

    With `paired`, it is that of each sample's features and its own reconstruction's.
    """
    real, fake = as_float32(real_features), as_float32(fake_features)
    if not paired:
        real, fake = ops.mean(real, axis=0), ops.mean(fake, axis=0)
    return ops.mean(ops.square(real - fake))


def r1_penalty(critic: Callable[[Tensor], Tensor], real: Tensor) -> Tensor:
    """E[|∇D|²] at the real samples (Mescheder and others, 2018), whose weight for it is γ / 2."""
    slopes = input_gradient(lambda x: as_float32(critic(x)), as_float32(real))
    return ops.mean(ops.sum(ops.square(slopes), axis=tuple(range(1, len(real.shape)))))


def gradient_penalty(
    critic: Callable[[Tensor], Tensor], real: Tensor, fake: Tensor, mix: Tensor
) -> Tensor:
    """E[(|∇D| - 1)²] at points between real and fake samples (Gulrajani and others, 2017).

    Args:
        critic: Maps a batch to one score a sample.
        real: A batch of real samples.
        fake: A batch of generated ones, of the same shape.
        mix: The real sample's share, one number a sample, drawn uniformly from [0, 1].
    """
    mix = ops.reshape(as_float32(mix), (-1,) + (1,) * (len(real.shape) - 1))
    between = mix * as_float32(real) + (1 - mix) * as_float32(fake)
    slopes = l2_norm(input_gradient(lambda x: as_float32(critic(x)), between))
    return ops.mean(ops.square(slopes - 1))
