"""Make the files of docs/results, and from them the docs' tables, intervals and figure."""

import re
import shlex
import subprocess
import sys
from functools import cache
from pathlib import Path

import pandas as pd
import typer

from ganad_keras.benchmark import paired_interval, published, stored_results, summarise
from ganad_keras.benchmark.board import BOARDS, methods_by_series, published_means
from ganad_keras.benchmark.summary import with_labels
from ganad_keras.errors import InputError, unknown
from ganad_keras.plots.figures import take_png
from tools.result_runs import RUNS
from tools.results_figure import quality_against_time

DOCS = Path(__file__).parents[1] / "docs"
PAGES = [DOCS.parent / "README.md", *sorted(DOCS.rglob("*.md"))]
FIGURE = DOCS / "images" / "quality_time.png"
_BLOCK = re.compile(r"(<!-- table: (.*?) -->\n).*?(<!-- end -->)", re.DOTALL)
_LEAD = re.compile(r"(<!-- lead: (.*?) -->).*?(<!-- end -->)")
_NO_CHECKS = "checks=False"
_HEADINGS = {
    "overlap_f1": "Overlap F1",
    "one_alarm_f1": "One alarm",
    "ucr_accuracy": "UCR accuracy",
    "best_f1": "Best F1",
    "point_f1": "F1",
    "point_adjusted_f1": "Adjusted F1",
    "best_point_adjusted_f1": "Best adjusted F1",
    "vus_pr": "VUS-PR",
    "flagged_share": "Flagged",
    "false_positive_rate": "Normal rows flagged",
    "top_channel_right": "Top channel right",
    "top_channel_chance": "Chance",
    "seconds": "Seconds",
}

app = typer.Typer(help=__doc__, add_completion=False)


@app.command()
def run(names: list[str], checkpoints: Path | None = None) -> None:
    """Run what is missing from these results files. Delete a file to repeat all of it."""
    for name in names:
        if name not in RUNS:
            raise unknown("results", name, RUNS)
        for options in RUNS[name]:
            words = options.split()
            if words[0] != "paper":
                words = ["benchmark", *words, "--no-plot"]
            words += ["--out", str(DOCS / "results" / f"{name}.csv")]
            words += ["--checkpoints", str(checkpoints)] if checkpoints else []
            subprocess.run([sys.executable, "-m", "ganad_keras", *words], check=True)


@app.command()
def tables() -> None:
    """Rewrite the tables and intervals in the README and the docs."""
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        if (fresh := filled(text)) != text:
            page.write_text(fresh, encoding="utf-8")


@app.command()
def figure() -> None:
    """Draw quality against time for docs/results.md."""
    models = "tadgan,tsi-gan,ganad,aer,lstm-ae"
    ours = _runs("seven-sets+ucr+ganad+neural", {"half": "held-out", "model": models})
    servers = _runs("asd+ganad", {"signals": "asd"})
    tuned = _runs("tuned", {"half": "held-out"})
    runs = pd.concat([ours[~ours.signal.str.startswith("asd")], tuned, servers])
    runs = runs[(runs.overrides != "steps=0") & (runs.variant == "")]
    FIGURE.write_bytes(take_png(quality_against_time(runs)))


def filled(page: str) -> str:
    """The page with each `table` and `lead` marker's text made afresh."""
    page = _BLOCK.sub(lambda block: f"{block[1]}\n{_table(block[2])}\n\n{block[3]}", page)
    return _LEAD.sub(lambda lead: f"{lead[1]}{_inline_lead(lead[2])}{lead[3]}", page)


def _parsed(request: str) -> tuple[list[str], dict[str, str]]:
    """A marker's plain words, and its `key=value` options. A method's name may be quoted."""
    words = shlex.split(request)
    options = [word for word in words if re.match(r"\w+=", word)]
    return [w for w in words if w not in options], dict(w.split("=", 1) for w in options)


@cache
def _stored(name: str) -> pd.DataFrame:
    runs = stored_results(name)
    # The pages say once which tables limit the training rows, and what the tuned settings are.
    short = runs.overrides.str.replace(r"\W?train_rows=\d+", "", regex=True).str.strip(" ;,")
    # Where labels chose every threshold, the page says so once.
    if (runs.threshold_from == "labels").all():
        runs = runs.assign(threshold_from="rule")
    return runs.assign(overrides=f"{_NO_CHECKS} tuned" if name == "tuned" else short)


def _runs(names: str, options: dict[str, str]) -> pd.DataFrame:
    runs = pd.concat(map(_stored, names.split("+")), ignore_index=True)
    for column in ("model", "half", "seed"):
        if column in options:
            runs = runs[runs[column].astype(str).isin(options[column].split(","))]
    runs = runs[runs.signal.str.startswith(tuple(options.get("signals", "").split(",")))]
    return _alone(runs) if "alone" in options else runs


def _alone(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs without the plain checks, under their models' bare names."""
    runs = runs[(runs.variant == "no-checks") | runs.overrides.str.contains(_NO_CHECKS)]
    return runs.assign(variant="", overrides=runs.overrides.str.replace(_NO_CHECKS, "").str.strip())


def _inline_lead(request: str) -> str:
    (names, first, second), options = _parsed(request)
    models = ",".join(method.split()[0] for method in (first, second))
    return _lead(_runs(names, options | {"model": models}), first, second, options.get("metric"))


def _lead(runs: pd.DataFrame, first: str, second: str, metric: str | None) -> str:
    lead = paired_interval(runs, first, second, metric=metric)
    # A figure near zero keeps a third digit, so that its side of zero shows.
    middle, low, high = (f"{x:+.{2 if abs(x) >= 0.005 else 3}f}" for x in lead[:3])
    return f"{middle} ({low} to {high})".replace("-", "−")


def _across_sets(runs: pd.DataFrame, metrics: list[str]) -> str:
    """A row a method and a column a set, with these figures in each cell."""
    summary = summarise(runs)
    shown = [
        summary[name].map(("{:.1%}" if name == "false_positive_rate" else "{:.2f}").format)
        for name in metrics
    ]
    summary["figures"] = [", ".join(cell) for cell in zip(*shown, strict=True)]
    jobs = ", " + summary.protocol if summary.protocol.nunique() > 1 else ""
    summary["column"] = "`" + summary.dataset + "`" + jobs
    table = summary.pivot(index="method", columns="column", values="figures").fillna("")
    return _markdown(table.rename(index="`{}`".format))


def _table(request: str) -> str:
    (name,), options = _parsed(request)
    if name == "published":
        table = published(options["name"])
        shown = (
            table[options["columns"].replace("_", " ").split(",")]
            if "columns" in options
            else table
        )
        caption = (
            f"Published, not ours: {table.attrs['metric'].rstrip('.')}. {table.attrs['source']}."
        )
        return f"{caption}\n\n{_markdown(shown.map(_number))}"

    runs = _runs(name, options)
    runs = runs[runs.variant.isin(["", *options.get("variants", "").split(",")])]
    if "trained" in options:
        runs = runs[~runs.overrides.str.contains("steps=0")]
    if "across" in options:
        return _across_sets(runs, options["across"].split(","))
    summary = summarise(runs).set_index("method")
    if not summary.index.is_unique:
        raise InputError(f"{request!r} covers several sets or protocols. Choose with signals=.")
    metrics = options["metrics"].split(",")
    summary = summary.sort_values(metrics[0], ascending=False)
    columns: dict[str, pd.Series] = {}
    if "groups" in options:
        groups = summarise(runs, by_group=True).pivot(
            index="method", columns="group", values=metrics[0]
        )
        columns |= {str(group): groups[group].map(_number) for group in groups}
    for metric in metrics:
        spread = summary.get(f"{metric}_spread", pd.Series(index=summary.index, dtype=float))
        digits = 1 if metric == "seconds" else 3
        means = summary[metric].map(lambda value, digits=digits: _number(value, digits))
        columns[_HEADINGS[metric]] = means + spread.map(
            lambda s: "" if pd.isna(s) else f" ± {_number(s)}"
        )
        if "halves" in options and metric == metrics[0]:
            for half in ("tune", "held-out"):
                part = summarise(runs[runs.half == half]).set_index("method")
                columns[f"{half.capitalize()} half"] = part[metric].map(_number)
        if "lead" in options and metric == metrics[0]:
            first = options["lead"]
            leads = {m: _lead(runs, first, m, metric) for m in summary.index if m != first}
            columns[f"Lead of `{first}`"] = pd.Series(leads | {first: ""})
    for count in ("signals", "seeds", "failed"):
        if summary[count].nunique() > 1:
            columns[count.capitalize()] = summary[count].astype(str)
    table = pd.DataFrame(columns).loc[summary.index].rename(index="`{}`".format)
    if "published" in options:
        table = _with_published(table, runs, int(options["published"]))
    return _markdown(table)


def _with_published(table: pd.DataFrame, runs: pd.DataFrame, count: int) -> pd.DataFrame:
    """The table, and below it TSB-AD's best `count` methods over the same series."""
    runs = with_labels(runs)
    if table.columns[0] != _HEADINGS["vus_pr"] or not runs.dataset.isin(BOARDS).all():
        raise InputError("published= needs runs of TSB-AD, with vus_pr as the first column.")
    if len(choices := methods_by_series(runs)) > 1:
        raise InputError(f"published= needs the same series in every row, and {choices} differ.")
    best = published_means(runs).head(count).map(_number)
    best = best.rename(
        index="{} (published)".format,
        columns=lambda name: _HEADINGS.get(name, f"{name.capitalize()} half"),
    )
    return pd.concat([table, best.reindex(columns=table.columns, fill_value="")])


def _number(value: float, digits: int = 3) -> str:
    return "" if pd.isna(value) else f"{value:.{digits}f}"


def _markdown(table: pd.DataFrame) -> str:
    rows = [("Method", *table.columns), *table.itertuples()]
    header, *body = (f"| {' | '.join(map(str, row))} |" for row in rows)
    return "\n".join([header, "|---|" + "--:|" * table.shape[1], *body])


if __name__ == "__main__":
    app()
