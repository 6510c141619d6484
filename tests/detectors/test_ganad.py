"""`ganad`'s fast routines against plain loops, and what each of its parts is for."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist

import ganad_keras as gk
from ganad_keras.benchmark import run_benchmark
from ganad_keras.datasets import Signal
from ganad_keras.methods.ganad import views
from ganad_keras.methods.ganad.relations import Relations
from ganad_keras.methods.ganad.yardstick import own_rows, signatures
from ganad_keras.scoring.prototypes import companions, nearest
from tests.detectors.helpers import spiked, waves

SCORES = ("shape", "texture", "relations")


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape).astype("float32")


def alone(detector, kind):
    return detector.with_scoring(**{f"{other}_weight": 0 for other in SCORES if other != kind})


def wave(seed, rows=3000):
    return np.sin(2 * np.pi * np.arange(rows) / 50) + 0.02 * noise(rows, seed=seed)


def pair(seed, rows=3000):
    return np.column_stack([wave(seed, rows), wave(seed + 10, rows)])


@pytest.fixture(scope="module")
def fitted():
    return gk.make_detector("ganad", checks=False).fit(pair(0))


@pytest.mark.parametrize("join", [np.add, np.maximum, np.minimum])
@pytest.mark.parametrize("length", [1, 2, 7, 12, 40])
def test_doubled_runs_are_those_of_a_sliding_window(join, length):
    values = noise(2, 40)
    expected = join.reduce(sliding_window_view(values, length, axis=-1), axis=-1)
    assert_allclose(views.moving(join, values, length), expected, atol=1e-5)


def test_each_view_is_what_a_loop_over_windows_gives():
    series = noise(2, 90)
    found = {(view, length): codes for view, length, codes in views.describe(series, 32)}
    for start in (0, 17, 58):
        window = series[1, start : start + 32]
        points, steps = window.reshape(16, 2).mean(axis=1), np.abs(np.diff(window))
        sizes = np.array([window.std(), np.ptp(window), steps.mean(), steps.max()])
        means = [
            [window[row - width // 2 : row + width // 2 + 1].mean() for row in range(8, 24)]
            for width in (1, 3, 5, 9, 17)
        ]
        expected = {
            "shape": (points - points.mean()) / (points.std() + 0.3),
            "extremes": [*np.sqrt(sizes + 1e-4), window.mean() / 10],
            "bands": np.sqrt(np.abs(np.diff(means, axis=0)).mean(axis=1) + 1e-4),
        }
        for view, code in expected.items():
            assert_allclose(found[view, 32][:, 1, start], code, atol=1e-5)


def test_the_search_finds_the_nearest_prototype():
    codes, prototypes = noise(5, 700), noise(40, 5, seed=1)
    squares = cdist(codes.T, prototypes, "sqeuclidean").min(axis=1)
    assert_allclose(nearest(codes, prototypes), np.sqrt(squares / 5), atol=2e-3)


def test_companions_are_the_nearest_windows_that_share_no_row():
    windows, starts = sliding_window_view(noise(300).cumsum(), 10), np.arange(291)
    for seed in (0, 100, 290):
        taken = [seed]
        for other in np.argsort(cdist(windows[[seed]], windows)[0]):
            taken += [other] * all(abs(other - one) >= 10 for one in taken)
        assert companions(windows, np.array([seed]), starts, 10)[:, 0].tolist() == taken[1:4]


def test_a_silent_channel_is_left_out_of_the_gaussian():
    series = noise(1, 2000) + 0.1 * noise(3, 2000, seed=1)
    relations = Relations.fit(series, np.arange(1990), 4, np.ones(3), 3e-3)
    wrong, silent = series * [[1], [1], [-5]], np.zeros((3, 1997))
    silent[2] = 1
    assert_allclose(*(relations.misses(x, 4, silent)[0] for x in (series, wrong)), atol=1e-4)
    assert np.median(relations.misses(wrong, 4)[0]) > 10 * np.median(relations.misses(series, 4)[0])


def test_a_training_block_is_known_in_any_batch_but_not_once_changed():
    values = noise(105, 3)
    blocks = signatures([values], 10)
    assert np.flatnonzero(own_rows(values[25:65], blocks, 10)).tolist() == list(range(5, 35))
    values[35, 1] += 1e-3
    assert np.flatnonzero(~own_rows(values, blocks, 10)).tolist() == list(range(30, 40))


@pytest.mark.parametrize(("rows", "channels", "missing"), [(400, 8, 0), (3000, 1, 0.03)])
def test_training_rows_score_like_new_ones(rows, channels, missing):
    def series(seed):
        gaps = np.random.default_rng(seed + 5).random((rows, channels)) < missing
        return np.where(gaps, np.nan, noise(rows, channels, seed=seed))

    detector = gk.make_detector("ganad").fit(series(0))
    seen, new = (np.quantile(detector.decision_function(series(seed)), 0.9) for seed in (0, 1))
    assert seen == pytest.approx(new, abs=0.15)
    assert new < 0.6


def test_a_score_depends_only_on_rows_within_a_window_and_a_quarter(fitted):
    rows, reach = pair(1, 1500), 5 * fitted.window_ // 4
    whole, part = fitted.decision_function(rows), fitted.decision_function(rows[301:1100])
    assert_allclose(part[reach:-reach], whole[301 + reach : 1100 - reach], atol=1e-6)


def test_units_and_sign_change_nothing(fitted):
    other = gk.make_detector("ganad").fit(pair(0) * [-300, 0.01] + [5, 0])
    found = other.decision_function(pair(1) * [-300, 0.01] + [5, 0])
    assert_allclose(found, fitted.decision_function(pair(1)), atol=0.02)


@pytest.mark.parametrize("gap", [np.s_[1000:1400], np.s_[1000:1400, 1], np.s_[::3], np.s_[9::40]])
def test_missing_cells_are_no_evidence(fitted, gap):
    rows = pair(1)
    highest = fitted.decision_function(rows).max()
    rows[gap] = np.nan
    assert fitted.decision_function(rows).max() < highest + 0.1


@pytest.mark.parametrize("row", [0, 700, 1499])
def test_a_spike_has_the_highest_score_even_at_an_end(fitted, row):
    rows = pair(1, 1500)
    rows[row, 1] += 1
    found = fitted.detect(rows)
    assert abs(np.argmax(found.scores) - row) <= 2
    assert np.max(found.scores) > 2 * fitted.decision_function(pair(1, 1500)).max()
    assert found.contributions.iloc[row].argmax() == 1


def test_an_anomaly_inside_the_training_rows_is_not_remembered():
    series, later = wave(0), wave(1)
    series[1500:1530], later[1500:1530] = series[1500], later[1500]
    detector = gk.make_detector("ganad").fit(series)
    for rows in (series, later):
        scores = detector.decision_function(rows)
        assert scores[1500:1530].min() > scores[:1200].max()


def test_switches_do_not_drown_a_sensor():
    def plant(seed):
        return np.column_stack([wave(seed), np.random.default_rng(seed).random((3000, 12)) < 0.003])

    rows = plant(1)
    rows[1500:1550, 0] = rows[1500:1550, 0][::-1]
    scores = gk.make_detector("ganad").fit(plant(0)).decision_function(rows)
    assert 1480 <= np.argmax(scores) <= 1570


@pytest.mark.parametrize("rows", [8, 13, 40, 300])
@pytest.mark.parametrize("channels", [1, 30])
def test_short_training_with_a_constant_channel_gives_scores(rows, channels):
    train = noise(rows, channels) * (np.arange(channels) > 0)
    scores = gk.make_detector("ganad").fit(train).decision_function(noise(rows, channels, seed=1))
    assert_array_equal(np.isfinite(scores) & (scores >= 0), np.ones(rows, bool))


@pytest.mark.parametrize("kind", SCORES)
def test_each_score_alone_finds_its_kind_of_fault(fitted, kind):
    test = pair(1)
    if kind == "shape":
        test[1500:1550] = test[1500:1550][::-1]
    elif kind == "texture":
        test[1500:1550] += 0.1 * noise(50, 2)
    else:
        test[1500:1550, 1] += 0.4
    scores = alone(fitted, kind).decision_function(test)
    assert np.median(scores[1500:1550]) > 1.5 * scores[:1300].max()


def test_it_does_not_load_keras():
    program = (
        "import sys, numpy, ganad_keras as gk; rows = numpy.sin(numpy.arange(500.0));"
        "gk.make_detector('ganad').fit(rows).detect(rows); sys.exit('keras' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_a_benchmark_with_checkpoints_runs_it(tmp_path):
    labels = np.arange(400) == 250
    signal = Signal("own", "own", "spike", waves(), spiked(), labels.astype(int))
    results = run_benchmark([signal], ["ganad"], checkpoints=tmp_path, verbose=False)
    assert results[["status", "hits"]].to_numpy().tolist() == [["ok", 1]]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({f"{kind}_weight": 0 for kind in SCORES}, "must be on"),
        ({"steps": 150}, "steps"),
        ({"ridge": 0}, "ridge"),
        ({"memory_windows": 0}, "memory_windows"),
        ({"texture_weight": -1}, "texture_weight"),
    ],
)
def test_bad_settings_are_named(settings, cause):
    with pytest.raises(gk.InputError, match=cause):
        gk.make_detector("ganad", **settings)
