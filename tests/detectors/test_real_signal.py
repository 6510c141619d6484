"""The default detector on a public signal. It runs when GANAD_DATA holds NAB."""

import os

import pytest

import ganad_keras as gk
from ganad_keras import datasets, metrics


@pytest.mark.platforms
@pytest.mark.parametrize("seed", [0, 1, 2])
def test_the_default_detector_finds_the_taxi_events(seed):
    if not os.environ.get("GANAD_DATA") or not datasets.available_signals("nab/nyc_taxi"):
        pytest.skip("NAB is not in GANAD_DATA")
    taxi = datasets.load_signal("nab/nyc_taxi")
    flags = gk.make_detector(seed=seed).fit(taxi.train).predict(taxi.test)
    counts = metrics.overlap_counts(taxi.labels, flags)
    assert counts.hits >= 3
    assert counts.false_alarms <= 3
