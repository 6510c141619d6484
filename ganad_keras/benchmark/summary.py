"""From one row a run to one row a method, averaged as each data set's protocol says."""

import pandas as pd

from ganad_keras.benchmark.board import BOARDS, board_of
from ganad_keras.benchmark.results_file import EVENT_COUNTS, METHOD, METRICS, POINT_COUNTS
from ganad_keras.benchmark.services import JOBS
from ganad_keras.errors import InputError, unknown

# TadGAN's protocol: pool the events of a group, then take the mean of the groups.
_POOLED = ("nab", "nasa", "yahoo")
# SKAB's leaderboard: pool the rows of all the files, whatever their group.
_ROWS_POOLED = ("skab",)
_CAUSES = ["causes", "causes_right", "causes_chance"]
_MEANS = [*METRICS, "flagged_share", "false_positive_rate", "seconds"]
_COVERAGE = ["signals", "of", "failed"]


def summarise(results: pd.DataFrame, *, by_group: bool = False) -> pd.DataFrame:
    """One row for each data set, protocol and method: the mean over seeds of each metric.

    For NAB, NASA and Yahoo under the standard protocol, overlap F1 is pooled within a group, and
    a set's figure is the mean of its groups. NAB and NASA together are TadGAN's seven groups, and
    become one set, `nab+nasa`. For SKAB, point precision, recall and F1, the flagged share and the
    false positive rate are pooled over the rows of all its files. Everything else is averaged over
    signals. A failed run is a miss, and stays out of the flagged share and the false positive rate.
    TSB-AD's two boards are two sets, `tsb-ad/u` and `tsb-ad/m`.

    Args:
        results: From `run_benchmark`, `read_results` or `stored_results`, or some of its rows,
            such as `results[results.half == "held-out"]`.
        by_group: Give a row for each group, with UCR's distorted series apart from the originals.

    Returns:
        A table with the columns `dataset`, `protocol`, `method` (a label made of `model`, `preset`,
        `overrides`, `variant` and `threshold_from`), `averaging`, `seeds`, `signals` (how many
        ran under every seed), `of` (how many their groups have), `failed`, each metric,
        `flagged_share`, `false_positive_rate` (the share of normal rows flagged), `seconds` a
        signal, `top_channel_right` and `top_channel_chance`. Then each metric's `_spread`: its
        standard deviation over seeds.
    """
    runs = with_labels(results)
    keys = ["dataset", "protocol", "method", *METHOD, "averaging"]
    each_seed = _of_groups(runs, [*keys, "seed"])
    if by_group:
        keys.insert(1, "group")
    else:
        each_seed = _of_sets(runs, each_seed, [*keys, "seed"])
    each_seed["top_channel_right"] = each_seed.causes_right / each_seed.causes
    each_seed["top_channel_chance"] = each_seed.causes_chance / each_seed.causes

    seeds = each_seed.groupby(keys)
    coverage = seeds.agg(
        seeds=("seed", "size"),
        signals=("signals", "min"),
        of=("of", "max"),
        failed=("failed", "sum"),
    )
    means = seeds[[*_MEANS, "top_channel_right", "top_channel_chance"]].mean()
    spreads = seeds[METRICS].std().add_suffix("_spread")
    return pd.concat([coverage.astype(int), means, spreads], axis=1).reset_index()


def headline_metric(dataset: str, protocol: str, chosen: str | None = None) -> str:
    """The metric that a set is ranked by: the one its paper uses, unless one is `chosen`."""
    if chosen is not None:
        if chosen not in METRICS:
            raise unknown("metric", chosen, METRICS)
        return chosen
    if protocol in JOBS:
        return "overlap_f1"
    if protocol != "standard" or dataset in _ROWS_POOLED:
        return "point_f1"
    if dataset in BOARDS:
        return "vus_pr"
    return "overlap_f1" if dataset in (*_POOLED, "nab+nasa", "ucr", "cloud") else "best_f1"


def with_labels(results: pd.DataFrame) -> pd.DataFrame:
    """The runs, each with its `method`, its set's way of `averaging`, and its rates."""
    missing = [name for name in ["signal", *METHOD, *METRICS] if name not in results]
    if missing:
        raise InputError(
            f"This table has no column {missing[0]!r}. Give the rows of run_benchmark or "
            "read_results, with all their columns."
        )
    counts = [*EVENT_COUNTS, *POINT_COUNTS, *_CAUSES, "group_size", "rows"]
    runs = results.astype(dict.fromkeys(counts, float)).reset_index(drop=True)
    standard = runs.protocol == "standard"
    pooled = runs.dataset.isin(_POOLED) & standard
    runs["averaging"] = pooled.map({True: "pooled", False: "averaged"})
    runs.loc[runs.dataset.isin(_ROWS_POOLED) & standard, "averaging"] = "pooled rows"
    runs["method"] = _labels(runs)
    runs["seconds"] = runs.fit_seconds + runs.score_seconds
    runs["failed"] = runs.status == "failed"
    # A failed run flagged nothing, which must not pass for a low false positive rate.
    runs["scored_rows"] = runs.rows.mask(runs.failed)
    runs["normal_rows"] = runs.scored_rows - runs.point_hits - runs.point_misses
    runs["false_positive_rate"] = runs.point_false_alarms / runs.normal_rows
    # The alarms protocol takes its three figures over the same signals: those with an event.
    runs.loc[runs.protocol.isin(JOBS) & runs.overlap_f1.isna(), "false_positive_rate"] = None
    seven = pooled & runs.dataset.isin(["nab", "nasa"])
    if runs.dataset[seven].nunique() == 2:
        runs.loc[seven, "dataset"] = "nab+nasa"
    boards = board_of(runs.signal).dropna()
    runs.loc[boards.index, "dataset"] = boards
    return runs


def _labels(runs: pd.DataFrame) -> list[str]:
    """A name that the user gave gains its settings only where it has several on one data set."""
    same_name = [runs.dataset, runs.protocol, runs.model]
    alone = (runs.preset + runs.overrides).groupby(same_name).transform("nunique") == 1
    named = (runs.get("fingerprint", "") != "") & alone & ~runs.overrides.str.contains("=labels")
    parts = runs[METHOD].copy()
    parts.loc[named, ["preset", "overrides"]] = "fast", ""
    return [_label(*method) for method in parts.itertuples(index=False)]


def _label(model: str, preset: str, overrides: str, variant: str, threshold_from: str) -> str:
    words = [
        model,
        "" if preset == "fast" else f"({preset})",
        overrides,
        variant and f"[{variant}]",
        "(threshold from labels)" if threshold_from == "labels" else "",
    ]
    return " ".join(filter(None, words))


def _means(runs: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Each figure's mean over signals or, where the protocol pools rows, its value in the pool."""
    means = runs.groupby(keys)[_MEANS].mean()
    pools = runs[runs.averaging == "pooled rows"].groupby(keys)
    totals = pools[[*POINT_COUNTS, "scored_rows", "normal_rows"]].sum()
    hits, false_alarms, misses = (totals[name] for name in POINT_COUNTS)
    pooled = {
        "point_precision": hits / (hits + false_alarms),
        "point_recall": hits / (hits + misses),
        "point_f1": 2 * hits / (2 * hits + false_alarms + misses),
    }
    # As for one signal, these mean nothing without a true event.
    figures = pd.DataFrame(pooled)[hits + misses > 0].reindex(totals.index)
    figures["flagged_share"] = (hits + false_alarms) / totals.scored_rows
    figures["false_positive_rate"] = false_alarms / totals.normal_rows
    means.update(figures)
    return means


def _of_groups(runs: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    groups = runs.groupby([*keys, "group"])
    coverage = groups.agg(signals=("signal", "size"), of=("group_size", "max"))
    totals = groups[["failed", *EVENT_COUNTS, *_CAUSES]].sum()
    table = pd.concat([coverage, totals, _means(runs, [*keys, "group"])], axis=1).reset_index()
    pooled_f1 = 2 * table.hits / (2 * table.hits + table.false_alarms + table.misses)
    table["overlap_f1"] = pooled_f1.where(table.averaging == "pooled", table.overlap_f1)
    return table


def _of_sets(runs: pd.DataFrame, groups: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    means = _means(runs, keys)
    means.update(groups[groups.averaging == "pooled"].groupby(keys)[METRICS].mean())
    table = pd.concat([groups.groupby(keys)[[*_COVERAGE, *_CAUSES]].sum(), means], axis=1)
    # Count against every group that any method ran, so that a method which lacks one shows it.
    sizes = groups.groupby(["dataset", "protocol", "group"])["of"].max()
    whole = sizes.groupby(["dataset", "protocol"]).sum()
    return table.reset_index().drop(columns="of").join(whole, on=["dataset", "protocol"])
