import os
import subprocess
import sys
from functools import partial

import numpy as np
import pytest
from keras import ops

from ganad_keras.layers import GramianAngularField, RecurrencePlot
from tests.layers import naive
from tests.layers.helpers import array, assert_close, gradient, noise

PYTS_SCRIPT = """
import numpy as np
from pyts.image import GramianAngularField, RecurrencePlot

channels = np.moveaxis(np.load("windows.npy"), -1, 0)
for name, image in [("field", GramianAngularField()), ("plot", RecurrencePlot())]:
    np.save(name, np.stack([image.fit_transform(channel) for channel in channels], axis=-1))
"""
every_image = pytest.mark.parametrize(
    "make",
    [GramianAngularField, RecurrencePlot, partial(RecurrencePlot, rescale=True)],
    ids=["field", "plot", "rescaled plot"],
)


def awkward_windows():
    windows = noise(6, 33, 2)
    windows[0, :, 0] = 3.0  # One flat channel.
    windows[1] = np.round(windows[1])  # Tied extremes.
    windows[2] += 1000.0
    windows[3] *= 1e-6
    # Values a hair from the extremes, where sqrt(1 - x**2) loses its digits.
    windows[4] = np.sign(windows[4]) + 3e-7 * windows[4]
    return windows


@pytest.fixture(scope="module")
def pyts_images(tmp_path_factory):
    # Importing pyts compiles for half a minute, unless Numba is off. A process of its own keeps
    # that setting away from the other tests.
    folder = tmp_path_factory.mktemp("pyts")
    np.save(folder / "windows.npy", awkward_windows().astype("float64"))
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    subprocess.run([sys.executable, "-c", PYTS_SCRIPT], cwd=folder, env=environment, check=True)
    return {name: np.load(folder / f"{name}.npy") for name in ("field", "plot")}


def test_angular_field_agrees_with_pyts(pyts_images):
    assert_close(GramianAngularField()(awkward_windows()), pyts_images["field"])


def test_recurrence_plot_agrees_with_pyts(pyts_images):
    windows, distances = awkward_windows(), pyts_images["plot"]
    assert_close(RecurrencePlot()(windows), distances)
    largest = np.maximum(distances.max(axis=(1, 2), keepdims=True), 1e-300)
    assert_close(RecurrencePlot(rescale=True)(windows), 2 * distances / largest - 1)


@every_image
def test_first_and_second_derivatives_are_finite(make):
    layer, windows = make(), awkward_windows()

    def slope(x):
        return gradient(lambda x: ops.square(layer(x)), x)

    assert np.isfinite(array(slope(windows))).all()
    assert np.isfinite(array(gradient(slope, windows))).all()


def test_angular_field_gradient_matches_finite_differences():
    windows, incoming = noise(1, 6, 2), noise(1, 6, 6, 2, seed=1)
    slope = gradient(lambda x: ops.multiply(GramianAngularField()(x), incoming), windows)
    expected = naive.numerical_gradient(
        lambda x: np.sum(naive.angular_field(x) * incoming), windows
    )
    assert_close(slope, expected, 1e-3)


@every_image
@pytest.mark.parametrize("dtype", ["float16", "bfloat16"])
def test_mixed_precision_rounds_only_the_finished_image(make, dtype):
    windows = awkward_windows()
    assert_close(make(dtype=f"mixed_{dtype}")(windows), ops.cast(make()(windows), dtype), 0)
