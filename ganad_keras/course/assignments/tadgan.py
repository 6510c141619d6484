"""The steps of assignment 3: TadGAN on a signal with hidden faults."""

from typing import Any

import numpy as np
from scipy.stats import zscore

from ganad_keras.course.assignments import networks, signals
from ganad_keras.course.assignments.networks import draw_kernels, forward, network, normal, tensors
from ganad_keras.course.assignments.steps import (
    TRUTH,
    Assignment,
    Case,
    Step,
    expect_shape,
    expect_value,
)
from ganad_keras.course.exercises import expect
from ganad_keras.scoring import find_runs

_WORST_NMSE, _FURTHEST_FAKE = 0.15, 0.45


class Networks(Step):
    title, points, names, cases = "Four networks", 5, ("make_networks",), 2

    def draw(self, rng: np.random.Generator) -> Case:
        length, latent = 8 * rng.integers(2, 9), rng.integers(2, 12)
        return {"windows": normal(rng, 8, length, 1), "z": normal(rng, 8, latent)}

    def call(self, given: Case, *answers: Any) -> list[Any]:
        windows, z = given["windows"], given["z"]
        encoder, generator, window_critic, latent_critic = answers[0](windows.shape[1], z.shape[1])
        return [
            networks.probe(encoder, "encoder", windows),
            networks.probe(generator, "generator", z),
            networks.probe(window_critic, "window critic", windows),
            networks.probe(latent_critic, "latent critic", z),
        ]

    def judge(self, case: Case, *got: np.ndarray) -> None:
        networks.judge_probe(got[0], "encoder", case["z"].shape)
        networks.judge_probe(got[1], "generator", case["windows"].shape)
        networks.judge_critic(got[2], "window critic", len(case["z"]))
        networks.judge_critic(got[3], "latent critic", len(case["z"]))


class _Loss(Step):
    """A step that is tried on four networks with known weights."""

    cases = 3

    def draw(self, rng: np.random.Generator) -> Case:
        count, length, latent = int(rng.integers(3, 8)), int(rng.integers(9, 14)), 2
        ends = {"E": (length, latent), "G": (latent, length), "Dx": (length, 1), "Dz": (latent, 1)}
        case: Case = {name: draw_kernels(rng, a, 6, b) for name, (a, b) in ends.items()}
        batch = {"windows": normal(rng, count, length, 1), "z": normal(rng, count, latent)}
        return case | batch | {"weight": rng.uniform(2, 9)}

    def arguments(self, given: Case) -> list[Any]:
        four = (
            network(given["E"], takes_windows=True),
            network(given["G"], gives_windows=True),
            network(given["Dx"], takes_windows=True),
            network(given["Dz"]),
        )
        return [four, *tensors(given, "windows", "z")]


def _through(case: Case, start: str, *path: str) -> np.ndarray:
    """The windows, or z, after each of these networks in turn."""
    values = case[start]
    for name in path:
        values = forward(case[name], values)
    return values


class CriticLosses(_Loss):
    title, points, names = "What the critics want", 10, ("critic_losses",)

    def call(self, given: Case, *answers: Any) -> list[Any]:
        return [networks.expect_tensor(loss) for loss in answers[0](*self.arguments(given))]

    def judge(self, case: Case, *got: np.ndarray) -> None:
        real, fake = _through(case, "windows", "Dx").mean(), _through(case, "z", "G", "Dx").mean()
        rebuilt = _through(case, "windows", "E", "G", "Dx").mean()
        mistakes = {
            "Your window critic wants high scores for fakes.": real - fake,
            "The window critic's fakes come from z, and are not reconstructions.": rebuilt - real,
        }
        expect_value(got[0], fake - real, "The window critic's loss differs.", mistakes)
        gap = _through(case, "windows", "E", "Dz").mean() - _through(case, "z", "Dz").mean()
        mistakes = {"For the latent critic, which vectors are the real ones?": -gap}
        expect_value(got[1], gap, "The latent critic's loss differs.", mistakes)


class GeneratorLoss(_Loss):
    title, points, names = "What the encoder and generator want", 10, ("encoder_generator_loss",)

    def call(self, given: Case, *answers: Any) -> list[Any]:
        return [networks.expect_tensor(answers[0](*self.arguments(given), given["weight"]))]

    def judge(self, case: Case, *got: np.ndarray) -> None:
        errors = case["windows"][..., 0] - _through(case, "windows", "E", "G")
        cycle = case["weight"] * np.linalg.norm(errors, axis=1).mean()
        scores = _through(case, "z", "G", "Dx").mean() + _through(case, "windows", "E", "Dz").mean()
        mistakes = {
            "The cycle term is a norm, not a mean of squares.": case["weight"] * np.mean(errors**2)
            - scores,
            "The encoder and generator should want high scores.": cycle + scores,
        }
        expect_value(got[0], cycle - scores, "Compare the three terms with the equation.", mistakes)


class Training(Step):
    title, points, names, cases = "Train all four", 15, ("train_tadgan",), 1

    def draw(self, rng: np.random.Generator) -> Case:
        pump = signals.Pump.draw(rng)
        return {
            "windows": pump.windows(rng, 2000),
            "seed": int(rng.integers(2**31)),
            "later": pump.windows(rng, 300),
            "noise": normal(rng, 100, signals.WINDOW, 1),
            "z": normal(rng, 500, 128),
            TRUTH: pump.cycle(),
        }

    def call(self, given: Case, *answers: Any) -> list[Any]:
        encoder, generator, _, _ = answers[0](given["windows"], given["seed"])
        fakes = generator(networks.latent_vectors(generator, given["z"]))
        encoded = networks.expect_model(encoder, "encoder")(given["later"])
        return [generator(encoded), generator(encoder(given["noise"])), fakes, encoded]

    def judge(self, case: Case, *got: np.ndarray) -> None:
        rebuilt, rebuilt_noise, fakes, encoded = got
        expect_shape(rebuilt, case["later"].shape, "The batch of reconstructions")
        nmse = np.mean((rebuilt - case["later"]) ** 2) / case["later"].var()
        expect(nmse <= _WORST_NMSE, f"The NMSE is {nmse:.2f} (at most {_WORST_NMSE}).")
        expect(
            np.mean((rebuilt_noise - case["noise"]) ** 2) > 0.4,
            "It reconstructs pure noise too, so it would reconstruct a fault. Is `latent` small?",
        )
        error = np.median(signals.distances_to_nearest(fakes, case[TRUTH]))
        expect(
            error <= _FURTHEST_FAKE,
            f"The fakes G(z) lie {error:.2f} from real windows (at most {_FURTHEST_FAKE}). "
            "Does the window critic learn, and does its term reach the generator?",
        )
        size = np.sqrt(np.mean(encoded**2))
        expect(
            0.5 <= size <= 2,
            f"The latent vectors have a root mean square of {size:.2f} (0.5 to 2). "
            "Does the latent critic learn, and does its term reach the encoder?",
        )


class MedianSeries(Step):
    title, points, names = "One reconstruction of the series", 5, ("median_series",)

    def draw(self, rng: np.random.Generator) -> Case:
        return {"windows": rng.normal(size=(rng.integers(4, 30), rng.integers(3, 9), 1))}

    def judge(self, case: Case, *got: np.ndarray) -> None:
        flipped = case["windows"][::-1, :, 0]
        rows = [flipped.diagonal(offset) for offset in range(1 - len(flipped), flipped.shape[1])]
        mistakes = {"That is the mean.": [row.mean() for row in rows]}
        hint = "Where in window i does row t of the series stand?"
        expect_value(got[0], [np.median(row) for row in rows], hint, mistakes)


class Combine(Step):
    title, points, names = "Add the critic's evidence", 5, ("combine",)

    def draw(self, rng: np.random.Generator) -> Case:
        errors, critic = rng.gamma(2, size=40), rng.normal(5, 3, 40)
        return {"errors": errors, "critic": critic, "alpha": rng.uniform(0.1, 0.4)}

    def judge(self, case: Case, *got: np.ndarray) -> None:
        errors, critic, alpha = zscore(case["errors"]), zscore(case["critic"]), case["alpha"]
        raised = np.maximum(errors, 0)
        mistakes = {
            "A critic's score counts when it is unusual either way.": alpha * raised
            + (1 - alpha) * critic,
            "Alpha is the weight of the errors.": (1 - alpha) * raised + alpha * abs(critic),
        }
        hint = "Standardise each with `std` at its default, and let a small error count as 0."
        expect_value(got[0], alpha * raised + (1 - alpha) * abs(critic), hint, mistakes)


class Prune(Step):
    title, points, names, cases = "Prune the alarms", 5, ("pruned_flags",), 20

    def draw(self, rng: np.random.Generator) -> Case:
        scores = np.repeat(rng.gamma(2, size=40), 3) * rng.uniform(0.9, 1, 120)
        threshold = float(np.quantile(scores, rng.uniform(0.6, 0.9)))
        return {"scores": scores, "threshold": threshold, "least_drop": rng.uniform(0.1, 0.25)}

    def judge(self, case: Case, *got: np.ndarray) -> None:
        scores, above = case["scores"], case["scores"] > case["threshold"]
        alarms = [slice(first, last + 1) for first, last in find_runs(above)]
        alarms.sort(key=lambda rows: -scores[rows].max())
        peaks = np.array([*(scores[rows].max() for rows in alarms), scores[~above].max()])
        large = np.flatnonzero(1 - peaks[1:] / peaks[:-1] >= case["least_drop"]).tolist()

        def keeping(count: int) -> np.ndarray:
            flags = np.zeros(len(scores))
            for rows in alarms[:count]:
                flags[rows] = 1
            return flags

        mistakes = {"You stop at the first large drop.": keeping(min(large, default=-1) + 1)}
        hint = "Does your list end with the highest score that is in no alarm?"
        expect_value(got[0], keeping(max(large, default=-1) + 1), hint, mistakes)


ASSIGNMENT = Assignment(
    "3_tadgan",
    signals.recordings,
    [
        Networks(),
        CriticLosses(),
        GeneratorLoss(),
        Training(),
        MedianSeries(),
        Combine(),
        Prune(),
        signals.OwnFaults(points=15),
    ],
)
