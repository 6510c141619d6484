import doctest
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import ganad_keras as gk
from ganad_keras import InputError, metrics
from ganad_keras.benchmark import protocols, read_results, run_benchmark, runner, signals, summarise
from ganad_keras.benchmark.methods import VARIANTS, Method
from ganad_keras.benchmark.results_file import METRICS
from ganad_keras.datasets import Cause
from tests.benchmark.helpers import make_signal

pytestmark = pytest.mark.filterwarnings("error")
TWO = [make_signal("a"), make_signal("b")]


def run(datasets=TWO, models="zscore", **options):
    return run_benchmark(datasets, models, verbose=False, **options)


@pytest.fixture
def fits(monkeypatch):
    """The run, the training rows and the detector of each fit, in order."""
    seen, fit = [], protocols._fit

    def recording(run, train):
        detector, row = fit(run, train)
        seen.append((run, train, detector))
        return detector, row

    monkeypatch.setattr(protocols, "_fit", recording)
    return seen


def test_a_row_holds_what_the_detector_gives_by_hand(capsys):
    signal = TWO[0]
    (row,) = run(signal, "pca", sweep={"window": 10}).itertuples()
    with pytest.warns(gk.DataNote, match="too few"):
        found = gk.make_detector("pca", window=10).fit(signal.train).detect(signal.test)
    assert (row.signal, row.overrides, row.status, row.error) == (signal.id, "window=10", "ok", "")
    assert (row.rows, row.channels, row.window, row.threshold_from) == (600, 3, 10, "rule")
    counts = metrics.overlap_counts(signal.labels, found.flags)
    assert (row.hits, row.false_alarms, row.misses) == counts
    assert row.flagged_share == pytest.approx(found.flags.mean(), abs=1e-5)
    for name in METRICS:
        of_scores = name.startswith(("best", "break", "roc", "pr_", "vus", "ucr", "one"))
        expected = getattr(metrics, name)(signal.labels, found.scores if of_scores else found.flags)
        assert getattr(row, name) == pytest.approx(expected, abs=5.01e-4), name
    assert capsys.readouterr() == ("", "")


def test_alarm_variants_come_from_the_same_training():
    signal = make_signal()
    signal.test.iloc[100:200, 0] = 0.1
    rows = run(signal, "zscore", alarm_variants=True).set_index("variant")
    assert rows.index.tolist() == ["", "no-checks", "adaptive"]
    assert rows.fit_seconds.nunique() == 1
    assert rows.flagged_share[""] > rows.flagged_share["no-checks"] + 0.1


def test_the_docstring_example():
    assert doctest.testmod(runner) == (0, 2)


def test_the_top_channel_is_checked_against_the_causes():
    causes = (Cause(300, 319, ("c2",)), Cause(305, 310, ("c0", "c1")))
    (row,) = run(make_signal(causes=causes)).itertuples()
    assert (row.causes, row.causes_right, row.causes_chance) == (2, 1, 1)


def test_only_what_is_missing_is_run(tmp_path, fits):
    out = tmp_path / "runs.csv"
    first = run(out=out)
    before = out.read_bytes()
    pd.testing.assert_frame_equal(run(out=out), first)
    assert len(fits) == 2
    assert len(run(models=["zscore", "random"], seeds=2, out=out)) == len(fits) == 8
    assert out.read_bytes().startswith(before)
    assert len(run(models="random", out=out)) == 2
    assert len(read_results(out)) == len(fits) == 8


def test_runs_of_one_model_and_shape_follow_one_another_seed_by_seed(fits):
    run([TWO[0], make_signal("n", channels=1), TWO[1]], ["zscore", "random"], seeds=2)
    order = [f"{run.method.model[0]}{run.signal.name}{run.seed}" for run, _, _ in fits]
    assert " ".join(order) == "zn0 zn1 za0 zb0 za1 zb1 rn0 rn1 ra0 rb0 ra1 rb1"


def test_a_sweep_applies_to_the_models_that_have_the_field():
    results = run(
        TWO[0], ["pca", "random"], sweep={"variance_share": 0.9, "train_rows": [300, 400, 300]}
    )
    assert list(results.model) == ["pca", "pca", "random", "random"]
    assert list(results.overrides.str.contains("variance_share=0.9")) == [True, True, False, False]


def test_train_rows_keeps_the_last(fits):
    run(TWO[0], sweep={"train_rows": 250})
    pd.testing.assert_frame_equal(fits[0][1], TWO[0].train.tail(250))


def test_a_failure_is_recorded_as_a_miss_and_retried_on_request(tmp_path, fits):
    out, options = tmp_path / "runs.csv", {"models": "pca", "sweep": {"window": 50}}
    short = replace(TWO[0], train=TWO[0].train[:20])
    failed, fine = run([short, TWO[1]], out=out, **options).itertuples()
    assert (failed.status, failed.misses, failed.vus_pr, fine.status) == ("failed", 1, 0, "ok")
    assert failed.error.startswith("InputError") and "20" in failed.error
    assert list(run(out=out, **options).status) == ["failed", "ok"]
    assert list(run(out=out, retry_failed=True, **options).status) == ["ok", "ok"]
    assert len(read_results(out)) == len(fits) == 2


def test_a_signal_without_events_has_counts_but_stays_out_of_the_means():
    results = run([TWO[0], make_signal("b", labels=np.zeros(600), causes=())])
    assert results.false_alarms[1] >= 1 and np.isnan(results.best_f1[1])
    assert summarise(results).best_f1.item() == results.best_f1[0]


def test_halves_are_the_even_and_odd_places_of_each_group():
    given = [make_signal(name, group=group) for group, name in ["gc", "ga", "gb", "hz"]]
    assert list(run(given, half="tune").signal) == ["toy/g/a", "toy/g/c", "toy/h/z"]
    assert list(run(given, half="held-out").signal) == ["toy/g/b"]


def test_a_named_signal_has_its_half_whatever_else_is_asked_for_or_here(monkeypatch):
    monkeypatch.setattr(signals, "fetch_signals", gk.datasets.list_signals)
    (alone,) = signals.choose_signals(["nasa/msl/C-2"], None)
    assert (alone.half, alone.group_size) == ("held-out", 27)
    bleeding = signals.choose_signals(["ucr/internal-bleeding"] * 2, None)
    assert len(bleeding) == 26
    assert {(one.group, one.group_size) for one in bleeding} == {
        ("internal-bleeding", 13),
        ("internal-bleeding distorted", 13),
    }
    monkeypatch.setattr(signals, "load_signal", lambda _, all_channels: all_channels)
    assert (alone.load("pot"), alone.load("standard")) == (True, False)


def test_pot_and_yahoo_set_their_fields(fits):
    run(TWO[0], protocol="pot")
    run(make_signal(dataset="yahoo"))
    pot, yahoo = (detector.settings_ for _, _, detector in fits)
    assert (pot.threshold, pot.detrend, yahoo.detrend) == ("pot", "auto", True)
    assert yahoo.checks and not pot.checks


def test_validation_labels_are_used_only_when_asked_and_the_row_says_so():
    # These labels call half of the normal rows anomalous, so they pull the threshold far down.
    labels = np.arange(600) % 2
    signal = make_signal(validation=TWO[1].train, validation_labels=labels)
    (plain,), (tuned,) = (run(signal, tune_threshold=tune).itertuples() for tune in (False, True))
    assert (plain.threshold_from, tuned.threshold_from) == ("rule", "labels")
    assert plain.flagged_share < 0.3 < tuned.flagged_share


def test_the_swap_protocol(fits):
    signal = make_signal(rows=6000)
    results = run(signal, ["mean-step", "pca", "random"], protocol="swap", seeds=3)
    assert set(results.status) == {"ok"}
    assert set(results.rows) == {50} and set(results.flagged_share) == {0.2}
    assert results.overlap_f1.isna().all()
    f1 = summarise(results).set_index("model").point_f1
    assert f1["mean-step"] == 1 and f1["pca"] > 0.9 and f1["random"] < 0.5
    pd.testing.assert_frame_equal(fits[0][1], signal.train[:4800])
    assert fits[0][2].window_ == 12


def test_variants_share_one_training_and_resume_one_by_one(tmp_path, monkeypatch, fits):
    # A classical detector stands in for TadGAN, with thresholds for its score variants.
    monkeypatch.setitem(VARIANTS, "pot", {"threshold": "pot", "checks": False})
    monkeypatch.setitem(VARIANTS, "bad", {"no_such_field": 1})
    out = tmp_path / "runs.csv"
    run(TWO[0], out=out)
    method = Method("zscore", "zscore", "fast", {}, ("", "bad", "pot"))
    monkeypatch.setattr(runner, "plan_methods", lambda *_: [method])
    results = run(TWO[0], out=out)
    assert list(results.variant) == ["", "bad", "pot"]
    assert list(results.status) == ["ok", "failed", "ok"]
    assert len(fits) == 2 and len(out.read_text().splitlines()) == 4
    monkeypatch.undo()
    assert results.flagged_share[2] == run(TWO[0], protocol="pot").flagged_share[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"models": "zscor"}, "zscore"),
        ({"models": []}, "at least one model"),
        ({"models": "mean-step"}, "swap protocol"),
        ({"datasets": "nsaa"}, "nasa"),
        ({"datasets": []}, "no signal"),
        ({"datasets": TWO[0].test}, "Signal"),
        ({"datasets": [TWO[0], TWO[0]]}, "name of its own"),
        ({"datasets": make_signal(labels=np.full(600, -1))}, "0 or 1"),
        ({"sweep": {"steps": 0}}, "steps"),
        ({"sweep": {"treshold": "pot"}}, "Did you mean 'threshold'"),
        ({"sweep": {"threshold": "no-such-rule"}}, "no-such-rule"),
        ({"sweep": {"seed": [1, 2]}}, "cannot be swept"),
        ({"sweep": {"train_rows": 0}}, "above 0"),
        ({"preset": "papr"}, "paper"),
        ({"seeds": 0}, "seeds"),
        ({"jobs": 0}, "jobs"),
        ({"half": "odd"}, "held-out"),
        ({"protocol": "swop"}, "swap"),
        ({"protocol": "swap"}, "too short"),
        ({"protocol": "swap", "sweep": {"window": 5}}, "windows of 12"),
        ({"protocol": "swap", "datasets": replace(TWO[0], train=TWO[0].test)}, "normal data"),
        ({"variants": True}, "tadgan"),
        ({"tune_threshold": True}, "no validation part"),
    ],
)
def test_bad_input_is_refused_before_any_training(options, message, fits):
    with pytest.raises(InputError, match=message):
        run(**options)
    assert not fits
