"""Checks for lesson 08, MARU-GAN."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect, fresh


def check_1(pair_weights: Callable[..., Any]) -> None:
    first, last = (np.asarray(weights, dtype=float) for weights in pair_weights())
    expect(
        last.ndim == 1 and first.shape == (2, len(last)),
        "Return a matrix with two rows and a column for each hidden unit, and a weight for each.",
    )
    expect(
        (first != 0).all(axis=0).any(),
        "Each of your units sees the window alone or z alone, so your logit is still a sum.",
    )
    sizes = fresh().uniform(0.1, 3, 5)
    for windows, side in ((sizes, "positive"), (-sizes, "negative")):
        real, fake = (
            np.maximum(np.column_stack([windows, z]) @ first, 0) @ last for z in (windows, -windows)
        )
        expect((real > 0).all(), f"A real pair with a {side} window gets no positive logit.")
        expect((fake < 0).all(), f"A fake pair with a {side} window gets no negative logit.")


def check_2(direction_score: Callable[..., Any]) -> None:
    angle = fresh().uniform(0.3, 0.6) * np.arange(600)
    rows = np.column_stack([np.sin(angle), np.cos(angle)])
    forwards = rows[:60].reshape(5, 12, 2)
    ahead = np.asarray(direction_score(rows, forwards))
    behind = np.asarray(direction_score(rows, forwards[:, ::-1]))
    expect(ahead.shape == (5,), "Return one score for each window.")
    expect(
        not close(ahead.mean(), behind.mean()),
        "Both directions score alike. What does your map learn from, and what does it predict?",
    )
    expect((behind > ahead).all(), "Normal windows score higher. Which way does your map run?")
    expect(close(ahead, np.zeros(5)), "A cycle with no noise should be predicted exactly.")
    noisy = forwards + fresh().normal(0, 0.1, forwards.shape)
    step = np.linalg.lstsq(rows[:-1], rows[1:])[0]
    expect(
        close(
            direction_score(rows, noisy), np.abs(noisy[:, 1:] - noisy[:, :-1] @ step).mean((1, 2))
        ),
        "On noisy windows your score is not the mean absolute error, over rows and channels.",
    )


def check_3(make_encoder: Callable[..., Any], finds_swapped: Any, finds_backwards: Any) -> None:
    from keras import ops

    random, encoder = fresh(), make_encoder(8)
    windows = random.uniform(size=(20, 12, 3)).astype("float32")

    def encode(batch: np.ndarray) -> np.ndarray:
        return ops.convert_to_numpy(encoder(np.ascontiguousarray(batch)))

    z = encode(windows)
    expect(z.shape == (20, 8), "Return a latent vector of `units` numbers for each window.")
    small = 0.02 * z.std(axis=0).mean()
    expect(small > 1e-7, "Every window gets the same latent vector.")
    for order in (np.arange(12)[::-1], np.roll(np.arange(12), 5), random.permutation(12)):
        expect(
            np.abs(encode(windows[:, order]) - z).mean() < small,
            "The latent vector changes when the rows change places. Which layer knows their order?",
        )
    flat = np.broadcast_to(windows.mean(axis=1, keepdims=True), windows.shape)
    expect(
        np.abs(encode(flat) - z).mean() > small,
        "Your encoder sees only each channel's mean. Give each row features before you pool them.",
    )
    expect(
        finds_swapped in (True, False) and finds_backwards in (True, False),
        "Answer each question with True or False.",
    )
    expect(finds_swapped, "Run the experiment. Could the generator draw a jagged window?")
    expect(finds_backwards, "Run the experiment. Which way does the generator's window run?")


def train_bigan(generator: Any, loss: Callable[..., Any], seed: int = 0) -> dict[str, float]:
    """Train the generator of exercise 08.4. Returns its NMSE, and its AUC-PR on reversals."""
    import keras
    from keras import layers, ops

    from ganad_keras import course, datasets, metrics, scoring, training

    rows = datasets.periodic(1200, period=37, channels=3, seed=seed).to_numpy("float32")
    windows = scoring.sliding_windows(rows / np.abs(rows).max(), 12)

    def dense(inputs: int, *stack: Any) -> Any:
        return keras.Sequential([keras.Input((inputs,)), *stack])

    class BiGAN(training.AdversarialModel):
        def __init__(self) -> None:
            super().__init__(seed=seed)
            self.E, self.G = dense(36, layers.Dense(8, "tanh")), generator
            self.D = dense(36 + 8, layers.Dense(16, "leaky_relu"), layers.Dense(1))

        def call(self, batch: Any) -> Any:
            return self.G(self.E(ops.reshape(batch, (-1, 36))))

        def logits(self, batch: Any) -> list[Any]:
            real, z = ops.reshape(batch, (-1, 36)), 2 * self.uniform(batch, (8,)) - 1
            pairs = [real, self.E(real)], [ops.reshape(self.G(z), (-1, 36)), z]
            return [self.D(ops.concatenate(pair, axis=1)) for pair in pairs]

        def players(self) -> list[training.Player]:
            def judge(batch: Any) -> Any:
                return training.discriminator_loss(*self.logits(batch))

            def fool(batch: Any) -> Any:
                return loss(batch, self(batch), *self.logits(batch))

            adam, both = keras.optimizers.Adam, self.E.trainable_weights + self.G.trainable_weights
            return [
                training.Player("discriminator", self.D.trainable_weights, adam(2e-3, 0.5), judge),
                training.Player("generator", both, adam(0.01, 0.5), fool),
            ]

    model, normal = BiGAN(), windows[-200:]
    model(normal)  # Makes the weights of a generator that has no `Input`.
    model.compile()
    course.train(model, windows[:-212], 400, cooldown_share=0.5, seed=seed)
    both = np.concatenate([normal, normal[:50, ::-1]])
    errors = np.mean((both - ops.convert_to_numpy(model(both))) ** 2, axis=(1, 2))
    area = metrics.pr_area(np.arange(250) >= 200, errors)
    return {"NMSE": float(errors[:200].mean() / normal.var()), "AUC-PR": area}


def check_4(make_generator: Callable[..., Any], loss: Callable[..., Any]) -> None:
    from keras import ops

    random, generator = fresh(), make_generator()
    made = generator(random.uniform(-1, 1, (5, 8)).astype("float32"))
    expect(tuple(made.shape) == (5, 12, 3), "The generator must give windows of (batch, 12, 3).")

    windows = random.normal(size=(6, 12, 3)).astype("float32")
    real, fake = random.normal(size=(2, 6, 1)).astype("float32")

    def loss_at(*parts: np.ndarray) -> np.ndarray:
        return ops.convert_to_numpy(loss(*map(ops.convert_to_tensor, (windows, *parts))))

    base = loss_at(windows, real, fake)
    expect(base.ndim == 0, "Return one number for the whole batch.")
    expect(loss_at(windows, real, fake + 1) < base, "G should gain when its pairs are called real.")
    expect(
        loss_at(windows, real - 1, fake) < base,
        "E should work against D too. Which verdict on the real pairs would be a mistake by D?",
    )
    expect(
        close(base, np.logaddexp(0, real).mean() + np.logaddexp(0, -fake).mean(), 1e-3),
        "With a perfect reconstruction, your loss is not the non-saturating one. D gives logits.",
    )
    errors = random.normal(0, 0.3, windows.shape).astype("float32")
    expect(
        close(loss_at(windows + errors, real, fake) - base, np.abs(errors).sum() / 6, 1e-3),
        "Your reconstruction term is off. The L1 norm sums over a window; then take the mean.",
    )

    result = train_bigan(generator, loss, int(random.integers(1000)))
    expect(
        result["NMSE"] < 0.2 and result["AUC-PR"] > 0.8,
        f"After training, the NMSE is {result['NMSE']:.2f} and the AUC-PR {result['AUC-PR']:.2f}. "
        "Can your last layer give negative values? Can it make the rows differ from one another?",
    )
