import numpy as np
import pandas as pd
import pytest

from ganad_keras import InputError
from ganad_keras.datasets import inject, periodic

KINDS = ["point", "contextual", "collective", "flat", "relation"]


@pytest.mark.parametrize("start", [0, 137, 360])
@pytest.mark.parametrize("kind", KINDS)
def test_only_the_labelled_rows_of_one_channel_change(kind, start):
    series = periodic(400, channels=2)
    changed, labels = inject(series, kind, start, 40, channel="x1")
    pd.testing.assert_frame_equal(series, periodic(400, channels=2))
    assert np.flatnonzero(labels).tolist() == list(range(start, start + 40))
    assert changed[labels == 0].equals(series[labels == 0])
    assert changed["x0"].equals(series["x0"])
    assert (changed - series)["x1"][labels == 1].abs().mean() > 0.3
    assert changed["x1"].between(series["x1"].min(), series["x1"].max()).all() == (kind != "point")


def test_arrays_and_series_keep_their_kind_and_are_not_changed():
    values = np.arange(10.0)
    changed, _ = inject(values, "flat", 2, 3)
    assert changed.tolist() == [0, 1, 2, 2, 2, 5, 6, 7, 8, 9]
    assert values.tolist() == list(range(10))
    series, _ = inject(pd.Series(values, index=values + 5, name="a"), "flat", 2, 3, strength=0.5)
    assert (series.name, series.loc[9]) == ("a", 3)


def test_earlier_anomalies_and_gaps_are_not_taken_for_normal():
    clean = periodic(400)
    clean.iloc[151] = np.nan
    series, first = inject(clean, "point", 160)
    series, labels = inject(series, "collective", 120, 25, labels=first)
    assert (first.sum(), labels.sum()) == (1, 26)
    assert (series["value"] > clean["value"].max()).sum() == 1
    assert series["value"].isna().sum() == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"kind": "colective"}, "'collective'"),
        ({"start": 95}, "from 0 to 90"),
        ({"start": -1}, "from 0 to 90"),
        ({"channel": "valu"}, "'value'"),
        ({"channel": 1}, "channel"),
        ({"kind": "relation"}, "two channels"),
        ({"series": np.ones(100)}, "change nothing"),
        ({"series": np.full(100, np.nan)}, "gap"),
        ({"series": ["a"] * 100}, "numbers"),
        ({"labels": [0, 1]}, "one label"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        inject(**{"series": periodic(100), "kind": "flat", "start": 5, "length": 10} | arguments)
