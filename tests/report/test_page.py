"""What a report says, and how it reaches a file or a notebook."""

import html
import sys
import warnings

import numpy as np
import pandas as pd
import pytest

import ganad_keras as gk
from ganad_keras.course.sliders import WIDGET_VIEW
from ganad_keras.errors import note
from ganad_keras.report import Notes, describe_event
from tests.detectors.helpers import spiked, waves
from tests.report.helpers import HOSTILE, made_up, noise

pytestmark = pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")


def words(report):
    return html.unescape(report.html.rpartition("<body>")[2])


@pytest.fixture(scope="module")
def detector():
    return gk.make_detector("pca", window=8).fit(waves())


def test_the_page_says_what_was_missing_left_out_and_assumed():
    counting, notes = waves().assign(counter=lambda table: np.arange(len(table))), Notes()
    with notes.during("Training"):
        detector = gk.make_detector("pca", window=8, false_alarm_rate=0.01).fit(counting)
    counting.iloc[5:8, 0] = np.nan
    text = words(detector.detect(counting).report(detector=detector, notes=notes))
    assert notes["Training"]
    for expected in [
        *notes["Training"],
        "Missing or infinite: 3 cells, in 'a'",
        "Neither scored nor drawn: 'counter'",
        "a window of 8 rows",
        "false alarm rate of 0.01",
    ]:
        assert expected in text
    assert "more may have been set aside" not in text


def test_without_notes_it_does_not_claim_that_there_were_none():
    text = words(made_up(noise(50), reconstructed=False).report())
    assert "more may have been set aside" in text
    assert "No events" in text
    assert "</i>expected" in text and "</i>reconstruction" not in text


def test_it_says_where_the_threshold_came_from(detector, tmp_path):
    def told(detector, **options):
        return words(detector.detect(spiked(), **options).report(detector=detector))

    assert "job was searching" in told(detector, adaptive=True)
    assert "job was monitoring" in told(detector)
    assert "checks were off" in told(detector.with_scoring(checks=False))
    assert "sensitivity of 2" in told(detector.with_scoring(sensitivity=2))
    detector.save(tmp_path / "saved")
    tuned = gk.load_detector(tmp_path / "saved")
    text = told(tuned.tune_threshold(spiked(), np.arange(len(spiked())) == 250))
    assert "tuned on labels" in text
    assert "loaded from a file" in text


@pytest.mark.parametrize("name", ["ganad", "pca"])
def test_a_real_spike_is_told_with_its_numbers(name):
    series = gk.datasets.periodic(3000) * 10 + 100
    usual, series.iloc[2500, 0] = series.iloc[2500, 0], 150
    found = gk.make_detector(name).fit(series[:2000]).detect(series[2000:])
    (event,) = found.events.query("start <= 2500 <= end").itertuples()
    assert event.low < usual < event.high < 150
    sentence = describe_event(event)
    assert sentence.startswith("At 2500, value was 150 where") and sentence in words(found.report())


def test_a_users_text_adds_no_tag():
    def page(names):
        series = noise(50, len(names)).set_axis(names, axis=1).rename_axis(names[0])
        found = made_up(series, [(5, 9, [0, 1, 2])])
        return found.report(title=" ".join(names), notes={names[1]: names}).html

    assert page(HOSTILE).count("<") == page(list("abcdefghij")).count("<")


def test_notes_are_kept_once_and_shown_as_the_filters_say():
    for action, shown in (("always", ["gap", "gap", "other"]), ("ignore", [])):
        notes = Notes()
        with warnings.catch_warnings(record=True, action=action) as seen, notes.during("Reading"):
            note("gap")
            note("gap")
            warnings.warn("other", stacklevel=1)
        assert notes == {"Reading": ["gap"]}
        assert [str(warning.message) for warning in seen] == shown


def test_bad_input_leaves_an_earlier_file_alone(tmp_path):
    found = made_up(noise(50))
    for name, options, cause in [
        ("a.csv", {}, "ends in .html"),
        ("a.html", {"labels": [1]}, "1 labels"),
    ]:
        (tmp_path / name).write_text("earlier")
        with pytest.raises(gk.InputError, match=cause):
            found.report(tmp_path / name, **options)
        assert (tmp_path / name).read_text() == "earlier"
    assert len(list(tmp_path.iterdir())) == 2


def test_a_notebook_gets_the_page_as_a_widget_and_stores_only_a_picture(monkeypatch):
    found = made_up(noise(200), [(50, 60, [0])])
    bundle = found._repr_mimebundle_(include=None, exclude=None)
    assert set(bundle) == {"text/plain", "image/png", WIDGET_VIEW}
    assert bundle["text/plain"] == "<Detection: 1 events in 200 rows>"
    assert len(str(bundle)) < 100_000

    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    report = found.report()
    assert html.escape(report.html) in report._repr_mimebundle_()["text/html"]


def test_a_notebook_gets_the_page_even_if_all_rows_share_one_time():
    series = noise(200, index=pd.DatetimeIndex(["2024-01-01"] * 200))
    assert WIDGET_VIEW in made_up(series, [(50, 60, [0])])._repr_mimebundle_()
