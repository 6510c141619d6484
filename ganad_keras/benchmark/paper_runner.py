"""Repeat a paper's table: a few benchmarks into one results file, the cheapest first."""

import os
import sys
import textwrap
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ganad_keras.benchmark.checkpoints import open_folder
from ganad_keras.benchmark.estimate import estimate, format_estimate
from ganad_keras.benchmark.methods import plan_methods
from ganad_keras.benchmark.paper_tables import TABLES, PaperTable
from ganad_keras.benchmark.planning import Plan
from ganad_keras.benchmark.protocols import Run
from ganad_keras.benchmark.report import format_summary
from ganad_keras.benchmark.results_file import as_table, open_results, read_results
from ganad_keras.benchmark.runner import finished_keys, plan_runs, run_benchmark
from ganad_keras.benchmark.signals import Datasets, choose_signals
from ganad_keras.benchmark.stored import published
from ganad_keras.datasets import Signal
from ganad_keras.errors import InputError, check_count, unknown
from ganad_keras.keras_startup import start_keras

FilePath = str | os.PathLike[str]
Part = dict[str, Any]  # The arguments of one call of `run_benchmark`.


def run_paper(
    name: str,
    *,
    sample: bool = False,
    datasets: Datasets | None = None,
    seeds: int | None = None,
    steps: int | None = None,
    out: FilePath | None = None,
    checkpoints: FilePath | None = None,
    retry_failed: bool = False,
    verbose: bool = True,
) -> pd.DataFrame:
    """Repeat a paper's table on the public data, by the paper's protocol.

    In turn it runs `random` and simple methods, the paper's rivals, the `fast` preset, the `paper`
    preset untrained, and last the `paper` preset. `format_paper` makes the table.

    Args:
        name: `tadgan`, `tsi-gan`, `maru-gan`, `tdad` (with STDAD) or `ae-gan`.
        sample: Only a few signals: those of median length in each set's held-out half.
        datasets: Other signals in place of the paper's, as `run_benchmark` takes them.
        seeds: How many seeds. By default as many as the paper has, and one for a sample.
        steps: Stop the `paper` preset's training after so many steps. Its rows then say so.
        out: A CSV file that gets each row as its run ends. Runs already in it are not repeated.
        checkpoints: A folder from which an interrupted training goes on. It also keeps each
            trained network's detector and losses.
        retry_failed: Repeat the runs that `out` has as failed.
        verbose: Say first how long it will take, and show progress.

    Returns:
        One row for each run, new or from `out`, as `read_results` gives them.
    """
    parts = _parts(name, sample, datasets, seeds, steps, verbose)
    if out is not None:
        open_results(Path(out).expanduser())
    if checkpoints is not None:
        open_folder(checkpoints)
    if verbose:
        left = _estimate(parts, out, checkpoints, retry_failed)
        print(format_estimate(left, start_keras()), file=sys.stderr, flush=True)
    options: Part = {"out": out, "checkpoints": checkpoints, "retry_failed": retry_failed}
    return pd.concat(
        [run_benchmark(**part, verbose=verbose, **options) for part in parts], ignore_index=True
    )


def estimate_paper(
    name: str,
    *,
    sample: bool = False,
    datasets: Datasets | None = None,
    seeds: int | None = None,
    steps: int | None = None,
    out: FilePath | None = None,
    checkpoints: FilePath | None = None,
    retry_failed: bool = False,
) -> pd.DataFrame:
    """How long `run_paper` would take here with the same arguments. It writes nothing.

    Returns:
        A row for each run that `out` lacks: its `model`, `preset`, `overrides`, `signal` and
        `seed`, the training `steps` that `checkpoints` lacks, and the `seconds` that its network
        needs to train and to score, from a timing of a few steps.
    """
    parts = _parts(name, sample, datasets, seeds, steps, verbose=True)
    return _estimate(parts, out, checkpoints, retry_failed)


def format_paper(name: str, results: pd.DataFrame) -> str:
    """What `ganad paper` prints: the summary of `run_paper`'s rows, and the published figures."""
    table = _table(name)
    sections = [format_summary(results, metric=table.metric)]
    for figures in map(published, table.published):
        caption = f"Published, not ours. {figures.attrs['source']}. {figures.attrs['metric']}"
        text = figures.rename_axis(None).to_string(float_format="{:.3f}".format, line_width=100)
        sections.append(f"{textwrap.fill(caption, 100)}\n{text}")
    signals = results.signal.unique()
    ours = ", ".join(signals) if len(signals) < 10 else f"{len(signals)} signals"
    closing = f"The published figures are of whole sets. Ours are of {ours}. {table.caveat}"
    return "\n\n".join([*sections, textwrap.fill(closing, 100, break_on_hyphens=False)])


def _table(name: str) -> PaperTable:
    if name == "stdad":
        raise InputError("STDAD is in the table of the paper 'tdad'. Ask for that.")
    if not isinstance(name, str) or name not in TABLES:
        raise unknown("paper", name, TABLES)
    return TABLES[name]


def _parts(
    name: str,
    sample: bool,
    datasets: Datasets | None,
    seeds: int | None,
    steps: int | None,
    verbose: bool,
) -> list[Part]:
    table = _table(name)
    seeds = (1 if sample else table.seeds) if seeds is None else seeds
    check_count("seeds", seeds, 1)
    if steps is not None:
        check_count("steps", steps, 1)
    if sample and datasets is not None:
        raise InputError("Ask for the sample or name the data sets, not both.")
    if datasets is None:
        datasets = table.sample_ids() if sample else table.datasets
    sources = [member.source for member in choose_signals(datasets, None, verbose)]
    named = [source if isinstance(source, Signal) else source.id for source in sources]
    plain: Part = {
        "datasets": named,
        "seeds": seeds,
        "preset": "fast",
        "sweep": {},
        "variants": False,
    }
    plain |= {"protocol": table.protocol, "tune_threshold": table.tune_threshold}
    fast = plain | {"models": table.models, "variants": table.variants}
    paper = fast | {"preset": "paper"}
    return [
        plain | {"models": ("random", *table.simple)},
        plain | {"models": table.rivals},
        fast,
        paper | {"sweep": {"steps": 0}},
        *([paper] if steps is None else _capped(paper, steps)),
    ]


def _missing(part: Part, done: set[tuple]) -> list[Run]:
    members, protocol = choose_signals(part["datasets"], None), part["protocol"]
    methods = plan_methods(
        part["models"], part["preset"], part["sweep"], part["variants"], protocol
    )
    return plan_runs(members, methods, part["seeds"], protocol, part["tune_threshold"], done)[1]


def _capped(paper: Part, steps: int) -> list[Part]:
    """Epochs of a short signal may take fewer steps than the cap. Those trainings stay whole."""
    runs = _missing(paper, set())
    long = {r.signal.id for r in runs if Plan.of(r.detector(), r.training_rows).steps > steps}
    cut = [one for one in paper["datasets"] if getattr(one, "id", one) in long]
    whole = [one for one in paper["datasets"] if one not in cut]
    parts = [paper | {"datasets": whole}, paper | {"datasets": cut, "sweep": {"steps": steps}}]
    return [part for part in parts if part["datasets"]]


def _estimate(
    parts: list[Part], out: FilePath | None, checkpoints: FilePath | None, retry_failed: bool
) -> pd.DataFrame:
    path = None if out is None else Path(out).expanduser()
    earlier = read_results(path) if path and path.exists() and path.stat().st_size else as_table([])
    done = finished_keys(earlier, retry_failed)
    folder = None if checkpoints is None else Path(checkpoints).expanduser()
    return estimate(
        [replace(r, checkpoints=folder) for part in parts for r in _missing(part, done)]
    )
