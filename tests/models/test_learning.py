"""The six main GANs at full `fast` size.

The first four tests show learning: each sets its result against the same network's untrained. The
rest are about the detector around the network, and an untrained one passes some of them.
"""

import functools

import keras
import numpy as np
import pytest

import ganad_keras as gk
from ganad_keras import metrics
from ganad_keras.datasets import heartbeat, inject, periodic
from ganad_keras.scoring import sliding_windows

GANS = ["tadgan", "tsi-gan", "maru-gan", "tdad", "stdad", "ae-gan"]
# Another processor's rounding makes a GAN's training in effect a new run, so close calls are
# judged over several.
SEEDS = (0, 1, 2)


def normal(seed, noise=0.1):
    return periodic(2000, period=50, noise=noise, seed=seed)


@functools.cache
def fitted(name, seed, steps=None):
    return gk.make_detector(name, seed=seed, steps=steps).fit(normal(seed))


def relative_error(detector, series):
    model = detector.model_
    windows = sliding_windows(detector.transform(series), detector.window_)[::7].copy()
    real = (
        keras.ops.convert_to_numpy(model.images(windows)) if detector.name == "tsi-gan" else windows
    )
    return np.mean((real - keras.ops.convert_to_numpy(model(windows))) ** 2) / real.var()


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", GANS)
def test_rebuilds_unseen_normal_data(name, seed):
    assert relative_error(fitted(name, seed), normal(10)) < 0.25
    assert relative_error(fitted(name, seed, steps=0), normal(10)) > 0.5


@pytest.mark.parametrize("name", GANS)
def test_finds_a_wrong_shape_inside_the_normal_range(name):
    clean = normal(11)
    series, labels = inject(clean, "collective", 900, 50)
    assert clean.min().item() <= series.min().item() and series.max().item() <= clean.max().item()
    leads, counts = [], []
    for seed in SEEDS:
        trained, untrained = fitted(name, seed), fitted(name, seed, steps=0)
        areas = [metrics.pr_area(labels, d.decision_function(series)) for d in (trained, untrained)]
        leads.append(areas[0] - areas[1])
        # The model alone, or the checks could find it in its place.
        flags = trained.with_scoring(checks=False).detect(series).flags
        assert flags[labels == 1].any()
        counts.append(metrics.overlap_counts(labels, trained.detect(series).flags))
    assert min(leads) > 0 and np.median(leads) > 0.3
    assert counts.count((1, 0, 0)) > len(SEEDS) / 2


@pytest.mark.parametrize("name", GANS)
def test_a_spiky_signal_is_learned_too(name):
    series, labels = inject(heartbeat(1500, period=48, seed=1), "collective", 800, 48)
    detectors = (gk.make_detector(name, steps=n).fit(heartbeat(2000, period=48)) for n in (None, 0))
    trained, untrained = (metrics.pr_area(labels, d.decision_function(series)) for d in detectors)
    assert trained > max(0.6, untrained + 0.2)


@pytest.mark.parametrize("name", GANS)
def test_a_fault_in_the_last_of_five_channels_is_found_and_named(name):
    train, test = (periodic(1500, period=50, channels=5, seed=seed) for seed in (0, 1))
    series, labels = inject(test, "collective", 700, 50, channel=4)
    found = gk.make_detector(name, steps=200).fit(train).detect(series)
    untrained = gk.make_detector(name, steps=0).fit(train).decision_function(series)
    top = found.events.loc[found.events["score"].idxmax()]
    assert labels[top["peak"]]
    assert top["channels"][0] == series.columns[4]
    assert metrics.pr_area(labels, found.scores) > metrics.pr_area(labels, untrained) + 0.3


# From here on, the tests are about the detector around the network.


@pytest.mark.parametrize("name", GANS)
def test_a_spike_is_found_in_200_rows_that_were_also_trained_on(name):
    series = periodic(200, period=20)
    series.iloc[120] += 4
    found = gk.make_detector(name).fit(series).detect(series)
    assert len(found.events) == 1 and abs(found.events["peak"].item() - 120) <= 3


@pytest.mark.parametrize("name", GANS)
def test_clean_data_stays_quiet(name):
    clean = [normal(seed) for seed in range(20, 25)]
    events = [sum(len(fitted(name, seed).detect(s).events) for s in clean) for seed in SEEDS]
    assert np.median(events) <= 1


@pytest.mark.parametrize("row", [3, 1000, 1995])
@pytest.mark.parametrize("name", GANS)
def test_a_spike_is_placed_at_its_row(name, row):
    series = normal(12)
    series.iloc[row] += 4
    events = fitted(name, 0).detect(series).events
    assert abs(events["peak"][events["score"].idxmax()] - row) <= 3


@pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")
@pytest.mark.parametrize("name", GANS)
def test_a_trend_near_1e12_does_not_hide_a_fault(name):
    series, labels = inject(periodic(4000, period=50, seed=3), "collective", 3000, 50)
    series = 1e12 + 1e3 * series.add(np.arange(4000) / 100, axis=0)
    found = gk.make_detector(name, steps=200).fit(series[:2000]).detect(series[2000:])
    assert metrics.overlap_counts(labels[2000:], found.flags).hits == 1
    assert found.flags.mean() < 0.2


def test_the_zoom_shows_tsi_gan_a_ripple_too_fine_for_a_whole_window():
    train, test = (periodic(2500, period=192, noise=0.01, seed=seed) for seed in (0, 1))
    labels = np.arange(2500) // 40 == 30
    test["value"] += 0.15 * np.sin(2 * np.pi * np.arange(2500) / 6) * labels

    def area(zoom):
        detector = gk.make_detector("tsi-gan", zoom=zoom, steps=300).fit(train)
        return metrics.pr_area(labels, detector.decision_function(test))

    assert area(zoom=4) > area(zoom=1) + 0.3
