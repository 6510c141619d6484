"""The colours and Matplotlib settings of every figure."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from cycler import cycler

from ganad_keras.errors import unknown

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
    # From Paul Tol's muted palette, which was made for the same readers.
    "wine": "#882255",
    "olive": "#999933",
    "indigo": "#332288",
    "sand": "#DDCC77",
}
# What each colour means, in every figure.
ROLES = {
    "real": COLORS["blue"],
    "fault": COLORS["orange"],
    "alarm": COLORS["red"],
    "generated": COLORS["green"],
    "score": COLORS["purple"],
    "control": COLORS["grey"],
}
# For lines and bars that merely differ, such as methods. None of these has a role.
_CYCLE = [COLORS[name] for name in ("black", "sky", "wine", "olive", "indigo", "sand")]
# For the channels of a recording.
DATA_CYCLE = cycler(color=[ROLES["real"], *_CYCLE])
Roles = Mapping[str, str] | None
WIDTH = 9.0  # inches: fills a notebook's column

_SETTINGS: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": "#555555",
    "axes.grid": True,
    "axes.prop_cycle": cycler(color=_CYCLE),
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


def color_of(name: Any, roles: Roles, default: str | None = None) -> str | None:
    """The colour of the role that `roles` gives this name. `None` takes the next free colour."""
    role = (roles or {}).get(name, default)
    if role is not None and role not in ROLES:
        raise unknown("role", role, ROLES)
    return None if role is None else ROLES[role]


def literal(name: object) -> str:
    """A user's text, safe from being read as mathematics."""
    return str(name).replace("$", r"\$")
