"""Figures in one style: a detection, and a small kit that keeps the lessons' cells short.

The kit's functions return nothing, so each can be a cell's last line. Those that take `ax` draw
on it, or start a figure of their own; they pass other keywords, such as `title`, `xlabel` and
`ylim`, to `Axes.set`. `colors` gives names their roles, as in `{"fakes": "generated"}`; `ROLES`
has the colour of each.
"""

from ganad_keras.plots.charts import bars, curves, heatmap, histograms, losses, scatter
from ganad_keras.plots.detection import plot_detection
from ganad_keras.plots.diagrams import diagram
from ganad_keras.plots.figures import panel, panels
from ganad_keras.plots.grids import images, windows
from ganad_keras.plots.style import COLORS, ROLES
from ganad_keras.plots.syllabus import course_map
from ganad_keras.plots.timelines import scores, series

__all__ = [
    "COLORS",
    "ROLES",
    "bars",
    "course_map",
    "curves",
    "diagram",
    "heatmap",
    "histograms",
    "images",
    "losses",
    "panel",
    "panels",
    "plot_detection",
    "scatter",
    "scores",
    "series",
    "windows",
]
