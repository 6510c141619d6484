"""Zones, order, absent rows, the sampling rate and units, in Python."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import ganad_keras as gk
from tests.alarms.helpers import fitted, flagged, hours, ripple, timed, visits
from tests.detectors.helpers import streamed

pytestmark = pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")


def shop(days, zone="America/Chicago"):
    """Busy from nine to five by the wall clock, through a change of the clocks."""
    times = hours(24 * days, "2025-01-20", tz=zone)
    noise = np.random.default_rng(0).normal(0, 0.03, len(times))
    return pd.Series(((times.hour >= 9) & (times.hour < 17)) + noise, times)


def test_the_same_instants_in_any_zone_get_the_same_flags(tmp_path):
    series = shop(70)
    gk.make_detector("zscore").fit(series[:1000]).save(tmp_path / "shop.ganad")
    detector, new = gk.load_detector(tmp_path / "shop.ganad"), series[1000:].copy()
    row = 400 + int(np.argmax(new.index[400:].hour == 3))
    new.iloc[row] += 1
    for zone in ("America/Chicago", "UTC", "Asia/Kolkata"):
        assert flagged(detector, new.tz_convert(zone)) == [row]
    assert detector.detect(new).events["reason"].item() == "calendar"


def test_times_that_cannot_be_compared_are_not_used_and_that_is_told():
    series = shop(40)
    detector = gk.make_detector("pca").fit(series[:700])
    with pytest.warns(gk.DataNote, match="new times have no zone"):
        assert not flagged(detector, series[700:].tz_convert("UTC").tz_localize(None))
    assert not flagged(detector, series[705:].to_numpy())


@pytest.mark.parametrize("order", ["newest first", "shuffled"])
def test_rows_are_judged_in_order_of_time_and_returned_as_given(order):
    detector, new, noise = fitted(ripple)
    new.iloc[500, 0] += 30 * noise
    places = np.random.default_rng(0).permutation(len(new))
    places = places if order == "shuffled" else np.arange(len(new))[::-1]
    wanted = detector.detect(new)
    with pytest.warns(gk.DataNote, match="not in order of time"):
        found = detector.detect(new.iloc[places])
    assert_array_equal([found.scores, found.flags], [wanted.scores[places], wanted.flags[places]])
    assert found.expected.equals(wanted.expected.iloc[places])
    assert found.events["peak"].tolist() == [new.index[500]]


def test_an_hour_that_a_clock_repeats_is_not_shuffled():
    table, _ = timed(ripple, 3000)
    table.index = hours(3000, "2025-10-10", freq="10min", tz="Europe/Berlin").tz_localize(None)
    assert table.index.has_duplicates
    detector = gk.make_detector("pca").fit(table[:2000])
    assert_array_equal(*map(detector.decision_function, (table[2000:], table[2000:].to_numpy())))


@pytest.mark.parametrize("signal", [ripple, visits])
def test_absent_rows_are_missing_rows_in_a_batch_and_a_stream(signal):
    detector, new, noise = fitted(signal)
    new.iloc[1500, 0] += 30 * noise
    kept = np.ones(len(new), dtype=bool)
    kept[[300, 640]], kept[900:931], kept[1100:1400] = False, False, False
    with pytest.warns(gk.DataNote, match="skip 333 rows"):
        found = detector.detect(new[kept])
    assert found.events["peak"].tolist() == [new.index[1500]]
    assert found.events["start_row"].item() == 1500 - 333
    assert_array_equal(found.scores, detector.decision_function(new[kept].reindex(new.index))[kept])
    result = streamed(detector, new[kept], [300, 898, 899, 1400])
    assert result.index.equals(new.index[kept])
    assert_array_equal(result["flag"], found.flags)


@pytest.mark.parametrize(("step", "named"), [("15min", "0:15:00"), ("3h", "3:00:00")])
def test_another_sampling_rate_is_refused_by_name(step, named):
    detector, new, _ = fitted(visits)
    other = new[:200].set_axis(hours(200, freq=step))
    for judge in (detector.detect, detector.stream().update):
        with pytest.raises(gk.InputError, match=f"{named} apart.*1:00:00 apart"):
            judge(other)


def test_rows_that_were_never_evenly_spaced_are_taken_as_they_come():
    table = timed(ripple, 3000)[0].set_axis(pd.bdate_range("2010-01-01", periods=3000))
    assert not flagged(gk.make_detector("pca").fit(table[:2000]), table[2000:])


def test_another_unit_is_refused_by_name():
    table = timed(ripple, 600)[0].set_axis(["power"], axis=1)
    table.attrs["units"] = {"power": "kW"}
    detector, other = gk.make_detector("pca").fit(table), table / 1000
    other.attrs["units"] = {"power": "MW"}
    with pytest.raises(gk.InputError, match="'power' is in MW, and was in kW"):
        detector.detect(other)
