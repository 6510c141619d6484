"""What all detectors share, tried on quick ones."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.exceptions import NotFittedError

import ganad_keras as gk
from tests.detectors.helpers import CHANNELS, assert_same_scores, make, spiked, streamed, waves


@pytest.fixture(scope="module")
def pca():
    return make("pca").fit(waves())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"name": "tadgn"}, "Did you mean 'tadgan'"),
        ({"name": ["pca"]}, "Unknown detector"),
        ({"preset": "quick"}, "Unknown preset"),
        ({"windw": 8}, "Did you mean 'window'"),
        ({"steps": 5}, "Unknown setting 'steps'"),
        ({"seed": -1}, "seed must be"),
        ({"seed": 1.5}, "seed must be"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(gk.InputError, match=message):
        gk.make_detector(**{"name": "pca", **arguments})


@pytest.mark.parametrize(
    ("series", "message"),
    [
        ("plant.csv", "read_series"),
        (np.zeros((50, 2, 2)), r"\(rows, channels\)"),
        ([], "0 rows"),
        (pd.DataFrame({"a": ["x"] * 50}), "no column of numbers"),
        (np.full(50, np.nan), "Every cell"),
        (pd.DataFrame(np.ones((50, 2)), columns=["a", "a"]), "repeat: 'a'"),
        (np.zeros((20, 1001)), "limit"),
    ],
)
def test_bad_series(series, message):
    with pytest.raises(gk.InputError, match=message):
        make("pca").fit(series)


def test_one_channel_in_any_form():
    column = waves()["a"]
    detector = make("pca").fit(column)
    expected = detector.decision_function(column)
    for form in (column.rename("other"), column.to_frame(), column.to_numpy(), column.tolist()):
        assert_array_equal(detector.decision_function(form), expected)


def test_text_is_left_out_and_other_number_types_are_read(pca):
    series = waves().astype({"a": "Float64", "b": object}).assign(site="north")
    with pytest.warns(gk.DataNote, match="'site'"):
        assert_array_equal(pca.decision_function(series), pca.decision_function(waves()))


def test_column_numbers_match_by_place_and_other_numbers_by_name(pca):
    expected, numbered = pca.decision_function(spiked()), spiked().set_axis(range(1, 6), axis=1)
    assert_array_equal(pca.decision_function(numbered), expected)
    from_array = make("pca").fit(waves().to_numpy())
    for series in (numbered, spiked(), pd.DataFrame(spiked().to_numpy()).iloc[:, ::-1]):
        assert_array_equal(from_array.decision_function(series), expected)
    sensors = make("pca").fit(waves().set_axis(range(101, 106), axis=1))
    with pytest.raises(gk.InputError, match="Missing: '101'"):
        sensors.detect(waves().set_axis(range(102, 107), axis=1))


@pytest.mark.parametrize(("unit", "level"), [(1e12, 0), (1e-9, 0), (1, 1e9)])
def test_units_do_not_matter(pca, unit, level):
    found = make("pca").fit(unit * waves() + level).detect(unit * spiked() + level)
    expected = pca.detect(spiked())
    assert_same_scores(found.scores, expected.scores, 1e-3)
    assert_allclose((found.reconstruction - level) / unit, expected.reconstruction, atol=1e-3)


@pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")
@pytest.mark.parametrize("detrend", ["auto", True])
def test_a_trend_that_goes_on_is_no_anomaly(detrend):
    series = spiked(row=1500, rows=2000).add(np.arange(2000) / 50, axis=0)
    detector = make("pca", detrend=detrend).fit(series[:1000])
    found = detector.detect(series[1000:], adaptive=False)
    assert found.events["peak"].tolist() == [series.index[1500]]
    if detrend == "auto":
        result = streamed(detector, series[1000:], range(37, 1000, 37))
        assert_same_scores(result["score"], found.scores)


@pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")
def test_a_gap_is_no_alarm_but_a_change_in_a_constant_channel_is():
    detector, series = make("zscore").fit(waves().assign(c=2.0)), waves(seed=1).assign(c=2.0)
    series.iloc[50:100, 0], series.iloc[300:305, 2] = np.nan, 2.1
    events = detector.detect(series, adaptive=False).events
    assert events["channels"].tolist() == [("c",)]
    assert events["start_row"][0] > 250


@pytest.mark.parametrize(
    "index",
    [
        pd.period_range("1990-01", periods=400, freq="M"),
        pd.Index(np.arange(400) // 2),
        pd.Index(np.random.default_rng(0).random(400)),
    ],
    ids=["monthly", "repeated", "unsorted"],
)
def test_an_index_of_no_instants_only_labels_the_rows(pca, index):
    found = pca.detect(spiked().set_axis(index))
    assert_array_equal(found.scores, pca.decision_function(spiked()))
    assert index[250] in found.events["peak"].tolist()


def test_scoring_does_not_change_the_detector(pca):
    before = pca.detect(waves(), adaptive=False)
    pca.detect(100 * spiked())
    after = pca.detect(waves(), adaptive=False)
    assert_array_equal([before.scores, before.threshold], [after.scores, after.threshold])


def test_set_params():
    detector = make("pca").fit(waves())
    assert detector.set_params(window=8, sigmas=3) is detector
    assert (detector.window_, detector.fit(waves()).window_) == (16, 8)
    with pytest.raises(gk.InputError, match="sigmas"):
        detector.set_params(sigmaz=3)
    assert "sigmaz" not in repr(detector)
    with pytest.raises(NotFittedError):
        detector.set_params(name="knn").detect(waves())


def test_with_scoring_equals_a_new_fit(pca):
    changes = {"error": "area", "smoothing_windows": 0.25, "channel_join": "mahalanobis"}
    other, fresh = pca.with_scoring(**changes), make("pca", **changes).fit(waves())
    assert (other.settings_, other.threshold_) == (fresh.settings_, fresh.threshold_)
    assert_array_equal(other.decision_function(spiked()), fresh.decision_function(spiked()))
    assert pca.settings_.error != "area"
    with pytest.raises(gk.InputError, match="'window' needs a new fit"):
        pca.with_scoring(window=8)


def test_a_threshold_from_labels():
    labels = np.arange(400) == 250
    detector = make("zscore", smoothing=1).fit(waves()).tune_threshold(spiked(), labels)
    assert_array_equal(detector.predict(spiked()), labels)
    with pytest.raises(gk.InputError, match="400 rows, with both"):
        detector.tune_threshold(spiked(), np.zeros(400))


def test_a_stream_gives_each_row_after_its_delay(pca):
    stream, values = pca.stream(), waves(300).to_numpy()
    for row, one in enumerate(values):
        assert stream.update(one).index.tolist() == [row - stream.delay] * (row >= stream.delay)
    assert len(stream.flush()) == stream.delay
    assert stream.flush().empty
    stream.update(values[:3])
    assert_same_scores(stream.flush()["score"], pca.decision_function(values[:3]))


def test_a_stream_takes_single_numbers_and_named_rows(pca):
    column = waves(40)["a"].to_numpy()
    detector = make("zscore").fit(column)
    stream = detector.stream()
    scores = [s for part in (*map(stream.update, column), stream.flush()) for s in part["score"]]
    assert_same_scores(scores, detector.decision_function(column))
    stream = pca.stream()
    for _, row in waves(20)[CHANNELS[::-1]].iterrows():
        stream.update(row)
    result = stream.flush()
    assert result.index.equals(waves(20).index)
    assert_same_scores(result["score"], pca.decision_function(waves(20)))
