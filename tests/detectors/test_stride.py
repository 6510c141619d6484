"""With a stride, a row's score still depends only on the rows near it."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import ganad_keras as gk
from ganad_keras.detectors import observer
from ganad_keras.detectors.registry import find_method
from ganad_keras.models import TadGAN
from tests.detectors.helpers import assert_same_scores, make, spiked, streamed, waves

pytestmark = pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")
SCORINGS = [
    ("tadgan", {}),
    ("tadgan", {"error": "point", "combine": "product"}),
    ("tadgan", {"error": "window-l1"}),
    ("tsi-gan", {}),
    ("tsi-gan", {"error": "window-squared"}),
]


@pytest.fixture(scope="module", params=SCORINGS, ids=str)
def strided(request):
    name, settings = request.param
    # With no smoothing to speak of, which would hide a wrong row.
    return make(name, steps=0, stride=4, smoothing=1, **settings).fit(waves())


def gappy():
    series = spiked(rows=500)
    series[np.random.default_rng(0).random(series.shape) < 0.03] = np.nan
    series.iloc[300:340] = 0.5
    return series


def test_a_slice_blocks_and_a_stream_agree_with_the_whole(strided, monkeypatch):
    series = gappy()
    whole = strided.detect(series)
    assert_same_scores(strided.decision_function(series[3:450])[150:-40], whole.scores[153:410])
    result = streamed(strided, series, range(5, 500, 13))
    assert_same_scores(result["score"], whole.scores)
    assert_array_equal(result["flag"], whole.flags)
    monkeypatch.setattr(observer, "_CELLS_IN_A_BLOCK", 1)
    assert_same_scores(strided.decision_function(series), whole.scores)


def test_it_is_near_the_score_of_every_window_and_is_saved(strided, tmp_path):
    scores = strided.decision_function(spiked())
    every = strided.with_scoring(stride=1).decision_function(spiked())
    assert not np.allclose(scores, every)
    assert np.corrcoef(scores, every)[0, 1] > 0.9
    strided.save(tmp_path / "strided.ganad")
    loaded = gk.load_detector(tmp_path / "strided.ganad")
    assert_array_equal(loaded.decision_function(spiked()), scores)


def test_tsi_gans_scales_are_those_of_every_window_and_its_threshold_is_its_own():
    every, strided = (make("tsi-gan", steps=0, stride=n).fit(waves()) for n in (1, 4))
    scales = [detector._fitted.scorer.score.scales for detector in (every, strided)]
    np.testing.assert_allclose(*scales, rtol=0.05)
    assert strided.threshold_ != every.threshold_


@pytest.mark.parametrize(
    ("name", "preset", "window", "channels", "stride"),
    [
        ("tadgan", "fast", 2048, 1, 1),
        ("tadgan", "fast", 96, 2, 1),
        ("tadgan", "fast", 96, 10, 8),
        ("tadgan", "fast", 192, 40, 8),
        ("tadgan", "fast", 24, 100, 2),
        ("tadgan", "paper", 100, 10, 1),
        ("tsi-gan", "fast", 192, 1, 1),
        ("tsi-gan", "fast", 96, 10, 3),
    ],
)
def test_the_automatic_stride(name, preset, window, channels, stride):
    settings = find_method(name).presets[preset].override(window=window)
    assert settings.resolved(np.zeros((3000, channels))).stride == stride


def test_a_stride_too_wide_for_the_window_is_refused():
    with pytest.raises(gk.InputError, match=r"16 rows, stride can be 4 at most, not 5"):
        make("tadgan", stride=5)
    with pytest.raises(gk.InputError, match=r"stride can be 4 at most"):
        make("tsi-gan", window=64, zoom=8, stride=5)


def test_a_subclass_whose_evidence_takes_no_starts_gets_every_window():
    class Mine(TadGAN):
        def evidence(self, values, assessed, scoring):
            assert len(assessed["rebuilt"]) == len(values) - scoring.length + 1
            return super().evidence(values, assessed, scoring)

    detector = gk.make_detector(Mine, window=16, steps=0, stride=4).fit(waves())
    assert len(detector.decision_function(spiked())) == 400
