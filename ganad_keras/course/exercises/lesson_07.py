"""Checks for lesson 07, from generator to detector."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.stats import kstest

from ganad_keras.course.exercises import close, expect, fresh


def check_1(best_code: Callable[..., Any]) -> None:
    random = fresh()
    matrix, window = random.normal(size=(8, 3)), random.normal(size=8)
    free, charged = (np.asarray(best_code(matrix, window, charge)) for charge in (0.0, 3.0))
    expect(free.shape == (3,), "Return one z, with a number for each column of A.")

    def slope(z: np.ndarray, charge: float) -> np.ndarray:
        return matrix.T @ (matrix @ z - window) + charge * z

    expect(
        close(slope(free, 0), np.zeros(3)),
        "With no charge, another z fits better. A's columns need not be at right angles.",
    )
    expect(not close(free, charged), "The charge makes no difference to your z.")
    expect(close(slope(charged, 3), np.zeros(3)), "With a charge, the gradient is not zero there.")


def check_2(encode: Callable[..., Any], generate: Callable[..., Any]) -> None:
    windows, z = fresh().normal(size=(2, 5000, 2))
    for name, made in (("latent vectors", encode(windows)), ("windows", generate(z))):
        expect(np.shape(made) == windows.shape, f"Return {name} of shape (n, 2).")
        directions = np.array([[1, 0], [0, 1], [0.6, 0.8], [0.6, -0.8]])
        expect(
            all(kstest(view, "norm").statistic < 0.04 for view in directions @ np.transpose(made)),
            f"A discriminator could tell your {name} from two independent standard normal numbers.",
        )
    expect(
        np.mean((windows - generate(encode(windows))) ** 2) > 1,
        "The windows come back too well. What can you do to a round cloud without changing it?",
    )


def check_3(mix: Callable[..., Any]) -> None:
    train = fresh().normal([20, 0.7], [4, 0.05], (2000, 2))
    steps = np.array([[0, 0], [2, 0], [0, 2], fresh().uniform(1, 6, 2)])
    test = train.mean(axis=0) + steps * train.std(axis=0)
    scores = np.asarray(mix(train, test, 0.75))
    expect(scores.shape == (4,), "Return one score for each test window.")
    expect(
        close(mix(train, test[:3], 0.75), scores[:3]),
        "A score changes with the other test windows. Where do your statistics come from?",
    )
    expect(
        close(mix(train * [1, 100], test * [1, 100], 0.75), scores, 0.01),
        "Changing one term's units changes the score.",
    )
    expect(close(scores[0], 0, 0.15), "A window with both terms at their usual value should get 0.")
    expect(scores[1] > scores[2], "A high alpha should favour the error.")
    expect(close(scores, steps @ [0.75, 0.25], 0.15), "Two deviations in a term should count as 2.")


def check_4(
    make_discriminator: Callable[..., Any], fakes_look_real: Any, windows_come_back: Any
) -> None:
    from keras import ops

    random, discriminator = fresh(), make_discriminator(4)
    windows, other_windows = random.normal(size=(2, 50, 16, 1)).astype("float32")
    z, other_z = random.normal(size=(2, 50, 4)).astype("float32")

    def logits(*pair: np.ndarray) -> np.ndarray:
        return ops.convert_to_numpy(discriminator(list(pair)))

    first = logits(windows, z)
    expect(first.shape == (50, 1), "Return one logit for each pair, in the shape (n, 1).")
    by_window, by_z = logits(other_windows, z) - first, logits(windows, other_z) - first
    expect(by_window.any() and by_z.any(), "Your discriminator ignores one of its two inputs.")
    small = 0.02 * min(by_window.std(), by_z.std())
    expect(
        np.abs(logits(other_windows, other_z) - first - by_window - by_z).mean() < small,
        "What z adds to the logit depends on the window. What follows the join in your network?",
    )
    # A linear function's value at a midpoint is the mean of its values at the ends.
    for name, middle, change in (
        ("window", logits((windows + other_windows) / 2, z), by_window),
        ("latent vector", logits(windows, (z + other_z) / 2), by_z),
    ):
        expect(
            np.abs(middle - first - change / 2).mean() > small,
            f"Your logit is linear in the {name}. Give it a hidden layer with an activation.",
        )
    expect(
        fakes_look_real in (True, False) and windows_come_back in (True, False),
        "Answer each question with True or False.",
    )
    expect(fakes_look_real, "Look at the upper row again. Can your discriminator judge a window?")
    expect(
        not windows_come_back,
        "Can your discriminator tell whose z it was given? One run may be lucky, so try another.",
    )


def check_5(train_encoder: Callable[..., Any]) -> None:
    import keras
    from keras import layers, ops

    random = fresh()
    angles = 2 * np.pi * np.arange(16) / random.uniform(12, 32) + random.uniform(0, 2 * np.pi)
    weights = [np.array([np.sin(angles), np.cos(angles)], "float32"), np.zeros(16, "float32")]
    generator = keras.Sequential(
        [keras.Input((2,)), layers.Dense(16, "tanh"), layers.Reshape((16, 1))]
    )
    generator.set_weights(weights)
    made = ops.convert_to_numpy(generator(random.normal(size=(2500, 2)).astype("float32")))
    known, new = np.split((made + random.normal(0, 0.03, made.shape)).astype("float32"), [2000])

    encoder = train_encoder(generator, known)
    expect(
        all(map(np.array_equal, weights, generator.get_weights())),
        "The generator's weights have changed. It must go on making only what the GAN taught it.",
    )
    latent = encoder(new)
    expect(tuple(latent.shape) == (500, 2), "The encoder should give latent vectors of (n, 2).")
    nmse = np.mean((new - ops.convert_to_numpy(generator(latent))) ** 2) / new.var()
    expect(
        nmse < 0.05,
        f"Healthy windows come back with an NMSE of {nmse:.2f}, and should with under 0.05. Does "
        "your loss compare W with G(E(W))? Can E's last layer give any number, as z may be?",
    )
