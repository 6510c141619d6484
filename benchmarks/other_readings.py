"""What it is worth to read a paper another way, where no setting gives that reading.

`python benchmarks/other_readings.py maru-gan`, `tsi-gan` or `ae-gan` runs the model as it is, and
then with each reading swapped in. It prints the F1 of each seed, and the change in their mean.
Name readings after the model to run only those.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from inspect import isfunction
from typing import Any
from unittest.mock import patch

import numpy as np
from keras import layers, ops

from ganad_keras import benchmark
from ganad_keras.datasets import Signal, load_signal
from ganad_keras.layers import LSTMEncoder, LSTMGenerator
from ganad_keras.layers.chain import Shape
from ganad_keras.layers.sequences import StateGenerator
from ganad_keras.models import AEGAN, MARUGAN, TSIGAN, ae_gan
from ganad_keras.models.bigan import BiGAN
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.training import input_gradient, l2_norm
from ganad_keras.training.losses import Tensor

_SHORT_UCR = [
    f"ucr/{kind}/original" for kind in ("air-temperature", "internal-bleeding", "nasa-t1")
]
# As for the other differences on each model's page.
RUNS: dict[str, dict[str, Any]] = {
    "maru-gan": {
        "datasets": "batadal",
        "preset": "paper",
        "protocol": "swap-thesis",
        "sweep": {"learning_rate": 3e-4, "steps": 1400},
        "seeds": 3,
    },
    "tsi-gan": {
        "datasets": _SHORT_UCR,
        "preset": "small",
        "half": "held-out",
        "sweep": {"train_rows": 10_000},
    },
    "ae-gan": {"datasets": "batadal/split", "preset": "small", "tune_threshold": True, "seeds": 3},
}


def judging_the_reconstruction(model: MARUGAN, windows: Tensor) -> dict[str, Tensor]:
    codes = model.encode(windows)
    rebuilt = model.generate(codes)
    return {"rebuilt": rebuilt, "critic": -ops.log_sigmoid(model.discriminator([rebuilt, codes]))}


def averaging_the_weights(model: MARUGAN, batches: Any) -> dict[str, float]:
    """Trains the last weights, and leaves their average in the model. It decays by 0.99 a step."""
    weights, batches = model.trainable_weights, list(batches)
    averages = [weight.numpy() for weight in weights]
    for weight, last in zip(weights, vars(model).get("last", averages), strict=True):
        weight.assign(last)
    losses, kept = BiGAN.train_on_batches(model, batches), 0.99 ** len(batches)
    vars(model)["last"] = [weight.numpy() for weight in weights]
    for weight, average in zip(weights, averages, strict=True):
        weight.assign(kept * average + (1 - kept) * weight.numpy())
    return losses


def writing_with_lstms(generator: StateGenerator, codes: Tensor) -> Tensor:
    """The latent vector is each layer's first output, and its memory starts empty."""
    states = [[first, ops.zeros_like(first)] for first in ops.unstack(codes, axis=1)]
    rows = [ops.zeros((ops.shape(codes)[0], generator.channels))]
    for _ in range(generator.window):
        below = rows[-1]
        for level, cell in enumerate(generator.cells):
            below, states[level] = cell(below, states[level])
        rows.append(generator.head(below))
    return ops.stack(rows[1:], axis=1)


class LastStateEncoder(LSTMEncoder):
    def links(self, input_shape: Shape) -> list[Any]:
        lstm = self.lstm(self.units, self.bidirectional, self.unroll, every_step=False)
        return [lstm, layers.Dense(self.code_size)]


class RepeatingGenerator(LSTMGenerator):
    def links(self, input_shape: Shape) -> list[Any]:
        _, spread, *others = super().links(input_shape)
        return [layers.RepeatVector(spread.target_shape[0]), *others]


def scoring_2017() -> Signal:
    """All of set 04 chooses the threshold, and the competition's own test set is scored."""
    earlier, later = load_signal("batadal/batadal/04"), load_signal("batadal/batadal/2017")
    return replace(later, validation=earlier.test, validation_labels=earlier.labels)


def judging_the_window(model: AEGAN, windows: Tensor) -> dict[str, Tensor]:
    return {"rebuilt": model.call(windows), "critic": ops.sigmoid(-model.discriminator(windows))}


def mixing_each_plane(model: TSIGAN, images: Tensor, fake: Tensor) -> Tensor:
    mix = model.uniform(images, (1, 1, images.shape[-1]))
    slopes = l2_norm(input_gradient(model.critic, mix * images + (1 - mix) * fake))
    penalty = model.preset.penalty_weight * ops.mean(ops.square(slopes - 1))
    return model.critic_loss(model.critic, images, fake, 0) + penalty


def moved_from_the_middle(kind: Any, direction: int) -> Any:
    """Gives a window's score to its last row, or if `direction` is -1 to its first."""
    centred = kind.evidence

    def evidence(model: Any, values: np.ndarray, *others: Any) -> Evidence:
        rows = np.arange(len(values)) - direction * ((model.window - 1) // 2)
        found = centred(model, values, *others)
        return {name: part.take(rows, axis=0, mode="clip") for name, part in found.items()}

    return patch.object(kind, "evidence", evidence)


def random_start(*sizes: Any, generator: Any = ae_gan.LSTMGenerator, **options: Any) -> Any:
    return generator(*sizes, **options | {"start_at_zero": False})


# A reading is patches of the model's code, settings, or a function that gives another signal.
READINGS: dict[str, dict[str, Any]] = {
    "maru-gan": {
        "D judges G(E(W))": patch.object(MARUGAN, "assess", judging_the_reconstruction),
        "alpha is 0.9": {"alpha": 0.9},
        "z is normal": patch.object(MARUGAN, "prior", BiGAN.prior),
        "averaged weights": patch.object(MARUGAN, "train_on_batches", averaging_the_weights),
        "LSTMs": [
            patch.multiple(layers, GRU=layers.LSTM, GRUCell=layers.LSTMCell),
            patch.object(StateGenerator, "call", writing_with_lstms),
        ],
    },
    "tsi-gan": {
        "the first row": moved_from_the_middle(TSIGAN, -1),
        "a mixture for each plane": patch.object(TSIGAN, "image_critic_loss", mixing_each_plane),
    },
    "ae-gan": {
        "D judges the window": patch.object(AEGAN, "assess", judging_the_window),
        "the error is not squared": {"error": "window-l1"},
        "a random residual": patch.object(ae_gan, "LSTMGenerator", random_start),
        "the last row": moved_from_the_middle(AEGAN, 1),
        "last states, repeated": patch.multiple(
            ae_gan, LSTMEncoder=LastStateEncoder, LSTMGenerator=RepeatingGenerator
        ),
        "the 2017 set is scored": scoring_2017,
    },
}


def f1_by_seed(model: str, name: str) -> np.ndarray:
    reading, options = READINGS[model].get(name, {}), RUNS[model]
    if isinstance(reading, dict):
        options = options | {"sweep": options.get("sweep", {}) | reading}
    elif isfunction(reading):
        options = options | {"datasets": [reading()]}
    else:
        for change in reading if isinstance(reading, list) else [reading]:
            change.start()
    runs = benchmark.run_benchmark(models=model, verbose=False, **options)
    if failures := runs.error[runs.status != "ok"].tolist():
        raise RuntimeError(f"{name}: {failures[0]}")
    metric = "overlap_f1" if model == "tsi-gan" else "point_f1"
    return runs.groupby(["seed", "group"])[metric].mean().groupby("seed").mean().to_numpy()


def main(model: str, *chosen: str) -> None:
    means = []
    # A process for each, since detectors of one shape share a compiled network.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for name in ["as it is", *(chosen or READINGS[model])]:
            f1 = pool.submit(f1_by_seed, model, name).result()
            means.append(f1.mean())
            print(f"{name:26}{means[-1] - means[0]:+.3f}  {f1.round(3)}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
