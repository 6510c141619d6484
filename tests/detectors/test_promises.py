"""What an alarm promises, as properties of quick detectors. The contract has the stream's."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

import ganad_keras as gk
from ganad_keras.methods.classical.pca import PCA
from tests.detectors.helpers import assert_same_scores, streamed

pytestmark = pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")
QUICK = ["zscore", "pca", "knn", "arima", "spectral-residual", "matrix-profile", "ganad"]


def wave(rows, seed, period=40):
    random = np.random.default_rng(seed)
    angle = 2 * np.pi * (np.arange(rows) + random.integers(period)) / period
    return 5 + np.sin(angle) + 0.4 * np.cos(2 * angle) + random.normal(0, 0.05, rows)


def wandering(rows, seed):
    return lfilter([1], [1, -0.9], np.random.default_rng(seed).normal(size=rows))


def faulty(rows=2000, seed=9):
    values = wave(rows, seed)
    values[900:940] += np.random.default_rng(seed).normal(0, 0.8, 40)
    return values


@pytest.fixture(scope="module", params=QUICK)
def detector(request):
    return gk.make_detector(request.param).fit(wave(2000, 0))


def test_a_row_scores_the_same_in_a_batch_a_file_and_a_stream(detector):
    values = faulty()
    values[700:712], values[1000:1060] = np.nan, 5.0
    whole, batch = detector.detect(values), detector.detect(values[500:1500])
    near = max(200, detector.stream().delay)
    assert_same_scores(batch.scores[near:-near], whole.scores[500 + near : 1500 - near])
    assert_array_equal(batch.flags[near:-near], whole.flags[500 + near : 1500 - near])
    result = streamed(detector, values, range(5, 2000, 53))
    assert_same_scores(result["score"], whole.scores, 1e-3)  # Gaps are filled in float32.
    assert_array_equal(result["flag"], whole.flags)
    assert whole.flags[1020:1060].all()


def test_an_edit_far_away_changes_no_score(detector):
    values, edited = faulty(), faulty()
    edited[1400:] *= 30
    before, after = detector.detect(values), detector.detect(edited)
    far = slice(1400 - max(100, detector.stream().delay))
    assert_allclose(after.scores[far], before.scores[far], rtol=1e-6)
    assert_array_equal(after.flags[far], before.flags[far])


@pytest.mark.parametrize(("unit", "level"), [(1e-6, 0), (1.8, 32), (-3, 1e4)])
def test_a_change_of_units_changes_no_flag(detector, unit, level):
    other = gk.make_detector(detector.name).fit(unit * wave(2000, 0) + level)
    assert_array_equal(other.predict(unit * faulty() + level), detector.predict(faulty()))


@pytest.mark.parametrize("length", [1, 7, 30, 60])
def test_a_short_gap_raises_no_alarm(detector, length):
    values = wave(3000, 3)
    for start in range(100, 2800, 313):
        values[start : start + length] = np.nan
    assert not detector.predict(values).any()


@pytest.mark.parametrize("name", ["pca", "knn"])
def test_scattered_gaps_neither_raise_nor_hide_an_alarm(name):
    train, values = wave(2000, 0), faulty()
    for seed, series in enumerate((train, values)):
        series[np.random.default_rng(seed).random(2000) < 0.15] = np.nan
    for training in (wave(2000, 0), train):
        events = gk.make_detector(name).fit(training).detect(values).events
        assert len(events) == 1
        assert 860 < events["peak"][0] < 980


@pytest.mark.parametrize("rate", [0.05, 0.01, 0.001])
@pytest.mark.parametrize("normal", [wave, wandering])
@pytest.mark.parametrize("name", ["zscore", "pca"])
def test_the_false_alarm_rate_is_kept(name, normal, rate):
    shares = [
        gk.make_detector(name, false_alarm_rate=rate)
        .fit(normal(4000, seed))
        .predict(normal(20_000, seed + 10))
        .mean()
        for seed in range(3)
    ]
    assert np.mean(shares) <= 2 * rate
    assert rate < 0.05 or np.mean(shares) > rate / 10, "it must not keep the rate by silence"


def test_a_rate_that_the_rows_cannot_support_is_told():
    with pytest.warns(gk.DataNote, match="too few to support a false alarm rate of 1e-05"):
        gk.make_detector("pca", false_alarm_rate=1e-5).fit(wave(2000, 0))


def test_the_threshold_holds_for_a_method_that_memorises():
    def noise(rows, seed):
        return np.random.default_rng(seed).normal(size=(rows, 6))

    def flagged(**settings):
        made = gk.make_detector("pca", window=64, variance_share=1, checks=False, **settings)
        return made.fit(noise(320, 0)).predict(noise(3000, 1)).mean()

    assert flagged() < 0.01 < 0.5 < flagged(holdout_share=0)


@pytest.mark.parametrize("name", ["pca", "knn"])
@pytest.mark.parametrize("dirt", ["one", "codes", "both sides", "anomalies"])
def test_dirty_training_data_changes_little_and_is_told(name, dirt):
    train, clean = wave(3000, 0), gk.make_detector(name).fit(wave(3000, 0))
    if dirt == "anomalies":
        for start in (290, 1700):
            train[start : start + 30] = np.random.default_rng(start).uniform(3.8, 5.8, 30)
    else:
        places = {"one": [77], "codes": np.arange(50, 3000, 97), "both sides": [5, 2000]}[dirt]
        train[places] = [60, -70] if dirt == "both sides" else -9999
    with pytest.warns(gk.DataNote, match="Set aside"):
        dirty = gk.make_detector(name).fit(train)
    assert_allclose(dirty.transform(faulty()), clean.transform(faulty()), atol=0.1)
    heights = [d.threshold_ / np.median(d.decision_function(faulty())) for d in (dirty, clean)]
    assert heights[0] == pytest.approx(heights[1], rel=0.2)
    assert dirty.predict(faulty())[905:935].all()


def test_no_window_crosses_a_seam_or_touches_a_held_out_row(monkeypatch):
    seen, fit = [], PCA.fit

    def watched(self, training, *arguments):
        seen.append(training)
        fit(self, training, *arguments)

    monkeypatch.setattr(PCA, "fit", watched)
    parts = [wave(rows, seed) + 0.01 * seed for seed, rows in enumerate([500, 333, 700])]
    gk.make_detector("pca", window=20).fit(parts)
    covered = np.unique(seen[0].starts[:, None] + np.arange(20))
    assert len(covered) == pytest.approx(0.8 * 1533, abs=20)
    assert not [s for s in seen[0].starts for seam in (500, 833) if s < seam < s + 20]
    apart, joined = (gk.make_detector("knn", window=20).fit(x) for x in (parts, wave(1533, 0)))
    assert apart.threshold_ == pytest.approx(joined.threshold_, rel=0.2)


def test_a_recording_that_does_not_suit_is_named():
    good = pd.DataFrame({"a": wave(100, 0), "b": wave(100, 1)})
    with pytest.raises(gk.InputError, match=r"Recording 2.*Missing: 'b'"):
        gk.make_detector("pca").fit([good, good[["a"]]])
    assert gk.make_detector("pca").fit([good, good[["b", "a"]]]).channels_ == ["a", "b"]
    assert gk.make_detector("pca").fit(list(good.to_numpy())).channels_ == [0, 1]


def test_clocks_are_left_out_and_told():
    rows, jitter = np.arange(4000), np.random.default_rng(0).uniform(0, 0.5, 4000)
    clocks = {"t": 1.7e9 + rows, "day": rows // 24, "timestamp": rows + jitter}
    table = pd.DataFrame({**clocks, "x": wave(4000, 0)})
    with pytest.warns(gk.DataNote, match="clocks or counters: 't', 'day', 'timestamp'"):
        detector = gk.make_detector("pca").fit(table[:2000])
    assert detector.channels_ == ["x"]
    for form in (table[2000:], table[2000:].to_numpy(), table[2000:][["x"]]):
        assert not detector.predict(form).any()
    assert gk.make_detector("pca").fit(table[["t"]]).channels_ == ["t"]


@pytest.mark.parametrize("name", ["pca", "knn"])
def test_switches_and_rare_counts_are_normal(name):
    def plant(seed):
        random = np.random.default_rng(seed)
        valve, counts = np.cumsum(random.random(3000) < 0.01) % 2, random.poisson(0.02, 3000)
        return np.column_stack([wave(3000, seed), valve, counts])

    assert len(gk.make_detector(name).fit(plant(0)).detect(plant(1)).events) <= 1


def office(weeks):
    times = pd.date_range("2025-03-03", periods=weeks * 7 * 48, freq="30min", tz="Europe/Paris")
    busy = (times.day_of_week < 5) & (times.hour >= 8) & (times.hour < 18)
    noise = np.random.default_rng(0).normal(0, 0.05, (len(times), 2))
    return pd.DataFrame(np.c_[busy, wave(len(times), 0)] + noise, times, ["load", "other"])


@pytest.mark.parametrize(
    ("reason", "channel"),
    [("calendar", "load"), ("frozen sensor", "other"), ("out of range", "other")],
)
def test_each_check_gives_its_reason_and_can_be_switched_off(reason, channel):
    table = office(9)
    train, test = table[: 6 * 336], table[6 * 336 :].copy()
    rows = slice(336 + 2 * 48 + 16, 336 + 2 * 48 + 36)
    if reason == "calendar":
        test.iloc[rows, 0] -= 1
    else:
        test.iloc[rows, 1] = 5.0 if reason == "frozen sensor" else test.iloc[rows, 1] + 9
    # So insensitive that the model itself stays silent.
    detector = gk.make_detector("pca", sensitivity=1e-3).fit(train)
    found = detector.detect(test)
    assert [findings[0] for findings in found.events["findings"]] == [(reason, channel)]
    assert found.flags[rows].mean() > 0.8
    assert_array_equal(streamed(detector, test, range(3, 1000, 29))["flag"], found.flags)
    assert detector.with_scoring(checks=False).detect(test).events.empty


def test_an_export_with_fewer_decimals_is_no_frozen_sensor_but_a_freeze_still_is():
    train, test = (wave(3000, seed, period=100) / 80 + 2.91 for seed in (0, 1))
    detector = gk.make_detector("pca", sensitivity=1e-3).fit(train)

    def frozen(values):
        events = detector.detect(values).events.query("reason.str.contains('frozen')")
        return gk.scoring.flag_runs(events[["start_row", "end_row"]], len(values))

    coarse = test.round(2)
    assert not frozen(coarse).any()

    coarse[1000:1600], test[1000:1015] = 2.97, 2.97
    assert frozen(coarse)[1300:1600].all() and not frozen(coarse)[:900].any()
    flags = detector.predict(coarse)
    assert_array_equal(streamed(detector, coarse, range(3, 3000, 290))["flag"], flags)
    assert detector.predict(test)[1000:1015].all()


@pytest.mark.parametrize("adaptive", [False, True])
def test_a_lasting_level_becomes_normal_but_no_lasting_freeze(adaptive):
    train, test = np.split(np.c_[wave(8000, 0), wave(8000, 2)], 2)
    detector = gk.make_detector("pca").fit(train)
    test[2800:, 0] += 9
    test[100:110, 1] += 9
    flags = detector.detect(test, adaptive=adaptive).flags
    assert flags[100:110].all() and flags[2800:3100].all() and not flags[3400:].any()
    test[3400:, 1] = 5
    assert detector.detect(test, adaptive=adaptive).flags[3400:].all()


def test_a_shift_of_level_is_flagged_though_the_model_rebuilds_it():
    values = wave(2000, 1)
    values[800:1200] += 0.7
    flags = gk.make_detector("pca", window=8).fit(wave(2000, 0)).predict(values)
    assert flags[800:1200].mean() > 0.9
    assert flags.mean() < 0.25


def test_a_tuned_threshold_is_saved_and_its_loss_is_told(tmp_path):
    labels = (np.arange(2000) >= 900) & (np.arange(2000) < 940)
    tuned = gk.make_detector("pca").fit(wave(2000, 0)).tune_threshold(faulty(), labels)
    tuned.save(tmp_path / "tuned.ganad")
    loaded = gk.load_detector(tmp_path / "tuned.ganad")
    assert loaded.with_scoring(merge_windows=2).threshold_ == tuned.threshold_
    with pytest.warns(gk.DataNote, match="'smoothing' makes the threshold.*stale"):
        assert loaded.with_scoring(wave(2000, 0), smoothing=3).threshold_ != tuned.threshold_
    with pytest.warns(gk.DataNote, match="A new fit makes the threshold.*stale"):
        loaded.fit(wave(2000, 0))


def test_only_its_own_training_rows_are_searched_unasked():
    detector = gk.make_detector("pca").fit(faulty())
    assert detector.detect(faulty()).flags[905:935].all()
    assert (detector.detect(faulty()).threshold != detector.threshold_).all()
    assert (detector.detect(faulty(seed=1)).threshold == detector.threshold_).all()


@pytest.mark.parametrize("name", ["pca", "knn", "ocsvm"])
def test_a_stream_waits_a_window_and_a_half_and_25_rows_at_most(name):
    detector = gk.make_detector(name).fit(wave(2000, 0) + np.arange(2000) / 500)
    assert detector.stream().delay <= 1.5 * detector.window_ + 25
