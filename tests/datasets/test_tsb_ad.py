"""TSB-AD's recipes, on made-up files of the sources' formats and the board's lengths."""

import io

import numpy as np
import pandas as pd
import pytest

from data_scripts.preparing import check_set, convert_set, copy_sets
from ganad_keras import metrics
from ganad_keras.benchmark import published, run_benchmark
from ganad_keras.benchmark.signals import choose_signals
from ganad_keras.datasets import (
    available_signals,
    catalog,
    fetch_signals,
    list_signals,
    load_signal,
    registry,
    storage,
)
from ganad_keras.datasets.download import UnreachableError
from ganad_keras.datasets.sets import tsb_ad
from ganad_keras.detectors import make_detector
from ganad_keras.errors import DataNote, InputError
from ganad_keras.scoring.runs import find_runs
from tests.datasets import made_up

pytestmark = pytest.mark.usefixtures("data")

NAB = "tsb-ad/u/014_NAB_id_14_WebService_tr_500_1st_1045"
NASA_U = "tsb-ad/u/533_SMAP_id_3_Sensor_tr_2052_1st_5300"
NASA_M = "tsb-ad/m/144_SMAP_id_1_Sensor_tr_2052_1st_5300"
UCR = "tsb-ad/u/304_UCR_id_2_Medical_tr_2499_1st_7000"
SMD = "tsb-ad/m/066_SMD_id_10_Facility_tr_2634_1st_2734"
UCR_FILE = "107_UCR_Anomaly_NOISEinsectEPG3_5200_7000_7050.txt"


def nab(values=range(1538)):
    times = pd.date_range("2011-07-01", periods=len(values), freq="h")
    text = pd.DataFrame({"timestamp": times, "value": values}).to_csv(index=False)
    return {"nab/data/realAdExchange/exchange-3_cpm_results.csv": text}


def nasa(rows=8209):
    buffer = io.BytesIO()
    np.save(buffer, np.arange(rows)[:, None] * [1.0, 0.0, 0.0])
    return {"nasa/test/P-2.npy": buffer.getvalue()}


def ucr():
    return {f"ucr/{UCR_FILE}": "\r\n".join(map(str, range(9998)))}


def smd():
    return {"smd/test/machine-3-4.txt": "".join(f"{row},0.5\n" for row in range(23687))}


def test_the_two_boards_and_their_spellings():
    one, many = list_signals("tsb-ad/u"), list_signals("tsb-ad/m")
    assert (len(one), len(many)) == (43, 40)
    assert list_signals("tsb-ad") == one + many
    assert (list_signals("tsb-ad-u"), list_signals("TSB-AD-M")) == (one, many)
    assert list_signals(NAB.replace("tsb-ad/u", "tsb-ad-u")) == [NAB]


def test_every_series_has_a_file_to_download_sound_events_and_published_figures():
    for entry in catalog.resolve("tsb-ad")[1]:
        assert entry.files[0] in registry.checksums(entry.home)
        recipe = tsb_ad.recipes()[entry.id]
        assert recipe.events[0][0] == int(entry.name.split("_")[-1])
        assert (np.diff([0, *np.ravel(recipe.events), recipe.rows]) > 0).all()
    for board, methods in [("tsb-ad-u", 32), ("tsb-ad-m", 23)]:
        figures = published(board)
        assert list(figures) == [id.split("/")[-1] for id in list_signals(board)]
        assert len(figures) == methods and ((figures >= 0) & (figures <= 1)).all(axis=None)


@pytest.mark.parametrize(
    ("id", "files", "shape", "training_rows", "first_value", "first_event"),
    [
        (NAB, nab, (1537, 1), 500, 1, [1045, 1196]),
        (NASA_U, nasa, (8209, 1), 2052, 0, [5300, 6420]),
        (NASA_M, nasa, (8209, 3), 2052, 0, [5300, 6420]),
        (UCR, ucr, (9998, 1), 2499, 0, [7000, 7049]),
        (SMD, smd, (23687, 2), 2634, 0, [2734, 3519]),
    ],
)
def test_a_series_is_cut_from_one_file_and_scored_whole(
    data, id, files, shape, training_rows, first_value, first_event
):
    made_up.write(data, files())
    signal = load_signal(id)
    assert (signal.id, signal.test.shape) == (id, shape)
    assert signal.test.iloc[:, 0].tolist() == list(range(first_value, first_value + shape[0]))
    assert signal.train.equals(signal.test.iloc[:training_rows])
    assert find_runs(signal.labels)[0].tolist() == first_event


def test_a_source_of_another_length_is_refused(data):
    made_up.write(data, nasa(rows=8000))
    with pytest.raises(InputError, match=r"8,000 rows, and the board's series 8,209.*P-2\.npy"):
        load_signal(NASA_U)


def test_a_missing_source_is_named_where_its_own_set_keeps_it(data):
    with pytest.raises(InputError, match="GANAD_OFFLINE") as caught:
        load_signal(SMD)
    assert str(data / "smd" / "test" / "machine-3-4.txt") in str(caught.value)


def test_what_is_here_runs(data):
    made_up.write(data, nab() | nasa())
    assert available_signals("tsb-ad") == [NAB, NASA_U, NASA_M]
    with pytest.warns(DataNote, match="2 of the 43 signals of tsb-ad/u are here"):
        assert fetch_signals("tsb-ad/u") == [NAB, NASA_U]


def test_a_server_that_is_down_is_tried_once_and_does_not_stop_the_others(monkeypatch):
    asked = []

    def download(dataset, path, target, remedy):
        asked.append(dataset)
        if dataset != "ucr":
            raise UnreachableError("No answer.")
        # The archive may name a series otherwise than the registry does.
        renamed = {UCR_FILE.replace("7050", "7051"): ucr()[f"ucr/{UCR_FILE}"]}
        made_up.write(target.parent, {target.name: made_up.zipped(renamed, "deep/inside/")})

    monkeypatch.setattr(storage, "download", download)
    monkeypatch.setattr(registry, "is_intact", lambda *_: True)
    with pytest.warns(DataNote, match="1 of the 83"):
        assert fetch_signals("tsb-ad") == [UCR]
    assert len(load_signal(UCR).test) == 9998
    assert asked == ["nab", "nasa", "ucr", "smd"]


def test_a_teachers_copy_holds_the_sources_and_is_checked_against_them(data, tmp_path, monkeypatch):
    made_up.write(data, nab() | nasa())
    with pytest.warns(DataNote):
        written = copy_sets(["tsb-ad"], tmp_path / "class", zipped=True)
    assert [path.name for path in written] == ["nab.zip", "nasa.zip"]
    monkeypatch.setenv("GANAD_DATA", str(tmp_path / "class"))
    assert available_signals("tsb-ad") == [NAB, NASA_U, NASA_M]
    first, second = check_set("tsb-ad")
    assert "exchange-3_cpm_results.csv differs" in first and "P-2.npy differs" in second
    with pytest.raises(InputError, match="tsb-ad is public"):
        convert_set("tsb-ad", tmp_path)


def test_halves_alternate_by_name_and_twins_stay_together(monkeypatch):
    monkeypatch.setattr("ganad_keras.benchmark.signals.fetch_signals", list_signals)
    for board, tuned in [("tsb-ad/u", 23), ("tsb-ad/m", 20)]:
        members = choose_signals([board], None)
        assert [member.source.id for member in members] == sorted(list_signals(board))
        first_halves = {}
        for place, member in enumerate(members):
            own = "held-out" if place % 2 else "tune"
            assert member.half == first_halves.setdefault(member.source.files, own)
        assert len(choose_signals([board], "tune")) == tuned


@pytest.mark.filterwarnings("ignore:500 training rows are too few")
def test_the_benchmark_uses_the_series_own_tolerance(data):
    values = np.random.default_rng(0).normal(size=1538)
    values[1015:1100] += 6
    made_up.write(data, nab(values))
    (row,) = run_benchmark("tsb-ad", "zscore", verbose=False).itertuples()
    signal = load_signal(NAB)
    scores = make_detector("zscore").fit(signal.train).detect(signal.test).scores
    own, usual = (metrics.vus_pr(signal.labels, scores, max_tolerance=most) for most in (23, 100))
    assert abs(own - usual) > 0.01
    assert (row.rows, row.vus_pr) == (1537, pytest.approx(own, abs=0.001))
