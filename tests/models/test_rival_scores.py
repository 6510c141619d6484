"""DONUT, OmniAnomaly, DeepAR, AER and SR-CNN: that each learns, and what each scores."""

import numpy as np
import pytest
from keras import ops
from numpy.testing import assert_allclose
from scipy.stats import norm

import ganad_keras as gk
from ganad_keras import metrics
from ganad_keras.models import AER
from ganad_keras.models.rivals.likelihood import fixed_noise
from ganad_keras.scoring import sliding_windows
from ganad_keras.scoring.sample import Sample
from ganad_keras.scoring.settings import CurveSettings, RebuildingSettings
from tests.detectors.helpers import make, waves
from tests.layers.helpers import array
from tests.models.helpers import WINDOW, small, windows


# SR-CNN looks for single points, and the others for stretches too.
@pytest.mark.parametrize(
    ("name", "rows"), [("donut", 4), ("omni-anomaly", 4), ("deepar", 4), ("aer", 4), ("sr-cnn", 1)]
)
def test_it_beats_its_untrained_self_inside_the_normal_range(name, rows):
    series, labels = waves(600, seed=1), np.zeros(600, int)
    for row in range(100, 550, 87):
        series.iloc[row : row + rows] *= -1
        labels[row : row + rows] = 1
    detectors = (make(name, steps=steps, smoothing=min(rows, 3)).fit(waves()) for steps in (200, 0))
    trained, untrained = (metrics.pr_area(labels, d.decision_function(series)) for d in detectors)
    assert trained > max(0.6, untrained + 0.3)


def donut_draws(model, x):
    mean, deviation = model.gaussian(model.encoder(x))
    for noise in array(fixed_noise(model.preset.score_draws, model.preset.code_size)):
        yield model.gaussian(model.generator(array(mean) + array(deviation) * noise))


def omni_anomaly_draws(model, x):
    for noise in ops.unstack(fixed_noise(model.preset.score_draws, *model.code_shape)):
        yield model.decode(model.draw(model.states(x), ops.stack([noise] * len(x)))[0])


def deepar_draws(model, x):
    unseen = x.copy()
    unseen[:, -1] = 9  # A forecast must not depend on its own row.
    yield model.forecast(unseen)


@pytest.mark.parametrize(
    ("name", "draws"),
    [("donut", donut_draws), ("omni-anomaly", omni_anomaly_draws), ("deepar", deepar_draws)],
)
def test_a_rows_error_is_its_log_density_in_the_window_that_it_ends(name, draws):
    model, values = small(name), windows(1, 12)[0]
    x = sliding_windows(values, WINDOW).copy()
    assessed = {key: array(each) for key, each in model.assess(x).items()}
    error = model.evidence(values, assessed, CurveSettings(window=WINDOW))["error"][WINDOW - 1 :]
    densities = [norm.logpdf(x[:, -1], *(array(a)[:, -1] for a in p)) for p in draws(model, x)]
    highest = norm.logpdf(0, 0, model.preset.least_deviation)
    assert_allclose(highest - error**2 / 2, np.mean(densities, axis=0), atol=1e-4)


def test_a_density_needs_a_least_deviation():
    with pytest.raises(gk.InputError, match="least_deviation must be a number above 0"):
        gk.make_detector("donut", least_deviation=0)


def test_aer_averages_the_two_directions_where_a_row_has_both():
    preset, rebuilt = AER.presets["fast"].override(window=3), np.zeros((4, 3, 1))
    rebuilt[:, 0], rebuilt[:, -1] = 2, -6
    evidence = AER(preset).evidence(
        np.zeros((6, 1)), {"rebuilt": rebuilt}, RebuildingSettings(window=3)
    )
    assert evidence["prediction"].ravel().tolist() == [2, 2, 4, 4, 6, 6]


def test_aer_multiplies_its_two_errors_on_the_scale_of_training():
    plain = {"smoothing": 1, "long_smoothing_windows": 0.0, "channel_join": "sum"}
    preset = CurveSettings(window=3, fade_ends=False, **plain)
    training = {"error": np.array([[0.0], [1], [4]]), "prediction": np.array([[10.0], [5], [0]])}
    score = AER.score_class.fit(Sample([training], slice(None)), preset)
    later = {"error": np.array([[0.0], [4], [8]]), "prediction": np.array([[0.0], [10], [5]])}
    assert_allclose(score(later, preset) + 1, [1 * 1, 2 * 2, 3 * 1.5])
