"""A cumulative reading is judged by its rise."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import ganad_keras as gk
from tests.detectors.helpers import assert_same_scores, streamed

pytestmark = pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")
ROWS, SPLIT, FAULT = 3000, 2000, slice(2500, 2510)


def plant(factor, pulses=False):
    random, day = np.random.default_rng(0), np.sin(np.arange(ROWS) * 2 * np.pi / 24)
    rate = random.poisson(2, ROWS) + 0.0 if pulses else 2 + day + random.normal(0, 0.1, ROWS)
    rate[FAULT] = 2 * factor
    table = {"kWh": 5e4 + np.cumsum(rate), "heat": day + random.normal(0, 0.1, ROWS)}
    return pd.DataFrame(table, pd.date_range("2024-01-01", periods=ROWS, freq="h"))


def assert_finds_only_the_fault(flags):
    assert flags[500:510].all()
    assert np.delete(flags, slice(480, 530)).mean() < 0.01


@pytest.mark.parametrize("name", ["zscore", "pca"])
@pytest.mark.parametrize(
    "table",
    [plant(50), plant(0), plant(50, pulses=True), plant(50)[["kWh"]], -plant(50)],
    ids=["surge", "stopped", "pulses", "alone", "counting down"],
)
def test_an_odd_rate_is_found_and_the_higher_readings_after_it_are_not(name, table):
    with pytest.warns(gk.DataNote, match="as meters: 'kWh'"):
        detector = gk.make_detector(name).fit(table[:SPLIT])
    assert_finds_only_the_fault(detector.predict(table[SPLIT:]))


def test_an_event_gives_the_meters_own_readings():
    table = plant(50)
    events = gk.make_detector("pca").fit(table[:SPLIT]).detect(table[SPLIT:]).events
    event = events.loc[events["score"].idxmax()]
    assert (event.channels[0], event.value) == ("kWh", table["kWh"][event.peak])
    assert event.value - event.expected == pytest.approx(98, abs=2)


def test_a_reset_or_a_surge_in_training_hides_nothing():
    table = plant(5)
    table.iloc[700:, 0] -= 5e4
    table.iloc[1200:, 0] += 1e4
    assert_finds_only_the_fault(gk.make_detector("pca").fit(table[:SPLIT]).predict(table[SPLIT:]))


def test_the_rise_over_a_gap_is_no_event_in_a_file_a_stream_or_a_saved_detector(tmp_path):
    table = plant(50)
    gk.make_detector("pca").fit(table[:SPLIT]).save(tmp_path / "meter.ganad")
    detector, later = gk.load_detector(tmp_path / "meter.ganad"), table[SPLIT:].copy()
    later.iloc[100:105, 0] = np.nan
    later = later.drop(later.index[800:805])
    found, live = detector.detect(later), streamed(detector, later, range(97, len(later), 97))
    assert_finds_only_the_fault(found.flags)
    assert not found.flags[[105, 800]].any()
    assert_same_scores(live["score"], found.scores)
    assert_array_equal(live["flag"], found.flags)


def test_a_search_finds_a_surge():
    table = plant(50)
    assert_finds_only_the_fault(gk.make_detector("pca").fit_predict(table)[SPLIT:])
