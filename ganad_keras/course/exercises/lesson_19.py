"""Checks for lesson 19, since these papers."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect, fresh

_ANGLES = np.arange(8) * np.pi / 4
_CENTRES = 1.4 * np.stack([np.cos(_ANGLES), np.sin(_ANGLES)], axis=1)


def check_1(noise_loss: Callable[..., Any], window_from: Callable[..., Any]) -> None:
    rng = fresh()
    windows, noise = rng.normal(size=(2, 16, 4, 1)).astype("float32")
    t = rng.uniform(0.2, 0.7, (16, 1, 1)).astype("float32")
    a, b = np.cos(t * np.pi / 2), np.sin(t * np.pi / 2)
    noisy = a * windows + b * noise

    def loss_of(network: Callable[..., Any]) -> np.ndarray:
        return np.asarray(noise_loss(network, windows, noise, t), dtype=float)

    perfect = loss_of(lambda given, level: noise)
    expect(perfect.shape == (), "The loss should be one number.")
    expect(close(perfect, 0), "A network that returns the very noise should have no loss.")
    expect(close(loss_of(lambda *_: noise + 3), 9), "A guess that is 3 off gets the wrong loss.")
    expect(
        close(loss_of(lambda given, level: given), np.mean((noise - noisy) ** 2)),
        "The network is not given the noisy windows.",
    )
    expect(
        close(loss_of(lambda given, level: noise + level), np.mean(t**2)),
        "The network is not told each window's own level.",
    )
    answer = window_from(noisy, noise, t)
    expect(not close(answer, a * windows), "Your windows shrink as the level rises.")
    expect(close(answer, windows), "Given the true noise, you should get the true windows.")


def check_2(perfect_guess: Callable[..., Any]) -> None:
    # Two windows that differ only in their first row, which is 0 in one and `gap` in the other.
    gap, *shared = fresh().uniform(1.5, 2.5, 3)
    memory = np.array([[0, *shared], [gap, *shared]])

    def guess(first: float, a: float, b: float) -> np.ndarray:
        with np.errstate(all="ignore"):
            noisy = a * np.array([first, *shared])
            return np.asarray(perfect_guess(noisy, memory, a, b), dtype=float)

    near_first, halfway = guess(0, 0.6, 0.8), guess(gap / 2, 0.6, 0.8)
    expect(near_first.shape == (3,), "Return one window.")
    expect(close(near_first[1:], shared), "Where all windows agree, so should the guess.")
    expect(close(halfway[0], gap / 2), "Distances are off. Noising also shrinks a window.")
    expect(near_first[0] < gap / 2, "The nearer window should get more of the weight.")
    expect(
        close(near_first[0], gap / (1 + np.exp((0.6 * gap / 0.8) ** 2 / 2))),
        "The weights are too sharp or too even. Look at the divisor.",
    )
    expect(
        close(guess(0.7 * gap, 1.0, 0.001), memory[1]),
        "With little noise, every weight rounds to 0. How does a softmax avoid that?",
    )


def check_3(squared_difference: Callable[..., Any], moving_variance: Callable[..., Any]) -> None:
    rng = fresh()
    x, length = rng.uniform(1, 9, rng.integers(30, 60)), int(rng.integers(3, 8))
    changes = np.asarray(squared_difference(x), dtype=float)
    expect(changes.shape == x.shape, "The squared difference needs one score for each row.")
    expect(changes[0] == 0, "The first row has no row before it, and should score 0.")
    expect(close(changes[1:], np.diff(x) ** 2), "A change of 3, up or down, should score 9.")
    windows = np.lib.stride_tricks.sliding_window_view(x, length)
    spreads = np.asarray(moving_variance(x, length), dtype=float)
    expect(
        spreads.shape == (len(windows),),
        "The moving variance needs one score for each whole window.",
    )
    expect(
        not close(spreads, windows.var(axis=1, ddof=1)),
        "NumPy's variance divides by the length, not one less.",
    )
    expect(close(spreads, windows.var(axis=1)), "These are not the windows' variances.")


def check_4(make_network: Callable[..., Any], loss: Callable[..., Any]) -> None:
    network = make_network()
    shape = tuple(network(np.zeros((5, 4), "float32")).shape)
    expect(shape == (5, 2), f"The network gives {shape} for 5 inputs. It should give 5 points.")
    _check_point_loss(loss)
    distances = np.linalg.norm(train_and_sample(network, loss)[:, None] - _CENTRES, axis=2)
    near = distances < 0.3  # (points, clusters)
    expect(
        near.any(axis=1).mean() > 0.5 and near.mean(axis=0).min() > 0.02,
        "After training, too many points miss the clusters. Has the network hidden layers, wide "
        "enough and with an activation? Can its last layer reach -1.4 and 1.4?",
    )


def _check_point_loss(loss: Callable[..., Any]) -> None:
    """Give the loss a network that errs by a known amount, and see what it is shown."""
    import keras
    from keras import ops

    points, seed, shown = ring(4000, fresh()), keras.random.SeedGenerator(), []

    def loss_when_off_by(error: float) -> np.ndarray:
        def network(inputs: Any, **_: Any) -> Any:
            shown.append(ops.convert_to_numpy(inputs))
            return ops.convert_to_tensor(points + error)

        return ops.convert_to_numpy(loss(network, ops.convert_to_tensor(points), seed))

    perfect, near, far = map(loss_when_off_by, (0, 1, 2))
    expect(perfect.shape == (), "The loss should be one number.")
    expect(close(perfect, 0), "A network that returns the clean points should have no loss.")
    expect(near > 0 and close(far, 4 * near), "Twice the error should cost four times as much.")
    expect(shown[0].shape == (4000, 4), "Give the network a noisy point, then a, then b.")
    noisy, a, b = np.split(shown[0], [2, 3], axis=1)
    expect(np.allclose(a**2 + b**2, 1, atol=1e-3), "The last two inputs are not a and b.")
    expect(
        b.min() < 0.1 and b.max() > 0.99 and min(a.min(), b.min()) > -1e-3,
        "Give each point its own level, from the whole range of 0 to 1.",
    )
    noise = ((noisy - a * points) / np.maximum(b, 0.1))[b[:, 0] > 0.1]
    expect(
        np.abs(noise.mean(axis=0)).max() < 0.15 and np.abs(np.cov(noise.T) - np.eye(2)).max() < 0.2,
        "The noisy points are not a times the point plus b times standard normal noise.",
    )
    expect(not close(shown[0], shown[1]), "Each call draws the same numbers. Pass `seed` on.")


def ring(count: int, rng: np.random.Generator) -> np.ndarray:
    """Points in eight small clusters on a circle."""
    return (rng.choice(_CENTRES, count) + rng.normal(0, 0.05, (count, 2))).astype("float32")


def train_and_sample(network: Any, loss: Callable[..., Any]) -> np.ndarray:
    """Train a denoiser on the ring, in place, and make 1,000 points from noise by DDIM."""
    import keras

    from ganad_keras.training import AdversarialModel, Player

    class Regression(AdversarialModel):
        def players(self) -> list[Player]:
            adam = keras.optimizers.Adam(keras.optimizers.schedules.CosineDecay(0.01, 2000))
            weights, seed = network.trainable_weights, self.seed_generator
            return [Player("denoiser", weights, adam, lambda points: loss(network, points, seed))]

    rng, model = fresh(), Regression()
    model.network = network  # Keras trains only what a model holds.
    model.compile(steps_per_execution=100)
    model.fit(ring(2000 * 128, rng), batch_size=128, shuffle=False, verbose=0)

    angles = np.linspace(np.pi / 2, 0, 21)
    noisy = rng.normal(size=(1000, 2))
    for (a, b), (next_a, next_b) in pairwise(zip(np.cos(angles), np.sin(angles), strict=True)):
        inputs = np.hstack([noisy, np.tile([a, b], (1000, 1))]).astype("float32")
        clean = keras.ops.convert_to_numpy(network(inputs))
        noisy = next_a * clean + next_b * (noisy - a * clean) / b
    return noisy
