"""Many small panels side by side: windows, and pictures of windows."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ganad_keras.plots.figures import panels
from ganad_keras.plots.style import DATA_CYCLE, ROLES, WIDTH, Roles, color_of, styled


@styled()
def windows(
    groups: Mapping[str, ArrayLike],
    *,
    rebuilt: Mapping[str, ArrayLike] | None = None,
    count: int = 5,
    titles: Sequence[str] = (),
    title: str = "",
    colors: Roles = None,
) -> None:
    """Draw one row of windows for each named group, all on the same scale.

    Args:
        groups: From a row's name to its windows, `(n, L)` or `(n, L, C)`.
        rebuilt: From some of those names to reconstructions, drawn dashed over the windows.
        count: The most windows in a row.
        titles: One for each column.
        title: Of the whole figure.
        colors: From some of the rows' names to their roles.

    Example:
        >>> windows({"noise": np.random.default_rng(0).normal(size=(5, 32))})
    """
    rows = {name: np.asarray(group)[:count] for name, group in groups.items()}
    count = max(map(len, rows.values()))
    height = 1.25 + 0.7 / len(rows)
    axes = panels([""] * (len(rows) * count), columns=count, height=height, sharey=True)
    for row, (name, group) in enumerate(rows.items()):
        axes[row * count].set_ylabel(name)
        for column, window in enumerate(group):
            ax = axes[row * count + column]
            ax.set_prop_cycle(DATA_CYCLE)
            ax.plot(window, color=color_of(name, colors), linewidth=1.2)
            if rebuilt and name in rebuilt:
                copy = np.asarray(rebuilt[name])[column]
                dashed = ax.plot(copy, "--", color=ROLES["generated"], linewidth=1.2)
                key = [ax.lines[0], dashed[0]]
    for ax, text in zip(axes, titles, strict=False):
        ax.set_title(text, fontsize=10)
    figure: Any = axes[0].figure
    figure.supxlabel("step in the window", fontsize=10)
    if rebuilt:
        figure.legend(key, ["window", "reconstruction"], loc="outside upper right", ncols=2)
    if title:
        figure.suptitle(title, x=0.01, ha="left", fontsize=11)


@styled()
def images(
    pictures: Mapping[str, ArrayLike],
    *,
    columns: int = 4,
    label: str = "",
    limits: tuple[float, float] | None = None,
    cmap: str = "viridis",
    xlabel: str = "step",
    ylabel: str = "step",
) -> None:
    """Draw titled matrices, `columns` to a row, on one colour scale. Else as `heatmap`."""
    matrices = [np.squeeze(np.asarray(picture, dtype=float)) for picture in pictures.values()]
    low, high = limits or (min(map(np.nanmin, matrices)), max(map(np.nanmax, matrices)))
    columns = min(columns, len(matrices))
    side = min(3.0, (WIDTH - 1) / columns)
    alike = len({matrix.shape for matrix in matrices}) == 1
    axes = panels(
        list(pictures),
        columns=columns,
        height=side + 0.3,
        width=side * columns + 1,
        sharex=alike,
        sharey=alike,
        xlabel=xlabel,
        ylabel=ylabel,
    )
    for ax, matrix in zip(axes, matrices, strict=True):
        image = ax.imshow(matrix, cmap, vmin=low, vmax=high, interpolation="nearest")
        ax.grid(visible=False)
    axes[0].figure.colorbar(image, ax=axes, label=label, shrink=0.85)
