"""What is left of a long line: every spike, gap and event, and no invented point."""

import numpy as np
import pandas as pd
import pytest

from ganad_keras.report.contents import PANELS, Contents
from tests.report.helpers import made_up, noise

ROWS = 200_000


def drawn(trace):
    """The values by row, for a series indexed by row."""
    return pd.Series(trace.line["y"], trace.line["x"].astype(int)).dropna()


def test_a_short_series_is_drawn_in_full():
    series = noise(5000)
    (trace,) = Contents.of(made_up(series)).channels
    np.testing.assert_allclose(trace.line["y"], series["c0"], rtol=1e-6)
    assert len(trace.marks["y"]) == 0


def test_a_long_one_keeps_true_values_and_says_that_it_is_thinned():
    found = made_up(noise(ROWS))
    (trace,) = Contents.of(found).channels
    line = drawn(trace)
    assert len(line) < ROWS / 10
    np.testing.assert_allclose(line, found.series["c0"][line.index], rtol=1e-6)
    rebuilt = found.reconstruction["c0"][line.index]
    np.testing.assert_allclose(trace.line["reconstruction"], rebuilt, rtol=1e-6)
    assert [part.tolist() for part in trace.marks.values()] == [[0], [ROWS - 1], [1]]


def test_spikes_of_one_row_are_kept_without_an_event_even_inside_the_range_of_a_wave():
    series = noise(ROWS) * 0.01
    series["c0"] += np.sin(np.arange(ROWS) / 10)
    spikes = np.r_[0, 5000, 5004, np.arange(7001, ROWS, 499), ROWS - 1]
    series.loc[spikes, "c0"] -= 0.5 * np.sign(series["c0"][spikes])
    assert set(spikes) <= set(drawn(Contents.of(made_up(series)).channels[0]).index)


def test_among_countless_spikes_each_has_one_as_tall_within_a_pixel():
    series = noise(ROWS)
    series.loc[::7, "c0"] *= 100
    line = drawn(Contents.of(made_up(series)).channels[0]).reindex(series.index)
    near = line.rolling(2 * ROWS // 1000, center=True, min_periods=1)
    assert (near.max() >= series["c0"] - 1e-3).all()
    assert (near.min() <= series["c0"] + 1e-3).all()


def test_peaks_of_the_score_and_the_reconstruction_are_kept():
    found = made_up(noise(ROWS))
    found.scores[777], found.reconstruction.iloc[888, 0] = 1.9, -40
    contents = Contents.of(found)
    assert drawn(contents.score)[777] == pytest.approx(1.9)
    assert contents.channels[0].line["reconstruction"].min() == -40


def test_every_row_in_and_around_an_event_is_drawn_in_every_channel():
    contents = Contents.of(made_up(noise(ROWS, 2), [(9000, 9000, [0]), (70_000, 70_400, [1])]))
    for trace in (contents.score, *contents.channels):
        assert set(np.r_[8900:9100, 69_700:70_700]) <= set(drawn(trace).index)


def test_thousands_of_events_each_keep_their_ends_and_extremes():
    spans = [(first, first + 9, [0]) for first in range(20, ROWS - 20, 50)]
    series = noise(ROWS)
    contents = Contents.of(made_up(series, spans))
    assert contents.events["left"].tolist() == [first for first, *_ in spans]
    inside = np.add.outer([first for first, *_ in spans], np.arange(10))
    values = series["c0"].to_numpy()[inside]
    needed = [
        inside[:, [0, -1]].ravel(),
        *(inside[:, 0] + f(values, 1) for f in (np.argmin, np.argmax)),
    ]
    assert set(np.concatenate(needed)) <= set(drawn(contents.channels[0]).index)


@pytest.mark.parametrize("rows", [2000, ROWS])
def test_a_gap_breaks_the_line_and_is_marked_and_a_lone_value_is_a_dot(rows):
    series = noise(rows)
    series.loc[[*range(500, 600), *range(601, 700)], "c0"] = np.nan
    (trace,) = Contents.of(made_up(series)).channels
    assert trace.line["x"][np.isnan(trace.line["y"])].tolist() == [600, 700]
    assert trace.dots["x"].tolist() == [600]
    marks = pd.DataFrame(trace.marks).query("y == 0")
    assert marks[["left", "right"]].to_numpy().tolist() == [[499, 600], [600, 700]]


def test_an_empty_channel_is_one_gap():
    marks = Contents.of(made_up(noise(100, 2).assign(c1=np.nan))).channels[1].marks
    assert [part.tolist() for part in marks.values()] == [[0], [99], [0]]


@pytest.mark.parametrize("level, size", [(1e9, 1e-3), (0, 1e200), (0, 1e-200)])
def test_no_scale_loses_its_detail(level, size):
    series = level + size * noise(500)
    line = Contents.of(made_up(series)).channels[0].line["y"]
    np.testing.assert_allclose((line - level) / size, noise(500)["c0"], atol=1e-3)


def test_of_many_channels_those_behind_events_are_shown_first():
    contents = Contents.of(made_up(noise(300, 40), [(10, 20, [33, 17]), (100, 120, [39])]))
    assert len(contents.opening) == PANELS
    assert {17, 33, 39} <= set(contents.opening)
    assert len(contents.channels) == 40


def test_many_short_channels_that_fit_are_not_thinned():
    contents = Contents.of(made_up(noise(4000, 60)))
    assert {len(trace.line["y"]) for trace in contents.channels} == {4000}
