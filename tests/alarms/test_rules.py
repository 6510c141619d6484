"""From row scores to alarms."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from ganad_keras import DataNote, InputError, alarms, scoring
from ganad_keras.alarms.flagging import merged, padded
from ganad_keras.alarms.settings import AlarmSettings
from ganad_keras.alarms.thresholds import dynamic_threshold
from tests.scoring import naive

RULES = ["sliding", "mean", "top", "pot", "dynamic"]


def calm(rows=3000):
    return 1 + np.random.default_rng(0).random(rows)


@pytest.mark.parametrize("share", [0, 0.3, 0.8, 1])
def test_runs_and_flags(share):
    flags = np.random.default_rng(0).random(50) < share
    runs = scoring.find_runs(flags)
    assert runs.tolist() == naive.find_runs(flags)
    assert_array_equal(scoring.flag_runs(runs, 50), flags)


@pytest.mark.parametrize("rows", [1, 2, 10, 100, 1001])
def test_sliding_threshold(rows):
    scores = np.random.default_rng(rows).exponential(size=rows) * np.linspace(1, 5, rows)
    threshold = alarms.sliding_threshold(scores, 1.5)
    assert np.isfinite(threshold).all()
    assert_array_equal(scores > threshold, naive.sliding_flags(scores, 1.5))


@pytest.mark.parametrize("rule", ["first", "last"])
def test_pruning(rule):
    random = np.random.default_rng(0)
    for _ in range(300):
        scores = random.lognormal(size=20)
        flags = (scores > random.uniform(0, 4)).astype(int)
        assert_array_equal(
            alarms.prune(scores, flags, 0.15, rule), naive.prune(scores, flags, 0.15, rule)
        )


def test_where_the_pruning_rules_differ():
    scores, flags = [9, 1, 8.9, 1, 5, 4.9], [1, 0, 1, 0, 1, 0]
    assert alarms.prune(scores, flags, 0.1, "first").tolist() == [1, 0, 0, 0, 0, 0]
    assert alarms.prune(scores, flags, 0.1, "last").tolist() == [1, 0, 1, 0, 0, 0]
    assert alarms.prune(scores, flags, 0.0).tolist() == flags
    with pytest.raises(InputError, match="pruning rule"):
        alarms.prune(scores, flags, 0.1, "middle")


@pytest.mark.parametrize(
    ("tops", "first", "pair"),
    [([9], 1, 1), ([9, 5], 2, 2), ([9, 8.9], 1, 0), ([9, 5, 4.9, 1], 2, 1), ([9, 7, 5, 4.9], 3, 2)],
)
def test_the_pair_rule_drops_both_events_of_the_first_small_drop(tops, first, pair):
    scores = np.column_stack([tops, np.full(len(tops), 0.9)]).ravel()
    for rule, kept in {"first": first, "pair": pair}.items():
        flags = alarms.prune(scores, scores >= 1, 0.1, rule)
        assert np.flatnonzero(flags).tolist() == list(range(0, 2 * kept, 2))


def test_pruning_in_stretches_compares_an_event_with_its_own_surroundings():
    scores = np.r_[np.ones(150), np.full(150, 10.0)]
    scores[[20, 280]] = 5, 10.5  # Clear of a quiet stretch; barely above a loud one.
    flags = np.isin(np.arange(300), [20, 280])
    assert np.flatnonzero(alarms.prune(scores, flags, 0.13, "last")).tolist() == [280]
    assert np.flatnonzero(alarms.prune(scores, flags, 0.13, "stretches")).tolist() == [20]


@pytest.mark.parametrize("unit", [1, 1e-9, 1e12])
def test_peaks_over_threshold_finds_a_known_tail(unit):
    scores = unit * np.random.default_rng(0).exponential(size=50_000)
    level = alarms.peaks_over_threshold(scores, risk=1e-4)
    assert level / unit == pytest.approx(-np.log(1e-4), rel=0.1)


def test_too_few_peaks_give_the_highest_score_and_a_note():
    with pytest.warns(DataNote, match="too few"):
        assert alarms.peaks_over_threshold(np.arange(100.0)) == 99


def test_dynamic_threshold_parts_a_burst_from_the_rest():
    scores = calm()
    assert dynamic_threshold(scores) >= scores.max()
    scores[500:505] = 9
    assert np.flatnonzero(scores > dynamic_threshold(scores)).tolist() == [*range(500, 505)]


def thresholds(scores, **fields):
    settings = AlarmSettings().override(**fields)
    fixed = settings.rule.fixed(scores, settings.sensitivity)
    return fixed, settings.rule.adapted(scores, settings.sensitivity, fixed, scores)


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_flags_a_spike(rule):
    scores = calm()
    scores[700] = 50
    for level in thresholds(scores, threshold=rule, risk=1e-3):
        assert (scores > level)[700]


@pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")
@pytest.mark.parametrize("rule", RULES)
def test_rounding_alone_is_no_alarm(rule):
    scores = 1 + 1e-12 * np.random.default_rng(0).exponential(size=300)
    for level in thresholds(scores, threshold=rule):
        assert not (scores > level).any()


@pytest.mark.parametrize("rule", RULES)
def test_more_sensitivity_lowers_the_threshold(rule):
    scores = np.random.default_rng(0).exponential(size=3000)
    low, usual, high = (thresholds(scores, threshold=rule, sensitivity=s) for s in (0.5, 1, 2))
    for kind in range(2):
        assert np.all(low[kind] > usual[kind])
        assert np.all(usual[kind] > high[kind])


@pytest.mark.parametrize(("merge", "between"), [(0, 0), (0.125, 0), (0.25, 1)])
def test_alarms_are_padded_up_to_the_ends_and_merged(merge, between):
    scores = np.array([5.0, 0, 0, 0, 0, 0, 0, 5, 0, 0, 0])
    settings = AlarmSettings(window=8, padding_windows=0.25, merge_windows=merge)
    flags = merged(padded(scores > 1, settings.padding), settings.gap)
    assert flags.tolist() == [1, 1, 1, between, between, 1, 1, 1, 1, 1, 0]
