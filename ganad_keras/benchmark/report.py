"""The summary as text."""

import textwrap

import pandas as pd

from ganad_keras.benchmark.board import BOARDS, CAVEAT, methods_by_series, published_means
from ganad_keras.benchmark.results_file import CUT_SHORT
from ganad_keras.benchmark.services import JOBS
from ganad_keras.benchmark.summary import headline_metric, summarise, with_labels

# What is shown beside each headline metric, because it can be fooled or tells only a part.
_BESIDE = {
    "overlap_f1": ["vus_pr"],
    "best_f1": ["point_f1", "vus_pr", "best_point_adjusted_f1"],
    "ucr": ["one_alarm_f1", "ucr_accuracy", "vus_pr"],
    "skab": ["point_f1", "point_recall", "vus_pr"],
    **{board: ["vus_pr", "point_f1", "best_f1"] for board in BOARDS},
    "pot": ["point_adjusted_f1", "best_f1", "best_point_adjusted_f1", "vus_pr"],
    "swap": ["roc_area", "pr_area"],
}
_AVERAGING = {
    "pooled": "Overlap F1 is pooled within a group; each figure is the mean of the groups.",
    "pooled rows": "Point precision, recall and F1, flagged and FPR are pooled over all rows; "
    "other figures are averaged over signals.",
    "averaged": "Each figure is averaged over signals.",
}
_MOST_GROUPS_ACROSS = 7
_PUBLISHED_SHOWN = 5


def format_summary(results: pd.DataFrame, *, metric: str | None = None) -> str:
    """The tables that `ganad benchmark` prints: for each set, the best method first.

    Args:
        results: One row a run, as `summarise` takes.
        metric: The metric to rank by. By default each set has its paper's.
    """
    if results.empty:
        return "No runs."
    cut = results.error.str.startswith(CUT_SHORT)
    marked = cut.groupby([results.model, results.preset, results.overrides]).transform("any")
    results = results.assign(
        overrides=results.overrides + marked.map({True: f" ({CUT_SHORT})", False: ""})
    )
    alarms = results.protocol.isin(JOBS)
    sections = [] if alarms.all() else _ranked_sections(results[~alarms], metric)
    if alarms.any():
        sections.append(_alarms_table(results[alarms]))
    cuts = results.loc[cut, ["model", "preset", "error"]].drop_duplicates().to_numpy()
    sections.append("\n".join(f"{model} ({preset}) was {error}." for model, preset, error in cuts))
    versions = sorted(set(results.version.replace("", "unrecorded")))
    if len(versions) > 1:
        sections.append(
            f"These runs are of several versions of the package: {', '.join(versions)}."
        )
    return "\n\n".join(filter(None, sections))


def _alarms_table(results: pd.DataFrame) -> str:
    """One table of every set and job."""
    runs = with_labels(results)
    keys = ["dataset", "protocol", "method"]
    summary = summarise(results).set_index(keys)
    with_events = runs[runs.overlap_f1.notna()].groupby(keys).signal.nunique()
    table = pd.DataFrame(
        {
            "event F1": summary.overlap_f1,
            "point F1": summary.point_f1,
            "normal rows flagged": _percent(summary.false_positive_rate),
            "series": with_events.reindex(summary.index, fill_value=0),
            "failed": summary.failed,
        }
    )
    heading = (
        "Alarms. Each figure is a mean over the series that have an anomaly in their judged part. "
        "No labels chose a threshold unless a row says so. [no-checks] is the model alone. "
        "Failed runs count as misses."
    )
    text = table.rename_axis([None] * 3).to_string(float_format="{:.2f}".format, na_rep="-")
    return f"{textwrap.fill(heading, 100)}\n{text}"


def _percent(shares: pd.Series) -> pd.Series:
    return shares.map("{:.1%}".format, na_action="ignore")


def _ranked_sections(results: pd.DataFrame, metric: str | None) -> list[str]:
    keys = ["dataset", "protocol"]
    groups = summarise(results, by_group=True).groupby(keys)
    held_out = _held_out(results)
    sections = []
    for (dataset, protocol), summary in summarise(results).groupby(keys):
        lead = headline_metric(dataset, protocol, metric)
        summary = summary.set_index("method").sort_values(lead, ascending=False, kind="stable")
        beside = _BESIDE.get(protocol.removesuffix("-thesis")) or _BESIDE.get(dataset)
        beside = beside or _BESIDE.get(lead, [])
        shown = list(dict.fromkeys([lead, *beside]))
        table = _main_table(summary, shown)
        if (dataset, protocol) in held_out:
            table.insert(1, "held-out", held_out[dataset, protocol][lead])
        sections += [
            _heading(dataset, protocol, summary, shown) + "\n" + _text(table),
            _group_table(groups.get_group((dataset, protocol)), summary.index, lead),
        ]
        if dataset in BOARDS and protocol == "standard":
            sections += [*_published_tables(results, dataset), textwrap.fill(CAVEAT, 100)]
    return sections


def _held_out(results: pd.DataFrame) -> dict[tuple[str, str], pd.DataFrame]:
    """The summary of the held-out signals alone, for each set that also has others."""
    both = results.groupby(["dataset", "protocol"])["half"].transform("nunique") == 2
    summary = summarise(results[both & (results.half == "held-out")])
    return {key: part.set_index("method") for key, part in summary.groupby(["dataset", "protocol"])}


def _heading(dataset: str, protocol: str, summary: pd.DataFrame, shown: list[str]) -> str:
    sentences = [f"{dataset}, {protocol} protocol.", _AVERAGING[summary.averaging.iloc[0]]]
    if (summary.seeds > 1).any():
        sentences.append("+- is the standard deviation over seeds.")
    if protocol == "swap":
        sentences.append("The top 20% of the windows are flagged, so chance is 0.2.")
    elif not (summary.threshold_from == "labels").any():
        sentences.append("No labels chose a detector's threshold.")
    if any(name.startswith("best_") for name in shown):
        sentences.append("For best_ figures, the test labels chose it.")
    if summary.failed.any():
        sentences.append("Failed runs count as misses.")
    return textwrap.fill(" ".join(sentences), 100)


def _main_table(summary: pd.DataFrame, shown: list[str]) -> pd.DataFrame:
    table = summary[shown].copy()
    table[shown[0]] = [
        f"{mean:.3f} +-{spread:.3f}" if pd.notna(spread) else mean
        for mean, spread in zip(summary[shown[0]], summary[f"{shown[0]}_spread"], strict=True)
    ]
    table["flagged"] = _percent(summary.flagged_share)
    table["FPR"] = _percent(summary.false_positive_rate)
    if summary.top_channel_right.notna().any():
        table["top channel"] = summary.top_channel_right
        table["chance"] = summary.top_channel_chance
    table["seconds"] = summary.seconds.map("{:.2f}".format, na_action="ignore")
    table["signals"] = summary.signals.astype(str) + " of " + summary["of"].astype(str)
    table["seeds"] = summary.seeds
    if summary.failed.any():
        table["failed"] = summary.failed
    return table


def _group_table(groups: pd.DataFrame, methods: pd.Index, metric: str) -> str:
    table = groups.pivot(index="method", columns="group", values=metric).reindex(methods)
    if table.shape[1] < 2:
        return ""
    starts = range(0, table.shape[1], _MOST_GROUPS_ACROSS)
    blocks = [_text(table.iloc[:, start : start + _MOST_GROUPS_ACROSS]) for start in starts]
    return f"{metric} by group\n" + "\n\n".join(blocks)


def _published_tables(results: pd.DataFrame, board: str) -> list[str]:
    """The board's best methods, once for each choice of series that a method of ours ran."""
    runs = with_labels(results)
    runs = runs[(runs.dataset == board) & (runs.protocol == "standard")]
    choices = methods_by_series(runs)
    tables = []
    for methods in choices:
        ours = runs[runs.method.isin(methods)]
        means = published_means(ours)
        whose = f" as {', '.join(methods)}" if len(choices) > 1 else ""
        heading = (
            f"Published, not ours (Liu and Paparrizos, 2024): the best {_PUBLISHED_SHOWN} of the "
            f"board's {len(means)} methods, over the same {ours.signal.nunique()} series{whose}."
        )
        shown = ["vus_pr", "held-out"] if ours.half.nunique() == 2 else ["vus_pr"]
        best = means[shown].head(_PUBLISHED_SHOWN).rename(index="{} (published)".format)
        tables.append(f"{textwrap.fill(heading, 100)}\n{_text(best)}")
    return tables


def _text(table: pd.DataFrame) -> str:
    bare = table.rename_axis(index=None, columns=None)
    return bare.to_string(float_format="{:.3f}".format, na_rep="-")
