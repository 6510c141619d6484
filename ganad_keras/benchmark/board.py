"""TSB-AD's published figures, averaged over the very series that we ran."""

import pandas as pd

from ganad_keras.benchmark.stored import published
from ganad_keras.datasets.sets import tsb_ad

# No figure is averaged over two of these.
BOARDS = ("tsb-ad/u", "tsb-ad/m", "tsb-ad-web")
CAVEAT = (
    "These series are a part of TSB-AD, rebuilt from sources that our detectors were tuned on, "
    "so a rank here is no place on the whole board. They are matched to the board's files by "
    "length and labels, and some differ from those in their values."
)


def board_of(signals: pd.Series) -> pd.Series:
    """The board that each signal's id is on, or NaN."""
    return signals.map({id: one.board for id, one in tsb_ad.recipes().items()})


def published_means(runs: pd.DataFrame) -> pd.DataFrame:
    """Each published method's mean VUS-PR over the series of these runs of one board, best first.

    Beside `vus_pr` is a column for each half that the runs have.
    """
    (board,) = board_of(runs.signal).unique()
    figures = published(board.replace("/", "-")).T
    series = runs.drop_duplicates("signal")
    figures = figures.loc[[tsb_ad.recipes()[id].name for id in series.signal]]
    means = figures.groupby(series.half.to_numpy()).mean().T
    means.insert(0, "vus_pr", figures.mean())
    return means.sort_values("vus_pr", ascending=False, kind="stable")


def methods_by_series(runs: pd.DataFrame) -> list[list[str]]:
    """The labelled runs' methods, gathered by the series that they ran; the most series first."""
    alike: dict[frozenset[str], list[str]] = {}
    for method, signals in runs.groupby("method").signal:
        alike.setdefault(frozenset(signals), []).append(method)
    return [alike[series] for series in sorted(alike, key=len, reverse=True)]
