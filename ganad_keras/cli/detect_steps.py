"""`ganad detect`: its steps, and what each prints."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import typer

from ganad_keras import metrics
from ganad_keras.cli.pictures import save_picture
from ganad_keras.detectors import Detection, Detector, load_detector, make_detector
from ganad_keras.errors import InputError, counted
from ganad_keras.io.reading import read_file
from ganad_keras.io.table import Options
from ganad_keras.io.writing import write_csv
from ganad_keras.preparing.counters import is_counter
from ganad_keras.preparing.tables import as_recordings, as_table, match_channels, require_rows

_JOBS = {
    "monitoring": "Monitoring: each row is judged by what was normal in training.",
    "searching": "Searching: the bulk of this series is taken as normal.",
}
_PRINTED = ["start", "end", "peak", "start_row", "end_row", "score", "channels", "reason"]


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
    say(f"Read {path.name}: {rows:,} rows, {counted(channels, 'channel')}{span}", quiet)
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
    recordings, series = as_recordings(training or runs), runs[0]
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
        require_rows(min(map(len, recordings)), window)
    detector = make_detector(**{**recipe, "verbose": not quiet})
    return detector.fit(recordings, checkpoint=checkpoint)


def say_job(job: str, quiet: bool) -> None:
    say(_JOBS[job], quiet)


def report(found: Detection, labels: np.ndarray | None, outputs: dict[str, Path]) -> None:
    events = found.events
    if "events" in outputs:
        pairs = ["; ".join(f"{why}: {name}" for why, name in own) for own in events["findings"]]
        write_csv(events.assign(findings=pairs), outputs["events"])
    if "scores" in outputs:
        columns = {"score": found.scores, "threshold": found.threshold, "flag": found.flags}
        write_csv(pd.DataFrame({"time": found.series.index, **columns}), outputs["scores"])
    if "plot" in outputs:
        save_picture(lambda: found.plot(labels), outputs["plot"], dpi=120)
    typer.echo(_events_text(events))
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


def _events_text(events: pd.DataFrame) -> str:
    shown = events[[*_PRINTED, "value", "expected"]]
    if not len(events):
        return "  ".join(shown.columns) + "\nNo events."
    shown = shown.assign(
        score=events["score"].map("{:.3g}".format),
        channels=[", ".join(map(str, names)) for names in events["channels"]],
        reason=events["reason"].mask(events["standing"], events["reason"] + " (standing)"),
    )
    return shown.to_string(index=False, float_format="{:.6g}".format, na_rep="missing")


def say(text: str, quiet: bool) -> None:
    if not quiet:
        typer.echo(text, err=True)
