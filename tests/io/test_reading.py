import gzip
import zipfile
from io import BytesIO

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

from ganad_keras.errors import InputError
from ganad_keras.io import limits, read_labelled, read_series
from ganad_keras.io.formats import delimited
from tests.io.helpers import as_file, read, read_noted, with_notes

CLEAN = """time,flow,level
2024-01-30 00:00:00,1.5,1200.25
2024-01-30 01:00:00,-2.25,987
2024-01-30 02:00:00,3,1100.5
"""
HEADER, *ROWS = CLEAN.splitlines(keepends=True)
EXPECTED = pd.DataFrame(
    {"flow": [1.5, -2.25, 3], "level": [1200.25, 987, 1100.5]},
    index=pd.DatetimeIndex([row[:19] for row in ROWS], name="time"),
)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
nan = np.nan

SAME = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "spaces": CLEAN.replace(",", "   "),
    "single spaces": CLEAN.replace(",", " "),
    "bars": CLEAN.replace(",", " | "),
    "padded": CLEAN.replace(",", " , "),
    "quoted": '"' + CLEAN.replace(",", '", "').replace("\n", '"\n"')[:-1],
    "decimal comma": GERMAN,
    "decimal comma, spaces": GERMAN.replace(";", " "),
    "thousands point": GERMAN.replace("1200", "1.200").replace("1100", "1.100"),
    "thousands space": GERMAN.replace("1200", "1\u00a0200").encode("cp1252"),
    "thousands comma": CLEAN.replace("1200.25", '"1,200.25"'),
    "brackets": CLEAN.replace("-2.25", "(2.25)"),
    "title": "Plant 7, weekly report\nStart,2024-01-30 00:00\nInterval,60\n\n" + CLEAN,
    "date as title": "2024-01-30\n" + CLEAN,
    "sep line": "sep=;\n" + GERMAN,
    "commented header": "# made by logger 2\n# " + CLEAN,
    "units": HEADER + ",m3/h,cm\n" + "".join(ROWS),
    "odd units": HEADER + ",furlongs,cubits\n" + "".join(ROWS),
    "blank rows": CLEAN.replace("\n", "\n\n , ,\n  \n"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "trailing separator in rows": HEADER + "".join(ROWS).replace("\n", ",\n"),
    "index": "," + HEADER + "".join(f"{n},{row}" for n, row in zip((7, 3, 9), ROWS, strict=True)),
    "r row names": HEADER + "".join(f'"{n + 1}",{row}' for n, row in enumerate(ROWS)),
    "counter": "Row," + HEADER + "".join(f"{n + 1},{row}" for n, row in enumerate(ROWS)),
    "total": CLEAN + "Total,2.25,3287.75\n",
    "joined files": HEADER + ROWS[0] + HEADER + ROWS[1] + ROWS[2],
    "newest first": HEADER + "".join(ROWS[::-1]),
    "remarks": CLEAN.replace("\n", ',"a; b,\nc"\n'),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_each_way_of_saving_gives_the_clean_result(content):
    pd.testing.assert_frame_equal(read(content), EXPECTED)


def test_a_clean_file_needs_no_note(tmp_path):
    (tmp_path / "a.csv").write_text(CLEAN)
    frame, notes = with_notes(lambda: read_series(tmp_path / "a.csv"))
    pd.testing.assert_frame_equal(frame, EXPECTED)
    assert notes == ""
    frame.iloc[0, 0] = 0  # the result is writable


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1.5\r\n  2.5e+00\r\n\r\n3\r\n", {0: [1.5, 2.5, nan, 3]}),
        ("  1.5   2.5   3.5  4.5\n", {0: [1.5, 2.5, 3.5, 4.5]}),
        ("0.1,0.0\n0.3,1.0\n", {0: [0.1, 0.3], 1: [0, 1]}),
        ("0,1\n0.1,0.0\n0.3,1.0\n", {"0": [0.1, 0.3], "1": [0, 1]}),
        (",0\n0,0.5\n1,0.7\n", {"0": [0.5, 0.7]}),
        ("0\n" + "0.5\n" * 11, {"0": [0.5] * 11}),
        ("Title\nv\n#DIV/0!\nn/a\nabout 1.5\n" + "2\n" * 5, {"v": [nan] * 3 + [2] * 5}),
        ("when,v\nday 29,1\nday 28,2\n", {"v": [1, 2]}),
        ("a b c\n0.5 1 12\n0.2 2 11\n", {"a": [0.5, 0.2], "b": [1, 2], "c": [12, 11]}),
        ("100,2\nx,y\n" + "1.5,2\n" * 4 + "End of report\n", {"x": [1.5] * 4, "y": [2] * 4}),
        ("time,0.5,1.5\n2024-01-01,1,2\n2024-01-02,3,4\n", {"0.5": [1, 3], "1.5": [2, 4]}),
        ("date,unix,v\n2024-01-01,1704067200,2\n2024-01-02,1704153600,4\n", {"v": [2, 4]}),
        ("NaN\n1.5\n2.5\n", {0: [nan, 1.5, 2.5]}),
        ("1.5,ERR\n2.5,1.5\n3.5,2.5\n", {0: [1.5, 2.5, 3.5], 1: [nan, 1.5, 2.5]}),
        (",1.5\n2.5,1.5\n3.5,2.5\n", {0: [nan, 2.5, 3.5], 1: [1.5, 1.5, 2.5]}),
        ('v\n""\n1.5\n""\n2\n', {"v": [nan, 1.5, nan, 2]}),
        ("Air temperature\n12,5\n13,25\n", {"Air temperature": [12.5, 13.25]}),
        ("12,5\n11,05\n", {0: [12.5, 11.05]}),
        ("a,b\n12,5\n11,7\n", {"a": [12, 11], "b": [5, 7]}),
        ("10 200\n11 300\n", {0: [10, 11], 1: [200, 300]}),
        ("1 2 30\n4 5 10\n", {0: [1, 4], 1: [2, 5], 2: [30, 10]}),
        ("# x y\n1.5 2\n2.5 3\n", {"x": [1.5, 2.5], "y": [2, 3]}),
        ("time,101,102\n1,0.5,2\n2,0.7,3\n", {"101": [0.5, 0.7], "102": [2, 3]}),
        ("a,a\n1,2\n3,4\n", {"a": [1, 3], "a (2)": [2, 4]}),
        ("a,b\n1.5,ON\n2.5,off\n", {"a": [1.5, 2.5], "b": [1, 0]}),
        ("a;b\n1,5 kW;$3\n2,5 kW;$4\n", {"a": [1.5, 2.5], "b": [3, 4]}),
        ("a,b\n1.234,2\n5,3\n", {"a": [1.234, 5], "b": [2, 3]}),
        ("a;b\n1.234;0,5\n987;1,5\n", {"a": [1234, 987], "b": [0.5, 1.5]}),
        ('a,b\n"1,234",0.5\n987,1.5\n', {"a": [1234, 987], "b": [0.5, 1.5]}),
        ("a;b\n1,234;7\n2,345;8\n", {"a": [1.234, 2.345], "b": [7, 8]}),
        ("a,b\n1.5,2\n2.5\n", {"a": [1.5, 2.5], "b": [2, nan]}),
        ("a,b\n1.5,\n2.5,3\n", {"a": [1.5, 2.5], "b": [nan, 3]}),
        ("a,b\nNaN,NaN\n2.5,3\n", {"a": [nan, 2.5], "b": [nan, 3]}),
        ("anomaly,x\n0.1,1\n-0.2,2\n", {"anomaly": [0.1, -0.2], "x": [1, 2]}),
        ("T,p\n20.5,1\n21.5,2\n", {"T": [20.5, 21.5], "p": [1, 2]}),
        ("response_time,p\n2,1\n3,2\n", {"response_time": [2, 3], "p": [1, 2]}),
        ("a,b\n1e12,1e-9\n1000000000000.5,2E-9\n", {"a": [1e12, 1e12 + 0.5], "b": [1e-9, 2e-9]}),
    ],
)
def test_channels(content, expected):
    frame = read(content).reset_index(drop=True)
    pd.testing.assert_frame_equal(frame, pd.DataFrame(expected, dtype=float), check_exact=True)


@pytest.mark.parametrize("name", ["Größe °C", "Температура воды", "温度传感器数值", "ポンプの温度"])
def test_code_pages(name):
    page = {"G": "cp1252", "Т": "cp1251", "温": "gbk", "ポ": "cp932"}[name[0]]
    content = f"x;{name}\n1,5;2\n2,5;3\n".encode(page)
    frame, notes = read_noted(content)
    assert frame.to_numpy().tolist() == [[1.5, 2], [2.5, 3]]
    assert "--encoding" in notes
    assert page not in ("cp1252", "cp1251") or frame.columns[1] == name
    assert read(content, encoding=page).columns[1] == name


def test_flaws_are_kept_or_left_out_with_a_note():
    frame, notes = read_noted(
        "timestamp,a,b,site,empty,label\n1,1.5,inf,x,,0\n2,,2,x,,0\n2,ERR,3,x,,1\n"
        "4,4.5,4,x,,0\n3,5.5,5,x,,0\n9,6.5,6,x,,0\n"
    )
    assert frame.index.tolist() == [1, 2, 2, 3, 4, 9]
    np.testing.assert_array_equal(frame["a"], [1.5, nan, nan, 5.5, 4.5, 6.5])
    np.testing.assert_array_equal(frame["b"], [nan, 2, 3, 5, 4, 6])
    assert list(frame) == ["a", "b", "empty"]
    for told in ("'site'", "'empty'", "'label'", "'ERR'", "infinite", "sorted", "repeated", "gap"):
        assert told in notes


def test_names_match_in_any_case_and_keep_the_order_asked():
    assert list(read(CLEAN, columns=[" LEVEL", "Flow "], time_column="TIME")) == ["level", "flow"]
    assert list(read(CLEAN, columns="level,flow")) == ["level", "flow"]
    assert list(read("time,label\n1,0\n2,1\n", columns=["time", "label"])) == ["time", "label"]
    assert isinstance(read(CLEAN, time_column="none").index, pd.RangeIndex)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        (HEADER, {}, "no rows"),
        ("just some\nwords\n", {}, "no rows"),
        ('{"a": [1, 2]}', {}, "JSON"),
        (bytes(range(256)) * 4, {}, "not text"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), {}, "xls"),
        (b"PK\x03\x04" + bytes(99), {}, "cut off"),
        (b"PAR1\x15" + bytes(99), {}, "cut off"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-20], {}, "cut off"),
        ("12,5\n11,7\n", {}, "decimal=',' or --decimal"),
        ('a,b\n"1,234",1\n"2,345",2\n', {}, "decimal=',' or --decimal"),
        ("a;b\n1.234;1\n987;2\n55;3\n", {}, "decimal=',' or --decimal"),
        ("time,v\n2024-01-01,12,5\n2024-01-02,13,5\n", {}, "semicolons"),
        (CLEAN + "2024-01-30 03:00:00,1,5,7\n" + "".join(ROWS), {}, "4 cells"),
        ("a b c\n1 2 3\n4 6\n7 8 9\n1 2 3\n", {}, "2 cells"),
        ('a,b\n1,x\n2,x\n3,"y\n4,z\n5,z\n', {}, "quote"),
        (CLEAN, {"columns": ["LEVL"]}, "Did you mean 'level'"),
        (CLEAN, {"columns": ["time"]}, "not numbers"),
        (CLEAN, {"columns": ["flow"], "label_column": "flow"}, "only one"),
        (CLEAN, {"encoding": "klingon"}, "Unknown encoding"),
        (CLEAN, {"decimal": ";"}, "decimal mark"),
        (CLEAN, {"sheet": "A"}, "--sheet"),
        ("é\n1\n".encode("cp1252"), {"encoding": "utf-8"}, "--encoding"),
    ],
)
def test_refusals_name_the_cause(content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_options_settle_what_is_ambiguous():
    assert read("12,5\n11,7\n", decimal=",").shape == (2, 1)
    assert read("12,5\n11,7\n", separator=",").shape == (2, 2)
    assert read("a;b\n1.234;1\n987;2\n55;3\n", decimal=",")["a"].iloc[0] == 1234
    assert read('a,b\n"1,234",1\n"2,345",2\n', decimal=",")["a"].iloc[0] == 1.234


def test_a_missing_file_or_a_folder(tmp_path):
    for path, message in ((tmp_path / "no.csv", "Cannot read"), (tmp_path, "folder")):
        with pytest.raises(InputError, match=message):
            read_series(path)


def test_flaws_far_below_the_top(monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK", 500)
    rows = [f'{n}.25,{n % 7}.5,"x\ny"\n' for n in range(900)]
    rows[700], rows[800] = 'ERR,1.234,"é"\n', "800.25\n"
    frame = read(("a,b,c\n" + "".join(rows)).encode("cp1252"))
    np.testing.assert_array_equal(frame["a"].drop(700), np.delete(np.arange(900) + 0.25, 700))
    assert frame["b"][700] == 1.234
    assert frame.isna().sum().tolist() == [1, 1]


@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_CHANNELS", "MAX_CELLS"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="limit of 1 "):
        read(CLEAN)


def test_a_long_file_is_refused_before_it_is_parsed(monkeypatch, tmp_path):
    (tmp_path / "a.csv").write_text("1.5\n" * 20_000)
    monkeypatch.setattr(limits, "MAX_ROWS", 20_000)
    assert len(read_series(tmp_path / "a.csv")) == 20_000
    monkeypatch.setattr(limits, "MAX_ROWS", 10_000)
    monkeypatch.delattr(delimited, "_parse")
    with pytest.raises(InputError, match="10,000 rows"):
        read_series(tmp_path / "a.csv")


def saved(save):
    file = BytesIO()
    save(file)
    return file.getvalue()


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def test_parquet_xlsx_and_zip():
    def zipped(file):
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("a.csv", CLEAN)

    for save in (EXPECTED.to_parquet, EXPECTED.to_excel, EXPECTED.reset_index().to_excel, zipped):
        pd.testing.assert_frame_equal(read(saved(save)), EXPECTED)


def test_sheets():
    rows = [["Date", "Time", "v"]]
    rows += [
        [t.date(), t.time(), v] for t, v in zip(EXPECTED.index, [1.234, "2,5", 3], strict=True)
    ]
    frame = read(workbook(About=[["Read me"]], Data=[["Title"], [], *rows]))
    assert frame["v"].tolist() == [1.234, 2.5, 3]
    assert frame.index.equals(EXPECTED.index)
    both = workbook(A=rows, B=rows[:3])
    with pytest.raises(InputError, match="--sheet"):
        read(both)
    assert len(read(both, sheet="b")) == len(read(both, sheet=1)) == 2


def test_npy():
    array = np.arange(40, dtype=">i4").reshape(2, 20).T
    np.testing.assert_array_equal(read(saved(lambda f: np.save(f, array))), array)
    assert read(saved(lambda f: np.save(f, array[:, 0]))).shape == (20, 1)
    for bad, message in ((np.array([{}]), "pickled"), (np.zeros((2, 2, 2)), "shape")):
        with pytest.raises(InputError, match=message):
            read(saved(lambda f, bad=bad: np.save(f, bad)))
    with pytest.raises(InputError, match="cut off"):
        read(saved(lambda f: np.save(f, array))[:-9])


def test_an_npy_past_the_limits_is_refused_from_its_header():
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**10,)}
    with pytest.raises(InputError, match="20,000,000 rows"):
        read(saved(lambda f: np.lib.format.write_array_header_1_0(f, header)))


def test_swat_layout():
    content = (
        ",P1,,\n Timestamp,FIT101, MV101 ,Normal/Attack\n"
        " 28/12/2015 11:59:59 AM,2.4,2,Normal\n 28/12/2015 12:00:00 PM,2.5,2,A ttack\n"
        " 28/12/2015 12:00:01 PM,2.6,1,Attack\n"
    )
    (frame, labels), _ = with_notes(lambda: read_labelled(as_file(content), "normal/attack"))
    assert list(frame) == list(read(content)) == ["FIT101", "MV101"]
    assert frame.index[1] == pd.Timestamp("2015-12-28 12:00")
    assert labels.tolist() == [0, 1, 1]


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("is_anomaly", "0 1 0"),
        ("isAnomaly", "False TRUE false"),
        ("ATT_FLAG", "-999 1 -999"),
        ('"Attack LABLE (1:No Attack, -1:Attack)"', "1 -1 1"),
        ("label", "ok leak ok"),
        ("y", "0.0 1.0 0.0"),
    ],
)
def test_labels_are_found_and_follow_their_rows(name, cells):
    content = f"time,v,{name}\n" + "3,0.3,{}\n1,0.1,{}\n2,0.2,{}\n".format(*cells.split())
    (frame, labels), _ = with_notes(lambda: read_labelled(as_file(content)))
    assert frame["v"].tolist() == [0.1, 0.2, 0.3]
    assert labels.tolist() == [1, 0, 0]
    assert list(read(content)) == ["v"]


def test_labels_that_cannot_be_told_apart():
    for label_column in ("kind", "v", None):
        with pytest.raises(InputError, match="--label-column"):
            read_labelled(as_file("v,w,kind\n0.5,1,red\n0.7,2,blue\n"), label_column)
