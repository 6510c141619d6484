"""A round of the `paper` TadGAN against the usual hand-written step, with the same networks.

python benchmarks/against_plain_keras.py
"""

from collections.abc import Callable
from typing import Any

from ganad_keras.benchmark.speed import round_of_windows, side_by_side
from ganad_keras.keras_startup import start_keras


def plain_step(model: Any) -> Callable[[Any], Any]:
    """Algorithm 1 as a tutorial would write it: one tape and one pass for each term."""
    import tensorflow as tf

    p, encoder, generator = model.preset, model.encoder, model.generator
    owners = [[model.critic], [model.latent_critic], [encoder, generator]]
    weights = [[w for network in own for w in network.trainable_weights] for own in owners]
    optimizers = [p.adam() for _ in owners]
    for optimizer, own in zip(optimizers, weights, strict=True):
        optimizer.build(own)

    def update(player: int, tape: Any, loss: Any) -> None:
        optimizers[player].apply(tape.gradient(loss, weights[player]), weights[player])

    def train_critic(player: int, real: Any, fake: Any) -> None:
        critic, axes = owners[player][0], list(range(1, len(real.shape)))
        with tf.GradientTape() as tape:
            between = fake + tf.random.uniform([p.batch_size] + [1] * len(axes)) * (real - fake)
            with tf.GradientTape() as inner:
                inner.watch(between)
                judged = critic(between, training=True)
            slopes = tf.sqrt(tf.reduce_sum(inner.gradient(judged, between) ** 2, axes) + 1e-12)
            gap = critic(fake, training=True) - critic(real, training=True)
            loss = tf.reduce_mean(gap) + p.penalty_weight * tf.reduce_mean((slopes - 1) ** 2)
        update(player, tape, loss)

    @tf.function
    def step(windows: Any) -> Any:
        *batches, last = tf.split(windows, p.critic_turns + 1)
        for real in batches:
            noise = tf.random.normal((p.batch_size, p.code_size))
            train_critic(0, real, generator(noise, training=True))
            train_critic(1, noise, encoder(real, training=True))
        with tf.GradientTape() as tape:
            codes = encoder(last, training=True)
            fake = generator(tf.random.normal((p.batch_size, p.code_size)), training=True)
            cycle = tf.sqrt(tf.reduce_sum((last - generator(codes, training=True)) ** 2, [1, 2]))
            fools = model.critic(fake, training=True) + model.latent_critic(codes, training=True)
            loss = tf.reduce_mean(cycle) - tf.reduce_mean(fools)
        update(2, tape, loss)
        return loss

    return step


if __name__ == "__main__":
    start_keras()
    from ganad_keras.models import TadGAN

    model = TadGAN.from_preset("paper", seed=0)
    model.compile()
    step, windows = plain_step(model), round_of_windows(model)
    ours, plain = side_by_side(
        [lambda: model.train_on_batches([windows]), lambda: float(step(windows))]
    )
    print(
        f"ours {1000 * ours:.0f} ms, plain {1000 * plain:.0f} ms, {plain / ours:.2f} times faster"
    )
