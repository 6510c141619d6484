"""Checks for lesson 06, Wasserstein critics."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect, fresh

_TRIES = 3  # A right GAN has an unlucky run now and then.


def check_1(gradient_penalty: Callable[..., Any]) -> None:
    from keras import ops

    random = fresh()
    real, fake = random.normal(size=(2, 5, 4, 3)).astype("float32")
    epsilon = random.uniform(size=(5, 1, 1)).astype("float32")

    def penalty(critic: Callable[..., Any]) -> float:
        answer = gradient_penalty(critic, *map(ops.convert_to_tensor, (real, fake, epsilon)))
        expect(ops.is_tensor(answer), "Return a tensor: no gradient can pass through NumPy.")
        expect(len(answer.shape) == 0, "Return a single number for the whole batch.")
        return float(ops.convert_to_numpy(answer))

    def ramp(slope: float) -> Callable[..., Any]:
        return lambda windows: slope * ops.sum(windows, axis=(1, 2))[:, None] / 12**0.5

    expect(
        close(penalty(ramp(1)), 0),
        "A critic of slope 1 is charged. Is your slope the length of one window's whole gradient?",
    )
    expect(penalty(ramp(0.5)) > 1e-4, "A critic that is too flat should be charged as well.")
    steep = penalty(ramp(4))
    expect(not close(steep, 45), "Your penalty grows with the number of windows in the batch.")
    expect(not close(steep, 225), "You compare the squared length with 1. Is a root missing?")
    expect(close(steep, 9), "A critic of slope 4 gets the wrong charge. Read the equation again.")

    # This critic's gradient is its input, which shows where the slope was taken.
    bowl = penalty(lambda windows: ops.sum(windows**2, axis=(1, 2))[:, None] / 2)
    slopes = np.linalg.norm(epsilon * real + (1 - epsilon) * fake, axis=(1, 2))
    expect(
        not close(bowl, (slopes.mean() - 1) ** 2),
        "Steep and flat places cancel in your penalty. Charge each window before you average.",
    )
    expect(
        close(bowl, np.mean((slopes - 1) ** 2)),
        "Straight critics pass, but a curved one does not. At which points do you take the slope?",
    )


def check_2(reported_gap: Callable[..., Any]) -> None:
    expect(not close(reported_gap(4.0, 10.0), 4), "That is the true distance. Would a cheat pay?")
    expect(not close(reported_gap(4.0, 10.0), 1.2), "That is the slope. What gap does it give?")
    expect(reported_gap(4.0, 10.0) > 4, "Your critic undershoots. Check the signs in its loss.")
    for distance, weight in fresh().uniform(1, 6, (3, 2)):
        expect(
            close(reported_gap(distance, weight), distance + distance**2 / (2 * weight)),
            "The size of the overshoot is off. Is the loss's derivative zero at your slope?",
        )


def check_3(histogram_distance: Callable[..., Any]) -> None:
    bins = np.eye(5)
    near, far = (histogram_distance(bins[0], bins[to], 1.0) for to in (1, 4))
    expect(far > near, "Moving a heap four bins should cost more than moving it one.")
    expect(close([near, far], [1, 4]), "All the earth moves a known way, and your cost differs.")
    expect(
        close(histogram_distance(bins[2], (bins[0] + bins[4]) / 2, 1.0), 2),
        "Earth that moves left and earth that moves right should both count, each by its amount.",
    )
    expect(close(histogram_distance(bins[3], bins[1], 0.25), 0.5), "Have you used the spacing?")
    p, q = fresh().dirichlet(np.ones(9), 2)
    expect(
        close(histogram_distance(p, q, 2.0), 2 * np.abs(np.cumsum(p - q)).sum()),
        "Single heaps pass, but spread ones do not. How much earth crosses each border?",
    )


def check_4(one_sided: Callable[..., Any], a_two_sided: float, a_one_sided: float) -> None:
    from keras import ops

    def penalty(*slopes: float) -> float:
        answer = one_sided(ops.convert_to_tensor(slopes, "float32"))
        expect(ops.is_tensor(answer), "Return a tensor: no gradient can pass through NumPy.")
        expect(len(answer.shape) == 0, "Return a single number for the whole batch.")
        return float(ops.convert_to_numpy(answer))

    expect(close(penalty(0, 0.5, 1), 0), "A slope of 1 or less should cost nothing.")
    steep = fresh().uniform(3, 6)
    expect(
        close(penalty(steep, steep), (steep - 1) ** 2),
        "A slope above 1 should cost what it did before.",
    )
    expect(close(penalty(0, 3), 2), "A flat place excuses a steep one. Charge each sample first.")
    for name, given, found in (("two", a_two_sided, -0.8), ("one", a_one_sided, 1.2)):
        expect(
            close(given, found, 0.02),
            f"The {name}-sided penalty leaves the critic elsewhere. Run `train_line` with it.",
        )


def check_5(train_critic: Callable[..., Any]) -> None:
    from keras import ops

    random = fresh()
    phases = random.uniform(0, 2 * np.pi, (2, 2000, 1, 1))
    real, fake = (0.5 * np.sin(phases + np.arange(16)[:, None] * np.pi / 8)).astype("float32")
    # When one heap is the other moved, the earth mover's distance is the length of the move.
    distance, move = random.uniform(1, 2), random.normal(size=(16, 1))
    fake += distance * move / np.linalg.norm(move)

    critic = train_critic(real, fake)
    on_real, on_fake = (ops.convert_to_numpy(critic(windows)) for windows in (real, fake))
    expect(on_real.shape == (2000, 1), "The critic should give scores of the shape (n, 1).")
    gap = on_real.mean() - on_fake.mean()
    expect(gap > -0.3 * distance, "The fakes stand above the real windows. Check the loss's sign.")
    slope = _typical_slope(critic, real, fake)
    expect(
        slope < 1.5,
        f"The critic's slope is {slope:.1f}. Is the penalty in the loss, and inside the tape?",
    )
    expect(
        0.75 < gap / distance < 1.5 and slope > 0.75,
        f"The gap is {gap / distance:.1f} times the distance, at a slope of {slope:.1f}. Both "
        "should be near 1. Does the critic end in an activation? Has it trained for long enough?",
    )


def check_6(train_mended: Callable[..., Any]) -> None:
    from keras import ops

    random = fresh()
    centre = random.choice([-1, 1], 2) * random.uniform(1, 2, 2)
    points = random.normal(centre, 0.5, (2000, 2)).astype("float32")
    for _ in range(_TRIES):
        generator, critic = train_mended(points)
        fakes = ops.convert_to_numpy(generator(random.normal(size=(2000, 4)).astype("float32")))
        off = np.linalg.norm(fakes.mean(axis=0) - centre)
        spread = np.sqrt(fakes.var(axis=0).mean()) / 0.5
        slope = _typical_slope(critic, points, fakes)
        if off < 0.7 and 0.5 < spread < 2 and 0.7 < slope < 1.4:
            return
    expect(
        off < 8,
        "The fakes run away from the points. Do both players agree on which way is more real?",
    )
    expect(
        0.7 < slope < 1.4,
        f"The critic's slope is {slope:.2f}, and not near 1. Does the penalty reach its weights?",
    )
    expect(off < 0.7, f"The fakes' centre is {off:.1f} away from the points'. Does D keep up?")
    expect(0.5 < spread < 2, f"The fakes have {spread:.1f} times the spread of the points.")


def _typical_slope(critic: Callable[..., Any], real: np.ndarray, fake: np.ndarray) -> float:
    """The median length of the critic's gradient, halfway between real samples and fakes."""
    from keras import ops

    from ganad_keras import training

    between = ops.convert_to_tensor((real + fake) / 2, "float32")
    slopes = training.l2_norm(training.input_gradient(critic, between))
    return float(np.median(ops.convert_to_numpy(slopes)))
