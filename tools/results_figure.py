"""The figure of docs/results.md: quality against time, in one small panel a data set."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ganad_keras.benchmark import summarise
from ganad_keras.plots.figures import new_figure
from ganad_keras.plots.style import COLORS, WIDTH, styled

_PANELS = {"nab+nasa": "NAB and NASA", "ucr": "UCR", "asd": "ASD"}
_GAN, _NETWORK, _SIMPLE = COLORS["wine"], COLORS["sky"], COLORS["olive"]
_MARKS = {
    "ganad": ("P", COLORS["black"]),
    "tadgan": ("o", _GAN),
    "tsi-gan": ("s", _GAN),
    "tdad": ("D", _GAN),
    "aer": ("X", _NETWORK),
    "lstm-ae": ("*", _NETWORK),
    "arima": ("o", _SIMPLE),
    "spectral-residual": ("v", _SIMPLE),
    "knn": ("s", _SIMPLE),
    "matrix-profile": ("^", _SIMPLE),
    "pca": ("D", _SIMPLE),
}


@styled()
def quality_against_time(runs: pd.DataFrame) -> Figure:
    """A mark for each model, from runs that have one method of each."""
    summary = summarise(runs[runs.model.isin(list(_MARKS))])
    figure = new_figure(WIDTH, 3.0)
    panels = figure.subplots(1, len(_PANELS), sharex=True, sharey=True)
    for ax, (dataset, title) in zip(panels, _PANELS.items(), strict=True):
        for row in summary[summary.dataset == dataset].itertuples():
            marker, color = _MARKS[row.model]
            ax.plot(row.seconds, row.vus_pr, marker=marker, color=color)
        ax.set(title=title, xlabel="seconds a signal", xscale="log")
        ax.set_xticks([0.1, 1, 10], ["0.1", "1", "10"])
    panels[0].set_ylabel("VUS-PR")
    keys = {name: Line2D([], [], marker=m, color=c, ls="") for name, (m, c) in _MARKS.items()}
    figure.legend(keys.values(), keys, loc="outside right center")
    return figure
