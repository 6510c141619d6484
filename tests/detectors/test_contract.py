"""What every detector promises. The classes at the end share the names among test workers."""

import random

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

import ganad_keras as gk
from ganad_keras.detectors import observer
from tests.detectors.helpers import (
    CHANNELS,
    NEURAL,
    WHOLE_SERIES,
    WINDOW,
    assert_same_scores,
    make,
    names,
    spiked,
    streamed,
    waves,
)

EVENT_COLUMNS = ["start", "end", "peak", "start_row", "end_row", "score", "channels", "reason"]
EVENT_COLUMNS += ["value", "expected", "low", "high", "standing", "findings"]


def for_each(chosen):
    return pytest.mark.parametrize("name", chosen, scope="class")


def anomalous(name):
    series = spiked()
    if name == "isolation-forest":
        # Its cuts lie inside the training range, so one cell of 80 barely counts, however far out.
        series.iloc[242:258] += 3
    return series


def global_random_state():
    return random.getstate(), repr(np.random.get_state())  # noqa: NPY002


@pytest.fixture(scope="class")
def fitted(name):
    before = global_random_state()
    detector = make(name).fit(waves())
    assert global_random_state() == before, "fit must leave the global random state alone"
    return detector


@pytest.fixture(scope="class")
def found(fitted):
    return fitted.detect(spiked())


class Contract:
    def test_a_finite_score_and_a_flag_for_each_row(self, fitted, found):
        assert found.scores.shape == found.threshold.shape == found.flags.shape == (400,)
        assert np.isfinite([found.scores, found.threshold]).all()
        assert set(found.flags) <= {0, 1}
        assert_array_equal(fitted.decision_function(spiked()), found.scores)
        assert_array_equal(fitted.predict(spiked()), found.flags)
        for table in (found.contributions, found.reconstruction, found.expected):
            if table is not None:
                assert table.index.equals(spiked().index)
                assert list(table) == CHANNELS

    def test_the_events_are_the_flags(self, found):
        events, index = found.events, found.series.index
        assert list(events) == EVENT_COLUMNS
        runs = events[["start_row", "end_row"]].to_numpy()
        assert_array_equal(runs, gk.scoring.find_runs(found.flags))
        for event in events.itertuples():
            assert index[event.start_row] == event.start <= event.peak <= event.end
            assert event.end == index[event.end_row]
            assert event.score == found.scores[event.start_row : event.end_row + 1].max()

    def test_scores_line_up_with_an_anomaly_in_the_last_channel(self, name, fitted):
        found = fitted.detect(anomalous(name))
        if name == "random":
            assert found.flags.mean() == 0.01
            return
        assert abs(found.scores.argmax() - 250) <= WINDOW
        assert found.scores[250] > np.quantile(found.scores, 0.75)
        assert found.contributions.iloc[250].idxmax() == "e"

    def test_any_kind_of_input_and_none_is_changed(self, fitted, found):
        series, values = spiked(), spiked().to_numpy().copy()
        values.flags.writeable = False
        shuffled = series[CHANNELS[::-1]].rename(columns=lambda name: f" {name.upper()}")
        for given in (series, values, values.tolist(), shuffled):
            assert_array_equal(fitted.decision_function(given), found.scores)
        assert series.equals(spiked())

    @pytest.mark.parametrize("rows", [1, 3, WINDOW - 1])
    def test_any_number_of_rows_can_be_judged(self, fitted, rows):
        found = fitted.detect(spiked(row=rows - 1, rows=rows))
        assert np.isfinite(found.scores).all() and len(found.scores) == rows
        assert found.flags[-1] or not fitted.settings_.checks

    def test_clear_errors(self, name, fitted, tmp_path):
        with pytest.raises(gk.InputError, match=r"5 channels.*has 4.*Missing: 'e'"):
            fitted.detect(waves().drop(columns="e"))
        with pytest.raises(gk.InputError, match=r"5 channels.*has 2"):
            fitted.detect(np.zeros((100, 2)))
        with pytest.raises(gk.InputError, match="no rows"):
            fitted.detect(waves(0))
        with pytest.raises(gk.InputError, match=r"40 rows.*100"):
            make(name, window=100).fit(waves(40))
        unfitted = make(name)
        for use in (unfitted.detect, unfitted.decision_function, unfitted.predict):
            with pytest.raises(NotFittedError, match="fit"):
                use(waves())

    def test_a_clone_repeats_the_run_and_ignores_labels(self, fitted, found):
        twin = clone(fitted)
        assert twin.get_params() == fitted.get_params()
        assert not hasattr(twin, "threshold_")
        series = waves()
        again = twin.fit(series, np.arange(400) % 2).detect(spiked())
        assert series.equals(waves())
        assert_array_equal(again.scores, found.scores)
        assert again.events.equals(found.events)

    def test_awkward_data_and_its_fit_leaves_other_detectors_alone(self, name, fitted, found):
        series = waves(200)
        series["a"] = 1e12 + 1e3 * series["a"]
        series["b"] *= 1e-9
        series["c"] = 7.0
        series["d"] += np.arange(200) / 10
        series.iloc[60:100, 4], series.iloc[0, 4], series.iloc[120:160, 4] = np.nan, np.inf, 0.5
        series["empty"] = np.nan
        before = series.copy()
        with pytest.warns(gk.DataNote) as notes:
            result = make(name, seed=1).fit(series).detect(series)
        told = " ".join(str(note.message) for note in notes)
        for part in ("empty: 'empty'", "Filled 41", "stand out: 'c'", "taken out of: 'd'"):
            assert part in told
        assert not [note for note in notes if note.category is RuntimeWarning]
        assert np.isfinite([result.scores, result.threshold]).all()
        assert series.equals(before)
        assert_array_equal(fitted.decision_function(spiked()), found.scores)

    def test_save_and_load(self, fitted, found, tmp_path):
        fitted.save(tmp_path / "saved.ganad")
        loaded = gk.load_detector(tmp_path / "saved.ganad")
        assert (loaded.get_params(), loaded.settings_) == (fitted.get_params(), fitted.settings_)
        assert loaded.threshold_ == fitted.threshold_
        assert loaded.history_.equals(fitted.history_)
        assert_array_equal(loaded.decision_function(spiked()), found.scores)
        fixed = [d.detect(spiked(), adaptive=False).scores for d in (loaded, fitted)]
        assert_array_equal(*fixed)

    @pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")
    def test_a_stream_agrees_with_detect_for_any_chunks(self, name, fitted):
        if name in WHOLE_SERIES:
            with pytest.raises(gk.InputError, match="cannot stream"):
                fitted.stream()
            return
        series = spiked(rows=600)
        series.iloc[295:305, 0] = np.nan
        whole = fitted.detect(series, adaptive=False)
        for cuts in ([], [1, 2, 2, 40, 251, 299, 300, 530, 599]):
            result = streamed(fitted, series, cuts)
            assert result.index.equals(series.index)
            assert_same_scores(result["score"], whole.scores)
            assert_array_equal(result["flag"], whole.flags)

    def test_blocks_agree_with_the_whole(self, fitted, found, monkeypatch):
        monkeypatch.setattr(observer, "_CELLS_IN_A_BLOCK", 150 * fitted.window_ * 5)
        assert_same_scores(fitted.decision_function(spiked()), found.scores)

    def test_each_window_is_judged_alone(self, name, fitted):
        windows = np.stack([anomalous(name).to_numpy()[at : at + WINDOW] for at in (0, 99, 240)])
        scores = fitted.score_windows(windows)
        assert_same_scores(fitted.score_windows(windows[1:2]), scores[1:2])
        assert name == "random" or scores.argmax() == 2

    def test_what_it_learned_can_be_read(self, name, fitted):
        assert fitted.channels_ == CHANNELS
        assert isinstance(fitted.history_, pd.DataFrame)
        assert (fitted.model_ is not None) == (name in NEURAL) == (len(fitted.history_) > 0)
        assert np.isfinite(fitted.history_.max()).all()
        assert np.abs(fitted.transform(waves())).max() == pytest.approx(1)


@for_each(names("gan")[:3])
class TestFirstGANs(Contract):
    pass


@for_each(names("gan")[3:])
class TestOtherGANs(Contract):
    pass


@for_each(names("rival"))
class TestRivals(Contract):
    pass


@for_each(names("neural"))
class TestNeuralBaselines(Contract):
    pass


@for_each(names("classical", "control"))
class TestClassical(Contract):
    pass


def test_the_classes_above_cover_every_detector():
    marks = [mark for kind in Contract.__subclasses__() for mark in kind.pytestmark]
    assert [name for mark in marks for name in mark.args[1]] == gk.list_detectors().index.tolist()
