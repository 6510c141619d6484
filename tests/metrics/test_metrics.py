import doctest
import warnings

import numpy as np
import pandas as pd
import pytest
from sklearn import metrics as sk

from ganad_keras import InputError, metrics
from ganad_keras.metrics import counts, curves, events, points, vus
from ganad_keras.scoring.runs import find_runs

OF_FLAGS = [
    metrics.anomalous_accuracy,
    metrics.flagged_share,
    metrics.harmonic_accuracy,
    metrics.normal_accuracy,
    metrics.overlap_f1,
    metrics.point_adjusted_f1,
    metrics.point_f1,
    metrics.point_precision,
    metrics.point_recall,
]
OF_SCORES = [
    metrics.best_f1,
    metrics.best_point_adjusted_f1,
    metrics.break_even_accuracy,
    metrics.one_alarm_f1,
    metrics.pr_area,
    metrics.roc_area,
    metrics.ucr_accuracy,
    metrics.vus_pr,
]


@pytest.fixture(params=range(8))
def case(request):
    rng = np.random.default_rng(request.param)
    truth = np.repeat(rng.permutation([1] * 6 + [0] * 14), rng.integers(1, 6, 20))
    return truth, (rng.normal(size=len(truth)) + truth).round(1)


@pytest.mark.parametrize("module", [counts, curves, events, points, vus])
def test_examples_in_docstrings(module):
    result = doctest.testmod(module)
    assert result.attempted and not result.failed


def test_point_metrics_agree_with_scikit_learn(case):
    truth, flags = case[0], case[1] > 0.5
    normal, anomalous = sk.recall_score(truth, flags, average=None)
    assert metrics.point_precision(truth, flags) == pytest.approx(sk.precision_score(truth, flags))
    assert metrics.point_f1(truth, flags) == pytest.approx(sk.f1_score(truth, flags))
    assert metrics.normal_accuracy(truth, flags) == pytest.approx(normal)
    assert metrics.anomalous_accuracy(truth, flags) == pytest.approx(anomalous)
    assert metrics.harmonic_accuracy(truth, flags) == pytest.approx(
        2 / (1 / normal + 1 / anomalous)
    )


def test_overlap_counts_agree_with_comparing_every_pair(case):
    truth, flags = case[0], case[1] > 1
    meet = np.array([[a <= d and c <= b for c, d in find_runs(flags)] for a, b in find_runs(truth)])
    expected = meet.any(1).sum(), (~meet.any(0)).sum(), (~meet.any(1)).sum()
    assert metrics.overlap_counts(truth, flags) == expected


def test_an_alarm_beside_an_event_does_not_touch_it():
    assert metrics.overlap_counts([0, 1, 1, 0], [1, 0, 0, 1]) == (0, 2, 1)


def test_one_endless_alarm_wins_overlap_f1_and_the_flagged_share_tells():
    truth, flags = [0, 1, 0, 0, 1, 0], np.ones(6)
    assert metrics.overlap_f1(truth, flags) == metrics.flagged_share(truth, flags) == 1


def test_a_signal_without_events_is_pooled_but_not_averaged():
    truths, flags = [[0, 1], [0, 0]], [[0, 1], [1, 0]]
    assert metrics.pooled_overlap_f1(truths, flags) == pytest.approx(2 / 3)
    assert metrics.averaged_overlap_f1(truths, flags) == 1
    assert metrics.pooled_overlap_f1([], []) == metrics.averaged_overlap_f1([], []) == 0
    with pytest.raises(InputError, match="2 truths and 1"):
        metrics.pooled_overlap_f1(truths, flags[:1])


def test_best_figures_agree_with_trying_every_threshold(case):
    truth, scores = case
    before = scores.copy()
    for best, plain in [
        (metrics.best_f1, metrics.point_f1),
        (metrics.best_point_adjusted_f1, metrics.point_adjusted_f1),
    ]:
        assert best(truth, scores) == pytest.approx(max(plain(truth, scores >= s) for s in scores))
    flags = scores > metrics.best_threshold(truth, scores)
    assert metrics.point_f1(truth, flags) == pytest.approx(metrics.best_f1(truth, scores))
    np.testing.assert_array_equal(scores, before)


def test_best_threshold_can_flag_everything_or_nothing():
    assert metrics.best_threshold([1, 1], [3, 4]) < 3
    assert metrics.best_threshold([0, 0], [3, 4]) == 4


def test_break_even_accuracy_of_two_normal_distributions():
    truth = np.repeat([0, 1], 20_000)
    scores = np.random.default_rng(0).normal(2 * truth)
    assert metrics.break_even_accuracy(truth, scores) == pytest.approx(0.8413, abs=0.01)
    assert metrics.break_even_accuracy(truth, truth) == 1
    assert metrics.break_even_accuracy(truth, -truth) == 0


def test_random_scores_win_under_point_adjustment_only():
    truth = (np.arange(20_000) % 5000 < 400).astype(int)
    scores = np.random.default_rng(0).random(len(truth))
    assert metrics.best_point_adjusted_f1(truth, scores) > 0.85
    assert metrics.best_f1(truth, scores) < 0.2


@pytest.mark.parametrize(
    ("top", "ucr", "alarm"),
    [(399, 0, 0), (400, 1, 0), (449, 1, 0), (450, 1, 1), (559, 1, 1), (609, 1, 0), (610, 0, 0)],
)
def test_the_reach_of_the_top_score(top, ucr, alarm):
    truth, scores = np.zeros((2, 1000))
    truth[500:510] = scores[top] = 1
    assert metrics.ucr_accuracy(truth, scores) == ucr
    assert metrics.one_alarm_f1(truth, scores) == alarm


@pytest.mark.parametrize("metric", OF_FLAGS + OF_SCORES)
def test_defined_and_silent_when_there_is_nothing_to_count(metric):
    none, some, every = [0, 0, 0], [0, 1, 0], [1, 1, 1]
    pairs = [(a, b) for a in (none, some, every) for b in (none, some, every)] + [([], [])]
    with warnings.catch_warnings(action="error"):
        values = [metric(truth, given) for truth, given in pairs]
    assert all(type(value) is float and 0 <= value <= 1 for value in values)


@pytest.mark.parametrize("metric", OF_FLAGS + OF_SCORES)
def test_takes_pandas_and_refuses_what_is_not_one_number_a_row(metric):
    truth, given = [0, 1, 1, 0], [0, 1, 0, 0]
    assert metric(pd.Series(truth, dtype=bool), pd.DataFrame(given)) == metric(truth, given)
    for bad, message in [
        ((truth, given[:3]), "4 rows"),
        (([0.2, 0.9, 0.1, 0], given), "truth comes first"),
        ((truth, [0, np.nan, 0, 0]), "row 1 is nan"),
        ((truth, np.zeros((4, 2))), "shape"),
        ((truth, list("abcd")), "numbers"),
    ]:
        with pytest.raises(InputError, match=message):
            metric(*bad)


def test_scores_given_as_flags_are_refused():
    with pytest.raises(InputError, match="threshold"):
        metrics.point_f1([0, 1], [0.2, 0.9])
