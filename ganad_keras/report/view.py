"""The table and the panels, as linked Bokeh models.

A user's text goes only into table cells, menu options and a plain-text line. Titles, axis labels
and tooltips would read it as TeX or as a template.
"""

from typing import Any

from bokeh import models
from bokeh.layouts import column, gridplot
from bokeh.models import widgets
from bokeh.plotting import figure
from bokeh.transform import linear_cmap

from ganad_keras.plots.style import COLORS, ROLES
from ganad_keras.report.contents import Contents, Trace

_GO_TO_EVENT = """const [i] = cb_obj.indices
if (i != null) axis.setv({start: events.data.before[i], end: events.data.after[i]})"""
# Reset and a click on blank space choose no event, and so leave the panels as they are.
_SHOW_ITS_CHANNELS = """const [i] = cb_obj.indices
if (i == null) return
const shown = menus.map((menu) => menu.value)
const order = [...new Set([...events.data.places[i], ...shown, ...opening])]
menus.forEach((menu, k) => menu.value = order[k])"""
# The opening channels are stored only in their panels, and join the others at the first change.
_SHOW_CHANNEL = """panels.forEach((parts, k) => all[opening[k]] ??= parts.map((part) => part.data))
panels[cb_obj.tags[0]].forEach((part, k) => part.data = all[cb_obj.value][k])"""
_DESCRIBE_EVENT = """const [i] = cb_obj.indices, {number, sentence} = events.data
line.text = i == null ? hint : `Event ${number[i]}. ${sentence[i]}`"""
# A box zoom would otherwise fix the vertical scale for good.
_KEEP_FITTING = "cb_obj.origin.y_range.have_updated_interactively = false"

_COLUMNS = ("number", "start", "end", "peak", "rows", "score", "reason", "channels")
_ROW_HEIGHT, _ROWS_IN_SIGHT = 25, 6
_PANELS_HEIGHT, _LEAST_HEIGHT = 600, 125  # Pixels for all the panels, and for each.
_TICKS: dict[str, Any] = {
    "microseconds": "%S.%f s",
    "milliseconds": "%H:%M:%S.%3N",
    **dict.fromkeys(["seconds", "minsec"], "%H:%M:%S"),
    **dict.fromkeys(["minutes", "hourmin", "hours"], "%d %b %H:%M"),
    "days": "%d %b %Y",
    "months": "%b %Y",
}
# The lines that a panel may have beside its own.
_BESIDE = {
    "threshold": {"color": ROLES["alarm"], "line_dash": "dashed"},
    "reconstruction": {"color": ROLES["generated"]},
    "expected": {"color": ROLES["control"]},
}
_MENU_STYLE = """
.bk-input, select:not([multiple]).bk-input {
  width: auto; max-width: 80vw;
  min-height: 0; padding-block: 0; border-color: transparent; font: bold 13px sans-serif;
}"""


def build(contents: Contents) -> models.Column:
    """The events above, then the score, then the channels."""
    first, last = contents.timeline.x[[0, -1]]
    first, last = first - 0.005 * (last - first), last + 0.005 * (last - first)
    axis = models.Range1d(first, last, reset_start=first, reset_end=last, bounds=(first, last))
    height = max(_LEAST_HEIGHT, _PANELS_HEIGHT // (len(contents.opening) + 1))
    events = models.ColumnDataSource(contents.events)
    truth = contents.truth and models.ColumnDataSource(contents.truth)

    def panel(trace: Trace, name: str, color: str) -> tuple[Any, Any]:
        sources = [models.ColumnDataSource(part) for part in trace]
        plot = _empty_panel(axis, contents.timeline.dated, height)
        _draw_events(plot, events, truth)
        if len(seams := contents.timeline.x[list(contents.timeline.seams)]):
            plot.vspan(x=seams, line_color=COLORS["black"], line_dash="dotted", name="seams")
        _draw_trace(plot, sources, name, color, contents.timeline.dated)
        return plot, sources

    score, _ = panel(contents.score, "score", ROLES["score"])
    heading = widgets.Div(text="<b>Score</b>", margin=(0, 0, 0, 72))
    shown = [contents.channels[place] for place in contents.opening]
    plots, sources = zip(*(panel(trace, "value", ROLES["real"]) for trace in shown), strict=True)
    menus = _menus(contents, list(sources))
    arrange = _callback(_SHOW_ITS_CHANNELS, events=events, menus=menus, opening=contents.opening)
    stack = [heading, score, *(part for pair in zip(menus, plots, strict=True) for part in pair)]
    parts = [
        gridplot(
            [[part] for part in stack],
            sizing_mode="stretch_width",
            toolbar_location="above",
            toolbar_options={"logo": None},  # type: ignore[dict-item]
        )
    ]
    if len(contents.events["number"]):
        events.selected.js_on_change("indices", _callback(_GO_TO_EVENT, events=events, axis=axis))
        events.selected.js_on_change("indices", arrange)
        parts = [_table(events), _description(events), *parts]
    return column(parts, sizing_mode="stretch_width")


def _callback(code: str, **names: Any) -> Any:
    return models.CustomJS(code=code, args=names)


def _table(events: Any) -> Any:
    columns = [
        # Times are text here, and the event's number already sorts by them.
        widgets.TableColumn(
            field=name,
            title="event" if name == "number" else name,
            width=_width(events.data[name]),
            sortable=name not in ("start", "end", "peak"),
            default_sort="descending" if name in ("rows", "score") else "ascending",
        )
        for name in _COLUMNS
    ]
    return widgets.DataTable(
        source=events,
        columns=columns,
        index_position=None,
        reorderable=False,
        autosize_mode="none",  # Fitting before the layout would make all widths equal.
        row_height=_ROW_HEIGHT,
        height=_ROW_HEIGHT * min(len(events.data["number"]), _ROWS_IN_SIGHT) + 45,
        sizing_mode="stretch_width",
        stylesheets=[".slick-row { cursor: pointer; }"],
    )


def _width(cells: Any) -> int:
    """Pixels for the longest cell, within reason."""
    return min(max(7 * max(len(str(cell)) for cell in cells) + 20, 70), 480)


def _description(events: Any) -> Any:
    hint = "Choose an event to go to it. The channels behind it move to the top."
    line = widgets.Div(
        text=hint,
        render_as_text=True,
        disable_math=True,
        name="chosen",
        styles={"font-size": "15px"},
    )
    describe = _callback(_DESCRIBE_EVENT, events=events, line=line, hint=hint)
    events.selected.js_on_change("indices", describe)
    return line


def _menus(contents: Contents, sources: list[Any]) -> list[Any]:
    """For each panel, its title: a menu of all the channels."""
    opening = contents.opening
    rest = [None if k in opening else list(trace) for k, trace in enumerate(contents.channels)]
    show = _callback(_SHOW_CHANNEL, panels=sources, all=rest, opening=opening)
    options: Any = list(enumerate(contents.names))
    menus = [
        widgets.Select(
            options=options,
            value=place,
            tags=[k],
            width_policy="min",
            margin=(4, 0, 0, 60),
            stylesheets=[_MENU_STYLE],
        )
        for k, place in enumerate(opening)
    ]
    for menu in menus:
        menu.js_on_change("value", show)
    return menus


def _empty_panel(axis: Any, dated: bool, height: int) -> Any:
    drag = models.BoxZoomTool(dimensions="width")
    wheel = models.WheelZoomTool(dimensions="width", modifiers="ctrl", maintain_focus=False)
    zoom_out = models.ZoomOutTool(dimensions="width", maintain_focus=False)
    plot: Any = figure(
        height=height,
        sizing_mode="stretch_width",
        x_range=axis,
        x_axis_type="datetime" if dated else "linear",
        window_axis="x",  # The vertical scale fits what is in sight.
        lod_threshold=None,  # Or Bokeh would drop points, and so spikes, during a drag.
        min_border_left=72,
        tools=[drag, "xpan", wheel, "xzoom_in", zoom_out, "reset"],
        active_drag=drag,
        active_scroll=wheel,
    )
    plot.js_on_event("rangesupdate", _callback(_KEEP_FITTING))
    plot.grid.grid_line_color = "#ECECEC"
    plot.axis.minor_tick_line_color = None
    plot.xaxis.major_label_policy = models.NoOverlap(min_distance=12)
    plot.yaxis.ticker.desired_num_ticks = 4
    plot.xaxis.formatter = (
        models.DatetimeTickFormatter(**_TICKS, strip_leading_zeros=False, boundary_scaling=False)
        if dated
        else models.BasicTickFormatter(use_scientific=False)
    )
    return plot


def _draw_events(plot: Any, events: Any, truth: Any) -> None:
    """The outline keeps an event of one row in sight at any zoom."""
    strip = {"x0": "left", "x1": "right", "level": "underlay"}
    faint = 1 if len(events.data["number"]) < 200 else 0.4
    look = {"fill_alpha": 0.15, "line_alpha": 0.5 * faint}
    shaded = plot.vstrip(source=events, color=ROLES["alarm"], **strip, **look)
    shaded.nonselection_glyph = None
    shaded.selection_glyph = shaded.glyph.clone(line_alpha=1, line_width=2)
    plot.add_tools(models.TapTool(renderers=[shaded], visible=False, mode="replace"))
    if truth:
        hatching = {"hatch_pattern": "/", "hatch_color": ROLES["fault"], "hatch_alpha": 0.4}
        plot.vstrip(source=truth, fill_color=None, line_color=ROLES["fault"], **strip, **hatching)


def _draw_trace(plot: Any, sources: list[Any], name: str, color: str, dated: bool) -> None:
    line, dots, marks, ranges = sources
    tips = [("at", "@x{%F %T.%3N}" if dated else "@x{%.15g}"), (name, "@y{%.7g}")]
    for beside, look in _BESIDE.items():
        if beside in line.data:
            plot.line("x", beside, source=line, **look)
            tips.append((beside, f"@{beside}{{%.7g}}"))
    main = plot.line("x", "y", source=line, color=color)
    plot.scatter("x", "y", source=dots, color=color, size=3)
    plot.segment(
        "x", "low", "x", "high", source=ranges, line_width=7, alpha=0.6, **_BESIDE["expected"]
    )
    plot.y_range.renderers = [r for r in plot.renderers if r.data_source is line]
    plot.y_range.range_padding = 0.25

    plot.extra_y_ranges = {"edges": models.Range1d(start=0, end=1, bounds=(0, 1))}
    shades = linear_cmap("y", [COLORS["grey"], COLORS["sky"]], 0, 1)
    plot.hbar("y", 0.1, "right", "left", source=marks, color=shades, y_range_name="edges")

    formats: Any = {f"@{column}": "printf" for column in line.data}
    formats["@x"] = "datetime" if dated else "printf"
    hover: Any = {"mode": "vline", "line_policy": "nearest", "limit": 1, "visible": False}
    plot.add_tools(models.HoverTool(renderers=[main], tooltips=tips, formatters=formats, **hover))
