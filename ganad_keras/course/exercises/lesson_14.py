"""Checks for lesson 14, the decoupled AE-GAN."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect, fresh


def check_1(error_of_sum: Callable[..., Any]) -> None:
    expect(close(error_of_sum(4.0, 0.0, 0.0), 4), "With no residual, what error is left?")
    expect(
        error_of_sum(4.0, 4.0, 0.0) > 4,
        "A residual that is unrelated to the noise does no harm in your formula. Should it?",
    )
    expect(close(error_of_sum(4.0, 4.0, 1.0), 0), "A perfect residual should leave no error.")
    for noise, made, rho in fresh().uniform([1, 4, -1], [3, 9, 1], (3, 3)):
        expect(
            close(error_of_sum(noise, made, rho), noise + made - 2 * rho * np.sqrt(noise * made)),
            "It is off when the two variances differ. Expand the square of the difference.",
        )


def check_2(broken: Callable[..., Any], diagnose: Callable[..., Any]) -> None:
    random = fresh()
    faults = random.normal(size=(200, 10))
    expect(
        np.mean((faults - broken(faults)) ** 2) < 0.02,
        "Your broken model still has a large error on faulty rows, so it would find them.",
    )

    axes = np.linalg.qr(random.normal(size=(10, 3)))[0]
    clean = 1.8 * random.normal(size=(500, 3)) @ axes.T
    noisy = clean + random.normal(0, 0.3, clean.shape)
    cases = [
        (np.zeros_like, noisy, "constant", "A model that always gives the mean is not recognised."),
        (np.copy, noisy, "copies", "A model that returns its input is not recognised."),
        (lambda x: x @ axes @ axes.T, noisy, "healthy", "A healthy model is called broken."),
        (
            lambda x: x @ axes @ axes.T,
            clean,
            "healthy",
            "A healthy model on clean data is called broken. Can normal rows alone tell you?",
        ),
    ]
    for model, rows, verdict, hint in cases:
        expect(diagnose(model, rows) == verdict, hint)


def check_3(coupled_player: Callable[..., Any], growth: Any) -> None:
    from keras import ops

    from ganad_keras.models import AEGAN

    model = AEGAN.from_preset("small", window=2, channels=2, sequence_steps=1, seed=0)
    # A discriminator with an opinion, so that the two generator losses differ by more than sign.
    model.discriminator.set_weights([3 * w + 0.1 for w in model.discriminator.get_weights()])
    player = coupled_player(model)

    def owns(network: Any) -> list[bool]:
        return [any(w is own for own in player.weights) for w in network.trainable_weights]

    expect(
        all(owns(model.encoder) + owns(model.decoder)),
        "Part of the autoencoder is still frozen. A player moves only the weights that it lists.",
    )
    expect(all(owns(model.generator)), "Your player no longer moves the generator itself.")
    expect(not any(owns(model.discriminator)), "Your player can cheat, by changing its judge.")

    windows = np.random.default_rng(0).normal(size=(8, 2, 2)).astype("float32")
    logits = ops.convert_to_numpy(model.discriminator(model(windows)))
    loss = float(player.loss(windows))
    expect(
        not close(loss, np.logaddexp(0, -logits).mean(), 5e-3),
        "That is the non-saturating loss. Keep the paper's, so that only one thing changes.",
    )
    expect(
        close(loss, -np.logaddexp(0, logits).mean(), 5e-3),
        "The loss is not the paper's. D must judge the sum, and its network gives a logit.",
    )
    expect(
        growth["coupled"] > growth["decoupled"] > 0,
        "Those errors are not what training gives. Pass on the result of errors_after_stage_2.",
    )


def train_stage_2(generator: Any, loss: Callable[..., Any], seed: int = 0) -> list[np.ndarray]:
    """Train the generator of exercise 14.4. Returns unseen windows, reconstructions and sums."""
    import keras

    from ganad_keras import course, training

    angles = np.random.default_rng(seed).uniform(0, 7, (1000, 1)) + np.arange(16) * np.pi / 8
    windows = (np.sin(angles) + 0.4 * np.sin(3 * angles)).astype("float32")[..., None]
    axes = np.stack([np.sin(angles[0]), np.cos(angles[0])], axis=1).astype("float32")  # (16, 2)
    hidden = [keras.layers.Flatten(), keras.layers.Dense(16, "leaky_relu")]

    def encode(batch: Any) -> Any:
        return keras.ops.matmul(batch[..., 0], axes) / 8

    def decode(z: Any) -> Any:
        return keras.ops.matmul(z, axes.T)[..., None]

    class Stage2(training.AdversarialModel):
        def __init__(self) -> None:
            super().__init__()
            self.G = generator
            self.D = keras.Sequential([keras.Input((16, 1)), *hidden, keras.layers.Dense(1)])

        def call(self, batch: Any) -> Any:
            return decode(encode(batch)) + self.G(encode(batch))

        def players(self) -> list[training.Player]:
            def fool(batch: Any) -> Any:
                sums = self(batch)
                return loss(batch, sums, self.D(sums))

            def judge(batch: Any) -> Any:
                return training.discriminator_loss(self.D(batch), self.D(self(batch)))

            adam = keras.optimizers.Adam
            return [
                training.Player("generator", self.G.trainable_weights, adam(0.02, 0.5), fool),
                training.Player("discriminator", self.D.trainable_weights, adam(2e-3, 0.5), judge),
            ]

    model, unseen = Stage2(), windows[900:]
    model(unseen)  # Makes the weights of a generator that has no `Input`.
    model.compile()
    course.train(model, windows[:900], 400, cooldown_share=0.5, seed=seed)
    return [unseen, *map(keras.ops.convert_to_numpy, (decode(encode(unseen)), model(unseen)))]


def check_4(make_generator: Callable[..., Any], generator_loss: Callable[..., Any]) -> None:
    from keras import ops

    random, probe = fresh(), make_generator()
    z = random.normal(size=(50, 2)).astype("float32")
    start = ops.convert_to_numpy(probe(z))
    expect(start.shape == (50, 16, 1), "A residual has the shape of a window: (batch, 16, 1).")
    expect(not start.any(), "Your untrained generator already changes the reconstruction.")
    probe.set_weights([random.normal(0, 0.5, w.shape) for w in probe.get_weights()])
    ahead, middle, behind = (ops.convert_to_numpy(probe(side * z)) for side in (1, 0, -1))
    expect(
        not close(ahead + behind, 2 * middle, 1e-3),
        "Your generator is linear, so it can draw no more than the decoder could.",
    )

    windows, others = random.normal(size=(2, 8, 16, 1)).astype("float32")

    def loss_at(sums: np.ndarray, logit: float) -> np.ndarray:
        parts = windows, sums, np.full((8, 1), logit, "float32")
        return ops.convert_to_numpy(generator_loss(*map(ops.convert_to_tensor, parts)))

    expect(loss_at(windows, 0).ndim == 0, "Return one number for the whole batch.")
    expect(
        loss_at(windows, 2) < loss_at(windows, -2),
        "Your loss should fall when D takes the sums for real. Look at the adversarial term.",
    )
    expect(
        loss_at(windows, -6) - loss_at(windows, -3) > loss_at(windows, 3) - loss_at(windows, 6),
        "Your loss flattens out when D is sure that a sum is fake. Is it the non-saturating one?",
    )
    expect(
        loss_at(others, 0) > loss_at(windows, 0),
        "A sum that is far from its own window costs no more than a perfect one.",
    )

    unseen, rebuilt, sums = train_stage_2(
        make_generator(), generator_loss, int(random.integers(1000))
    )
    left = np.mean((unseen - sums) ** 2) / np.mean((unseen - rebuilt) ** 2)
    expect(
        left < 0.25,
        f"After training, the sum has {left:.2f} times stage 1's error. Do your hidden layers "
        "start at zero too, or are they very narrow? Can the last layer give a negative residual? "
        "Does the error weigh enough beside the adversarial term?",
    )
