"""Checks for lesson 13, TDAD and STDAD."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import entr
from scipy.stats import genpareto

from ganad_keras.course.exercises import close, expect, fresh

_EFFECTS = ("no change", "flat in time", "blind to order", "ignores the window")
_ROUNDING = 2e-3  # Outputs this close are equal, even on a GPU.


def check_1(level: Callable[..., Any]) -> None:
    expect(
        close(level(0.02, 5.0, 0.02, 0.2, 2.0), 5),
        "When the risk equals the share of peaks, the threshold should be where the peaks start.",
    )
    expect(level(1e-4, 5.0, 0.02, 0.2, 2.0) > 5, "A smaller risk should raise the threshold.")
    u, scale = fresh().uniform(1, 5, 2)
    for shape in (0.2, -0.3, 0.0):
        try:
            with np.errstate(all="ignore"):
                answer = level(1e-4, u, 0.02, shape, scale)
        except ZeroDivisionError:
            answer = np.nan
        expect(
            close(answer, u + genpareto.isf(1e-4 / 0.02, shape, scale=scale)),
            f"With a shape of {shape:g}, the tail's chance at your threshold is not the risk.",
        )


def check_2(steps_used: Callable[..., Any]) -> None:
    even = np.full((3, 2, 4, 4), 0.25)
    answer = steps_used(even)
    expect(np.shape(answer) == (2,), "Return one number for each head.")
    expect(close(answer, [4, 4]), "Equal weights on four steps should count as four steps.")

    sharp = even.copy()
    sharp[:, 0] = np.eye(4)[:3, None]
    mixed = even.copy()
    mixed[:, 0, :2] = [1, 0, 0, 0]
    with np.errstate(all="ignore"):
        on_sharp, on_mixed = steps_used(sharp), steps_used(mixed)
    expect(np.isfinite(on_sharp).all(), "A weight of exactly zero breaks your measure.")
    expect(
        close(on_sharp, [1, 4], 1e-3),
        "A head that always looks at a single step counts as using more. When do you average?",
    )
    expect(close(on_mixed, [2.5, 4], 1e-3), "Average the numbers of steps, not the entropies.")
    maps = fresh().dirichlet(np.ones(6), (4, 3, 5))
    expect(
        close(steps_used(maps), np.exp(entr(maps).sum(axis=-1)).mean(axis=(0, 2)), 1e-3),
        "It is off for uneven weights. Is your measure the exponential of the entropy?",
    )


def check_3(
    make_autoencoder: Callable[..., Any], without_in_encoder: str, without_in_generator: str
) -> None:
    windows = fresh().normal(size=(8, 10, 10)).astype("float32")

    def effect(encoder_positions: bool, generator_positions: bool) -> str:
        """Each effect is a symmetry of the networks, so it shows without any training."""
        model = make_autoencoder(encoder_positions, generator_positions)
        output, of_reversed = (np.asarray(model(w)) for w in (windows, windows[:, ::-1].copy()))
        expect(output.shape == windows.shape, "A reconstruction has the shape of its window.")
        spreads = {
            "ignores the window": np.ptp(output, axis=0),
            "flat in time": np.ptp(output, axis=1),
            "blind to order": np.abs(output - of_reversed),
        }
        return next((name for name, gap in spreads.items() if gap.max() < _ROUNDING), "no change")

    whole = effect(True, True)
    expect(
        whole != "ignores the window",
        "Every window gets the same reconstruction. What does your generator attend to?",
    )
    expect(whole == "no change", f"With both switches on, your reconstruction is {whole}.")
    expect(
        effect(True, False) == "flat in time",
        "With the generator's switch off, something still tells its queries apart.",
    )
    expect(
        effect(False, True) == "blind to order",
        "Your encoder's switch does not take away the encoder's positions, and only those.",
    )
    expect(
        {without_in_encoder, without_in_generator} <= set(_EFFECTS),
        f"Answer each question with one of {_EFFECTS}.",
    )
    expect(
        without_in_encoder == "blind to order",
        "Look again at the encoder without positions: compare model(W) with model(W[:, ::-1]).",
    )
    expect(
        without_in_generator == "flat in time",
        "Look again at the generator without positions: how do its ten queries differ?",
    )


def train_denoiser(network: Any, loss: Callable[..., Any], seed: int = 0) -> dict[str, float]:
    """Train the network of exercise 13.4. Returns its NMSE, and how much of an offset it copies."""
    import keras

    from ganad_keras import course, training

    random = np.random.default_rng(seed)
    angles = random.uniform(0, 7, (1000, 1, 1)) + np.arange(10)[:, None] / 4 + np.arange(6) / 2
    windows = (np.sin(angles) + random.normal(0, 0.3, angles.shape)).astype("float32")

    class Denoiser(training.AdversarialModel):
        def __init__(self) -> None:
            super().__init__(seed=seed)
            self.network = network

        def players(self) -> list[training.Player]:
            def denoise(batch: Any) -> Any:
                return loss(self.network, batch, 0.7 * self.normal(batch, (10, 6)))

            adam = keras.optimizers.Adam(0.01)
            return [training.Player("network", self.network.trainable_weights, adam, denoise)]

    model, unseen = Denoiser(), windows[900:]
    model.compile()
    course.train(model, windows[:900], 300, cooldown_share=0.5, seed=seed)
    offset = np.eye(6, dtype="float32")[2] / 2
    rebuilt, shifted = (keras.ops.convert_to_numpy(network(w)) for w in (unseen, unseen + offset))
    return {
        "NMSE": float(np.mean((unseen - rebuilt) ** 2) / unseen.var()),
        "copied": float((shifted - rebuilt)[..., 2].mean() / offset[2]),
    }


def check_4(make_transformer: Callable[..., Any], denoising_loss: Callable[..., Any]) -> None:
    from keras import ops

    random, network = fresh(), make_transformer()
    windows, noise = random.normal(size=(2, 16, 10, 6)).astype("float32")

    def output(batch: np.ndarray) -> np.ndarray:
        return ops.convert_to_numpy(network(np.ascontiguousarray(batch, "float32")))

    start, changed = output(windows), windows.copy()
    changed[:, :5] += 3
    expect(start.shape == windows.shape, "A reconstruction has the shape of its window.")
    expect(
        np.abs(output(changed) - start)[:, 5:].max() > _ROUNDING,
        "The later rows of your output ignore the earlier rows. Is attention's answer used?",
    )
    expect(
        np.abs(output(windows[:, ::-1])[:, ::-1] - start).max() > _ROUNDING,
        "Your network is blind to order. What tells the steps apart?",
    )

    def loss_of(model: Callable[..., Any]) -> np.ndarray:
        parts = map(ops.convert_to_tensor, (windows, noise))
        return ops.convert_to_numpy(denoising_loss(model, *parts))

    copying = loss_of(lambda given, **_: given)
    expect(copying.ndim == 0, "Return one number for the whole batch.")
    expect(copying > 0.01, "A model that copies has no loss. What goes in, and what is the target?")
    expect(
        loss_of(lambda given, **_: ops.convert_to_tensor(windows)) < 1e-6,
        "A model that returns the clean window should have no loss.",
    )
    expect(close(copying, np.mean(noise**2), 1e-3), "That is not the mean squared error.")

    result = train_denoiser(network, denoising_loss, int(random.integers(1000)))
    expect(
        result["NMSE"] < 0.35 and result["copied"] < 0.5,
        f"After training, the NMSE is {result['NMSE']:.2f}, and {result['copied']:.0%} of an "
        "offset is copied. Has each part its residual connection? Can the output be negative?",
    )
