"""Repeat a paper's table: a few benchmarks into one results file, the cheapest first."""

import os
import sys
import textwrap
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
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
from ganad_keras.benchmark.signals import choose_signals
from ganad_keras.benchmark.stored import published
from ganad_keras.datasets import Signal
from ganad_keras.errors import DataNote, InputError, unknown
from ganad_keras.metrics.checks import check_count
from ganad_keras.quiet import start_keras

Datasets = str | Signal | Iterable[str | Signal]
FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class _Part:
    """One call of `run_benchmark`."""

    table: PaperTable
    datasets: list[str | Signal]
    seeds: int
    models: tuple[str, ...]
    preset: str = "fast"
    sweep: dict[str, Any] = field(default_factory=dict)

    @property
    def variants(self) -> bool:
        return self.table.variants and self.models == self.table.models

    def missing(self, done: set[tuple]) -> list[Run]:
        protocol, tuned = self.table.protocol, self.table.tune_threshold
        members = choose_signals(self.datasets, None)
        methods = plan_methods(self.models, self.preset, self.sweep, self.variants, protocol)
        return plan_runs(members, methods, self.seeds, protocol, tuned, done)[1]

    def run(self, **options: Any) -> pd.DataFrame:
        return run_benchmark(
            self.datasets,
            self.models,
            preset=self.preset,
            sweep=self.sweep,
            seeds=self.seeds,
            protocol=self.table.protocol,
            variants=self.variants,
            tune_threshold=self.table.tune_threshold,
            **options,
        )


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
        print(format_estimate(left, start_keras("paper")), file=sys.stderr, flush=True)
    options = {"out": out, "checkpoints": checkpoints, "retry_failed": retry_failed}
    return pd.concat([part.run(verbose=verbose, **options) for part in parts], ignore_index=True)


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
) -> list[_Part]:
    table = _table(name)
    seeds = (1 if sample else table.seeds) if seeds is None else seeds
    check_count("seeds", seeds, 1)
    if steps is not None:
        check_count("steps", steps, 1)
    if sample and datasets is not None:
        raise InputError("Ask for the sample or name the data sets, not both.")
    if datasets is None:
        datasets = table.sample_ids() if sample else table.datasets
    given = [datasets] if isinstance(datasets, str | Signal | pd.DataFrame) else list(datasets)
    with warnings.catch_warnings():
        if not verbose:
            warnings.simplefilter("ignore", DataNote)
        sources = [member.source for member in choose_signals(given, None)]
    # Before any `fast` model loads Keras with the options that suit small networks.
    start_keras("paper")
    named = [source if isinstance(source, Signal) else source.id for source in sources]
    fast = _Part(table, named, seeds, table.models)
    paper = replace(fast, preset="paper")
    return [
        replace(fast, models=("random", *table.simple)),
        replace(fast, models=table.rivals),
        fast,
        replace(paper, sweep={"steps": 0}),
        *([paper] if steps is None else _capped(paper, steps)),
    ]


def _capped(paper: _Part, steps: int) -> list[_Part]:
    """Epochs of a short signal may take fewer steps than the cap. Those trainings stay whole."""
    runs = paper.missing(set())
    long = {r.signal.id for r in runs if Plan.of(r.detector(), r.training_rows).steps > steps}
    cut = [one for one in paper.datasets if getattr(one, "id", one) in long]
    whole = [one for one in paper.datasets if one not in cut]
    parts = [replace(paper, datasets=whole), replace(paper, datasets=cut, sweep={"steps": steps})]
    return [part for part in parts if part.datasets]


def _estimate(
    parts: list[_Part], out: FilePath | None, checkpoints: FilePath | None, retry_failed: bool
) -> pd.DataFrame:
    path = None if out is None else Path(out).expanduser()
    earlier = read_results(path) if path and path.exists() and path.stat().st_size else as_table([])
    done = finished_keys(earlier, retry_failed)
    folder = None if checkpoints is None else Path(checkpoints).expanduser()
    return estimate([replace(r, checkpoints=folder) for part in parts for r in part.missing(done)])
