"""From windows to row scores: each fast routine against a slow one."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import distance

from ganad_keras import InputError, scoring
from ganad_keras.preparing import find_period
from ganad_keras.preparing.period import choose_window
from ganad_keras.scoring.curves import Curve
from ganad_keras.scoring.evidence import rebuilding_evidence
from ganad_keras.scoring.joining import z_scales
from ganad_keras.scoring.sample import Sample
from ganad_keras.scoring.settings import RebuildingSettings
from tests.processes import python
from tests.scoring import naive


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def test_windows_are_a_view_of_every_run_of_rows():
    series = noise(9, 2)
    windows = scoring.sliding_windows(series, 4)
    assert_array_equal(windows, [series[start : start + 4] for start in range(6)])
    assert np.shares_memory(windows, series)
    assert not windows.flags.writeable
    with pytest.raises(InputError, match=r"9 rows.*10"):
        scoring.sliding_windows(series, 10)


@pytest.mark.parametrize("shape", [(20, 5, 2), (20, 4, 1), (3, 8, 2), (1, 6, 1), (7, 1, 3)])
def test_median_over_windows(shape):
    windows = noise(*shape)
    assert_allclose(scoring.median_over_windows(windows), naive.median_over_windows(windows))


@pytest.mark.parametrize("window", [1, 4, 5])
def test_a_window_value_goes_to_its_middle_row(window):
    rows = scoring.centre_on_rows(np.arange(10), window)
    assert len(rows) == 9 + window
    assert_array_equal(rows[window // 2 :][:10], np.arange(10))


@pytest.mark.parametrize(("count", "window"), [(280, 12), (40, 100), (1, 5), (9, 1)])
def test_density_peak_is_the_top_of_scipys_density(count, window):
    values = noise(count) + 6 * (noise(count, seed=1) > 0.7)
    peaks = scoring.density_peak(values, window)
    for peak, (near, density) in zip(peaks, naive.densities(values, window), strict=True):
        if density is None:
            assert peak == pytest.approx(near[0])
        else:
            top = density(np.linspace(near.min(), near.max(), 300)).max()
            assert density(peak)[0] > 0.99 * top


def test_density_peak_of_equal_values():
    assert_allclose(scoring.density_peak(np.full(30, 0.1), 7), 0.1)


@pytest.mark.parametrize(("rows", "reach"), [(30, 5), (30, 1), (4, 5)])
@pytest.mark.parametrize("error", ["area_error", "dtw_error"])
def test_errors_of_each_channel(error, rows, reach):
    series, rebuilt = noise(rows, 2), noise(rows, 2, seed=1)
    expected = [getattr(naive, error)(series[:, c], rebuilt[:, c], reach) for c in range(2)]
    assert_allclose(getattr(scoring, error)(series, rebuilt, reach).T, expected)


def test_dtw_agrees_with_pyts():
    code = (
        "import numpy as np; from pyts.metrics import dtw; "
        "print(dtw(*np.random.default_rng(0).normal(size=(2, 11))))"
    )
    expected = float(python("-c", code, NUMBA_DISABLE_JIT="1"))
    assert 11 * scoring.dtw_error(*noise(2, 11))[5] == pytest.approx(expected)


def test_dtw_forgives_a_shift_that_the_point_error_does_not():
    wave = np.sin(np.arange(101) / 3)
    shifted = scoring.dtw_error(wave[1:], wave[:-1]).mean()
    assert shifted < scoring.point_error(wave[1:], wave[:-1]).mean() / 4


@pytest.mark.parametrize(
    "error", ["point", "area", "dtw", "squared", "window-l1", "window-squared"]
)
def test_a_spike_that_is_not_rebuilt_is_the_evidence(error):
    values = np.zeros((40, 2))
    values[20, 1] = 3
    found = rebuilding_evidence(
        values, np.zeros((36, 5, 2)), RebuildingSettings(window=5, error=error)
    )
    assert_array_equal(found["residual"], values)
    assert found["error"][20, 1] == found["error"].max() > 0
    assert not found["error"][:, 0].any()
    assert not found["error"][:14].any()


@pytest.mark.parametrize("width", [1, 3, 11])
def test_moving_average(width):
    values = noise(30)
    assert_allclose(scoring.moving_average(values, width), naive.moving_average(values, width))


def test_hodrick_prescott_has_no_seam_between_blocks():
    values = noise(100_400)
    trend = scoring.hodrick_prescott(values, 1600)
    assert len(trend) == len(values)
    assert_allclose(trend[-600:], naive.hodrick_prescott(values[-900:], 1600)[-600:], atol=1e-6)


def test_joining_the_error_and_the_critic():
    error, critic = noise(200) ** 2, noise(200, seed=1)
    z_error, cut_off = error / error.std(), np.clip((error - error.mean()) / error.std(), 0, None)
    z_critic = np.abs(critic - np.sort(critic)[50:150].mean()) / critic.std()
    for combine, expected in {
        "error": z_error,
        "critic": z_critic,
        "sum": 0.3 * z_error + 0.7 * z_critic,
        "product": (1 + cut_off) * (1 + z_critic),
    }.items():
        assert_allclose(scoring.join_scores(error, critic, combine, 0.3), expected)
    with pytest.raises(InputError, match="Did you mean 'product'"):
        scoring.join_scores(error, critic, "prodcut")


def test_kept_statistics_judge_later_rows():
    error, critic = noise(200) ** 2, noise(200, seed=1)
    whole, kept = scoring.join_scores(error, critic), z_scales(error, critic)
    assert_allclose(scoring.join_scores(error[:9], critic[:9], statistics=kept), whole[:9])


def test_mahalanobis_agrees_with_scipy():
    vectors = noise(60, 3) @ noise(3, 3, seed=1)
    inverse = np.linalg.inv(np.cov(vectors.T, ddof=0) + 0.1 * np.eye(3))
    expected = [distance.mahalanobis(row, vectors.mean(axis=0), inverse) for row in vectors]
    settings = RebuildingSettings(
        window=1, smoothing=1, channel_join="mahalanobis", error_floor=0.1**0.5
    )
    curve = Curve.fit("error", Sample([{"error": vectors}], slice(None)), settings)
    assert_allclose(curve({"error": vectors}, settings), expected)


@pytest.mark.parametrize(
    ("errors", "weight"), [([0, 4, 0, 3, 0], 1.25), ([0, 4, 0], 2), ([1, 2, 3], 1), ([0] * 5, 1)]
)
def test_confidence(errors, weight):
    assert scoring.confidence(errors) == weight


@pytest.mark.parametrize("period", [7, 48, 150])
def test_the_period_is_found_under_noise_a_trend_and_a_spike(period):
    time = np.arange(2000)
    series = np.sin(2 * np.pi * time / period) + 0.2 * noise(2000) + time / 500
    series[700] = 1000
    assert find_period(series) == pytest.approx(period, rel=0.03)


@pytest.mark.parametrize("series", [noise(2000), np.ones(500), np.arange(500.0)])
def test_no_period(series):
    assert find_period(series) is None


def test_the_window_follows_the_period_within_its_limits():
    wave = np.sin(2 * np.pi * np.arange(2000) / 48)
    assert choose_window(wave, 2, 16, 128, 64) == 96
    assert choose_window(wave, 2, 16, 32, 64) == 32
    assert choose_window(wave[:200], 2, 16, 128, 64) <= 50
    assert choose_window(noise(2000), 2, 16, 128, 64) == 64
