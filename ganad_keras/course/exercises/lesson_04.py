"""Checks for lesson 04, autoencoders."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect, fresh
from ganad_keras.datasets import heartbeat
from ganad_keras.metrics import roc_area
from ganad_keras.scoring import sliding_windows


def check_1(copying_weights: Callable[..., Any]) -> None:
    for length in (3, int(fresh().integers(4, 12))):
        first, second = map(np.asarray, copying_weights(length))
        expect(
            first.ndim == 2 and len(first) == length and second.shape == first.shape[::-1],
            "The shapes should be (L, latent size) and (latent size, L).",
        )
        expect(len(second) <= 2 * length, "The latent vector may have at most 2L numbers.")
        windows = fresh().normal(size=(20, length))
        for sample, hint in (
            (np.abs(windows), "Even a window of positive values comes back changed."),
            (windows, "Positive values survive, but negative ones do not. Use the spare room."),
        ):
            expect(close(np.maximum(sample @ first, 0) @ second, sample), hint)


def check_2(vae_parts: Callable[..., Any]) -> None:
    mean, log_variance, noise = fresh().normal(size=(3, 5, 4))
    latent, divergences = vae_parts(mean, log_variance, noise)
    expect(
        close(latent, mean + np.exp(log_variance / 2) * noise),
        "The latent vectors are off. Is it the deviation that multiplies the noise?",
    )
    expect(np.shape(divergences) == (5,), "Return one divergence for each window.")
    expect(
        close(vae_parts(0 * mean, 0 * mean, noise)[1], np.zeros(5)),
        "A latent vector that is pure standard normal noise should cost nothing.",
    )
    expected = np.sum(mean**2 + np.exp(log_variance) - log_variance - 1, axis=1) / 2
    expect(not close(divergences, expected / 4), "Each latent number should pay in full.")
    expect(close(divergences, expected), "The divergence is off. Compare it term by term.")


def check_3(join_channels: Callable[..., Any]) -> None:
    train, test = fresh().normal(size=(2, 600, 4)) * [5, 0.01, 0.1, 0]
    for rows, size, hint in (
        (20, 0.08, "A clear fault in a quiet channel is drowned. What is usual for that channel?"),
        (20, -0.08, "An error below zero goes unseen."),
        (300, 0.08, "A long fault hides itself. Where do your error scales come from?"),
    ):
        labels, faulty = np.arange(600) < rows, test.copy()
        faulty[labels, 1] += size
        with np.errstate(all="ignore"):
            scores = np.asarray(join_channels(train, faulty))
        expect(scores.shape == (600,), "Return one score for each test row.")
        expect(np.isfinite(scores).all(), "Some scores are not finite. Mind the perfect channel.")
        expect(roc_area(labels, scores) > 0.97, hint)


def check_4(linear: Callable[..., Any], beats: Any, error_ratio: float) -> None:
    from keras import ops

    def reconstruct(windows: np.ndarray) -> np.ndarray:
        output = ops.convert_to_numpy(linear(windows.astype("float32")))
        expect(output.shape == windows.shape, "The output should have the shape of the windows.")
        return output[..., 0]

    beats = np.asarray(beats)
    output = reconstruct(beats)
    # A linear map takes the midpoint of two windows to the midpoint of their outputs.
    midpoints = reconstruct((beats + beats[::-1]) / 2)
    expect(
        close(midpoints, (output + output[::-1]) / 2, 1e-2),
        "Your network is not linear. Is an activation left?",
    )
    spread = np.linalg.svd(output - output.mean(axis=0), compute_uv=False)
    expect(spread[4] <= 0.01 * spread[0], "More than four numbers pass through your bottleneck.")

    flat = beats[..., 0]
    left_out = np.linalg.svd(flat - flat.mean(axis=0), compute_uv=False)[4:]
    ratio = np.sum((flat - output) ** 2) / np.sum(left_out**2)
    expect(ratio < 1.15, "Your network can do better than this. Train it for longer.")
    expect(
        close(error_ratio, ratio, 0.02),
        "The network is right, but that is not its error over PCA's. Measure it.",
    )


def check_5(make_networks: Callable[..., Any], train_networks: Callable[..., Any]) -> None:
    from keras import ops

    def beats(rows: int, period: float = 60) -> np.ndarray:
        trace = heartbeat(rows, period, seed=int(fresh().integers(2**31))).to_numpy("float32")
        return sliding_windows(2 * trace - 0.5, 48).copy()

    def error(windows: np.ndarray) -> float:
        return np.mean((windows - ops.convert_to_numpy(generator(encoder(windows)))) ** 2)

    known, healthy, racing = beats(3000), beats(600), beats(200, period=20)
    encoder, generator = make_networks()
    latent = encoder(known[:5])
    expect(tuple(latent.shape) == (5, 4), "The encoder should give four numbers for each window.")
    expect(
        tuple(generator(latent).shape) == (5, 48, 1),
        "The generator should give windows of the shape (n, 48, 1). Follow the lengths.",
    )
    expect(
        any(len(weight.shape) == 3 for weight in encoder.weights),
        "The encoder has no convolution.",
    )

    before = error(healthy)
    train_networks(encoder, generator, known)
    after = error(healthy)
    expect(after != before, "The networks are as they were. Train the two that you are given.")
    flat = known[..., 0] - known[..., 0].mean(axis=0)
    pca_error = np.sum(np.linalg.svd(flat, compute_uv=False)[4:] ** 2) / flat.size
    expect(
        after < 0.6 * pca_error,
        f"Your error on healthy beats is {after / pca_error:.1f} times PCA's, and should be under "
        "0.6. Has each hidden layer an activation? Can the last layer give values below 0 and "
        "above 1? Was the loss still falling?",
    )
    expect(error(racing) > 2 * after, "Racing beats come back as well as healthy ones.")
