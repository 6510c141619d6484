"""Microsoft's cloud monitoring set and TSB-AD's web series, on made-up files."""

import numpy as np
import pytest

from ganad_keras.benchmark import published
from ganad_keras.datasets import available_signals, catalog, list_signals, load_signal, registry
from ganad_keras.errors import InputError
from tests.datasets import made_up

IOPS = "tsb-ad-web/iops/260_IOPS_id_1_WebService_tr_5000_1st_11804"


@pytest.mark.parametrize("time", ['"2018-03-15T0{}:00:00Z"', "2018-03-15 0{}:00:00"])
def test_a_cloud_series_keeps_its_rows_as_published(data, time):
    made_up.write(data, {"cloud.zip": made_up.zipped(made_up.cloud(time))})
    assert available_signals("cloud") == ["cloud/data-ingress-rate/ingress-01"]
    signal = load_signal("cloud/ingress-01")
    assert signal.train is signal.test and signal.test.index.tz is None
    assert signal.test.index.hour.tolist() == [0, 1, 1, 2, 3]
    np.testing.assert_array_equal(signal.test["value"], [1, 2.5, 3, np.nan, 5])
    assert signal.labels.tolist() == [0, 0, 1, 0, 1]


def test_a_web_series_is_a_stretch_of_its_source(data):
    made_up.write(data / "cloudops", made_up.cloudops())
    signal = load_signal(IOPS)
    assert signal.test["value"].tolist() == list(range(10, 20010))
    assert signal.train.equals(signal.test.iloc[:5000])
    assert np.flatnonzero(signal.labels).tolist() == [6000]


def test_a_source_that_is_cut_off_is_refused(data):
    made_up.write(data / "cloudops", made_up.cloudops(rows=9010))
    with pytest.raises(InputError, match="9,000 rows, and the board's series 20,000"):
        load_signal(IOPS)


def test_every_series_is_listed_with_its_checksums_and_published_figures():
    specs = ["cloud", "tsb-ad-web/wsd", "tsb-ad-web/iops", "tsb-ad-web/tods"]
    assert [len(list_signals(spec)) for spec in specs] == [60, 9, 5, 5]
    entries = catalog.resolve("tsb-ad-web")[1]
    assert {path for one in entries for path in one.files} == set(registry.checksums("cloudops"))
    assert list(published("tsb-ad-web")) == [one.name for one in entries]
