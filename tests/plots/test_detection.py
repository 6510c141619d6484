from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from ganad_keras import InputError, plots


def detection(rows=500, names=("value",), events=(), index=None):
    values = np.random.default_rng(0).normal(size=(rows, len(names)))
    series = pd.DataFrame(values, index=index, columns=list(names))
    events = pd.DataFrame(events, columns=["start_row", "end_row", "score", "channels"])
    return SimpleNamespace(
        series=series,
        reconstruction=series * 0.5,
        expected=series * 0.25,
        contributions=series.abs(),
        scores=np.abs(values).mean(axis=1),
        threshold=np.full(rows, 3.0),
        events=events.assign(
            peak=series.index[events.end_row.tolist()], value=3, low=-1.0, high=2.0
        ),
    )


def drawn(found, labels=None):
    figure = plots.plot_detection(found, labels)
    figure.draw_without_rendering()
    return figure


@pytest.mark.parametrize(
    "index",
    [
        None,
        pd.date_range("2024-03-30", periods=500, freq="h"),
        pd.date_range("2024-03-30", periods=500, freq="h", tz="Europe/Paris"),
        pd.period_range("2000-01", periods=500, freq="M"),
        np.arange(500) / 8,
        [f"r{row}" for row in range(500)],
    ],
)
def test_shows_every_part_on_any_index(index):
    figure = drawn(detection(events=[(9, 20, 4.0, ("value",))], index=index), np.arange(500) == 15)
    legend = {text.get_text() for text in figure.legends[0].texts}
    assert legend == {
        "signal",
        "expected",
        "would have passed",
        "reconstruction",
        "score",
        "threshold",
        "event found",
        "true event",
    }
    assert figure.axes[0].get_title("left") == "1 event found"


def test_event_marks_leave_the_signal_and_its_reconstruction_clear():
    found = detection(events=[(9, 200, 4.0, ("value",))])
    channel, _ = drawn(found, np.arange(500) < 300).axes
    lines = np.concatenate([line.get_xydata() for line in channel.lines])
    heights = channel.transData.transform(lines)[:, 1]
    event, truth = (
        m.get_paths()[0].get_extents(m.get_transform()) for m in channel.collections[1:]
    )
    assert truth.y1 < heights.min() < heights.max() < event.y0


def test_of_many_channels_shows_and_names_those_behind_the_events():
    names = [f"c{number}" for number in range(30)] + [r"cost $\x$"]
    events = [(10, 20, 4.0, ("c17", "c3")), (400, 400, 9.0, (names[-1],))]
    *channels, score = drawn(detection(names=names, events=events)).axes
    assert [ax.get_ylabel() for ax in channels] == ["c3", "c17", r"cost \$\x\$"]
    assert {text.get_text() for text in score.texts} == {"c17\nc3", r"cost \$\x\$"}


def test_what_was_expected_is_drawn_and_the_range_stands_at_the_leading_channels_peak():
    found = detection(names=["a", "b"], events=[(9, 20, 4.0, ("b", "a"))])
    found.reconstruction = None
    first, second, _ = drawn(found).axes
    assert second.lines[0].get_ydata().tolist() == found.expected["b"].tolist()
    assert second.collections[0].get_segments()[0].tolist() == [[20, -1], [20, 2]]
    assert "would have passed" not in first.get_legend_handles_labels()[1]
    found.events["value"] = 0
    assert "would have passed" not in drawn(found).axes[1].get_legend_handles_labels()[1]


def test_no_events_and_no_reconstruction():
    found = detection(names=list("abcdefg"))
    found.reconstruction = None
    assert drawn(found).axes[0].get_title("left") == "No events found (showing 4 of 7 channels)"


def test_a_million_rows_are_thinned_but_keep_their_spikes():
    found = detection(rows=1_000_003)
    found.series.iloc[[123_456, 123_457, 1_000_001], 0] = [50, np.nan, -70]
    x, y = drawn(found).axes[0].lines[1].get_data()
    assert len(x) < 5000
    assert (x[y.argmax()], y.max(), x[y.argmin()], y.min()) == (123_456, 50, 1_000_001, -70)


def test_labels_of_the_wrong_length_are_refused():
    with pytest.raises(InputError, match="3 labels for 500 rows"):
        plots.plot_detection(detection(), [0, 1, 0])
