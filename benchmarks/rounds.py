"""Each GAN's time a round, three ways, beside the limit that its arithmetic sets.

python benchmarks/rounds.py [--channels 10]
"""

from collections.abc import Callable
from timeit import timeit
from typing import Any

import typer

from ganad_keras.benchmark.speed import round_of_windows, seconds_each, side_by_side
from ganad_keras.detectors.registry import REGISTRY, find_class
from ganad_keras.keras_startup import start_keras

ROUNDS = 20


def multiply_rate() -> float:
    """Floating-point operations a second, in a large matrix product."""
    import tensorflow as tf

    matrix = tf.random.normal((1500, 1500))
    return 2 * 1500**3 / seconds_each(lambda: (matrix @ matrix).numpy(), 1.0)[1]


def operations(model: Any) -> int:
    """Floating-point operations in a round, by TensorFlow's count. It is right only if unrolled."""
    import tensorflow as tf

    graph = tf.function(model.train_step).get_concrete_function(round_of_windows(model)).graph
    profiler = tf.compat.v1.profiler
    options = {**profiler.ProfileOptionBuilder.float_operation(), "output": "none"}
    return int(profiler.profile(graph, options=options).total_float_ops)


def stretch_of_rounds(name: str, channels: int, **options: Any) -> Callable[[], Any]:
    """What trains a new model for `ROUNDS` rounds of its first stage, compiled with `options`."""
    import tensorflow as tf

    model = find_class(name).from_preset("fast", channels=channels, seed=0)
    model.compile(**options)
    windows = round_of_windows(model)
    if "steps_per_execution" not in options:
        return lambda: model.train_on_batches([windows] * ROUNDS)
    # What `fit` calls, without the time that it takes to start.
    model.make_train_function()
    batches = iter(tf.data.Dataset.from_tensors(windows).repeat())
    return lambda: [float(loss) for loss in model.train_function(batches).values()]


def main(channels: int = 1) -> None:
    start_keras()
    rate = multiply_rate()
    ways = [{"jit_compile": False}, {"jit_compile": True}, {"steps_per_execution": ROUNDS}]
    print(f"Matrix products: {rate / 1e9:.0f} GFLOP/s")
    print("| Model | Limit, ms |", *(f"{w}, ms | Start, s |" for w in ("Graph", "XLA", "Grouped")))
    for name in (name for name, entry in REGISTRY.items() if entry.kind == "gan"):
        stretches = [stretch_of_rounds(name, channels, **options) for options in ways]
        firsts = [timeit(stretch, number=1) for stretch in stretches]
        model = find_class(name).from_preset("fast", channels=channels, seed=0)
        model.compile()
        cells = [1000 * operations(model) / rate]
        for first, later in zip(firsts, side_by_side(stretches, turns=9), strict=True):
            cells += [1000 * later / ROUNDS, first - later]
        print(f"| `{name}` |", " | ".join(f"{cell:.1f}" for cell in cells), "|", flush=True)


if __name__ == "__main__":
    typer.run(main)
