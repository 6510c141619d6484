import numpy as np
import pytest

from ganad_keras import InputError
from ganad_keras.metrics import pr_area, vus_pr
from ganad_keras.scoring.runs import find_runs
from tests.metrics.vus_cases import make_case

SETTINGS = [(100, 250), (7, 40), (0, 250)]
# From the authors' package, tsb-ad 1.5, one value for each of SETTINGS:
# TSB_AD.evaluation.basic_metrics.generate_curve(truth, scores, tolerance, "opt", thresholds)[-1]
AUTHORS = {
    "one event": (0.6119163171, 0.4882310394, 0.5609750827),
    "no signal": (0.1328337178, 0.0952522810, 0.0932655925),
    "upside down": (0.0577606105, 0.0350748350, 0.0286066801),
    "at both ends": (0.4502074091, 0.1781751499, 0.1545904797),
    "close together": (0.4401313146, 0.1619854266, 0.1978114645),
    "many ties": (0.3748816752, 0.2914643351, 0.2783934085),
    "constant": (0.1224328754, 0.0557204737, 0.0516666667),
    "shorter than the tolerance": (0.8950925867, 0.2406639039, 0.0778214294),
    "single rows": (0.7301156405, 0.0722398563, 0.0121580064),
    "mostly anomalous": (0.9984378320, 0.9863618905, 0.9796129924),
}


def slow_vus_pr(truth, scores, max_tolerance, thresholds):
    """The definition, with a pass over the rows for each tolerance and threshold."""
    rows = np.arange(len(truth))
    ranked = np.sort(scores)[::-1]
    areas = []
    for tolerance in range(max_tolerance + 1):
        worth, spans = np.zeros(len(truth)), []
        for start, end in find_runs(truth):
            distance = np.maximum(np.maximum(start - rows, rows - end), 0)
            span = distance <= tolerance // 2
            worth[span] += np.sqrt(1 - distance[span] / max(tolerance, 1))
            if spans and (spans[-1] & span).any():
                span = span | spans.pop()
            spans.append(span)
        worth = np.minimum(worth, 1)
        area = last = 0
        for rank in np.linspace(0, len(truth) - 1, thresholds).astype(int):
            flags = scores >= ranked[rank]
            credit = worth[flags].sum()
            positives = truth.sum() + worth[flags & (truth == 0)].sum() / 2
            recall = min(credit / positives, 1) * np.mean([flags[span].any() for span in spans])
            area, last = area + (recall - last) * credit / flags.sum(), recall
        areas.append(area)
    return np.mean(areas)


@pytest.mark.parametrize("name", AUTHORS)
def test_agrees_with_the_authors_package(name):
    truth, scores = make_case(name)
    ours = [vus_pr(truth, scores, max_tolerance=w, thresholds=n) for w, n in SETTINGS]
    assert ours == pytest.approx(AUTHORS[name], abs=1e-9)


def test_defaults_are_the_authors():
    assert vus_pr(*make_case("one event")) == pytest.approx(AUTHORS["one event"][0], abs=1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_agrees_with_the_definition(seed):
    rng = np.random.default_rng(seed)
    rows, tolerance = rng.integers(1, 90), rng.integers(0, 24)
    truth = (rng.random(rows) < rng.choice([0.03, 0.2, 0.95])).astype(int)
    truth[rng.integers(rows)] = 1
    scores = rng.normal(size=rows).round(1) + truth
    assert vus_pr(truth, scores, max_tolerance=tolerance, thresholds=15) == pytest.approx(
        slow_vus_pr(truth, scores, tolerance, 15)
    )


def test_a_near_miss_beats_a_far_one_though_the_pr_area_is_the_same():
    truth = np.zeros(1000)
    truth[500:510] = 1
    near, far = np.roll(truth, 12), np.roll(truth, 300)
    assert pr_area(truth, near) == pr_area(truth, far)
    assert vus_pr(truth, near) > vus_pr(truth, far) + 0.2


@pytest.mark.parametrize("bad", [{"max_tolerance": -1}, {"max_tolerance": 2.5}, {"thresholds": 1}])
def test_bad_settings_are_refused(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        vus_pr([0, 1], [0, 1], **bad)
