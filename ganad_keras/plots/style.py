"""The colours and Matplotlib settings of every figure."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from cycler import cycler

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
COLORS = {
    "blue": "#0072B2",
    "orange": "#E69F00",
    "green": "#009E73",
    "red": "#D55E00",
    "purple": "#CC79A7",
    "sky": "#56B4E9",
    "black": "#222222",
    "grey": "#8A8A8A",
}
WIDTH = 9.0  # inches: fills a notebook's column

_SETTINGS: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": "#555555",
    "axes.grid": True,
    "axes.prop_cycle": cycler(color=list(COLORS.values())),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "figure.constrained_layout.use": True,
    "figure.dpi": 100,
    "figure.figsize": (WIDTH, 3.0),
    "font.size": 10,
    "grid.color": "#ECECEC",
    "image.cmap": "viridis",
    "legend.edgecolor": "none",
    "legend.fontsize": 9,
    "legend.framealpha": 0.85,
    "lines.linewidth": 1.4,
}


def use_style() -> None:
    """Give all later Matplotlib figures the course's style. The package's own always have it."""
    mpl.rcParams.update(_SETTINGS)


@contextmanager
def styled() -> Iterator[None]:
    """Apply the style for a while; also a decorator."""
    # Not `rc_context`: that would also undo the interactive mode that a notebook's first figure
    # turns on, and no later figure would show.
    before = {key: mpl.rcParams[key] for key in _SETTINGS}
    use_style()
    try:
        yield
    finally:
        mpl.rcParams.update(before)


def literal(name: object) -> str:
    """A user's text, safe from being read as mathematics."""
    return str(name).replace("$", r"\$")
