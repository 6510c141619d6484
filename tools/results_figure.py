"""The figure of docs/results.md: quality against time, in one small panel a data set."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ganad_keras.benchmark import summarise
from ganad_keras.plots.figures import new_figure
from ganad_keras.plots.style import COLORS, WIDTH, styled

_PANELS = {
    "nab+nasa": ("NAB and NASA", "overlap_f1", "overlap F1"),
    "ucr": ("UCR", "overlap_f1", "overlap F1"),
    "asd": ("ASD", "vus_pr", "VUS-PR"),
}
_GAN, _NETWORK, _SIMPLE = COLORS["blue"], COLORS["purple"], COLORS["orange"]
_MARKS = {
    "ganad": ("P", COLORS["green"]),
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
    """A filled mark for each model at the default threshold, and a hollow one when it adapts."""
    summary = summarise(runs[runs.model.isin(list(_MARKS))])
    figure = new_figure(WIDTH, 3.0)
    for ax, (dataset, (title, metric, label)) in zip(
        figure.subplots(1, len(_PANELS), sharex=True, sharey=True), _PANELS.items(), strict=True
    ):
        for model, rows in summary[summary.dataset == dataset].groupby("model"):
            marker, color = _MARKS[model]
            by_variant = rows.set_index("variant")
            seconds, quality = by_variant.seconds[""], by_variant[metric].reindex(["", "adaptive"])
            ax.plot([seconds] * 2, quality, marker=marker, color=color, mfc="white", lw=0.8)
            ax.plot(seconds, quality[""], marker=marker, color=color, zorder=3)
        ax.set(title=title, ylabel=label, xlabel="seconds a signal", xscale="log")
        ax.set_xticks([0.01, 0.1, 1, 10], ["0.01", "0.1", "1", "10"])
    keys = {name: Line2D([], [], marker=m, color=c, ls="") for name, (m, c) in _MARKS.items()}
    keys["adaptive=True"] = Line2D([], [], marker="o", color=COLORS["grey"], mfc="white", ls="")
    figure.legend(keys.values(), keys, loc="outside right center")
    return figure
