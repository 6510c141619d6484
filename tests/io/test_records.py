"""JSON with a record for each time."""

import gzip
import json

import numpy as np
import pytest

from ganad_keras.errors import InputError
from ganad_keras.io import limits
from ganad_keras.io.formats import delimited
from ganad_keras.io.formats import records as reader
from tests.io.helpers import assert_read, read, readings, stream

CLEAN = readings("cpu", "memory")
RECORDS = [{"time": t.isoformat(), "cpu": a, "memory": b} for t, a, b in CLEAN.itertuples()]


def lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


SAME = {
    "lines": lines(RECORDS),
    "windows": lines(RECORDS).replace("\n", "\r\n\r\n").encode("utf-8-sig"),
    "gzip": gzip.compress(lines(RECORDS).encode(), mtime=0),
    "remarks": f"```json\n// from the plant\n{lines(RECORDS)}```\n",
    "array": json.dumps(RECORDS),
    "indented": json.dumps(RECORDS, indent=2),
    "quoted numbers": lines({key: str(value) for key, value in r.items()} for r in RECORDS),
    "keys in any order": lines([RECORDS[0], *(dict(reversed(r.items())) for r in RECORDS[1:])]),
    "unix": lines(
        {"ts": t.value // 10**6, "cpu": a, "memory": b} for t, a, b in CLEAN.itertuples()
    ),
    "a line for each key": lines({"time": r["time"], k: r[k]} for r in RECORDS for k in CLEAN),
    "lists": lines([list(RECORDS[0]), *(list(r.values()) for r in RECORDS)]),
    **{
        f"pandas' {orient}": CLEAN.to_json(orient=orient, date_format="iso")
        for orient in ("columns", "index", "split", "table")
    },
    "pandas' default": json.dumps(
        {name: {t.value // 10**6: v for t, v in CLEAN[name].items()} for name in CLEAN}
    ),
    "cut off": lines(RECORDS) + '{"time": "2023-03-17T00:00:00", "cpu": 1',
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_records_give_the_clean_table(content):
    assert_read(content, CLEAN)


def test_nested_keys_vectors_switches_and_zones():
    records = (
        {"at": f"{t.isoformat()}+01:00", "load": {"cpu": a}, "xy": [a, b], "on": a > 14, "id": "x"}
        for t, a, b in CLEAN.itertuples()
    )
    cpu = CLEAN["cpu"]
    expected = CLEAN.assign(**{"load.cpu": cpu, "xy.0": cpu, "xy.1": CLEAN["memory"]})
    expected = expected.iloc[:, 2:].assign(on=1.0 * (cpu > 14))
    assert_read(lines(records), expected.shift(freq="-1h").tz_localize("UTC"))


def test_keys_that_come_late_or_change_their_type(monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK", 500)
    monkeypatch.setattr(delimited, "TOP_ROWS", 5)
    records = [{"time": r["time"], "cpu": r["cpu"]} for r in RECORDS[:40]] + RECORDS[40:]
    for row, cell in ((0, None), (20, "error"), (21, np.nan), (60, 1.234)):
        records[row] = {**records[row], "cpu": cell}
    expected = CLEAN.copy()
    expected.iloc[:40, 1] = expected.iloc[[0, 20, 21], 0] = np.nan
    expected.iloc[60, 0] = 1.234
    assert_read(lines(records), expected, "'error'")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (json.dumps({"data": RECORDS}), "not a record for each time"),
        (lines(RECORDS[:9]) + '{"time": oops\n' + lines(RECORDS[9:]), "oops.*damaged"),
        (lines(RECORDS[:9]) + "restarted\n" + lines(RECORDS[9:]), "restarted.*damaged"),
        (lines(RECORDS) + '{"cpu": 1,}\n', "damaged"),
        ('{"a":' * 5000 + "\n" + lines(RECORDS), "damaged"),
    ],
    ids=["wrapped", "broken", "text", "last", "deep"],
)
def test_other_json_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_limits_and_streams(monkeypatch):
    with pytest.raises(InputError, match="as a file"):
        stream(lines(RECORDS))
    monkeypatch.setattr(limits, "MAX_ROWS", 50)
    with pytest.raises(InputError, match="50 rows"):
        read(lines(RECORDS))


@pytest.mark.parametrize(
    "more",
    [{}, {"load": {"fan": {"on": True}}}, {"note": None}, {"xy": [1, 2]}, {"tags": {}}],
    ids=str,
)
def test_both_parsers_give_one_table(monkeypatch, more):
    text = lines(r | more | {"time": r["time"] + "+01:00"} for r in RECORDS)
    assert bool(reader._regular_lines(text)) == ("xy" not in more)
    quick = read(text)
    monkeypatch.setattr(reader, "_regular_lines", lambda text: [])
    assert_read(text, quick)


def test_half_a_character_is_replaced():
    text = lines({"\ud83d a": n + 0.5, "😀 \\ud83d": n} for n in (5, 3, 4))
    assert list(read(text)) == ["? a", "😀 \\ud83d"]
