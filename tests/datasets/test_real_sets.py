"""The papers' counts, on the real files. Each check skips unless its files are in GANAD_DATA."""

import os

import pytest

from data_scripts.preparing import check_set
from ganad_keras.datasets import available_signals, list_signals, load_signal
from ganad_keras.scoring.runs import find_runs

pytestmark = pytest.mark.skipif(not os.environ.get("GANAD_DATA"), reason="GANAD_DATA is not set")


def load_all(spec):
    if available_signals(spec) != list_signals(spec):
        pytest.skip(f"GANAD_DATA lacks some of {spec}")
    return [load_signal(id) for id in list_signals(spec)]


@pytest.mark.parametrize(
    ("spec", "signals", "events"),
    [
        ("nab", 45, 94),
        ("nab/nyc_taxi", 1, 5),
        ("nasa/smap", 53, 67),
        ("nasa/msl", 27, 36),
        ("ucr", 84, 84),
        ("tsb-ad/u", 43, 56),
        ("tsb-ad/m", 40, 87),
    ],
)
def test_signals_and_events(spec, signals, events):
    loaded = load_all(spec)
    assert len(loaded) == signals
    assert sum(len(find_runs(signal.labels)) for signal in loaded) == events


@pytest.mark.parametrize(
    ("spec", "rows", "hours"), [("batadal", 4177, 492), ("batadal/2017", 2089, 407)]
)
def test_batadal(spec, rows, hours):
    (signal,) = load_all(spec)
    assert (signal.train.shape, signal.test.shape) == ((8761, 43), (rows, 43))
    assert (signal.labels.sum(), len(find_runs(signal.labels))) == (hours, 7)


def test_smd_causes_are_its_events_and_its_blob_ids_match():
    (signal,) = load_all("smd/machine-3-4")
    assert signal.test.shape[1] == 38
    assert [list(cause[:2]) for cause in signal.causes] == find_runs(signal.labels).tolist()
    assert check_set(signal.id) == []


def test_the_web_series_first_events_are_where_their_names_say():
    for signal in load_all("tsb-ad-web"):
        assert signal.labels.argmax() == int(signal.name.split("_")[-1])
    assert check_set("tsb-ad-web") == check_set("cloud") == []


def test_skab_and_asd_have_their_published_sizes_and_checksums():
    (pump,), (server,) = load_all("skab/valve1/0"), load_all("asd/omi-1")
    assert (pump.train.shape, pump.test.shape, len(find_runs(pump.labels))) == (
        (400, 8),
        (747, 8),
        1,
    )
    assert (server.train.shape, server.test.shape) == ((8640, 19), (4320, 19))
    assert [list(cause[:2]) for cause in server.causes] == find_runs(server.labels).tolist()
    assert check_set(pump.id) == check_set(server.id) == []
