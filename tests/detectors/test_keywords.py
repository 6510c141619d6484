"""What every keyword promises: it changes only itself, and is refused where it has no effect."""

import numpy as np
import pytest
from sklearn.base import clone

import ganad_keras as gk
from ganad_keras.detectors.registry import REGISTRY, find_class, find_method
from ganad_keras.settings import Settings
from tests.detectors.helpers import NEURAL, spiked, waves

pytestmark = pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")


def planned(name, **keywords):
    return gk.make_detector(name, **keywords)._plan()[1]


@pytest.fixture(scope="module")
def pca():
    return gk.make_detector("pca").fit(waves())


def test_at_most_twenty_settings_are_shared_by_all_detectors():
    taken = [set(gk.make_detector(name).setting_names()) for name in REGISTRY]
    assert {"window", "false_alarm_rate", "threshold"} <= set.intersection(*taken)
    assert len(set.intersection(*taken)) <= 20


@pytest.mark.parametrize("name", REGISTRY)
def test_a_keyword_at_its_default_changes_nothing(name):
    for preset, usual in find_method(name).presets.items():
        assert planned(name, preset=preset, **usual.as_dict()) == usual
        for keyword, value in usual.as_dict().items():
            assert usual.given(**{keyword: value}) == usual, keyword


@pytest.mark.parametrize("name", REGISTRY)
def test_no_keyword_changes_another(name):
    others = {"false_alarm_rate": 0.01, "padding_windows": 2.0, "adaptive": False, "window": 32}
    for usual in find_method(name).presets.values():
        for keyword in others.keys() - usual.unread().keys():
            change = {keyword: others[keyword]}
            assert usual.given(**change).as_dict() == usual.as_dict() | change


@pytest.mark.parametrize(
    ("name", "keywords"),
    [
        ("pca", {"sigmas": 4}),
        ("pca", {"threshold": "pot", "false_alarm_rate": 0.01}),
        ("pca", {"threshold": "top", "risk": 0.01}),
        ("pca", {"prune_rule": "first"}),
        ("pca", {"window": 16, "window_periods": 3}),
        ("pca", {"smoothing": 3, "smoothing_windows": 2}),
        ("pca", {"error_reach": 2}),
        ("pca", {"fade_ends": False, "end_share": 0.9}),
        ("knn", {"holdout_share": 0.4}),
        ("knn", {"error": "dtw"}),
        ("zscore", {"fade_ends": False}),
        ("ganad", {"channel_join": "sum"}),
        ("tadgan", {"preset": "paper", "false_alarm_rate": 0.01}),
        ("tadgan", {"alpha": 0.1}),
        ("tadgan", {"epochs": 5}),
        ("dense-ae", {"sequence_steps": 2}),
        ("anogan", {"input_noise": 0.1}),
    ],
)
def test_a_keyword_with_no_effect_is_refused_by_name(name, keywords):
    with pytest.raises(gk.InputError, match=f"{list(keywords)[-1]}'?( would have no effect|\\.)"):
        gk.make_detector(name, **keywords)


def test_a_rule_s_number_at_its_default_is_let_through():
    assert planned("pca", sigmas=3, risk=1e-4) == planned("pca")
    assert planned("pca", threshold="pot", false_alarm_rate=0.001) == planned(
        "pca", threshold="pot"
    )
    assert planned("tadgan", preset="paper", threshold="sliding").sigmas == 4


@pytest.mark.parametrize("name", NEURAL)
def test_a_keras_model_holds_no_setting_of_a_detector(name):
    for preset in find_class(name).presets.values():
        assert set(preset.names()) & {*Settings().names(), "alpha", "stride"} == {"window"}


def test_rescoring_at_the_defaults_needs_no_rows_and_changes_nothing(pca, tmp_path):
    usual = planned("pca")
    late = {n: v for n, v in usual.as_dict().items() if usual.stage_of(n) in ("score", "alarm")}
    pca.save(tmp_path / "pca.ganad")
    same = gk.load_detector(tmp_path / "pca.ganad").with_scoring(**late)
    assert same.settings_ == pca.settings_
    np.testing.assert_array_equal(same.predict(spiked()), pca.predict(spiked()))


def test_rescoring_gives_what_a_new_fit_with_its_keywords_does(pca):
    sliding = pca.with_scoring(threshold="sliding", sigmas=5, smoothing=3)
    top = sliding.with_scoring(threshold="top", smoothing="auto", smoothing_windows=2)
    assert "sigmas" not in top.get_params()
    assert top.settings_.smoothing == 2 * pca.window_ + 1
    for detector in (sliding, top, pca.with_scoring(smoothing_windows=3)):
        again = clone(detector).fit(waves())
        assert (again.settings_, again.threshold_) == (detector.settings_, detector.threshold_)
    with pytest.raises(gk.InputError, match="sigmas would have no effect"):
        top.with_scoring(sigmas=5)


def test_peaks_over_threshold_flags_as_many_rows_when_the_scores_adapt():
    small = {"window": 16, "steps": 0, "threshold": "pot", "risk": 0.01, "checks": False}
    detector = gk.make_detector("tadgan", adaptive_scores=True, **small).fit(waves(1000))
    fixed, adapted = (detector.detect(spiked(), adaptive=job).flags.sum() for job in (False, True))
    assert fixed > 0 and abs(fixed - adapted) <= 1
