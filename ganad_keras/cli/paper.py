"""`ganad paper`: repeat a paper's table, and print it beside the published one."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ganad_keras.cli.benchmark import tell_failures
from ganad_keras.cli.options import option

_NAMES = "tadgan, tsi-gan, maru-gan, tdad (with stdad) or ae-gan."


def paper(
    name: Annotated[str, typer.Argument(metavar="NAME", help=_NAMES, show_default=False)],
    sample: Annotated[
        bool, option("--sample", None, "Only the median-length held-out signals.")
    ] = False,
    estimate: Annotated[
        bool, option("--estimate", None, "Only say how long it would take.")
    ] = False,
    out: Annotated[
        Path | None, option("--out", "FILE.csv", "One row a run; paper-NAME.csv by default.")
    ] = None,
    checkpoints: Annotated[
        Path | None, option("--checkpoints", "FOLDER", "Resume training from here; keep detectors.")
    ] = None,
    steps: Annotated[
        int | None, option("--steps", "N", "Cut the paper preset's training short at N steps.")
    ] = None,
    seeds: Annotated[
        int | None, option("--seeds", "N", "Run seeds 0 to N-1; by default as in the paper.")
    ] = None,
    datasets: Annotated[
        list[str] | None, option("--dataset", "NAME", "In place of the paper's; may be repeated.")
    ] = None,
    retry_failed: Annotated[
        bool, option("--retry-failed", None, "Repeat the runs that the file has as failed.")
    ] = False,
    quiet: Annotated[bool, option("--quiet", None, "No estimate, progress or notes.")] = False,
) -> None:
    """Repeat a paper's table on the public data. Says first how long it will take, and resumes."""
    from ganad_keras.benchmark import estimate_paper, format_paper, run_paper
    from ganad_keras.benchmark.estimate import format_estimate
    from ganad_keras.keras_startup import start_keras

    options: dict[str, Any] = {
        "sample": sample,
        "datasets": datasets or None,
        "seeds": seeds,
        "steps": steps,
        "out": out or Path(f"paper-{name}.csv"),
        "checkpoints": checkpoints,
        "retry_failed": retry_failed,
    }
    if estimate:
        typer.echo(format_estimate(estimate_paper(name, **options), start_keras()))
        return
    results = run_paper(name, verbose=not quiet, **options)
    typer.echo(format_paper(name, results))
    tell_failures(results)
    if not quiet:
        typer.echo(f"The runs are in {options['out']}.", err=True)
