"""Checks for lesson 09, TadGAN."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect, fresh

_ROWS, _SIZE = 32, 4


def check_1(stuck_rows: Callable[..., Any]) -> None:
    rng = fresh()
    for longest in (4, int(rng.integers(6, 12))):
        lengths = np.r_[rng.permutation([1, 3, 1, 4, 2, 5, 1, 20, longest]), longest + 1]
        x, run = (np.repeat(values, lengths) for values in (np.arange(10.0) % 3, lengths))
        train = np.repeat([1.0, 2.0, 1.0, 0.0], [2, longest, 3, 1])
        flags = np.asarray(stuck_rows(train, x)).astype(bool)
        expect(flags.shape == x.shape, "Return one flag for each value of x.")
        expect(
            not flags[run <= longest].any(),
            "You flag a run that is no longer than one in the training rows.",
        )
        expect(flags[run == 20].any(), "A run far longer than any in training is not flagged.")
        expect(flags[run == 20].all(), "Only part of a stuck run is flagged. Where does it begin?")
        expect(flags[run > longest].all(), "You miss a run that is barely too long, or comes last.")


def check_2(matching_weight: Callable[..., Any]) -> None:
    weight = matching_weight(100, 0.1)
    expect(not close(weight, 100), "Check the factor from the square. Match gradients, not values.")
    expect(weight > 1, "Your weight weakens the mean squared error, which is already the weaker.")
    expect(
        matching_weight(100, 0.01) > weight,
        "One of the two gradients fades with the error. Your weight does not make up for it.",
    )
    rng = fresh()
    for size, rms in zip(
        rng.integers(10, 1000, 3).tolist(), rng.uniform(0.02, 0.5, 3), strict=True
    ):
        expect(
            close(matching_weight(size, rms), np.sqrt(size) / (2 * rms)),
            "The pulls still differ. How long is a vector of n values that are each of size rms?",
        )


def check_3(cycle: Iterable[str], window: Iterable[str], latent: Iterable[str]) -> None:
    changed = [set(names) for names in (cycle, window, latent)]
    named = set().union(*changed)
    expect(named <= {"E", "G", "Dx", "Dz"}, 'Give sets of the names "E", "G", "Dx" and "Dz".')
    expect(named <= {"E", "G"}, "A gradient passes through a critic, but whose update is it?")
    expect(changed[0] == {"E", "G"}, "Follow a window to its reconstruction. What does it meet?")
    expect(changed[1] == {"G"}, "Look at the window term again. Where does its z come from?")
    expect(changed[2] == {"E"}, "Look at the latent term again. What is that critic shown?")


def check_4(backward_cycle: Callable[..., Any]) -> None:
    def generator(z: Any) -> np.ndarray:
        return np.tile(z, 2)[..., None]

    def encoder(windows: Any) -> np.ndarray:
        return 3 * np.asarray(windows)[:, :2, 0]

    z = fresh().uniform(2, 9, (5, 2)).astype("float32")
    squares = np.square(2 * z)  # The trip triples each vector.
    norms = np.sqrt(squares.sum(axis=1))
    loss = backward_cycle(encoder, generator, z)
    expect(np.ndim(loss) == 0, "Return one number for the whole batch.")
    if close(loss, norms.mean()):
        return
    expect(not close(loss, norms.sum()), "Your loss grows with the size of the batch.")
    expect(not close(loss, np.sqrt(squares.sum())), "Each latent vector has a norm of its own.")
    expect(
        not any(close(loss, squares.sum() / count) for count in (1, len(z), z.size)),
        "That is a squared error, and the forward cycle loss is not.",
    )
    expect(False, "Compare each z with what comes back from its trip, by the L2 norm.")


def check_5(make_pair: Callable[..., Any], pair_loss: Callable[..., Any]) -> None:
    rng = fresh()
    _check_pair_loss(pair_loss, rng)
    _check_pair(make_pair, 8 * int(rng.integers(2, 6)), int(rng.integers(3, 6)), rng)
    # Two waves, the second delayed: (windows, rows, sensors).
    phases = rng.uniform(0, 2 * np.pi, (1200, 1, 1)) + np.arange(_ROWS)[:, None] * 0.3
    waves = 0.8 * np.sin(phases - [0, rng.uniform(0.5, 1)])
    train, unseen = np.split((waves + rng.normal(0, 0.03, waves.shape)).astype("float32"), [1000])
    encoder, generator = make_pair(_ROWS, 2, _SIZE)
    model = _trained(encoder, generator, pair_loss, train)
    normal, miswired = (
        np.mean(np.square(_array(model(windows)) - windows)) / train.var()
        for windows in (unseen, unseen * np.array([1, -1], "float32"))
    )
    expect(
        normal < 0.3,
        f"After training, the NMSE of normal windows is {normal:.2f}. Is a layer too narrow, or "
        "does one average over time, and so lose the phase?",
    )
    expect(
        miswired > 2 * normal,
        "Miswired windows come back about as well as normal ones. Do both sensors meet in E?",
    )


def _check_pair_loss(pair_loss: Callable[..., Any], rng: np.random.Generator) -> None:
    from keras import ops

    windows, z = (rng.uniform(1, 2, shape).astype("float32") for shape in ((6, 8, 2), (6, 2)))

    def encoder(batch: Any, **_: Any) -> Any:
        return 3 * ops.convert_to_tensor(batch)[:, 0]

    def generator(latent: Any, **_: Any) -> Any:
        return ops.repeat(ops.expand_dims(latent, 1), 8, axis=1)

    def loss_with(window_gain: float, latent_gain: float) -> np.ndarray:
        critics = (
            lambda batch, **_: window_gain * batch[:, 0, :1],
            lambda latent, **_: latent_gain * latent[:, :1],
        )
        data = map(ops.convert_to_tensor, (windows, z))
        return _array(pair_loss(encoder, generator, *critics, *data))

    cycle = loss_with(0, 0)
    expect(cycle.ndim == 0, "The loss is one number for the whole batch.")
    norms = np.linalg.norm(windows - 3 * windows[:, :1], axis=(1, 2))
    expect(
        close(cycle, norms.mean(), 1e-3),
        "With silent critics, the cycle loss should be left: the mean of one L2 norm a window, "
        "taken over its rows and its channels.",
    )
    for name, term, scores, shown in (
        ("window", loss_with(1, 0) - cycle, z[:, 0], "the fakes G(z), and no reconstruction"),
        ("latent", loss_with(0, 1) - cycle, 3 * windows[:, 0, 0], "what E makes of the windows"),
    ):
        expect(term < -0.01, f"A higher score from the {name} critic should lower the loss.")
        expect(close(term, -scores.mean(), 1e-3), f"The {name} critic's mean is of {shown}.")


def _check_pair(
    make_pair: Callable[..., Any], rows: int, channels: int, rng: np.random.Generator
) -> None:
    encoder, generator = make_pair(rows, channels, _SIZE)
    windows = rng.uniform(-1, 1, (64, rows, channels)).astype("float32")
    encoded = _array(encoder(windows))
    expect(encoded.shape == (64, _SIZE), "E should give `size` numbers for each window.")
    drawn = _array(generator(rng.normal(size=encoded.shape).astype("float32")))
    expect(drawn.shape == windows.shape, "G should give a window of L rows and C channels.")
    expect(drawn.min() < 0, "G draws no negative value, and half of the data is negative.")
    # An untrained network's outputs are small, whatever its activation, until its weights grow.
    encoder.set_weights([30 * weight for weight in encoder.get_weights()])
    encoded = _array(encoder(windows))
    expect(
        np.abs(encoded).max() > 1 and np.mean(encoded == 0) < 0.1,
        "E's last activation keeps it from spreading like the prior.",
    )


def _trained(encoder: Any, generator: Any, pair_loss: Callable[..., Any], windows: Any) -> Any:
    """The package's TadGAN, trained with the student's networks and loss in place of its own."""
    from ganad_keras.course.long_runs import train
    from ganad_keras.models import TadGAN

    class TheirTadGAN(TadGAN):
        def make_networks(self) -> None:
            super().make_networks()
            self.encoder, self.generator = encoder, generator

        def generator_loss(self, real: Any, given: Any, warmth: Any = 1.0) -> tuple[Any, Any]:
            networks = encoder, generator, self.critic, self.latent_critic
            loss = pair_loss(*networks, real, self.prior(real))
            return loss, loss

    for network, shape in ((encoder, windows.shape[1:]), (generator, (_SIZE,))):
        network(np.zeros((1, *shape), "float32"))  # Builds one that has no Input.
    model = TheirTadGAN.from_preset("small", window=_ROWS, channels=2, code_size=_SIZE)
    model.compile()
    train(model, windows, 500, cooldown_share=0.5)
    return model


def _array(tensor: Any) -> np.ndarray:
    from keras import ops

    return np.asarray(ops.convert_to_numpy(tensor))
