import pandas as pd
import pytest

from ganad_keras import InputError, __version__
from ganad_keras.benchmark import read_results
from ganad_keras.benchmark.results_file import append_results, as_table, open_results
from tests.benchmark.helpers import make_row

# Every release must read this. Never edit it: add the next format beside it.
FORMAT_1 = (
    "ganad_format,signal,protocol,model,preset,overrides,variant,threshold_from,seed,group,half,"
    "group_size,rows,channels,window,fit_seconds,score_seconds,hits,false_alarms,misses,"
    "point_hits,point_false_alarms,point_misses,flagged_share,overlap_f1,point_precision,"
    "point_recall,point_f1,normal_accuracy,harmonic_accuracy,point_adjusted_f1,best_f1,"
    "best_point_adjusted_f1,break_even_accuracy,roc_area,pr_area,vus_pr,ucr_accuracy,one_alarm_f1,"
    "causes,causes_right,causes_chance,error,status\n"
    "1,toy/waves/a,standard,pca,fast,window=10,,rule,0,waves,tune,2,600,3,10,0.01,0.02,1,0,0,"
    "20,20,0,0.06667,1,0.5,1,0.667,0.966,0.982,0.667,0.9,1,0.99,0.999,0.95,0.97,1,1,1,1,0.333,,ok\n"
)


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "runs.csv"
    open_results(path)
    append_results(path, [make_row("toy/g/a"), make_row("toy/g/é", error='a "b", c')])
    return path


@pytest.mark.parametrize("text", [FORMAT_1, "\ufeff" + FORMAT_1.replace("\n", "\r\n")])
def test_the_first_format_opens(tmp_path, text):
    (tmp_path / "old.csv").write_bytes(text.encode())
    row = read_results(tmp_path / "old.csv").iloc[0]
    assert (row.dataset, row.group, row.overrides, row.variant) == ("toy", "waves", "window=10", "")
    assert (row.window, row.vus_pr, row.status) == (10, 0.97, "ok")


def test_a_file_of_the_first_format_is_rewritten_only_to_take_new_rows(tmp_path):
    path = tmp_path / "old.csv"
    path.write_text(FORMAT_1)
    before = open_results(path)
    assert path.read_text() == FORMAT_1
    append_results(path, [make_row("toy/g/new")])
    after = read_results(path)
    pd.testing.assert_frame_equal(after[:1], before)
    assert list(after.version) == ["", __version__]
    assert pd.read_csv(path).status.tolist() == ["ok", "ok"]


def test_a_later_format_asks_for_an_upgrade(tmp_path):
    (tmp_path / "new.csv").write_text("ganad_format,other\n3,x\n")
    with pytest.raises(InputError, match=r"format 3.*Upgrade"):
        read_results(tmp_path / "new.csv")


def test_a_last_line_cut_anywhere_is_dropped_and_nothing_else(path):
    whole = path.read_bytes()
    for end in range(whole.rindex(b"\n2,") + 1, len(whole), 3):
        path.write_bytes(whole[:end])
        kept = ["toy/g/a", "toy/g/é"][: 1 + whole[:end].endswith(b",ok")]
        assert list(open_results(path).signal) == kept
        append_results(path, [make_row("toy/g/c")])
        assert list(read_results(path).signal) == [*kept, "toy/g/c"]


def test_a_whole_last_line_without_its_newline_is_kept(path):
    whole = path.read_bytes()
    path.write_bytes(whole[:-1])
    assert len(open_results(path)) == 2
    assert path.read_bytes() == whole


@pytest.mark.parametrize("content", [b"time,value\n1,2\n", b"\x89PNG\xff\x00", b"notes"])
def test_a_foreign_file_is_refused_and_left_alone(path, content):
    path.write_bytes(content)
    with pytest.raises(InputError, match="not a results file"):
        open_results(path)
    assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [(b",1.5,", b",soon,", "Line 2"), (b",ok\n", b"\n", "Line 2"), (b"seed", b"run", "columns")],
)
def test_damage_is_named_and_left_alone(path, old, new, message):
    damaged = path.read_bytes().replace(old, new, 1)
    path.write_bytes(damaged)
    with pytest.raises(InputError, match=message):
        open_results(path)
    assert path.read_bytes() == damaged


def test_a_folder_or_a_missing_file_is_an_input_error(tmp_path):
    with pytest.raises(InputError, match="Cannot read"):
        open_results(tmp_path)
    with pytest.raises(InputError, match="Cannot read"):
        read_results(tmp_path / "absent.csv")


def test_text_stays_text_and_numbers_are_rounded(tmp_path):
    rows = [make_row("=1+1/NA/007", vus_pr=1 / 3, fit_seconds=100.0), make_row("'a/'b/c")]
    path = tmp_path / "new" / "runs.csv"
    open_results(path)
    append_results(path, rows)
    results = read_results(path)
    assert ",'=1+1/NA/007," in path.read_text()
    assert list(results.signal) == ["=1+1/NA/007", "'a/'b/c"]
    assert list(results.group) == ["NA", "'b"]
    assert (results.vus_pr[0], results.fit_seconds[0]) == (0.333, 100)
    pd.testing.assert_frame_equal(results, as_table(rows))
