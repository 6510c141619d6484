"""Checks for lesson 05, a GAN from scratch."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import WrongAnswerError, close, expect, fresh

_TRIES = 3  # A right GAN has an unlucky run now and then.


def check_1(best_answer: Callable[..., Any]) -> None:
    p_data, p_g = np.array([0.4, 0.1, 0.3, 0.0]), np.array([0.4, 0.5, 0.0, 0.2])
    answer = best_answer(p_data, p_g, 3)
    expect(np.shape(answer) == p_data.shape, "Return one probability for each pair of densities.")
    expect(close(answer[2:], [1, 0]), "Where only one kind of sample falls, D should be certain.")
    expect(not close(answer[0], 0.5), "Equal densities give 1/2, though fakes are more common.")
    expect(answer[0] < 0.5, "More fakes make your discriminator more trusting. Should they?")
    p_data, p_g = fresh().uniform(0.1, 1, (2, 6))
    for k in (1, 3, 0.5):
        expect(
            close(best_answer(p_data, p_g, k), p_data / (p_data + k * p_g)),
            f"With k = {k}, another answer has a lower loss. Is the loss's slope zero at yours?",
        )


def check_2(slopes: Callable[..., Any]) -> None:
    logits = np.r_[-6, -1, fresh().uniform(-3, 3, 2)].astype("float32")
    answer = np.asarray(slopes(logits))
    belief = 1 / (1 + np.exp(-logits))
    expected = np.array([-belief, belief - 1])
    expect(answer.shape == expected.shape, "Return two arrays, each with one slope for each logit.")
    expect((answer < 0).all(), "A slope is not negative. What should a higher logit do to a loss?")
    expect(not close(answer, expected[::-1]), "The two losses have changed places.")
    expect(
        not close(answer * len(logits), expected),
        "Your slopes shrink as the batch grows. Each logit should have a loss of its own.",
    )
    for name, given, right in zip(("minimax", "non-saturating"), answer, expected, strict=True):
        expect(close(given, right), f"The {name} slope is off. Is it with respect to the logit?")


def check_3(coverage: Callable[..., Any]) -> None:
    real = np.repeat([[0.0], [1.0], [2.0], [3.0]], 16, axis=1)
    expect(np.ndim(coverage(real, real, 0.2)) == 0, "Return a single number.")
    expect(close(coverage(real, real, 0.2), 1), "A perfect copy of the data should score 1.")
    collapsed = coverage(real, real[[0] * 6], 0.2)
    expect(collapsed < 1, "Six copies of one window score 1. Which set should you ask about?")
    expect(close(collapsed, 0.25), "Copies of one real window out of four get the wrong share.")
    expect(
        close(coverage(real, real + 0.1, 0.2), 1),
        "Windows that are 0.1 off at every step count as far. Does length inflate your distance?",
    )
    expect(
        close(coverage(real, real + 0.3, 0.2), 0),
        "Windows that are 0.3 off at every step count as within 0.2. Check your distance's units.",
    )
    spiked = real + np.eye(16)[0]
    expect(
        close(coverage(real, spiked, 0.2), 0),
        "One large error counts for too little. Which kind of mean does the exercise ask for?",
    )
    many = np.repeat(fresh().permutation(50)[:, None], 9, axis=1).astype(float)
    copied = fresh().integers(1, 50)
    expect(
        close(coverage(many, many[:copied] + 0.3, 0.4), copied / 50),
        "With other windows and another radius, the share is off.",
    )


def check_4(
    make_players: Callable[..., Any], losses: Callable[..., Any], train_game: Callable[..., Any]
) -> None:
    _check_players(*make_players())
    _check_least_squares(losses)
    random = fresh()
    centre, angles = random.uniform(-1, 1, 2), random.uniform(0, 2 * np.pi, 5000)
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) + random.normal(0, 0.05, (5000, 2))
    points = (centre + ring).astype("float32")
    _check_updates(make_players, train_game, points)

    for _ in range(_TRIES):
        generator, discriminator = make_players()
        train_game(generator, discriminator, losses, points, 1500)
        across, up = (_fakes(generator) - centre).T
        near = np.abs(np.hypot(across, up) - 1) < 0.25
        eighths = np.histogram(np.arctan2(up, across)[near], 8, (-np.pi, np.pi))[0]
        covered = np.sum(eighths > 0.02 * len(near))
        if near.mean() > 0.6 and covered >= 6:
            return
    expect(
        near.mean() > 0.6,
        f"Only {near.mean():.0%} of the fakes lie near the ring. Has each network hidden layers of "
        "a few dozen units, with activations? Can the generator's last layer reach the ring?",
    )
    expect(covered >= 6, f"The fakes cover {covered} eighths of the ring. Does G make use of z?")


def _fakes(generator: Callable[..., Any]) -> np.ndarray:
    from keras import ops

    return ops.convert_to_numpy(generator(fresh().normal(size=(2000, 4)).astype("float32")))


def _check_players(generator: Callable[..., Any], discriminator: Callable[..., Any]) -> None:
    from keras import ops

    fakes = _fakes(generator)
    expect(fakes.shape == (2000, 2), "G should turn latent vectors (n, 4) into points (n, 2).")
    outputs = ops.convert_to_numpy(discriminator(fakes))
    expect(outputs.shape == (2000, 1), "D should give one number a point, in the shape (n, 1).")


def _check_least_squares(losses: Callable[..., Any]) -> None:
    from keras import ops

    real, fake = fresh().normal([[[2]], [[-1]]], 0.3, (2, 8, 1)).astype("float32")
    answer = losses(ops.convert_to_tensor(real), ops.convert_to_tensor(fake))
    expect(
        isinstance(answer, tuple | list) and len(answer) == 2,
        "Return two losses: the discriminator's, then the generator's.",
    )
    expect(all(map(ops.is_tensor, answer)), "Return tensors: no gradient can pass through NumPy.")
    d_loss, g_loss = map(ops.convert_to_numpy, answer)
    expect(
        close(d_loss, np.mean((real - 1) ** 2 + fake**2)),
        "The discriminator's loss is off. It is the sum of two means, each with its own target.",
    )
    expect(
        close(g_loss, np.mean((fake - 1) ** 2)),
        "The generator's loss is off. Which answer does it want for its fakes?",
    )


def _check_updates(
    make_players: Callable[..., Any], train_game: Callable[..., Any], points: np.ndarray
) -> None:
    """With one player's loss switched off, only the other may move."""
    from keras import ops

    for mover, other, (d_on, g_on) in (("D", "G", (1, 0)), ("G", "D", (0, 1))):

        def losses(real: Any, fake: Any, d_on: int = d_on, g_on: int = g_on) -> tuple[Any, Any]:
            return d_on * ops.mean(fake - real), -g_on * ops.mean(fake)

        players = dict(zip("GD", make_players(), strict=True))
        before = {name: player.get_weights() for name, player in players.items()}
        train_game(players["G"], players["D"], losses, points, 1)
        still = {
            name: all(map(np.array_equal, before[name], player.get_weights()))
            for name, player in players.items()
        }
        expect(not still[mover], f"A training step does not move {mover} by its own loss.")
        expect(
            still[other],
            f"{other} moves even when its own loss is zero. Each update should change one player, "
            "by its own part of the `losses` that `train_game` is given.",
        )


def check_5(train_mended: Callable[..., Any]) -> None:
    from keras import ops

    random = fresh()
    centre = random.choice([-1, 1]) * random.uniform(0.4, 0.7)
    samples = random.normal(centre + random.choice([-1.5, 1.5], (5000, 1)), 0.4).astype("float32")
    for _ in range(_TRIES):
        generator, discriminator = train_mended(samples)
        fakes = _fakes(generator)
        left, gap, right = np.histogram(fakes - centre, [-2.5, -0.5, 0.5, 2.5])[0] / len(fakes)
        # Piles at -1 and 1 would fall inside the bumps too, so some fakes must lie beyond them.
        if min(left, right) > 0.2 and gap < 0.15 and np.abs(fakes).max() > 1.2:
            return

    def logits(values: np.ndarray) -> np.ndarray:
        return ops.convert_to_numpy(discriminator(values.astype("float32"))).ravel()

    extreme = ops.convert_to_numpy(generator(random.normal(0, 1000, (50, 4)).astype("float32")))
    expect(
        np.abs(extreme).max() > 1.001,
        "No fake lies beyond 1 or -1, though the samples do. What can the generator draw at all?",
    )
    along = logits(np.linspace(-3, 3, 7)[:, None])
    expect(
        np.abs(np.diff(along, 2)).max() > 0.01 * np.ptp(along),
        "The fakes miss the two bumps, and the discriminator is a straight line. Can it bend?",
    )
    expect(
        np.median(logits(fakes)) > -4,
        "The fakes sit where the discriminator is sure that they are fake. What does the "
        "generator's loss reward?",
    )
    expect(
        min(left, right) > 0.2,
        f"The bumps get {left:.0%} and {right:.0%} of the fakes. Did you change a learning rate?",
    )
    raise WrongAnswerError(
        "The fakes do not have the shape of the two bumps. Is training too short?"
    )
