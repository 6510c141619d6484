"""`ganad gpu`: test this machine's card against its CPU, and time it."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from ganad_keras.cli.options import option
from ganad_keras.cli.speed import chosen_gans
from ganad_keras.errors import InputError


def gpu(
    full: Annotated[bool, option("--full", None, "Train the paper presets; resumes.")] = False,
    models: Annotated[
        list[str] | None, option("--model", "NAME", "Only this GAN; may be repeated.")
    ] = None,
    steps: Annotated[int | None, option("--steps", "N", "With --full, stop at N steps.")] = None,
    out: Annotated[
        Path | None, option("--out", "FILE.json", "gpu-check.json or gpu-full.json by default.")
    ] = None,
) -> None:
    """Test the layers and the paper presets on this machine's card, against its CPU."""
    from ganad_keras.benchmark.speed import time_round
    from ganad_keras.course import gpu_check
    from ganad_keras.course.gpu import why_card_is_unused
    from ganad_keras.detectors.registry import find_class
    from ganad_keras.io.writing import atomic_path, check_outputs

    gans, path = chosen_gans(models), out or Path("gpu-full.json" if full else "gpu-check.json")
    if steps is not None and (steps < 1 or not full):
        raise InputError("--steps goes with --full, and must be 1 or more.")
    check_outputs([path], [])
    results = gpu_check.describe_machine()
    typer.echo(f"{results['backend']} on the {results['device']}. Results go to {path}.")
    if results["device"] == "CPU":
        typer.echo(f"So this run tests no card. {why_card_is_unused(results['backend'])}".strip())

    def record(part: str, name: str, facts: dict[str, Any]) -> None:
        results.setdefault(part, {})[name] = facts
        typer.echo(f"{name:21}{', '.join(f'{key} {value}' for key, value in facts.items())}")
        with atomic_path(path) as temporary:
            temporary.write_text(json.dumps(results, indent=1), encoding="utf-8")

    if full:
        for name in gans:
            facts = gpu_check.train_in_full(name, path.parent / "ganad-checkpoints", steps)
            record("training", name, facts)
        return
    for name, facts in gpu_check.against_the_cpu(gans):
        record("against_the_cpu", name, facts)
    failed = [name for name, facts in results["against_the_cpu"].items() if not facts["agrees"]]
    for name in (name for name in gans if f"{name} (paper)" not in failed):
        first, later = time_round(find_class(name).from_preset("paper", seed=0))
        times = {"ms_a_step": round(1000 * later, 1), "first_step_seconds": round(first, 1)}
        record("speed", name, times)
    typer.echo(f"These fail: {', '.join(failed)}." if failed else "All agree with the CPU.")
    raise typer.Exit(bool(failed))
