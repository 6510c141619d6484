"""The licensed sets, on made-up files with each format's quirks."""

import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from data_scripts.preparing import convert_set
from ganad_keras import InputError
from ganad_keras.datasets import available_signals, list_signals, load_signal
from tests.datasets.made_up import write

SWAT = [
    [None, "P1", None, None],
    [" Timestamp", "FIT101", " MV101", "Normal/Attack"],
    [" 1/12/2015 4:00:00 PM", 1.5, 1, "Normal"],
    [" 2/12/2015 4:00:01 PM", 2.5, 2, "Attack"],
    [datetime.datetime(2015, 12, 28, 16), 3.5, 2, "A ttack"],
]


def swat(data, suffix=".xlsx"):
    (data / "swat").mkdir()
    for stem in ("SWaT_Dataset_Normal_v1", "SWaT_Dataset_Attack_v0"):
        path = data / "swat" / (stem + suffix)
        if suffix == ".csv":
            pd.DataFrame(SWAT).to_csv(path, header=False, index=False, encoding="utf-8-sig")
            continue
        book = openpyxl.Workbook()
        for row in SWAT:
            book.active.append(row)
        book.save(path)


def wadi_2019(data):
    attack = (
        "0,1,2,3,4,5\nRow ,Date ,Time,1_AIT_001_PV,2_LS_001_AL,"
        '"Attack LABLE (1:No Attack, -1:Attack)"\n'
        "1,10/9/17,00:00.0,1.5,,1\n2,10/9/17,00:01.0,,,-1\n3,,,,,\n,,,,,\n"
    )
    normal = "Row,Date,Time,1_AIT_001_PV,2_LS_001_AL\n1,9/25/2017,00:00.0,1.0,\n"
    write(data / "wadi", {"WADI_14days_new.csv": normal, "WADI_attackdataLABLE.csv": attack})


def wadi_2017(data, attack="2017-10-09 18:00:01"):
    table = "Row,Date,Time,\\\\WIN\\LOG_DATA\\1_AIT_001_PV\n" + "".join(
        f"{row},10/9/2017,6:00:0{row}.000 PM,{row}\n" for row in range(3)
    )
    files = {
        "WADI_14days.csv": "Created: 10/9/2017\nNumber of rows: 3\nInterval: 1 second\n\n" + table,
        "WADI_attackdata.csv": table,
        "attack_times.csv": f"start,end\n{attack},{attack}\n",
    }
    write(data / "wadi", files)


def yahoo(data):
    files = {
        "A1Benchmark/real_1.csv": "timestamp,value,is_anomaly\n1,10,0\n2,23,1\n3,30,0\n",
        "A3Benchmark/A3Benchmark-TS2.csv": "timestamps,value,anomaly,changepoint,trend\n"
        "1416722400,1,0,0,1\n1416726000,2,0,1,2\n1416729600,3,1,0,3\n",
        "A3Benchmark/A3Benchmark_all.csv": "other",
    }
    write(data / "yahoo", files)


def pulp(data):
    rows = "".join(f"5/1/99 0:{2 * row:02},{int(row % 7 == 3)},{row},96,0\n" for row in range(20))
    write(data / "pulp", {"processminer-rare-event-mts - data.csv": "time,y,x1,x28,x61\n" + rows})


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_swat(data, suffix):
    swat(data, suffix)
    signal = load_signal("swat")
    assert signal.test.to_dict("list") == {"FIT101": [1.5, 2.5, 3.5], "MV101": [1, 2, 2]}
    assert signal.test.index.strftime("%m-%d %H").tolist() == ["12-01 16", "12-02 16", "12-28 16"]
    assert signal.labels.tolist() == [0, 1, 1]


def test_wadi_2019(data):
    wadi_2019(data)
    signal = load_signal("wadi")
    assert list(signal.train) == ["1_AIT_001_PV"]
    np.testing.assert_array_equal(signal.test, [[1.5], [np.nan]])
    assert signal.labels.tolist() == [0, 1]


def test_wadi_2017_takes_the_users_attack_times(data):
    wadi_2017(data)
    assert list_signals("wadi") == ["wadi/2017"]
    signal = load_signal("wadi")
    assert signal.train.to_dict("list") == {"1_AIT_001_PV": [0, 1, 2]}
    assert signal.labels.tolist() == [0, 1, 0]
    wadi_2017(data, attack="2017-09-10 18:00:01")
    with pytest.raises(InputError, match="No attack"):
        load_signal("wadi")


def test_yahoo_is_detrended(data):
    yahoo(data)
    first, second = map(load_signal, available_signals("yahoo"))
    assert first.train is first.test
    np.testing.assert_allclose(first.test["value"], [-1, 2, -1])
    assert (second.id, second.labels.tolist()) == ("yahoo/a3/A3Benchmark-TS2", [0, 0, 1])
    assert second.test.index[0] == pd.Timestamp("2014-11-23 06:00")


def test_pulp_has_its_papers_split(data):
    pulp(data)
    signal = load_signal("pulp")
    assert signal.train["x1"].tolist() == [row for row in range(16) if row not in (3, 10)]
    assert signal.validation.to_dict("list") == {"x1": [16, 17]}
    assert signal.validation_labels.tolist() == [0, 1]
    assert signal.test.index[0] == pd.Timestamp("1999-05-01 00:36")
    assert list(load_signal("pulp", all_channels=True).test) == ["x1", "x28", "x61"]


@pytest.mark.parametrize("spec", ["swat", "wadi", "yahoo/a1/real_1", "pulp"])
def test_without_a_copy_the_error_says_where_it_goes(data, spec):
    with pytest.raises(InputError, match="licence allows no download") as caught:
        load_signal(spec)
    assert str(data) in str(caught.value)


@pytest.mark.parametrize(
    ("make", "spec"),
    [
        (swat, "swat"),
        (wadi_2019, "wadi"),
        (wadi_2017, "wadi"),
        (yahoo, "yahoo/real_1"),
        (pulp, "pulp"),
    ],
)
def test_a_converted_copy_gives_the_same_signal(data, tmp_path, monkeypatch, make, spec):
    make(data)
    before = load_signal(spec)
    assert convert_set(spec, tmp_path / "converted")[0].suffix == ".parquet"
    monkeypatch.setenv("GANAD_DATA", str(tmp_path / "converted"))
    after = load_signal(spec)
    pd.testing.assert_frame_equal(after.train, before.train)
    pd.testing.assert_frame_equal(after.test, before.test)
    assert after.labels.tolist() == before.labels.tolist()
