"""What only a real kernel shows: how many times a figure appears, and what a slider leaves."""

import base64
import io

import numpy as np
import pytest
from nbformat import v4
from PIL import Image, ImageSequence

from ganad_keras.course.sliders import WIDGET_VIEW
from tools.lessons import files, outputs

CELLS = {
    "first figure": "from ganad_keras import course, plots\nplots.series([1, 2, 3])",
    "returned figure": "plots.course_map()",
    "assigned figure": "figure = plots.course_map()",
    "set-up": "import sys\ncourse.setup(0, networks=False)\nprint('keras' in sys.modules)",
    "slider": (
        "seen = []\n"
        "def draw(level=2.1):\n"
        "    seen.append(level)\n"
        "    plots.scores([1, 3, 1], level)\n"
        "course.slider(draw, level=[1, 2, 3, 4, 5])"
    ),
    "moved": (
        "import gc, ipywidgets\n"
        "(control,) = [o for o in gc.get_objects() if type(o) is ipywidgets.SelectionSlider]\n"
        "control.value = 4\n"
        "print(seen)"
    ),
    "at five": "course.slider(lambda level: draw(level), level=[5])",
    "animation": "course.animate(draw, [1, 2, 3, 4])",
    "no widgets": "sys.modules['ipywidgets'] = None\ncourse.slider(draw, level=[1, 2])",
}


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    notebook = v4.new_notebook(cells=[v4.new_code_cell(source) for source in CELLS.values()])
    outputs.execute(notebook, tmp_path_factory.mktemp("kernel"))
    assert outputs.errors(notebook) == []
    return dict(zip(CELLS, notebook.cells, strict=True))


@pytest.mark.parametrize(
    "cell", ["first figure", "returned figure", "assigned figure", "animation", "no widgets"]
)
def test_a_figure_shows_once_and_is_small(ran, cell):
    (output,) = ran[cell].outputs
    assert set(output.data) == {"image/png", "text/plain"}
    assert output.data["text/plain"] == "<Figure>"
    assert len(output.data["image/png"]) < 80_000


def test_a_lesson_without_networks_does_not_load_keras(ran):
    assert files.printed(ran["set-up"]).endswith("trains no network.\nFalse\n")


def test_a_slider_leaves_a_picture_and_redraws_in_place(ran):
    controls, picture = ran["slider"].outputs
    assert set(controls.data) == {WIDGET_VIEW}
    assert set(picture.data) == {"image/png", "text/plain"}
    assert picture.data["image/png"] == ran["at five"].outputs[1].data["image/png"]
    assert files.printed(ran["moved"]) == "[2, 5]\n"


def test_an_animation_plays_each_frame_and_its_still_picture_is_the_last(ran):
    png = base64.b64decode(ran["animation"].outputs[0].data["image/png"])
    image = Image.open(io.BytesIO(png))
    still, *frames = (np.array(frame.convert("RGB")) for frame in ImageSequence.Iterator(image))
    assert len({frame.tobytes() for frame in frames}) == 4
    assert (still == frames[-1]).all()
