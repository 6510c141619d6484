"""The steps of assignment 2: a WGAN-GP from a blank cell."""

from typing import Any

import numpy as np

from ganad_keras.course.assignments import networks
from ganad_keras.course.assignments.networks import draw_kernels, forward, network, normal, tensors
from ganad_keras.course.assignments.signals import WINDOW, Pump, distances_to_nearest
from ganad_keras.course.assignments.steps import (
    TRUTH,
    Assignment,
    Case,
    Step,
    expect_shape,
    expect_value,
)
from ganad_keras.course.exercises import close, expect

_FURTHEST_FAKE, _WIDEST_GAP, _COPY = 0.3, 0.3, 0.02


def _make_data(rng: np.random.Generator) -> Case:
    # Two pumps' waves can be alike. Their levels then keep a classmate's generator from fitting.
    pump, level = Pump.draw(rng), round(rng.uniform(-1.5, 1.5), 3)
    return {"windows": pump.windows(rng, 2000) + level, TRUTH: pump.cycle() + level}


def _draw_batch(rng: np.random.Generator) -> Case:
    count, length = rng.integers(3, 8), rng.integers(9, 14)
    return {
        "critic": draw_kernels(rng, length, 6, 1),
        "real": normal(rng, count, length, 1),
        "fake": normal(rng, count, length, 1) + 1,
        "epsilon": rng.random((count, 1, 1), "float32"),
    }


def _slopes(case: Case, epsilon: Any) -> np.ndarray:
    """The length of the critic's gradient at each point between a real window and a fake."""
    first, last = case["critic"]
    between = (epsilon * case["real"] + (1 - epsilon) * case["fake"])[..., 0]
    return np.linalg.norm((1 - np.tanh(between @ first) ** 2) * last.T @ first.T, axis=1)


class Networks(Step):
    title, points, names, cases = "Two networks", 5, ("make_generator", "make_critic"), 2

    def draw(self, rng: np.random.Generator) -> Case:
        length, latent = 8 * rng.integers(2, 9), rng.integers(2, 20)
        return {"z": normal(rng, 8, latent), "windows": normal(rng, 8, length, 1)}

    def call(self, given: Case, *answers: Any) -> list[Any]:
        z, windows = given["z"], given["windows"]
        generator, critic = answers[0](z.shape[1], windows.shape[1]), answers[1](windows.shape[1])
        probes = (
            networks.probe(generator, "generator", z),
            networks.probe(critic, "critic", windows),
        )
        kinds = {type(layer).__name__ for layer in critic.layers}
        expect("BatchNormalization" not in kinds, "The critic must judge each window by itself.")
        return list(probes)

    def judge(self, case: Case, *got: np.ndarray) -> None:
        networks.judge_probe(got[0], "generator", case["windows"].shape)
        networks.judge_critic(got[1], "critic", len(case["z"]))


class Penalty(Step):
    title, points, names, cases = "The gradient penalty", 10, ("gradient_penalty",), 3

    def draw(self, rng: np.random.Generator) -> Case:
        return _draw_batch(rng)

    def call(self, given: Case, *answers: Any) -> list[Any]:
        critic = network(given["critic"], takes_windows=True)
        batch = tensors(given, "real", "fake", "epsilon")
        return [networks.expect_tensor(answers[0](critic, *batch))]

    def judge(self, case: Case, *got: np.ndarray) -> None:
        slopes, mirrored = _slopes(case, case["epsilon"]), _slopes(case, 1 - case["epsilon"])
        mistakes = {
            "Your penalty grows with the size of the batch.": np.sum((slopes - 1) ** 2),
            "You compare the squared length with 1.": np.mean((slopes**2 - 1) ** 2),
            "Charge each window before you average.": (slopes.mean() - 1) ** 2,
            "Epsilon is the share of the real window.": np.mean((mirrored - 1) ** 2),
        }
        hint = "Is the slope the length of one window's whole gradient, at the point between?"
        expect_value(got[0], np.mean((slopes - 1) ** 2), hint, mistakes)


class Losses(Step):
    title, points, names, cases = "Two losses", 10, ("critic_loss", "generator_loss"), 3

    def draw(self, rng: np.random.Generator) -> Case:
        return _draw_batch(rng) | {"weight": rng.uniform(2, 9)}

    def call(self, given: Case, *answers: Any) -> list[Any]:
        critic = network(given["critic"], takes_windows=True)
        real, fake, epsilon = tensors(given, "real", "fake", "epsilon")
        losses = answers[0](critic, real, fake, epsilon, given["weight"]), answers[1](critic, fake)
        return [networks.expect_tensor(loss) for loss in losses]

    def judge(self, case: Case, *got: np.ndarray) -> None:
        real, fake = (forward(case["critic"], case[name]).mean() for name in ("real", "fake"))
        penalty = np.mean((_slopes(case, case["epsilon"]) - 1) ** 2)
        mistakes = {
            "Your critic wants high scores for fakes.": real - fake + case["weight"] * penalty,
            "Use the weight that you are given.": fake - real + 10 * penalty,
        }
        hint = "The critic's loss differs. Compare its three terms with the equation."
        expect_value(got[0], fake - real + case["weight"] * penalty, hint, mistakes)
        mistakes = {"Your generator wants low scores for its fakes.": fake}
        expect_value(got[1], -fake, "The generator's loss differs.", mistakes)


class Updates(Step):
    title, points, names, cases = "One update each", 15, ("update_critic", "update_generator"), 2
    _RATE = 0.05

    def draw(self, rng: np.random.Generator) -> Case:
        # Linear networks, whose gradients can be written down.
        batch = _draw_batch(rng)
        count, length, _ = batch["real"].shape
        linear = {"critic": draw_kernels(rng, length, 1), "generator": draw_kernels(rng, 3, length)}
        return batch | linear | {"z": normal(rng, count, 3)}

    def call(self, given: Case, *answers: Any) -> list[Any]:
        from keras.optimizers import SGD

        real, z, epsilon = tensors(given, "real", "z", "epsilon")
        weights = []
        for update, batch in zip(answers, [(real, z, epsilon), (z,)], strict=True):
            generator = network(given["generator"], gives_windows=True)
            critic = network(given["critic"], takes_windows=True)
            update(generator, critic, SGD(self._RATE), *batch)
            weights += [*critic.get_weights(), *generator.get_weights()]
        return weights

    def judge(self, case: Case, *got: np.ndarray) -> None:
        (critic,), (generator,), z = case["critic"], case["generator"], case["z"]
        gap = (z @ generator - case["real"][..., 0]).mean(axis=0)[:, None]
        penalty = 2 * (1 - 1 / np.linalg.norm(critic)) * critic
        mistakes = {
            "The critic's update leaves the critic as it was.": critic,
            "The penalty does not move the critic. Is it inside the tape?": critic
            - self._RATE * gap,
        }
        hint = "The critic moves, but not down the gradient of its loss with a weight of 10."
        expect_value(got[0], critic - self._RATE * (gap + 10 * penalty), hint, mistakes)
        expect(close(got[1], generator), "The critic's update moves the generator too.")
        expect(close(got[2], critic), "The generator's update moves the critic too.")
        moved = generator + self._RATE * np.outer(z.mean(axis=0), critic)
        expect_value(got[3], moved, "The generator does not move down the gradient of its loss.")


class Measures(Step):
    title, points, names = "Measure the fakes", 10, ("measure_fakes",)

    def draw(self, rng: np.random.Generator) -> Case:
        length = rng.integers(3, 9)
        return {"fakes": normal(rng, 41, length, 1) / 3, "real": normal(rng, 61, length, 1)}

    def judge(self, case: Case, *got: np.ndarray) -> None:
        fakes, real = case["fakes"], case["real"]
        right = np.array(_measures(fakes, real))
        mistakes = {
            "The two directions are swapped.": _measures(real, fakes),
            "Your distances grow with the window's length.": right * np.sqrt(real.shape[1]),
        }
        expect_value(got[0], right, "Check the median, then the 95th percentile.", mistakes)


def _measures(fakes: np.ndarray, real: np.ndarray) -> tuple[float, float]:
    error = np.median(distances_to_nearest(fakes, real))
    return float(error), float(np.quantile(distances_to_nearest(real, fakes), 0.95))


class OwnGenerator(Step):
    title, points, names, personal = "A generator of your own pump", 10, ("my_generator",), True

    def draw(self, rng: np.random.Generator) -> Case:
        return {"z": normal(rng, 1000, 128)}

    def call(self, given: Case, *answers: Any) -> list[Any]:
        return [answers[0](networks.latent_vectors(answers[0], given["z"]))]

    def judge(self, case: Case, *got: np.ndarray) -> None:
        expect_shape(got[0], (len(case["z"]), WINDOW, 1), "The batch of fakes")
        error, gap = _measures(got[0], case[TRUTH])
        expect(
            error <= _FURTHEST_FAKE and gap <= _WIDEST_GAP,
            f"The error is {error:.2f} (at most {_FURTHEST_FAKE}), "
            f"and the gap is {gap:.2f} (at most {_WIDEST_GAP}).",
        )
        copied = np.median(distances_to_nearest(got[0], case["windows"])) < _COPY
        expect(not copied, "These are the training windows themselves, noise and all.")


class Training(OwnGenerator):
    title, names, personal, cases = "The training loop", ("train_gan",), False, 1

    def draw(self, rng: np.random.Generator) -> Case:
        return _make_data(rng) | super().draw(rng) | {"seed": int(rng.integers(2**31))}

    def call(self, given: Case, *answers: Any) -> list[Any]:
        return super().call(given, answers[0](given["windows"], given["seed"]))


ASSIGNMENT = Assignment(
    "2_wgan_gp",
    _make_data,
    [Networks(), Penalty(), Losses(), Updates(), Measures(), Training(), OwnGenerator()],
)
