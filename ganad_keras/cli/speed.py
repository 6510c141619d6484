"""`ganad speed`: how quickly the six GANs train on this machine."""

from typing import Annotated

import typer

from ganad_keras.cli.options import option
from ganad_keras.errors import unknown


def chosen_gans(models: list[str] | None) -> list[str]:
    """The GANs that `--model` names, or else all of them."""
    from ganad_keras.detectors.registry import REGISTRY

    gans = [name for name, entry in REGISTRY.items() if entry.kind == "gan"]
    if mistyped := [name for name in models or [] if name not in gans]:
        raise unknown("GAN", mistyped[0], gans)
    return models or gans


def speed(
    preset: Annotated[str, option("--preset", "fast|small|paper", "paper by default.")] = "paper",
    models: Annotated[
        list[str] | None, option("--model", "NAME", "Only this GAN; may be repeated.")
    ] = None,
) -> None:
    """Train each GAN for a few rounds, and print the device and the time a round."""
    from ganad_keras.benchmark.speed import time_round
    from ganad_keras.detectors.registry import find_class
    from ganad_keras.keras_startup import start_keras

    gans = chosen_gans(models)
    device = start_keras()
    import keras

    typer.echo(f"Keras {keras.__version__} on {keras.backend.backend()}. Device: {device}")
    for name in gans:
        first, later = time_round(find_class(name).from_preset(preset, seed=0))
        typer.echo(f"{name:10}{1000 * later:9.1f} ms a round, after {first:.1f} s for the first")
