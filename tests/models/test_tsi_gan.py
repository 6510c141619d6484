"""TSI-GAN as its authors ran it, and its presets against their untrained selves."""

import numpy as np
import pytest
from keras import layers, ops
from scipy.signal import find_peaks
from statsmodels.tsa.filters.hp_filter import hpfilter

import ganad_keras as gk
from ganad_keras import metrics
from ganad_keras.datasets import inject, periodic
from ganad_keras.models import TSIGAN
from ganad_keras.scoring import centre_on_rows, sliding_windows
from ganad_keras.training import AdversarialModel
from tests.models.helpers import set_plain_weights, small, supply_noise, windows

pytestmark = pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")
array = ops.convert_to_numpy


def with_faults(channels, faults):
    series, labels = periodic(1200, period=50, channels=channels, noise=0.1, seed=2), None
    for n, (kind, length) in enumerate(faults):
        series, labels = inject(
            series, kind, 200 + 250 * n, length, 2 * n % channels, labels=labels
        )
    return series, labels


@pytest.mark.parametrize("channels", [1, 10])
@pytest.mark.parametrize("preset", ["small", "fast"])
def test_training_ranks_in_range_faults_higher(preset, channels):
    train = periodic(1500, period=50, channels=channels, noise=0.1)
    faults = [("collective", 40), ("flat", 25), ("collective", 50), ("contextual", 30)]
    series, labels = with_faults(channels, faults)
    detectors = (gk.make_detector("tsi-gan", preset=preset, steps=n).fit(train) for n in (300, 0))
    trained, untrained = (metrics.pr_area(labels, d.decision_function(series)) for d in detectors)
    assert trained > max(untrained + 0.1, 0.6)


def test_the_authors_score_is_worked_out_by_hand():
    train, (series, _) = periodic(300, period=50), with_faults(1, [("collective", 40)])
    detector = gk.make_detector("tsi-gan", preset="small", steps=0).fit(train)
    model, series = detector.model_, series[:500]
    batch = sliding_windows(detector.transform(series), model.window).astype("float32")
    squares = np.sum((array(model.images(batch)) - array(model(batch))) ** 2, axis=(1, 2))
    expected = 0
    for error in centre_on_rows(squares, model.window).T.astype(float):
        trend = hpfilter(10 * (error - error.min()) / np.ptp(error), 1600)[1]
        second, first = np.sort(trend[find_peaks(trend)[0]])[-2:]
        expected += (first - second) / first * trend
    scores = detector.decision_function(series)
    np.testing.assert_allclose(scores, expected, atol=0.01 * expected.max())


def test_the_authors_two_cycle_losses(monkeypatch):
    supply_noise(AdversarialModel, monkeypatch.setattr)
    weights = {"adversarial_weight": 0.0, "cycle_weight": 2.0, "latent_cycle_weight": 0.3}
    model = small("tsi-gan", channels=1, cycle_error="squared", **weights)
    set_plain_weights(model)
    x = model.images(windows(3, channels=1))
    z, e, g = model.prior(x), model.encoder, model.generator
    cycle, latent = np.mean(array(x - g(e(x))) ** 2), np.mean(array(z - e(g(z))) ** 2)
    found = [float(array(value)) for value in model.generator_loss(x, x)]
    assert found == pytest.approx([2 * cycle + 0.3 * latent, cycle], rel=1e-4)


def test_the_authors_networks():
    model = TSIGAN.from_preset("paper", seed=0)
    stack = [*model.encoder.layers, *model.generator.layers, *model.critic.layers]
    convolutions = [layer for layer in stack if hasattr(layer, "kernel")]
    assert len(convolutions) == 12 and not any(layer.use_bias for layer in convolutions)
    assert [array(c.kernel).std() for c in convolutions] == pytest.approx([0.02] * 12, rel=0.15)
    assert {s.negative_slope for s in stack if isinstance(s, layers.LeakyReLU)} == {0.2}
    norms = [layer for layer in stack if isinstance(layer, layers.LayerNormalization)]
    assert [tuple(norm.gamma.shape) for norm in norms] == [(20, 20, 48), (6, 6, 96), (2, 2, 192)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"filters": (32,)}, r"one entry more than filters.* filters is \(32,\)"),
        ({"strides": (8, 4)}, r"one entry more than filters.* strides is \(8, 4\)"),
        ({"image_size": 32}, "suit an image of 64, not 32"),
    ],
)
def test_layers_that_do_not_fit_together_are_refused_with_the_cause(change, message):
    with pytest.raises(gk.InputError, match=message):
        TSIGAN.presets["small"].override(**change)
