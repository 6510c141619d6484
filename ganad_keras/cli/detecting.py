"""`ganad detect`: its steps, and what each prints."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import typer

from ganad_keras import metrics
from ganad_keras.cli.pictures import save_picture
from ganad_keras.detectors import Detection, Detector, load_detector, make_detector
from ganad_keras.detectors.detector import planned_window
from ganad_keras.errors import InputError, note
from ganad_keras.fields import LONGEST_WINDOW
from ganad_keras.io.reading import read_file
from ganad_keras.io.table import Options
from ganad_keras.io.writing import write_csv
from ganad_keras.preparing.cleaning import is_counter
from ganad_keras.preparing.tables import as_recordings, as_table, match_channels, require_rows

_MUCH_FLAGGED = 0.25


def read(
    path: Path, label_column: str | None, reading: dict[str, Any], quiet: bool
) -> tuple[list[pd.DataFrame], np.ndarray | None]:
    """The file's runs, of which most files have one, and the labels of all their rows."""
    options = Options(label_column=label_column or None, **reading)
    content = read_file(path, options, labelled=bool(label_column))
    series = content.series()
    rows, channels = series.shape
    span = (
        ""
        if isinstance(series.index, pd.RangeIndex)
        else f", {series.index[0]} to {series.index[-1]}"
    )
    say(f"Read {path.name}: {rows:,} rows, {channels} channel{'s' * (channels != 1)}{span}", quiet)
    return content.split(series), content.labels if label_column else None


def read_training(
    path: Path, label_column: str | None, reading: dict[str, Any], quiet: bool
) -> list[pd.DataFrame]:
    """All the runs of a training file, which need not have the label column."""
    reading = {**reading, "run": None}
    try:
        return read(path, label_column, reading, quiet)[0]
    except InputError:
        return read(path, None, reading, quiet)[0]


def load(path: Path, quiet: bool) -> Detector:
    detector = load_detector(path)
    say(f"Loaded {detector.name}. Window: {detector.window_} rows", quiet)
    return detector


def fit(
    recipe: dict[str, Any],
    training: list[pd.DataFrame],
    runs: list[pd.DataFrame],
    checkpoint: Path | None,
    quiet: bool,
) -> Detector:
    # What would stop the scoring is caught before the training, and before Keras is loaded.
    recordings, series = as_recordings(training or runs), min(runs, key=len)
    if training:
        first = recordings[0]
        unused = [
            name
            for name in first
            if first[name].isna().all() or is_counter([first[name].to_numpy()])
        ]
        unused = [name for name in unused if name not in series and len(unused) < first.shape[1]]
        match_channels(as_table(series), list(first), unused)
    if isinstance(window := recipe.get("window"), int):
        require_rows(min(map(len, [series, *recordings])), window)
    detector = make_detector(**{**recipe, "verbose": not quiet})
    if training and len(series) < LONGEST_WINDOW:
        require_rows(len(series), planned_window(detector, recordings))
    return detector.fit(recordings, checkpoint=checkpoint)


def note_drift(found: Detection) -> None:
    """A lasting change and a long fault look alike, and only the user can tell them apart."""
    if (share := found.flags.mean()) > _MUCH_FLAGGED:
        note(
            f"{share:.0%} of the rows are flagged. If the system has only changed since training, "
            "train on more recent rows, or with --set adaptive=true."
        )


def report(found: Detection, labels: np.ndarray | None, outputs: dict[str, Path]) -> None:
    events = found.events.assign(
        channels=[", ".join(map(str, c)) for c in found.events["channels"]]
    )
    if "events" in outputs:
        write_csv(events, outputs["events"])
    if "scores" in outputs:
        columns = {"score": found.scores, "threshold": found.threshold, "flag": found.flags}
        write_csv(pd.DataFrame({"time": found.series.index, **columns}), outputs["scores"])
    if "plot" in outputs:
        save_picture(lambda: found.plot(labels), outputs["plot"], dpi=120)
    if len(events):
        typer.echo(events.to_string(index=False, formatters={"score": "{:.3g}".format}))
    else:
        typer.echo("  ".join(events.columns) + "\nNo events.")
    if labels is not None:
        typer.echo("\nAgainst the labels, which had no part in training or in the threshold:")
        for name, value in {
            "overlap F1": metrics.overlap_f1(labels, found.flags),
            "point precision": metrics.point_precision(labels, found.flags),
            "point recall": metrics.point_recall(labels, found.flags),
            "point F1": metrics.point_f1(labels, found.flags),
            "VUS-PR": metrics.vus_pr(labels, found.scores),
            "share flagged": float(found.flags.mean()),
        }.items():
            typer.echo(f"  {name:17}{value:.3f}")


def say(text: str, quiet: bool) -> None:
    if not quiet:
        typer.echo(text, err=True)
