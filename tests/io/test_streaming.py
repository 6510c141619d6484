import os
from itertools import chain, islice, repeat

import pandas as pd
import pytest

from ganad_keras.errors import InputError
from ganad_keras.io import read_chunks
from tests.io.helpers import Pipe, assert_table, read, readings, stream, stream_noted, with_notes

FILES = [
    "1.5\n2\n\n3.25",
    "0.5,1\r0.25,0\r",
    ",1.5\n2.5,3.5\n4.5,5.5\n",
    "a b\n1 2\n3 4\n",
    ",0,1\n0,0.5,2\n1,0.7,3\n",
    "time,101,102\n1,0.5,2\n2,0.7,3\n",
    "timestamp,v,label\n1700000000,1.5,0\n1700000060,inf,1\n1700000120,,0\n",
    'time,v,remark\n2024-01-01T00:00Z,1,"a,\nb"\n2024-01-01T02:00+01:00,2,5" pipe\n',
    "Werk 7\r\nZeit;Größe\r\n30.01.2024;1,5\r\n01.02.2024;1.200\r\nSumme;9\r\n".encode("utf-16"),
    "Größe;b\n1,5;2\nGröße;b\n2,5;3\n".encode("cp1252"),
    "time,v\n23:59:59,1\n00:00:00,2\n00:00:01,3\n",
]


@pytest.mark.parametrize("size", [1, 7, 1000])
@pytest.mark.parametrize("content", FILES)
def test_a_stream_gives_the_rows_of_the_file(content, size):
    pd.testing.assert_frame_equal(stream(content, size), read(content))


def test_each_row_comes_before_the_next_is_read():
    pipe = Pipe([b"a,b\n1.5,2\n", b"2.5,3\r", b"\n3.5,", b"4\n"])
    seen = [(pipe.reads, chunk.index.tolist()) for chunk in read_chunks(pipe)]
    assert seen == [(1, [0]), (2, [1]), (4, [2])]


def test_a_real_pipe_that_stays_open():
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb") as source, os.fdopen(writing, "wb", buffering=0) as sink:
        sink.write(b"7\n")
        assert next(read_chunks(source)).to_numpy().tolist() == [[7]]


def test_an_endless_stream_notes_each_flaw_once():
    chunks = read_chunks(Pipe(chain([b"a,b\n1,2\n"], repeat(b"x,2\n"))))
    rows, notes = with_notes(lambda: sum(map(len, islice(chunks, 30))))
    assert rows == 30
    assert notes.count("'x'") == 1


def test_a_doubtful_number_needs_the_option():
    rows, notes = stream_noted("a;b\n987;1\n1.234;2\n")
    assert rows["a"].tolist() == [987] and "--decimal" in notes
    assert stream("a;b\n987;1\n1.234;2\n", decimal=",")["a"].tolist() == [987, 1234]


CLEAN = readings("a", "b", "c", rows=12)
HEADER, *LINES = CLEAN.to_csv(index_label="time").splitlines(keepends=True)
SPOILERS = {
    "stray quote": lambda line: line.replace(",", ',"', 1),
    "quote in the last cell": lambda line: ',"'.join(line.rsplit(",", 1)),
    "extra cell": lambda line: line.rstrip() + ",7\n",
    "two rows run together": lambda line: line[:25] + line,
    "message": lambda line: "logger restarted\n",
    "no time": lambda line: "soon" + line[19:],
    "another zone": lambda line: line[:19] + "Z" + line[19:],
    "noise": lambda line: "\0\x01\x02" * 50_000 + "\n",
}


@pytest.mark.parametrize("size", [40, 1 << 16])
@pytest.mark.parametrize("spoil", SPOILERS.values(), ids=SPOILERS)
@pytest.mark.parametrize("places", [[5], [5, 6], [11]])
def test_a_bad_line_costs_that_line_and_a_note(places, spoil, size):
    lines = [spoil(line) if n in places else line for n, line in enumerate(LINES)]
    rows, notes = stream_noted(HEADER + "".join(lines), size)
    assert_table(rows, CLEAN.drop(CLEAN.index[places]))
    assert "Skipped" in notes or "Left out" in notes


@pytest.mark.parametrize("kind", ["stray quote", "extra cell", "message", "no time"])
def test_a_bad_first_line_does_not_settle_the_layout(kind):
    assert_table(stream(HEADER + SPOILERS[kind](LINES[0]) + "".join(LINES[1:])), CLEAN[1:])


def test_a_word_in_the_first_row_does_not_cost_its_channel():
    assert list(stream("a,b\nERR,1.5\n2.5,3.5\n3.5,4.5\n", 5)) == ["a", "b"]


def test_a_new_header_is_followed_by_name():
    later = CLEAN[6:].assign(d=1.5)[["d", "c", "a"]]
    expected = CLEAN.assign(b=CLEAN["b"][:6])
    text = HEADER + "".join(LINES[:6]) + later.to_csv(index_label="time")
    assert_table(stream(text, 30), expected)


def test_a_channel_keeps_its_first_unit():
    rows = stream("v,w\n900 kW,1\n950 kW,2\n" + "1.5 MW,3\n" * 5 + "3 °C,4\n", 9)
    assert rows["v"].tolist() == [900, 950, *[1500] * 5]
    assert rows.attrs["units"] == {"v": "kW"}


@pytest.mark.parametrize("day", ["04/07/16", "01/01/16"])
def test_a_first_date_that_is_ambiguous_needs_the_option(day):
    content = f"time,v\n{day} 00,1.5\n05/07/16 01,2.5\n"
    with pytest.raises(InputError, match="--dayfirst"):
        stream(content)
    assert stream(content, dayfirst=True).index[1] == pd.Timestamp("2016-07-05 01:00")


@pytest.mark.parametrize(
    ("pieces", "message"),
    [
        ([], "ended"),
        ([b"a,b\n"], "ended"),
        (repeat(b"1" * 60_000), "long"),
        (repeat(b"a\n"), "no row"),
    ],
)
def test_refusals(pieces, message):
    with pytest.raises(InputError, match=message):
        list(read_chunks(Pipe(pieces)))
