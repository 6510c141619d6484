"""The `ganad` command: argument parsing and printing only."""

import sys
import warnings
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import typer

from ganad_keras.cli.assignments import assign, mark
from ganad_keras.cli.benchmark import BenchmarkCommand, benchmark
from ganad_keras.cli.check import check
from ganad_keras.cli.course import course
from ganad_keras.cli.detect import detect
from ganad_keras.cli.gpu import gpu
from ganad_keras.cli.paper import paper
from ganad_keras.cli.slides import slides
from ganad_keras.cli.speed import speed
from ganad_keras.errors import DataNote, InputError, TrainingError

app = typer.Typer(
    help="Find anomalies in time series with GANs, and learn how they work.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(course)
app.command()(check)
app.command()(assign)
app.command()(mark)
app.command()(slides)
app.command()(detect)
app.command(cls=BenchmarkCommand)(benchmark)
app.command()(paper)
app.command()(speed)
app.command()(gpu)


@app.command()
def models() -> None:
    """List the detectors that --model takes."""
    from ganad_keras.detectors.registry import DEFAULT, REGISTRY

    for name, entry in REGISTRY.items():
        typer.echo(f"{name:19}{entry.kind:11}{entry.summary}{' (the default)' * (name == DEFAULT)}")


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command. Bad input ends it with status 2, and broken training with 1."""
    # Each note is told once, and a stream with many bad lines does not fill the memory.
    say = lru_cache(maxsize=1000)(lambda text: typer.echo(f"Note: {text}", err=True))

    def tell(message: Any, category: type[Warning], *_: Any, **__: Any) -> None:
        if issubclass(category, DataNote):
            say(str(message))

    for stream in (sys.stdout, sys.stderr):
        # A Windows console or pipe may not have a code for every letter of a channel's name.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", DataNote)
        warnings.showwarning = tell
        try:
            app(arguments, prog_name="ganad")
        except (InputError, TrainingError, OSError) as error:
            typer.echo(f"Error: {error}", err=True)
            sys.exit(1 if isinstance(error, TrainingError) else 2)
