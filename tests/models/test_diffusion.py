"""The diffusion detector: that it learns, and that its way back is DDIM's."""

from itertools import pairwise

import numpy as np
import pytest
from keras import ops
from numpy.testing import assert_allclose

import ganad_keras as gk
from ganad_keras import metrics
from ganad_keras.models.rivals.likelihood import fixed_noise
from tests.detectors.helpers import make, waves
from tests.layers.helpers import array
from tests.models.helpers import CHANNELS, WINDOW, small, windows


def test_it_beats_its_untrained_self_inside_the_normal_range():
    series, labels = waves(600, seed=1), np.zeros(600, int)
    for row in range(100, 550, 87):
        series.iloc[row : row + 4] *= -1
        labels[row : row + 4] = 1
    detectors = (make("diffusion", steps=steps, smoothing=3).fit(waves()) for steps in (200, 0))
    trained, untrained = (metrics.pr_area(labels, d.decision_function(series)) for d in detectors)
    assert trained > max(0.8, untrained + 0.3)


@pytest.mark.parametrize(("level", "steps"), [(0.1, 1), (0.6, 4), (1.0, 3)])
def test_the_way_back_is_ddims_equation_12(level, steps):
    model, clean = small("diffusion", noise_level=level, denoising_steps=steps), windows(3)
    levels = np.linspace(level, 0, steps + 1)
    alpha = {t: np.cos(t * np.pi / 2) ** 2 for t in levels}
    x = alpha[level] ** 0.5 * clean + (1 - alpha[level]) ** 0.5 * array(
        fixed_noise(WINDOW, CHANNELS)
    )
    for t, lower in pairwise(levels):
        guess = array(model.denoise(x.astype("float32"), ops.full((3, 1, 1), float(t), "float32")))
        epsilon = (x - alpha[t] ** 0.5 * guess) / (1 - alpha[t]) ** 0.5
        x = alpha[lower] ** 0.5 * guess + (1 - alpha[lower]) ** 0.5 * epsilon
    assert_allclose(array(model(clean)), x, atol=1e-4)


def test_a_window_gets_the_same_answer_in_any_place_of_any_batch():
    model, batch = small("diffusion"), windows(5)
    assert_allclose(array(model(batch[3:4]))[0], array(model(batch))[3], atol=1e-5)


@pytest.mark.parametrize("level", [0, 1.5])
def test_the_noise_level_has_limits(level):
    with pytest.raises(gk.InputError, match="noise_level must be above 0 and at most 1"):
        gk.make_detector("diffusion", noise_level=level)
