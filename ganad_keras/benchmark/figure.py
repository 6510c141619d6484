"""Quality against cost, and one method's lead over the others."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ganad_keras.benchmark.intervals import paired_interval
from ganad_keras.benchmark.methods import REFERENCES
from ganad_keras.benchmark.summary import headline_metric, summarise, with_labels
from ganad_keras.detectors import list_detectors
from ganad_keras.errors import InputError, unknown
from ganad_keras.plots.figures import new_figure
from ganad_keras.plots.style import COLORS, WIDTH, literal, styled

_KINDS = {
    "gan": ("GAN", "o", COLORS["wine"]),
    "rival": ("adversarial rival", "D", COLORS["indigo"]),
    "neural": ("neural baseline", "^", COLORS["sky"]),
    "classical": ("classical", "s", COLORS["olive"]),
    "control": ("control", "X", COLORS["grey"]),
    "own": ("your own", "*", COLORS["black"]),
}
_PANEL_HEIGHT = 4.2
_QUICKEST = 0.001  # seconds: the results file's precision
# A label's room, as shares of the panel.
_LETTER_WIDTH, _LINE_HEIGHT = 0.009, 0.042


@styled()
def plot_quality_cost(results: pd.DataFrame, *, metric: str | None = None) -> Figure:
    """Draw each method's quality against its seconds a signal, in one panel for each set.

    Bars are the standard deviation over seeds. The dashed line joins the methods that no quicker
    one beats. TadGAN's score variants share one training, and are left out.

    Args:
        results: One row a run, as `summarise` takes.
        metric: The vertical axis. By default each set has its paper's metric.
    """
    summary = summarise(results)
    summary = summary[(summary.variant == "") & summary.seconds.notna()]
    if summary.empty:
        raise InputError("No run has finished, so there is nothing to draw. See the error column.")
    sets = summary.groupby(["dataset", "protocol"])
    leads = [headline_metric(dataset, protocol, metric) for (dataset, protocol), _ in sets]
    figure = new_figure(WIDTH, _PANEL_HEIGHT * len(sets))
    panels = figure.subplots(len(sets), squeeze=False).ravel()
    for ax, lead, ((dataset, protocol), methods) in zip(panels, leads, sets, strict=True):
        _draw(ax, methods.dropna(subset=lead), lead)
        chosen = ", threshold from labels" if lead.startswith("best_") else ""
        ax.set(
            title=literal(f"{dataset}, {protocol} protocol"),
            xlabel="seconds to fit and score one signal",
            ylabel=f"{lead} ({methods.averaging.iloc[0]}{chosen})",
        )
    return figure


@styled()
def plot_paired_intervals(
    results: pd.DataFrame, first: str, *, metric: str | None = None
) -> Figure:
    """Draw how far one method is above each other one, in one panel for each set.

    A bar is the 95% interval of `paired_interval`. One that crosses zero is grey.

    Args:
        results: One row a run, as `summarise` takes.
        first: A `method` as `summarise` names it.
        metric: What to compare. By default each set has its paper's metric.
    """
    runs = with_labels(results)
    if first not in set(runs.method):
        raise unknown("method", first, sorted(set(runs.method)))
    sets = {}
    for (dataset, protocol), part in runs.groupby(["dataset", "protocol"]):
        if first in set(part.method) and (others := sorted(set(part.method) - {first})):
            lead, rows = metric or headline_metric(dataset, protocol), results.iloc[part.index]
            leads = [paired_interval(rows, first, other, metric=lead) for other in others]
            sets[f"{dataset}, {protocol} protocol", lead] = pd.DataFrame(leads, others)
    if not sets:
        raise InputError(
            f"No other method ran on a data set of {first!r}. Add one to compare with."
        )
    heights = [1.2 + 0.3 * len(leads) for leads in sets.values()]
    figure = new_figure(WIDTH, sum(heights))
    panels = figure.subplots(len(sets), squeeze=False, height_ratios=heights).ravel()
    for ax, ((title, lead), table) in zip(panels, sets.items(), strict=True):
        table, places = table.sort_values("difference"), range(len(table))
        colors = np.where(table.low * table.high > 0, COLORS["black"], COLORS["grey"])
        ax.hlines(places, table.low, table.high, colors=colors, linewidth=2.5)
        ax.scatter(table["difference"], places, c=colors)
        ax.axvline(0, color=COLORS["black"], linewidth=0.8)
        names = [literal(f"{name} ({count} signals)") for name, count in table.signals.items()]
        ax.set_yticks(places, names)
        ax.set(title=literal(title), ylim=(len(table) - 0.5, -0.5))
        ax.set_xlabel(literal(f"{lead} of {first} minus the other's, with its 95% interval"))
    return figure


def _draw(ax: Axes, methods: pd.DataFrame, metric: str) -> None:
    if methods.empty:
        return
    points = methods.assign(
        x=methods.seconds.clip(lower=_QUICKEST),
        y=methods[metric],
        spread=methods[f"{metric}_spread"].fillna(0),
        kind=methods.model.map(
            {**list_detectors().kind, **dict.fromkeys(REFERENCES, "control")}
        ).fillna("own"),
    )
    for kind, (label, marker, color) in _KINDS.items():
        alike = points[points.kind == kind]
        if len(alike):
            ax.errorbar(alike.x, alike.y, alike.spread, fmt=marker, color=color, label=label)
    by_cost = points.sort_values("x")
    front = by_cost[by_cost.y >= by_cost.y.cummax()]
    ax.step(front.x, front.y, "--", where="post", color=COLORS["grey"], linewidth=0.8, zorder=1)
    ax.set(xscale="log", xlim=(points.x.min() / 2, points.x.max() * 8), ylim=(-0.04, 1.06))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    _name_points(ax, points.sort_values("y", ascending=False))


def _name_points(ax: Axes, points: pd.DataFrame) -> None:
    """Put each name to the right of its point, on the nearest line that is free."""
    to_panel = ax.transData + ax.transAxes.inverted()
    spots = to_panel.transform(points[["x", "y"]].to_numpy())
    taken = [(x - 0.008, x + 0.008, y) for x, y in spots]
    shifts = _LINE_HEIGHT * np.array(sorted(range(-48, 49), key=abs)) / 2
    for name, (x, y) in zip(points.method, spots, strict=True):
        left, right = x + 0.02, x + 0.02 + _LETTER_WIDTH * len(name)
        in_the_way = np.array([at for start, end, at in taken if start < right and left < end])
        free = (
            at
            for at in y + shifts
            if 0.02 < at < 0.98 and (np.abs(in_the_way - at) >= 0.95 * _LINE_HEIGHT).all()
        )
        height = next(free, y)
        taken.append((left, right, height))
        leader = {"arrowstyle": "-", "color": COLORS["grey"], "lw": 0.5, "relpos": (0, 0.5)}
        ax.annotate(
            literal(name),
            (x, y),
            (left, height),
            xycoords="axes fraction",
            va="center",
            fontsize=8,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.3},
            arrowprops=leader if height != y else None,
        )
