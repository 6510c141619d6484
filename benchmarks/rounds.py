"""Each GAN's time a round, three ways, beside the limit that its arithmetic sets.

python benchmarks/rounds.py [--channels 10]
"""

import time
from typing import Any

import numpy as np
import typer

from ganad_keras.benchmark.speed import round_of_windows, seconds_each, time_round
from ganad_keras.detectors.registry import REGISTRY, find_class
from ganad_keras.quiet import start_keras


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


def grouped_round(model: Any, group: int = 20) -> float:
    """Seconds a round in `fit`, with `steps_per_execution`."""
    model.compile(jit_compile=False, steps_per_execution=group)
    one = round_of_windows(model)
    windows = np.tile(one, (5 * group, 1, 1))
    stage = {"stage": 1} if len(model.schedule(1, model.preset)) > 1 else {}
    for _ in range(2):
        start = time.perf_counter()
        model.fit(windows, batch_size=len(one), verbose=0, **stage)
    return (time.perf_counter() - start) / (5 * group)


def main(channels: int = 1) -> None:
    start_keras()
    rate = multiply_rate()
    print(f"Matrix products: {rate / 1e9:.0f} GFLOP/s")
    print("| Model | Graph, ms | First, s | XLA, ms | First, s | 20 a call, ms | Limit, ms |")
    for name in (name for name, entry in REGISTRY.items() if entry.kind == "gan"):
        model = find_class(name).from_preset("fast", channels=channels, seed=0)
        cells = []
        for xla in (False, True):
            first, later = time_round(model, jit_compile=xla)
            cells += [1000 * later, first]
        cells += [1000 * grouped_round(model), 1000 * operations(model) / rate]
        print(f"| `{name}` |", " | ".join(f"{cell:.1f}" for cell in cells), "|", flush=True)


if __name__ == "__main__":
    typer.run(main)
