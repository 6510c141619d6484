"""Checks for lesson 20, from a paper to a model."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect, fresh

_ROWS, _LATENT = 16, 4


def check_1(warp: Callable[..., Any]) -> None:
    rng = fresh()
    beat = rng.normal(size=40)
    faster, slower = rng.permutation(39)[:16].reshape(2, 8)
    answer = np.asarray(warp(beat, faster, slower), dtype=float)
    kept = np.delete(np.arange(40), faster)

    def read_at(places: np.ndarray) -> np.ndarray:
        return np.interp(np.sort(np.r_[kept, places]), np.arange(40), beat)

    expect(answer.shape == (40,), "As many rows come as go, so the length should not change.")
    expect(not close(answer, beat), "The beat has not changed.")
    expect(not close(answer, read_at(slower)), "An inserted row is a mere copy of its neighbour.")
    expect(not close(answer, read_at(slower - 0.5)), "The new rows come one place too early.")
    expect(
        close(answer, read_at(slower + 0.5)),
        "Some rows are wrong. Do the row numbers still hold once you have dropped or added a row?",
    )


def check_2(score: Callable[..., Any]) -> None:
    import keras
    from keras import layers, ops

    model = keras.Sequential([keras.Input((8, 2)), layers.BatchNormalization(), layers.Dense(2)])
    windows = fresh().normal(3, 2, (12, 8, 2)).astype("float32")
    errors = np.mean((windows - ops.convert_to_numpy(model(windows))) ** 2, axis=(1, 2))
    answer = ops.convert_to_numpy(score(model, windows))
    expect(answer.shape == (12,), "Return one score for each window.")
    expect(
        not close([answer.min(), answer.max()], [0, 1]),
        "The worst window of any batch still scores 1, however healthy it is.",
    )
    expect(
        close(ops.convert_to_numpy(score(model, windows[:3])), answer[:3], 1e-3),
        "A window's score still depends on the rest of its batch. Which layer mixes windows?",
    )
    expect(close(answer, errors, 1e-3), "The score should be each window's mean squared error.")


def check_3(loss: Callable[..., Any], score: Callable[..., Any]) -> None:
    from keras import ops

    from ganad_keras.metrics import roc_area

    _check_formulas(loss, score)
    rng, networks = fresh(), train_ganomaly(loss)
    normal, faulty = waves(200, rng), waves(200, rng, faulty=True)
    rebuilt = ops.convert_to_numpy(networks[1](networks[0](normal)))
    expect(
        np.mean((normal - rebuilt) ** 2) < 0.2 * normal.var(),
        "After training, normal waves are badly reconstructed. Does the gradient reach every term?",
    )
    scores = ops.convert_to_numpy(score(np.concatenate([normal, faulty]), *networks))
    expect(
        roc_area(np.arange(400) >= 200, scores) > 0.75,
        "After training, your score does not find the faults. Does the second encoder learn?",
    )


def _check_formulas(loss: Callable[..., Any], score: Callable[..., Any]) -> None:
    """Stand in for each network with a multiplication, so that every term is known."""
    from keras import ops

    rng = fresh()
    windows = rng.normal(size=(32, _ROWS, 1)).astype("float32")
    size, power = np.abs(windows).mean(), np.mean(windows**2, axis=(1, 2))
    gain = float(rng.uniform(3, 4))

    def networks(decoder: float, second: float, features: float) -> list[Callable[..., Any]]:
        return [
            lambda batch, **_: batch[:, :, 0],
            lambda z, **_: decoder * z[:, :, None],
            lambda batch, **_: second * batch[:, :, 0],
            lambda batch, **_: features * batch[:, :, 0],
        ]

    def loss_with(*gains: float) -> np.ndarray:
        return ops.convert_to_numpy(loss(ops.convert_to_tensor(windows), *networks(*gains)))

    expect(loss_with(1, 1, 1).shape == (), "The loss should be one number.")
    expect(close(loss_with(1, 1, 1), 0), "Networks that lose nothing should have no loss.")
    in_latent, in_rows = (gain - 1) ** 2 * power, 50 * (gain - 1) * size
    expect(
        close(loss_with(1, gain, 1), in_latent.mean(), 1e-3),
        "The term between latent vectors is wrong. Which encoder makes each of the two?",
    )
    expect(
        close(loss_with(gain, 1 / gain, 0), in_rows, 1e-3),
        "The term between rows is wrong, or the second encoder does not read the reconstruction. "
        "Look at that term's weight, and at its norm.",
    )
    expect(
        close(loss_with(gain, 1 / gain, 2), in_rows + 4 * in_latent.mean(), 1e-3),
        "The term between features is wrong. Is each window set against its own reconstruction?",
    )
    scores = ops.convert_to_numpy(score(ops.convert_to_tensor(windows), *networks(2, gain, 0)[:3]))
    expect(scores.shape == (32,), "Return one score for each window.")
    expect(not close(scores, power), "That score is BeatGAN's. Where does GANomaly look?")
    expect(
        close(scores, (2 * gain - 1) ** 2 * power, 1e-3),
        "The score is not the mean squared difference of the two latent vectors.",
    )


def waves(count: int, rng: np.random.Generator, faulty: bool = False) -> np.ndarray:
    """Windows of one cycle of a sine, in any phase. A faulty one has two cycles."""
    angles = np.linspace(0, 2 * np.pi, _ROWS, endpoint=False) * (2 if faulty else 1)
    clean = 0.8 * np.sin(angles + rng.uniform(0, 2 * np.pi, (count, 1)))
    return (clean + rng.normal(0, 0.02, clean.shape)).astype("float32")[..., None]


def train_ganomaly(loss: Callable[..., Any]) -> list[Any]:
    """An encoder, a decoder and a second encoder, trained on `waves` against a discriminator."""
    import keras
    from keras import layers

    from ganad_keras.training import AdversarialModel, Player, discriminator_loss

    def reader(*last: Any) -> Any:
        hidden = layers.Dense(32, "tanh")
        return keras.Sequential([keras.Input((_ROWS, 1)), layers.Flatten(), hidden, *last])

    writing = [layers.Dense(32, "tanh"), layers.Dense(_ROWS), layers.Reshape((_ROWS, 1))]
    decoder = keras.Sequential([keras.Input((_LATENT,)), *writing])
    networks = [reader(layers.Dense(_LATENT)), decoder, reader(layers.Dense(_LATENT))]
    features, verdict = reader(), keras.Sequential([keras.Input((32,)), layers.Dense(1)])

    def judge(windows: Any) -> Any:
        rebuilt = decoder(networks[0](windows))
        return discriminator_loss(verdict(features(windows)), verdict(features(rebuilt)))

    def player(name: str, parts: list[Any], lowers: Callable[..., Any]) -> Player:
        adam = keras.optimizers.Adam(keras.optimizers.schedules.CosineDecay(0.01, 1000), 0.5)
        return Player(name, [w for part in parts for w in part.trainable_weights], adam, lowers)

    class GANomaly(AdversarialModel):
        def players(self) -> list[Player]:
            return [
                player("discriminator", [features, verdict], judge),
                player("generator", networks, lambda windows: loss(windows, *networks, features)),
            ]

    model = GANomaly()
    model.parts = [*networks, features, verdict]  # Keras trains only what a model holds.
    model.compile(steps_per_execution=100)
    model.fit(waves(1000 * 32, fresh()), batch_size=32, shuffle=False, verbose=0)
    return networks
