import re
from itertools import permutations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

from ganad_keras import InputError, plots
from ganad_keras.plots.routing import Box, along, route
from tools.lessons import files

WAVES = np.sin(np.arange(60.0)).reshape(3, 20, 1)
TABLE = pd.DataFrame([[0.1, 0.9], [0.5, np.nan]], index=["a", r"$\b$"], columns=["c", "d"])
CALLS = {
    "series": (lambda: plots.series(TABLE, {"one": [0, 1], "two": [(0, 0)]}), {"c", "one", "two"}),
    "scores": (lambda: plots.scores([1, 5, 1], 2, [0, 1, 0]), {"score", "threshold", "anomaly"}),
    "windows": (lambda: plots.windows({"w": WAVES}, rebuilt={"w": -WAVES}), {"reconstruction"}),
    "losses": (lambda: plots.losses({"d": [2, 1], "g": [1, 2]}, ["g"]), {"g", "epoch", "loss"}),
    "histograms": (lambda: plots.histograms({"w": WAVES}, xlabel="x"), {"w", "x", "density"}),
    "scatter": (lambda: plots.scatter({"p": np.eye(2)}, title="T"), {"p", "T"}),
    "bars": (lambda: plots.bars(TABLE), {"a", "d", "0.90"}),
    "heatmap": (lambda: plots.heatmap(TABLE, fmt="{:.1f}", label="F1"), {"a", "d", "0.9", "F1"}),
    "images": (lambda: plots.images(dict.fromkeys("abc", np.eye(3)), columns=2), {"a", "c"}),
    "diagram": (lambda: plots.diagram("a b", "a -> b: go", b="loss: B: 1"), {"a", "B: 1", "go"}),
}


@pytest.mark.parametrize(("call", "words"), CALLS.values(), ids=CALLS)
def test_draws_one_labelled_figure_and_leaves_the_settings_alone(call, words):
    with plt.rc_context({"font.size": 17, "axes.grid": False}):
        assert call() is None
        assert (plt.rcParams["font.size"], plt.rcParams["axes.grid"]) == (17, False)
    assert len(plt.get_fignums()) == 1
    plt.gcf().draw_without_rendering()
    assert words <= {text.get_text() for text in plt.gcf().findobj(plt.Text)}


def test_a_mistyped_box_is_named():
    with pytest.raises(InputError, match="Did you mean 'fake'"):
        plots.diagram("z fake", "z -> faek")


def test_no_arrow_crosses_a_box_in_a_full_grid():
    boxes = [Box(column, 1.5 * column, -row, 0.5, 0.25) for column in range(4) for row in range(2)]
    for start, end in permutations(boxes, 2):
        points = along(route(start, end, boxes, []))
        assert {box for box in boxes if box.covers(points)} == {start, end}


def test_the_map_has_every_lesson_and_the_capstone():
    texts = " ".join(text.get_text() for text in plots.course_map().axes[0].texts)
    numbers = [path.name[:2] for path in files.lessons() if path.name[:2].isdigit()]
    assert re.findall(r"mathbf\{(\d+)\}", texts) == numbers
    assert "Capstone" in texts


def test_only_a_recording_is_blue_unless_a_role_is_given():
    def colours(draw):
        plt.close("all")
        draw()
        ax = plt.gcf().axes[0]
        drawn = [line.get_color() for line in ax.lines] + [b.get_facecolor() for b in ax.patches]
        return {to_hex(colour) for colour in drawn}

    roles = {to_hex(colour) for colour in plots.ROLES.values()}
    six = dict.fromkeys("abcdef", (0, 1))
    for draw in (
        lambda: plots.curves([0, 1], six),
        lambda: plots.scores(six),
        lambda: plots.bars(pd.DataFrame(six)),
    ):
        assert len(colours(draw) - roles) == 6
    for draw in (lambda: plots.series(TABLE), lambda: plots.windows({"w": WAVES})):
        assert colours(draw) & roles == {to_hex(plots.ROLES["real"])}
