"""Files saved by each release open, and score as they did."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ganad_keras as gk
from ganad_keras.saving.archive import FORMAT_VERSION
from tests.detectors.helpers import assert_same_scores, streamed

FIXTURES = Path(__file__).parents[1] / "fixtures"
# Saved by those releases too, with what they gave for them.
RELEASE_1, RELEASE_2 = FIXTURES / "release-1", FIXTURES / "release-2"
FROM_1, FROM_2 = np.load(RELEASE_1 / "expected.npz"), np.load(RELEASE_2 / "expected.npz")
TRAIN, TEST = np.split(FROM_1["series"], 2)
HOURS = pd.DataFrame(
    FROM_2["series"], pd.date_range("2024-01-01", periods=1344, freq="h"), ["a", "b"]
)
CHANGED_PRESETS = {
    "maru-gan": {"window": 4, "units": 4, "depth": 1, "discriminator_units": 4},
    "tadgan": {
        "window": 8,
        "encoder_units": 4,
        "generator_units": (4,),
        "code_size": 4,
        "critic_filters": (4,),
        "latent_filters": 4,
        "latent_units": (4,),
        "critic_turns": 1,
    },
}
pytestmark = pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")


def saved_again(path, folder):
    gk.load_detector(path).save(folder / "again.ganad")
    return gk.load_detector(folder / "again.ganad")


def test_the_current_format_has_a_fixture_of_each_detector():
    saved = {path.stem for path in (FIXTURES / f"format-{FORMAT_VERSION}").glob("*.ganad")}
    assert saved == set(gk.list_detectors().index), "Run python -m tools.fixtures"


@pytest.mark.parametrize(
    "path", sorted(FIXTURES.glob("format-*/*.ganad")), ids=lambda p: f"{p.parent.name}/{p.stem}"
)
def test_a_saved_detector_scores_as_it_did(path, tmp_path):
    expected = np.load(path.with_suffix(".npy"))
    detector = saved_again(path, tmp_path)
    # Release 1 adapted to every series.
    found = detector.detect(expected[:, :2], adaptive=path.parent.name == "format-1" or None)
    assert_same_scores(found.scores, expected[:, 2], tolerance=2e-3)
    assert detector.settings_.threshold == ("top" if path.stem == "random" else "calibrated")
    if path.parent.name == f"format-{FORMAT_VERSION}":
        assert_same_scores(found.threshold, expected[:, 3], tolerance=2e-3)
        np.testing.assert_array_equal(found.flags, expected[:, 4])


def test_a_paper_s_rule_from_release_1_flags_what_it_did():
    detector = gk.load_detector(FIXTURES / "format-1" / "random.ganad")
    series = np.load(FIXTURES / "format-1" / "random.npy")[:, :2]
    flags = detector.predict(series), detector.detect(series, adaptive=False).flags
    runs = [gk.scoring.find_runs(each).tolist() for each in flags]
    assert runs == json.loads((RELEASE_1 / "flags.json").read_text())["random"]


def test_release_1_s_trend_and_gap_are_treated_as_then(tmp_path):
    detector = saved_again(RELEASE_1 / "trend.ganad", tmp_path)
    assert_same_scores(detector.detect(TEST, adaptive=False).scores, FROM_1["trend"][:, 0])
    stream = streamed(detector, TEST, range(9, 700, 61))
    assert_same_scores(stream["score"], FROM_1["trend"][:, 0])


def test_a_threshold_that_release_1_tuned_is_known_as_tuned():
    detector = gk.load_detector(RELEASE_1 / "tuned.ganad")
    np.testing.assert_array_equal(detector.predict(TEST), FROM_1["tuned"])
    with pytest.warns(gk.DataNote, match="stale"):
        detector.with_scoring(TRAIN, smoothing=3)


def test_a_run_that_release_1_began_ends_as_it_would_have(tmp_path):
    path = shutil.copy(RELEASE_1 / "dense-ae.checkpoint", tmp_path)
    detector = gk.make_detector("dense-ae", window=8, units=4, code_size=2, steps=60)
    for _ in range(2):
        with pytest.warns(gk.DataNote, match="from release 1"):
            detector.fit(TRAIN, checkpoint=path)
        assert_same_scores(detector.decision_function(TEST), FROM_1["resumed"], 2e-3)
    with pytest.raises(gk.InputError, match="other data"):
        detector.fit(TEST, checkpoint=path)


@pytest.mark.parametrize("name", sorted(path.stem for path in RELEASE_2.glob("*.ganad")))
def test_a_detector_from_release_2_scores_a_series_with_times_and_a_gap(name, tmp_path):
    detector = saved_again(RELEASE_2 / f"{name}.ganad", tmp_path)
    series = HOURS.add(np.arange(1344) * 0.02 * (name == "trend"), axis=0)[672:]
    scores = detector.detect(series, adaptive=False).scores
    np.testing.assert_allclose(scores, FROM_2[name][:, 0], rtol=2e-3, atol=2e-3)
    if name in ("tuned", "paper-tadgan"):
        found = detector.detect(series)
        assert detector.threshold_ == FROM_2[f"{name}-threshold"]
        np.testing.assert_allclose(found.threshold, FROM_2[name][:, 2], rtol=2e-3)
        # Our checks add flags of their own beside a tuned threshold.
        assert found.flags[FROM_2[name][:, 0 if name == "tuned" else 1] > found.threshold].all()
    if name == "paper-tadgan":
        np.testing.assert_array_equal(found.flags, FROM_2[name][:, 3])


def test_keywords_that_are_gone_vanish_from_a_saved_detector():
    detector = gk.load_detector(RELEASE_2 / "guarded.ganad")
    assert repr(detector) == repr(gk.make_detector("arima"))
    assert detector.fit(HOURS[:672]).settings_.threshold == "calibrated"


def test_a_run_that_release_2_began_ends_as_it_would_have(tmp_path):
    path = shutil.copy(RELEASE_2 / "dense-ae.checkpoint", tmp_path)
    detector = gk.make_detector("dense-ae", window=8, units=4, code_size=2, steps=60)
    with pytest.raises(gk.InputError, match="other data, settings"):
        gk.make_detector(**detector.get_params() | {"batch_size": 8}).fit(
            HOURS[:672], checkpoint=path
        )
    for _ in range(2):
        model = detector.fit(HOURS[:672], checkpoint=path).model_
        weights = np.concatenate([weight.ravel() for weight in model.get_weights()])
        np.testing.assert_allclose(weights, FROM_2["resumed"], atol=1e-3)


@pytest.mark.parametrize("name", sorted(CHANGED_PRESETS))
def test_a_run_of_a_preset_that_has_changed_keeps_release_2_s_settings(name, tmp_path):
    path = shutil.copy(RELEASE_2 / f"{name}.checkpoint", tmp_path)
    detector = gk.make_detector(name, preset="paper", steps=1, **CHANGED_PRESETS[name])
    with pytest.warns(gk.DataNote, match="from release 1.1"):
        scores = detector.fit(TRAIN, checkpoint=path).decision_function(TEST)
    away_from_the_gap = np.r_[:350, 450:700]  # Each release fills it in its own way.
    difference = scores - np.load(RELEASE_2 / f"{name}-resumed.npy")
    assert abs(difference[away_from_the_gap]).max() < 0.005 * scores.std()


def test_a_keras_file_from_release_2_opens_without_a_detector_s_settings():
    import keras

    import ganad_keras.models  # noqa: F401

    model = keras.saving.load_model(RELEASE_2 / "tadgan.keras")
    rebuilt = keras.ops.convert_to_numpy(model(FROM_2["series"][:16].reshape(2, 8, 2)))
    np.testing.assert_allclose(rebuilt, FROM_2["keras"], atol=1e-4)
    assert not {"threshold", "error", "scaling"} & set(model.get_config()["preset"])
