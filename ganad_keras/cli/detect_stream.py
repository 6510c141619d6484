"""`ganad detect -`: score standard input until it ends or the command is stopped."""

import math
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from numbers import Integral
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pandas as pd
import typer

from ganad_keras.cli.detect_steps import load, say, say_job
from ganad_keras.detectors.stream import Stream
from ganad_keras.errors import InputError, listed, note
from ganad_keras.io import read_chunks
from ganad_keras.io.writing import DESCRIPTORS, csv_text
from ganad_keras.report.sentences import describe_reading

_SECONDS_BETWEEN_SAVES = 60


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


def score_stream(
    model: Path, reading: dict[str, Any], events: Path | None, state: Path | None, quiet: bool
) -> None:
    """With a `state`, the rows that wait at the end are saved in it, and not flushed."""
    resumed = state is not None and state.exists() and state.stat().st_size > 0
    stream = load(model, quiet).stream(resume=state if resumed else None)
    say_job("monitoring", quiet)
    say(f"Alerts come at once. Each row's result follows it by {stream.delay} rows.", quiet)
    with _alert_log(events, stream.alerts()) as log, _input_until_stopped() as source:
        typer.echo("time,score,threshold,flag")
        saved_at = -math.inf
        with suppress(_Stop):
            for rows in _after(stream.newest, read_chunks(source, **reading)):
                _write(stream, stream.update(rows), log)
                if state and time.monotonic() - saved_at >= _SECONDS_BETWEEN_SAVES:
                    stream.save(state)
                    saved_at = time.monotonic()
        if state:
            stream.save(state)
        else:
            _write(stream, stream.flush(), log)


def _after(newest: Any, chunks: Iterator[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    """Rows that go on from a saved stream's `newest`, also if a file is fed again from its top."""
    for rows in chunks:
        if isinstance(rows.index, pd.RangeIndex) and isinstance(newest, Integral):
            rows = rows.set_axis(rows.index + newest + 1)
        elif isinstance(newest, pd.Timestamp) and getattr(rows.index, "tz", "") == newest.tz:
            new = np.logical_or.accumulate(rows.index > newest)
            if not new.all():
                note(f"Skipped the rows up to {newest}, which came before the restart.")
            rows, newest = rows[new], None if new.any() else newest
        yield rows


@contextmanager
def _alert_log(path: Path | None, no_alerts: pd.DataFrame) -> Iterator[TextIO | None]:
    """A file of alerts to add to, so that a restart keeps the earlier ones."""
    if path is None:
        yield None
        return
    header, first, descriptor = csv_text(no_alerts), b"", DESCRIPTORS.get(str(path))
    if path.is_file() and not descriptor:
        with path.open("rb") as earlier:
            first = earlier.readline(1000)
    if first and first.strip() != header.strip().encode():
        raise InputError(f"{path} holds something other than a stream's alerts. Choose another.")
    with open(descriptor or path, "a", encoding="utf-8", newline="", closefd=not descriptor) as log:
        print("" if first else header, end="", file=log, flush=True)
        yield log


def _write(stream: Stream, settled: pd.DataFrame, log: TextIO | None) -> None:
    alerts = stream.alerts()
    for alert in alerts.itertuples():
        begun = f"{alert.reason} in {listed(alert.channels)} since {alert.start}"
        typer.echo(f"Alert: {begun}. At {alert.peak}, {describe_reading(alert)}.", err=True)
    # Times one by one: pandas would drop the clock from a chunk that holds only midnights.
    if log and len(alerts):
        times = {name: list(map(str, alerts[name])) for name in ("start", "peak")}
        print(csv_text(alerts.assign(**times), header=False), end="", file=log, flush=True)
    settled.insert(1, "threshold", stream.threshold)
    settled.insert(0, "time", list(map(str, settled.index)))
    typer.echo(csv_text(settled, index=False, header=False), nl=False)
