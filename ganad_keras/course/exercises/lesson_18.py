"""Checks for lesson 18, a detector of our own."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ganad_keras.course.exercises import close, expect, fresh


def check_1(second_nearest: Callable[..., Any]) -> None:
    rng = fresh()
    distances, apart = rng.uniform(1, 9, (300, 12)), int(rng.integers(2, 5))
    offsets = np.abs(np.arange(12) - distances.argmin(axis=1)[:, None])
    answer = np.asarray(second_nearest(distances, apart), dtype=float)

    def bars(rows: int) -> bool:
        return close(answer, np.where(offsets < rows, np.inf, distances).min(axis=1))

    expect(answer.shape == (300,), "Return one distance for each window.")
    expect(not bars(0), "The nearest window is still allowed to answer.")
    expect(not bars(1), "Your second nearest may be a trivial match of the first.")
    expect(not bars(apart + 1), "A window that is exactly `apart` rows away is allowed.")
    expect(bars(apart), "Bar both sides of each row's own nearest, up to the ends.")


def check_2(peak_encoder: Callable[..., Any]) -> None:
    from keras import ops

    rng = fresh()
    kernel, bias = rng.normal(size=(3, 4)).astype("f"), -rng.uniform(1, 2, 4).astype("f")
    windows = rng.normal(size=(100, 6)).astype("f")
    bands = sliding_window_view(windows, 3, axis=1) @ kernel
    answer = ops.convert_to_numpy(peak_encoder(kernel, bias)(windows[..., None]))
    expect(answer.shape == (100, 4), "Each window should give one number for each filter.")
    expect(answer.min() >= 0, "An energy is below zero. What follows the convolution?")
    expect(not close(answer, np.maximum(bands + bias, 0).mean(axis=1)), "That is still the mean.")
    expect(not close(answer, np.maximum(bands, 0).max(axis=1)), "The bias has no effect.")
    expect(
        close(answer, np.maximum(bands + bias, 0).max(axis=1)),
        "These are not the filters' peaks. Are the weights set, and the ends left unpadded?",
    )


def check_3(joined: Callable[..., Any]) -> None:
    scores = fresh().uniform(1, 5, (20, 3))

    def norm(p: float) -> np.ndarray:
        with np.errstate(all="ignore"):
            return np.asarray(joined(scores, p), dtype=float)

    expect(norm(1).shape == (20,), "Return one score for each row.")
    expect(close(norm(1), scores.sum(axis=1)), "With p = 1 the scores should simply add up.")
    expect(
        not close(norm(2), np.sum(scores**2, axis=1)),
        "Doubling every score should only double the result.",
    )
    expect(
        all(close(norm(p), np.linalg.norm(scores, p, axis=1)) for p in (2, 4)),
        "The result is wrong for p = 2 or p = 4.",
    )
    expect(
        close(norm(np.inf), scores.max(axis=1)),
        "The formula breaks at infinity. What does it tend to?",
    )


def check_4(gap_loss: Callable[..., Any]) -> None:
    import keras
    from keras import ops

    def loss_of(z: np.ndarray, z_fake: np.ndarray) -> np.ndarray:
        return ops.convert_to_numpy(gap_loss(*map(ops.convert_to_tensor, (z, z_fake))))

    # Only the last number, which is quiet, tells a fake from the window that it was made from.
    normal = (fresh().normal(size=(128, 6)) * [1, 1, 1, 1, 1, 0.05]).astype("f")
    fakes = normal + np.array([0, 0, 0, 0, 0, 0.5], "f")
    value = loss_of(normal, fakes)
    expect(value.shape == () and np.isfinite(value), "Return one finite number for the batch.")
    expect(
        abs(loss_of(normal, normal) - np.log(2)) < 0.01,
        "A fake that is no different should tie with its window, and softplus(0) is log 2.",
    )
    expect(abs(value - np.log(2)) > 0.005, "The loss is the same however far the fakes lie.")
    expect(value > 0.1, "The loss is nearly 0 already. Can a window find its own row?")
    expect(
        abs(loss_of(10 * normal, 10 * fakes) - value) < 0.01,
        "The loss changes when every latent vector is merely scaled.",
    )
    layer = keras.layers.Dense(6, use_bias=False, kernel_initializer="identity")
    encoder = keras.Sequential([keras.Input((2, 6)), layer])
    encoder.compile(keras.optimizers.Adam(0.05), lambda _, z: gap_loss(z[:, 0], z[:, 1]))
    pairs = np.stack([normal, fakes], axis=1)
    for _ in range(60):
        encoder.train_on_batch(pairs, pairs)
    sizes = np.linalg.norm(layer.get_weights()[0], axis=1)
    expect(
        sizes[-1] > 2 * sizes[:-1].mean(),
        "After training, the encoder has not turned up the number that tells fakes apart.",
    )
