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
