"""`ganad detect -`: score standard input until it ends or the command is stopped."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pandas as pd
import typer

from ganad_keras.cli.detecting import load, say
from ganad_keras.io import read_chunks
from ganad_keras.io.writing import csv_text


class _Stop(BaseException):
    """Ctrl-C or SIGTERM came."""


class _Input:
    """Standard input, which a stop breaks off only between rows, never while one is scored."""

    stopped = waiting = False

    def read(self, size: int) -> bytes:
        try:
            self.waiting = True
            if self.stopped:
                raise _Stop
            return sys.stdin.buffer.read1(size)  # type: ignore[union-attr]
        finally:
            self.waiting = False

    def stop(self, number: int, _: Any) -> None:
        signal.signal(number, signal.SIG_DFL)  # a second one ends the command at once
        self.stopped = True
        if self.waiting:
            raise _Stop


@contextmanager
def _input_until_stopped() -> Iterator[Any]:
    source = _Input()
    before = {n: signal.signal(n, source.stop) for n in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield source
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def score_stream(path: Path, reading: dict[str, Any], quiet: bool) -> None:
    stream = load(path, quiet).stream()
    say(f"Each row's result follows it by {stream.delay} rows.", quiet)

    def write(settled: pd.DataFrame) -> None:
        settled.insert(1, "threshold", stream.threshold)
        # One by one: pandas would drop the clock from a chunk that holds only midnights.
        settled.insert(0, "time", [str(time) for time in settled.index])
        typer.echo(csv_text(settled, index=False, header=False), nl=False)

    with _input_until_stopped() as source:
        typer.echo("time,score,threshold,flag")
        with suppress(_Stop):
            for rows in read_chunks(source, **reading):
                write(stream.update(rows))
        write(stream.flush())
