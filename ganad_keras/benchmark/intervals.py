"""Whether one method's lead over another is more than the luck of the signals."""

import warnings
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import DegenerateDataWarning, bootstrap

from ganad_keras.benchmark.results_file import METRICS
from ganad_keras.benchmark.summary import headline_metric, ratios, with_labels
from ganad_keras.errors import InputError, unknown

_RATES = ["flagged_share", "false_positive_rate", "top_channel_right"]
_RESAMPLES = 9999


class Lead(NamedTuple):
    """A `difference` in a metric, its interval from `low` to `high`, and how many `signals`."""

    difference: float
    low: float
    high: float
    signals: int


def paired_interval(
    results: pd.DataFrame,
    first: str,
    second: str,
    *,
    metric: str | None = None,
    confidence: float = 0.95,
    seed: int = 0,
) -> Lead:
    """How far `first` is above `second`, with a percentile bootstrap interval over signals.

    Each draw gives both methods the same signals, taken within each group, and works out the metric
    again as `summarise` does. If a group has only one signal, the draws ignore the groups. Seeds
    are averaged, so the interval does not cover the luck of training. With under ten signals or
    so it is too narrow.

    Args:
        results: Runs of one data set and protocol. Only the signals that both methods ran, under
            all their seeds, count.
        first: A `method` as `summarise` names it, such as `"tadgan steps=0"`.
        second: Another.
        metric: A metric, `flagged_share`, `false_positive_rate` or `top_channel_right`. By default
            the one that the set's paper uses.
        confidence: The share of the draws that the interval holds.
        seed: Chooses the draws.

    Raises:
        InputError: The runs are of several sets, or the methods share fewer than two signals.

    >>> from ganad_keras.benchmark import stored_results
    >>> lead = paired_interval(stored_results("seven-sets"), "tadgan", "random")
    >>> lead.signals, lead.low > 0
    (125, True)
    """
    if not 0 < confidence < 1:
        raise InputError(f"confidence is above 0 and below 1, such as 0.95; not {confidence!r}.")
    runs = _shared_runs(with_labels(results), first, second)
    metric = metric or headline_metric(runs.dataset.iloc[0], runs.protocol.iloc[0])
    if metric not in (*METRICS, *_RATES):
        raise unknown("metric", metric, [*METRICS, *_RATES])
    parts, wholes = ratios(runs)
    pooled = runs.averaging.iloc[0] == "pooled" and metric in METRICS
    runs = runs.assign(part=parts[metric], whole=wholes[metric], pool=runs.group if pooled else "")
    measured = runs[runs.whole > 0].groupby("method").signal.nunique()
    if measured.reindex([first, second], fill_value=0).min() < 2:
        raise InputError(
            f"{first!r} and {second!r} share fewer than two signals that have {metric}, and one "
            "signal allows no interval."
        )
    ours, theirs = (_weighted_metric(runs[runs.method == name]) for name in (first, second))
    groups = runs.groupby("signal").group.first().to_numpy()
    strata = [np.flatnonzero(groups == group) for group in np.unique(groups)]
    if min(map(len, strata)) < 2:
        strata = [np.arange(len(groups))]

    def redrawn(*draws: np.ndarray, axis: int) -> np.ndarray:
        weights = reduce(np.add, (_weights(np.atleast_2d(drawn), len(groups)) for drawn in draws))
        return ours(weights) - theirs(weights)

    # A draw may hold no signal with an event, and so have no figure. SciPy would give up then.
    with warnings.catch_warnings(action="ignore", category=DegenerateDataWarning):
        found = bootstrap(
            strata,
            redrawn,
            n_resamples=_RESAMPLES,
            method="percentile",
            random_state=np.random.default_rng(seed),
        )
    tails = [(1 - confidence) / 2, (1 + confidence) / 2]
    low, high = np.nanquantile(found.bootstrap_distribution, tails)
    once = np.ones((1, len(groups)))
    return Lead((ours(once) - theirs(once)).item(), float(low), float(high), len(groups))


def _shared_runs(runs: pd.DataFrame, first: str, second: str) -> pd.DataFrame:
    for name in (first, second):
        if name not in set(runs.method):
            raise unknown("method", name, sorted(set(runs.method)))
    runs = runs[runs.method.isin([first, second])]
    runs = runs.drop_duplicates(["method", "protocol", "signal", "seed"], keep="last")
    sets = sorted(set(runs.dataset + " (" + runs.protocol + ")"))
    if len(sets) > 1:
        raise InputError(f"Give the runs of one data set and protocol, not of {', '.join(sets)}.")
    wanted = runs.groupby(["method", "seed"]).ngroups
    everywhere = runs.groupby("signal").signal.transform("size") == wanted
    if not everywhere.any():
        raise InputError(f"{first!r} and {second!r} share no signal under all their seeds.")
    return runs[everywhere]


def _weighted_metric(runs: pd.DataFrame) -> Callable[[np.ndarray], np.ndarray]:
    """One method's metric for each row of weights, whose columns are the signals in order."""
    pools = [
        runs.pivot(index="signal", columns=["seed", "pool"], values=name).fillna(0)
        for name in ("part", "whole")
    ]

    def metric(weights: np.ndarray) -> np.ndarray:
        part, whole = (pd.DataFrame(weights @ p.to_numpy(), columns=p.columns) for p in pools)
        return (part / whole).T.groupby("seed").mean().mean().to_numpy()

    return metric


def _weights(drawn: np.ndarray, signals: int) -> np.ndarray:
    """How much each signal counts in each draw from one group.

    Drawing n of n makes a small group seem steadier than it is, so n - 1 are kept and scaled up.
    """
    draws, size = drawn.shape
    weights = np.zeros((draws, signals))
    np.add.at(weights, (np.arange(draws)[:, None], drawn[:, 1:]), size / (size - 1))
    return weights
