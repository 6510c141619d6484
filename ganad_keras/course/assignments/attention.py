"""The steps of assignment 4: sparse attention, and a fair comparison of it."""

from typing import Any

import numpy as np
from scipy import stats
from scipy.optimize import brentq
from scipy.special import softmax

from ganad_keras.course.assignments import networks
from ganad_keras.course.assignments.networks import normal, tensors
from ganad_keras.course.assignments.steps import (
    TRUTH,
    Assignment,
    Case,
    Step,
    expect_shape,
    expect_value,
)
from ganad_keras.course.exercises import close, expect

_ROWS, _LONG_ROWS = 24, 96
_WORST_ERROR = 0.25


def _make_data(rng: np.random.Generator) -> Case:
    """Windows of a machine whose reading depends on its mode. The truth is the test's targets."""
    modes, noise = int(rng.integers(4, 9)), rng.uniform(0.1, 0.25)

    def windows(count: int, rows: int) -> tuple[np.ndarray, np.ndarray]:
        mode = rng.integers(modes, size=(count, rows))
        mode[:, -1] = mode[np.arange(count), rng.integers(rows - 1, size=count)]  # seen before
        levels = rng.normal(size=(count, modes))
        readings = np.take_along_axis(levels, mode, axis=1) + rng.normal(0, noise, mode.shape)
        both = np.dstack([np.eye(modes)[mode], readings]).round(3).astype("float32")
        targets = both[:, -1, -1].copy()
        both[:, -1, -1] = 0
        return both, targets

    data: Case = {}
    data["train"], data["train_targets"] = windows(2000, _ROWS)
    for name, rows in {"validation": _ROWS, "held_out": _ROWS, "long": _LONG_ROWS}.items():
        data[name], data[f"{name}_targets"] = windows(500, rows)
    data["test"], data[TRUTH] = windows(500, _ROWS)
    return data


def _entmax(logits: np.ndarray, alpha: float) -> np.ndarray:
    def of_row(row: np.ndarray) -> np.ndarray:
        def weights(threshold: float) -> np.ndarray:
            return np.maximum((alpha - 1) * (row - row.max()) - threshold, 0) ** (1 / (alpha - 1))

        return weights(brentq(lambda threshold: weights(threshold).sum() - 1, -1, 0))

    return np.apply_along_axis(of_row, -1, logits)


class Entmax(Step):
    title, points, names = "Entmax for any alpha", 10, ("entmax",)

    def draw(self, rng: np.random.Generator) -> Case:
        shape = rng.integers(2, 7, size=rng.integers(2, 4))
        logits = rng.normal(0, 2, shape) + rng.uniform(-500, 500, (*shape[:-1], 1))
        return {"logits": logits, "alpha": rng.uniform(1.1, 2)}

    def judge(self, case: Case, *got: np.ndarray) -> None:
        logits, alpha = case["logits"], case["alpha"]
        right = _entmax(logits, alpha)
        mistakes = {
            "That is softmax.": softmax(logits, axis=-1),
            "The logits are not multiplied by alpha - 1.": _entmax(logits / (alpha - 1), alpha),
        }
        hint = "Does each row, along the last axis, have its own threshold and sum to 1?"
        expect_value(got[0], right, hint, mistakes)
        expect(not got[0][right == 0].any(), "Weights outside the support must be exactly 0.")


class Gradient(Step):
    title, points, names = "Its gradient", 10, ("entmax_gradient",)

    def draw(self, rng: np.random.Generator) -> Case:
        alpha = float(rng.choice([2, rng.uniform(1.1, 1.9)]))
        weights = _entmax(rng.normal(size=(4, 7)), alpha)
        return {"weights": weights, "upstream": rng.normal(size=(4, 7)), "alpha": alpha}

    def judge(self, case: Case, *got: np.ndarray) -> None:
        weights, upstream = case["weights"], case["upstream"]

        def gradient(slopes: np.ndarray) -> np.ndarray:
            return slopes * (upstream - np.average(upstream, -1, slopes, keepdims=True))

        powers = weights ** (2 - case["alpha"])
        slopes = powers * (weights > 0)
        mistakes = {
            "At alpha = 2, NumPy takes 0 ** 0 for 1.": gradient(powers),
            "The threshold moves with the logits too.": slopes * upstream,
            "That is the gradient of softmax.": gradient(weights),
        }
        expect_value(got[0], gradient(slopes), "Compare it with finite differences.", mistakes)


class Attend(Step):
    title, points, names, cases = "Attention with a mask", 10, ("attend",), 3

    def draw(self, rng: np.random.Generator) -> Case:
        width = rng.integers(8, 12)
        mask = rng.random((3, 7)) < 0.6
        mask[:, 0] = True
        return {
            "queries": normal(rng, 2, 3, width),
            "keys": normal(rng, 2, 7, width),
            "values": normal(rng, 2, 7, 5),
            "mask": mask,
        }

    def call(self, given: Case, *answers: Any) -> list[Any]:
        from keras import ops

        from ganad_keras.layers import entmax15

        results = [answers[0](*tensors(given, *given), each) for each in (ops.softmax, entmax15)]
        return [networks.expect_tensor(result) for result in results]

    def judge(self, case: Case, *got: np.ndarray) -> None:
        products = (case["queries"] @ case["keys"].transpose(0, 2, 1)).astype(float)
        logits = products / np.sqrt(case["keys"].shape[-1])
        mask, values = case["mask"], case["values"]
        masked = np.where(mask, logits, -1e9)
        mistakes = {
            "The mask is not used.": softmax(logits, -1) @ values,
            "Mask the logits, or the weights no longer sum to 1.": softmax(logits, -1)
            * mask
            @ values,
            "The logits are not scaled.": softmax(np.where(mask, products, -1e9), -1) @ values,
        }
        expect_value(got[0], softmax(masked, -1) @ values, "Check each axis in turn.", mistakes)
        expect(close(got[1], _entmax(masked, 1.5) @ values, 1e-3), "Use the given `normalize`.")


class OwnPredictions(Step):
    title, points, names, personal = "Your own machine's readings", 10, ("my_predictions",), True

    def call(self, given: Case, *answers: Any) -> list[Any]:
        expect_shape(np.asarray(answers[0]), (len(given["test"]),), "`my_predictions`")
        return [answers[0]]

    def judge(self, case: Case, *got: np.ndarray) -> None:
        expect_shape(got[0], case[TRUTH].shape, "The array of predictions")
        error = np.mean((got[0] - case[TRUTH]) ** 2)
        expect(
            error <= _WORST_ERROR,
            f"The mean squared error is {error:.2f} (at most {_WORST_ERROR}). "
            "Predicting 0 gives about 1.",
        )


class Training(OwnPredictions):
    title, points, names = "A model that learns where to look", 15, ("train_model",)
    personal, cases = False, 1

    def draw(self, rng: np.random.Generator) -> Case:
        return _make_data(rng) | {"seed": int(rng.integers(2**31))}

    def call(self, given: Case, *answers: Any) -> list[Any]:
        from ganad_keras.layers import entmax15

        calls: list[None] = []

        def normalize(logits: Any) -> Any:
            calls.append(None)
            return entmax15(logits)

        model = answers[0](given["train"], given["train_targets"], normalize, 0.01, given["seed"])
        predictions = networks.expect_model(model, "result")(given["test"])
        expect(calls, "Your model never calls the given `normalize`.")
        return [predictions]


class Compare(Step):
    title, points, names, cases = "The same chance for each", 10, ("compare",), 12

    def draw(self, rng: np.random.Generator) -> Case:
        rates = rng.uniform(0.001, 0.1, 4).tolist()
        seeds = rng.choice(1000, rng.integers(3, 6), replace=False).tolist()
        # By variant, rate and seed: the validation error and the held-out error.
        return {"rates": rates, "seeds": seeds, "errors": rng.random((2, 4, len(seeds), 2))}

    def call(self, given: Case, *answers: Any) -> list[Any]:
        variants, rates, seeds = ["softmax", "entmax"], given["rates"], given["seeds"]

        def run(variant: str, rate: float, seed: int) -> tuple[float, ...]:
            place = variants.index(variant), rates.index(rate), seeds.index(seed)
            return tuple(given["errors"][place].tolist())

        results = answers[0](run, list(variants), list(rates), list(seeds))
        return [[results[variant] for variant in variants]]

    def judge(self, case: Case, *got: np.ndarray) -> None:
        validation, held_out = np.moveaxis(case["errors"], -1, 0)

        def chosen_by(errors: np.ndarray) -> np.ndarray:
            return held_out[[0, 1], errors.argmin(axis=1)]

        mistakes = {
            "You choose the rate by the held-out errors.": chosen_by(held_out.mean(axis=2)),
            "One lucky seed chooses the rate.": chosen_by(validation.min(axis=2)),
            "Both variants get one rate.": held_out[:, validation.mean(axis=(0, 2)).argmin()],
        }
        hint = "Give the held-out errors at the chosen rate, in the order of the seeds."
        expect_value(got[0], chosen_by(validation.mean(axis=2)), hint, mistakes)


class Interval(Step):
    title, points, names = "How sure is the difference?", 5, ("paired_interval",)

    def draw(self, rng: np.random.Generator) -> Case:
        first = rng.normal(5, 2, rng.integers(3, 10))
        return {"first": first, "second": first + rng.normal(0.5, 1, len(first))}

    def judge(self, case: Case, *got: np.ndarray) -> None:
        differences = case["first"] - case["second"]
        mean, reach = differences.mean(), np.array([-1, 1]) * stats.sem(differences)
        t = stats.t.ppf(0.975, len(differences) - 1)
        mistakes = {
            "With so few seeds, 1.96 is too small.": mean + 1.96 * reach,
            "Your standard deviation divides by n.": mean
            + t * reach * np.sqrt(1 - 1 / len(differences)),
        }
        hint = "Take first minus second, seed by seed, before anything else."
        expect_value(got[0], mean + t * reach, hint, mistakes)


ASSIGNMENT = Assignment(
    "4_sparse_attention",
    _make_data,
    [Entmax(), Gradient(), Attend(), Training(), Compare(), Interval(), OwnPredictions()],
)
