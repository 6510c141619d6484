"""Figures that redraw as a slider moves, and stay a plain picture where sliders cannot work."""

import inspect
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def slider(draw: Callable[..., object], **choices: Iterable[Any]) -> None:
    """Show the figure that `draw` makes, with a slider for each keyword.

    A reader without a kernel, or without ipywidgets, sees the figure at the starting values.

    Args:
        draw: Draws one figure and prints nothing. Its arguments' defaults are the starting values;
            without a default, a slider starts in the middle.
        **choices: For each argument of `draw`, the values that its slider offers.

    Example:
        >>> from ganad_keras import plots
        >>> def draw(threshold=2.0):
        ...     plots.scores([1, 3, 1, 5], threshold)
        >>> slider(draw, threshold=[0.0, 2.0, 4.0])  # doctest: +SKIP
    """
    import matplotlib.pyplot as plt
    from IPython.display import DisplayHandle, display

    from ganad_keras.plots.figures import png_bundle, take_png

    options = {name: list(values) for name, values in choices.items()}
    places = {name: _starting_place(draw, name, values) for name, values in options.items()}

    def render(places: dict[str, int]) -> dict[str, Any]:
        draw(**{name: options[name][place] for name, place in places.items()})
        return png_bundle(take_png(plt.gcf()))

    # The picture is an output of its own, so it outlives the kernel and its widgets.
    picture = DisplayHandle()
    if controls := _controls(
        options, places, lambda moved: picture.update(render(moved), raw=True)
    ):
        display(controls, raw=True)
    picture.display(render(places), raw=True)


def _starting_place(draw: Callable[..., object], name: str, values: list[Any]) -> int:
    parameter = inspect.signature(draw).parameters.get(name)
    if parameter is None or parameter.default is parameter.empty:
        return len(values) // 2
    if isinstance(parameter.default, Real):
        return min(range(len(values)), key=lambda place: abs(values[place] - parameter.default))
    return values.index(parameter.default)


def _controls(
    options: dict[str, list[Any]], places: dict[str, int], show: Callable[[dict[str, int]], object]
) -> dict[str, Any]:
    try:
        import ipywidgets as widgets
    except ImportError:
        return {}

    controls = {
        name: widgets.SelectionSlider(
            options=[(_caption(value), place) for place, value in enumerate(values)],
            value=places[name],
            description=name.replace("_", " "),
            continuous_update=False,
            style={"description_width": "initial"},
            layout={"width": "30em"},
        )
        for name, values in options.items()
    }

    def redraw(_change: object) -> None:
        show({name: control.value for name, control in controls.items()})

    for control in controls.values():
        control.observe(redraw, "value")
    box = widgets.VBox(list(controls.values()), layout={"align_items": "flex-start"})
    return {WIDGET_VIEW: {"version_major": 2, "version_minor": 0, "model_id": box.model_id}}


def _caption(value: Any) -> str:
    return f"{float(value):.4g}" if isinstance(value, Real) else str(value)
