"""What anyone would see in a plot is found, in both jobs, and an event covers little else."""

import numpy as np
import pytest

import ganad_keras as gk
from tests.alarms.helpers import SIGNALS, fitted, flagged, hiss, linked, ripple, rising, timed

pytestmark = pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")
NAMES = ["ganad", "pca"]


@pytest.fixture(
    scope="module",
    params=[(n, s) for n in NAMES for s in SIGNALS],
    ids=lambda p: f"{p[0]}-{p[1].__name__}",
)
def bench(request):
    name, signal = request.param
    return fitted(signal, name)


def covered(flags, rows):
    """Nine tenths of the rows are flagged, and at most 20 others."""
    return flags[rows].mean() >= 0.9 and flags.sum() - flags[rows].sum() <= 20


def test_new_normal_rows_pass(bench):
    detector, new, _ = bench
    assert not flagged(detector, new)


@pytest.mark.parametrize("row", [0, 1200, -1])
def test_a_spike_is_found_anywhere_and_is_an_event_of_its_own_row(bench, row):
    detector, new, noise = bench
    new = new.copy()
    new.iloc[row, 0] += 60 * noise
    found = detector.detect(new)
    assert found.flags[row] and found.flags.sum() <= 3
    event = found.events.iloc[0]
    assert (event.peak, event.channels[0], event.value) == (new.index[row], 0, new.iloc[row, 0])
    assert event.low < event.expected < event.high < event.value


@pytest.mark.parametrize("fault", ["step", "noisy", "stuck", "silent"])
def test_a_longer_fault_is_covered(bench, fault):
    detector, new, noise = bench
    new, rows = new.copy(), slice(1000, 1800 if fault == "silent" else 1250)
    clean = new.iloc[rows, 0].to_numpy()
    shaken = clean + np.random.default_rng(1).normal(0, 8 * noise, len(clean))
    changed = {"step": clean - 12 * noise, "noisy": shaken, "stuck": clean[0], "silent": np.nan}
    new.iloc[rows, 0] = changed[fault]
    found = detector.detect(new)
    assert covered(found.flags, rows)
    wanted = {"stuck": "frozen sensor", "silent": "silent sensor"}.get(fault, "")
    assert found.events["reason"][0].startswith(wanted)


@pytest.mark.parametrize("rows", [1, 3, 24])
def test_a_few_rows_can_be_judged(bench, rows):
    detector, new, noise = bench
    few = new[100 : 100 + rows].copy()
    assert not flagged(detector, few)
    few.iloc[-1, 0] -= 60 * noise
    assert flagged(detector, few) == [rows - 1]


@pytest.mark.parametrize("signal", SIGNALS)
@pytest.mark.parametrize("name", NAMES)
def test_a_search_finds_many_alike(name, signal):
    table, noise = timed(signal, 4000)
    places = np.arange(90, 4000, 211) + np.random.default_rng(0).integers(60, size=19)
    table.iloc[places, 0] += 15 * noise
    found = gk.make_detector(name).fit(table).detect(table)
    assert found.job == "searching"
    assert found.flags[places].all() and found.flags.sum() <= 3 * len(places)


def test_a_tenth_of_a_searched_series_can_be_faults():
    table, noise = timed(ripple, 6000)
    starts = np.array([130, 720, 1650, 2010, 3300, 3790, 4950, 5800])
    faulty = gk.scoring.flag_runs(np.c_[starts, starts + 74], 6000) > 0
    table[faulty] += 12 * noise
    flags = gk.make_detector("pca").fit_predict(table)
    assert flags[faulty].mean() > 0.95 and flags[~faulty].mean() < 0.01


def test_an_event_says_what_was_expected():
    detector, new, noise = fitted(rising)
    usual = new.iloc[700, 0]
    new.iloc[700, 0] = -9999
    found = detector.detect(new)
    assert found.events["expected"].item() == pytest.approx(usual, abs=4 * noise)
    assert np.median(np.abs(found.expected - new)) < noise


def test_a_broken_relation_is_blamed_on_its_channel():
    detector, new, _ = fitted(linked)
    row = int(np.abs(new[2].to_numpy()[300:-300]).argmin()) + 300
    new.iloc[row, 2] += 1.5
    event = detector.detect(new).events.iloc[0]
    assert (event.start_row, event.findings[0]) == (row, ("relation", 2))


@pytest.mark.parametrize("times", [True, False])
def test_a_growing_series_is_held_to_its_line(times):
    table, _ = timed(rising, 4800)
    table = table if times else table.to_numpy()
    detector = gk.make_detector("pca").fit(table[:2400])
    assert not flagged(detector, table[2400:])
    assert detector.predict(table[2400:] + 3000)[:300].all()


@pytest.mark.parametrize("name", NAMES)
def test_a_lasting_level_is_told_once_and_hides_nothing(name):
    detector, new, noise = fitted(ripple, name, standing_rows=300)
    new.iloc[200:1900, 0] += 40 * noise
    new.iloc[1500, 0] += 20 * noise
    events = detector.detect(new).events
    assert events["standing"].tolist() == [True, False], "coming back is normal"
    assert events["start_row"].tolist() == [200, 1500]
    assert 400 < events["end_row"][0] < 520 and events["end_row"][1] == 1500


def test_a_series_may_start_anywhere_in_its_rhythm():
    detector, new, _ = fitted(ripple, "zscore")
    assert not any(flagged(detector, new[start : start + 30]) for start in range(0, 2000, 7))


@pytest.mark.parametrize("rows", [1, 5, 30])
def test_a_search_of_a_few_normal_rows_finds_nothing(rows):
    detector, new, _ = fitted(ripple)
    assert not any(flagged(detector, new[at : at + rows], adaptive=True) for at in (0, 50, 333))


def test_a_noiseless_wave_has_no_trend_and_no_events():
    wave = np.sin(np.arange(4000) / 7)
    assert not flagged(gk.make_detector("pca").fit(wave[:2000]), wave[2000:])


def test_a_misshapen_signal_stays_flagged():
    detector, new, _ = fitted(ripple)
    new.iloc[400:, 0] = ripple(np.random.default_rng(5), 4000)[0][::2]
    found = detector.detect(new)
    assert found.flags[420:].mean() > 0.95 and not found.events["standing"].any()


def test_many_channels_are_no_noisier_than_one():
    values = np.random.default_rng(0).normal(size=(9000, 38))
    assert gk.make_detector("pca").fit(values[:3000]).predict(values[3000:]).mean() <= 0.001


def test_without_the_checks_only_the_model_speaks():
    detector, new, noise = fitted(hiss, checks=False)
    new.iloc[1000:1100, 0] += 12 * noise
    found = detector.detect(new)
    assert set(found.events["reason"]) == {"model"}
    assert found.flags[found.scores > found.threshold].all()
