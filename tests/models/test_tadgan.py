"""TadGAN's score as Orion has it and as printed, and that its small presets learn."""

import numpy as np
import pandas as pd
import pytest
from keras import ops
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from scipy.stats import zscore

import ganad_keras as gk
from ganad_keras import metrics, scoring
from ganad_keras.datasets import heartbeat, inject, periodic
from ganad_keras.models import TadGAN
from ganad_keras.models.tadgan_score import dtw_in_the_plane
from tests.models.helpers import small, windows

SERIES = periodic(400, period=12, channels=2, seed=0)
PRINTED = {
    "z_scores": "plain",
    "dtw_distance": "values",
    "dtw_length": "path",
    "smoothing": 1,
    "padding_windows": 0.0,
}


@pytest.fixture(scope="module")
def untrained():
    """A `paper` detector, the scaled series, its reconstruction, and the critic's score by row."""
    sizes = {"encoder_units": 4, "generator_units": (4,), "critic_filters": (4,)}
    detector = gk.make_detector("tadgan", preset="paper", window=6, steps=0, **sizes).fit(SERIES)
    scaled, model = np.asarray(detector.transform(SERIES), "float32"), detector.model_
    batch = ops.convert_to_tensor(scoring.sliding_windows(scaled, 6).copy())
    rebuilt = scoring.median_over_windows(ops.convert_to_numpy(model(batch)))
    critic = scoring.density_peak(ops.convert_to_numpy(model.critic(batch)), 6)
    return detector, scaled, rebuilt, critic


def cheapest_path(costs):
    if not costs.size:
        return 0 if costs.shape == (0, 0) else np.inf
    return costs[0, 0] + min(map(cheapest_path, (costs[1:], costs[:, 1:], costs[1:, 1:])))


def test_dtw_in_the_plane_is_the_cheapest_of_all_paths():
    a, b = np.random.default_rng(0).normal(0, 3, (2, 7))  # Wide enough for warping to pay.
    stretches = (scoring.sliding_windows(np.pad(each, 2), 5) for each in (a, b))
    expected = [
        cheapest_path(cdist(np.c_[range(5), x], np.c_[range(5), y]))
        for x, y in zip(*stretches, strict=True)
    ]
    assert_allclose(dtw_in_the_plane(np.c_[a], np.c_[b], 2).ravel(), expected)


def test_the_paper_preset_scores_as_orion_does(untrained):
    detector, scaled, rebuilt, critic = untrained

    def smoothed(values):
        return pd.Series(values).rolling(5, center=True, min_periods=2).mean().to_numpy()

    error = smoothed(dtw_in_the_plane(scaled, rebuilt, 5).sum(axis=1))
    middle = np.sort(critic)[100:300].mean()
    expected = (1 + zscore(error).clip(0)) * smoothed(1 + abs(critic - middle) / critic.std())
    # The ends are filled otherwise, which moves the z-scores a little.
    assert_allclose(detector.decision_function(SERIES)[2:-2], expected[2:-2], rtol=0.1)


def test_the_printed_score_is_a_product_of_plain_z_scores(untrained):
    detector, scaled, rebuilt, critic = untrained
    error = scoring.dtw_error(scaled, rebuilt, length="path").sum(axis=1)
    found = detector.with_scoring(**PRINTED, sigmas=1.0, prune=0.0).detect(SERIES)
    assert_allclose(found.scores, zscore(error) * -zscore(critic), atol=1e-3)
    assert found.flags.any()
    assert_array_equal(found.flags, found.scores > found.threshold)
    summed = detector.with_scoring(**PRINTED, combine="sum", alpha=0.3).decision_function(SERIES)
    assert_allclose(summed, 0.3 * zscore(error) - 0.7 * zscore(critic), atol=1e-3)


@pytest.mark.parametrize(("rows", "width"), [(3000, 31), (1_000_000, 101)])
def test_the_smoothing_is_a_hundredth_of_the_rows_up_to_a_limit(rows, width):
    settings = TadGAN.settings_around(TadGAN.presets["paper"], "paper")
    assert settings.score.override(window=100).resolved(np.zeros((rows, 1))).smoothing == width


def test_orions_cycle_loss_is_the_mean_squared_error():
    model, batch = small("tadgan", cycle_loss="squared"), windows()
    expected = np.mean((batch - ops.convert_to_numpy(model(batch))) ** 2)
    _, cycle = model.generator_loss(*[ops.convert_to_tensor(batch)] * 2)
    assert float(ops.convert_to_numpy(cycle)) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("channels", [1, 10])
@pytest.mark.parametrize("preset", ["small", "fast"])
def test_training_beats_the_untrained_network(preset, channels):
    if channels == 1:
        train, test = (heartbeat(1500, period=48, seed=seed) for seed in (0, 1))
    else:
        train, test = (periodic(1500, period=48, channels=10, seed=seed) for seed in (0, 1))
    series, labels = inject(test, "collective", 700, 48, channel=channels - 1)
    detectors = (gk.make_detector("tadgan", preset=preset, steps=n).fit(train) for n in (None, 0))
    trained, untrained = (metrics.pr_area(labels, d.decision_function(series)) for d in detectors)
    assert trained > max(0.5, untrained + 0.2)
