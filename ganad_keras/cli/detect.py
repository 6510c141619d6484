"""`ganad detect`: its options, and the checks on them that need no data."""

import warnings
from dataclasses import fields
from itertools import accumulate
from pathlib import Path
from typing import Annotated, Any

import typer

from ganad_keras.cli.options import option, parse_setting
from ganad_keras.cli.pictures import check_picture
from ganad_keras.errors import DataNote, InputError


def detect(
    context: typer.Context,
    file: Annotated[
        Path,
        typer.Argument(help="CSV, text, JSON lines, xlsx, Parquet or npy; - for standard input."),
    ],
    model: Annotated[
        str | None, option("--model", "NAME", "A detector from `ganad models`.")
    ] = None,
    preset: Annotated[
        str | None, option("--preset", "fast|small|paper", "fast by default.")
    ] = None,
    train: Annotated[
        list[Path] | None,
        option("--train", "FILE", "Normal data; by default FILE itself. May be repeated."),
    ] = None,
    window: Annotated[
        int | None, option("--window", "N", "Rows in a window; by default from the period.")
    ] = None,
    steps: Annotated[int | None, option("--steps", "N", "Training steps.")] = None,
    seed: Annotated[int | None, option("--seed", "N", "0 by default.")] = None,
    false_alarm_rate: Annotated[
        float | None,
        option("--false-alarm-rate", "X", "The share of normal rows that may be flagged; 0.001."),
    ] = None,
    sensitivity: Annotated[
        float | None, option("--sensitivity", "X", "Above 1 for more alarms, below for fewer.")
    ] = None,
    changes: Annotated[
        list[str] | None, option("--set", "FIELD=VALUE", "Any other setting, such as error=area.")
    ] = None,
    fixed: Annotated[
        bool, option("--fixed-threshold", None, "Monitor FILE as a stream would; never search it.")
    ] = False,
    time_column: Annotated[
        str | None, option("--time-column", "NAME", "The column of times, none or across.")
    ] = None,
    columns: Annotated[str | None, option("--columns", "A,B", "The channels to use.")] = None,
    label_column: Annotated[
        str | None, option("--label-column", "NAME", "True labels, only for printing metrics.")
    ] = None,
    dayfirst: Annotated[
        bool | None, option("--dayfirst/--monthfirst", None, "How to read 01/02/2024.")
    ] = None,
    decimal: Annotated[str | None, option("--decimal", ".|,", "The decimal mark.")] = None,
    separator: Annotated[
        str | None, option("--separator", "CHAR", "What stands between columns.")
    ] = None,
    encoding: Annotated[
        str | None, option("--encoding", "NAME", "The text's encoding, such as cp1252.")
    ] = None,
    sheet: Annotated[str | None, option("--sheet", "NAME", "The sheet of a workbook.")] = None,
    header: Annotated[
        str | None, option("--header", "N,M", "The lines that hold the names, from 1, or none.")
    ] = None,
    missing: Annotated[
        str | None, option("--missing", "A,B", "Codes for missing, as in -9999,wind=99, or none.")
    ] = None,
    units: Annotated[
        str | None, option("--units", "A,B", "Units to convert to, such as kB/s, or none.")
    ] = None,
    interval: Annotated[
        str | None, option("--interval", "start|end", "The time to take from an interval.")
    ] = None,
    sensor_column: Annotated[
        str | None, option("--sensor-column", "NAME", "What names each row's sensor, or none.")
    ] = None,
    run_column: Annotated[
        str | None, option("--run-column", "NAME", "What names each row's run, or none.")
    ] = None,
    run: Annotated[str | None, option("--run", "NAME", "The one run of FILE to read.")] = None,
    time_step: Annotated[
        str | None, option("--time-step", "1min", "Round times down, so that sensors share them.")
    ] = None,
    events: Annotated[
        Path | None, option("--events", "FILE.csv", "Write the events, or add a stream's alerts.")
    ] = None,
    scores: Annotated[
        Path | None, option("--scores", "FILE.csv", "Write each row's score.")
    ] = None,
    plot: Annotated[Path | None, option("--plot", "FILE.png", "Draw the result.")] = None,
    report: Annotated[
        Path | None, option("--report", "FILE.html", "Write a page to explore in a browser.")
    ] = None,
    save: Annotated[Path | None, option("--save", "FILE", "Save the fitted detector.")] = None,
    load: Annotated[
        Path | None, option("--load", "FILE", "Use a saved detector; do not train.")
    ] = None,
    checkpoint: Annotated[
        Path | None, option("--checkpoint", "FILE", "Save training as it goes, and resume from it.")
    ] = None,
    state: Annotated[
        Path | None, option("--state", "FILE", "Carry a stream over a restart in this file.")
    ] = None,
    quiet: Annotated[bool, option("--quiet", None, "No notes and no progress.")] = False,
) -> None:
    """Find anomalies in a file. Events go to standard output, and notes to standard error."""
    from ganad_keras.cli import detect_steps
    from ganad_keras.cli.detect_stream import score_stream
    from ganad_keras.cli.runs import detect_runs
    from ganad_keras.io.table import Options
    from ganad_keras.io.writing import check_outputs
    from ganad_keras.report.notes import Notes
    from ganad_keras.report.report import Report, check_name

    if quiet:
        warnings.simplefilter("ignore", DataNote)
    recipe = _given(
        name=model,
        preset=preset,
        window=window,
        steps=steps,
        seed=seed,
        sensitivity=sensitivity,
        false_alarm_rate=false_alarm_rate,
    )
    recipe.update(_parse_change(change) for change in changes or [])
    # The command's options for reading are named as those of `read_series` are.
    for_reading = {field.name for field in fields(Options)} - {"label_column"}
    reading = _given(**{name: context.params[name] for name in for_reading})
    outputs = _given(events=events, scores=scores, plot=plot, report=report, save=save)
    if load and (unused := [*recipe, *_given(train=train or None, checkpoint=checkpoint)]):
        names = ", ".join("model" if name == "name" else name for name in unused)
        raise InputError(f"--load uses a detector as it was saved, so it cannot take: {names}.")
    if str(file) == "-":
        if load is None or outputs.keys() - {"events"}:
            raise InputError(
                "Standard input is scored by a saved detector, to standard output: use "
                "`ganad detect - --load MODEL`, without --scores, --plot, --report or --save."
            )
        check_outputs([events, state], [load])
        events, state = (path and path.expanduser() for path in (events, state))
        score_stream(load, {**reading, **_given(label_column=label_column)}, events, state, quiet)
        return
    if state:
        raise InputError("--state is for a stream: use `ganad detect - --load MODEL --state FILE`.")
    if plot:
        check_picture(plot)
    if report:
        check_name(report)
    inputs = [path for path in (file, *(train or ()), load) if path]
    check_outputs([*outputs.values(), *filter(None, [checkpoint])], inputs)

    notes, training = Notes(), []
    with notes.during(f"Reading {file.name}"):
        runs, labels = detect_steps.read(file, label_column, reading, quiet)
    for path in train or ():
        with notes.during(f"Reading {path.name}, to train on"):
            training += detect_steps.read_training(path, label_column, reading, quiet)
    with notes.during(f"Loading {load.name}" if load else "Training"):
        if load:
            detector = detect_steps.load(load, quiet)
        else:
            detector = detect_steps.fit(recipe, training, runs, checkpoint, quiet)
    if save:
        detector.save(save)
    with notes.during("Detecting"):
        found = detect_runs(detector, runs, fixed, own=not (train or load))
    detect_steps.say_job(found.job, quiet)
    detect_steps.report(found, labels, outputs)
    if report:
        seams = list(accumulate(map(len, runs[:-1])))
        Report(found, file.name, labels, detector, notes, seams).save(report)


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _parse_change(change: str) -> tuple[str, Any]:
    field, values = parse_setting(change, example="error=area")
    return field, values if len(values) > 1 else values[0]
