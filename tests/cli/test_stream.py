"""`ganad detect -`, left running."""

import io
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.detectors.helpers import spiked

PCA = "detect plant.csv --model pca --window 16 --train normal.csv"
STREAM = "detect - --load m.ganad"
PEAK = "2024-01-11 10:00:00"


def as_input(table, **options):
    return table.to_csv(index_label="time", **options).encode()


def rows_of(*runs):
    return pd.concat(
        [pd.read_csv(io.StringIO(run.out)) for run in runs if run.out.count("\n") > 1],
        ignore_index=True,
    )


@contextmanager
def running(words):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    command = [sys.executable, "-m", "ganad_keras", *words.split()]
    with subprocess.Popen(command, text=True, **pipes) as process:
        yield process


def test_standard_input_is_scored_as_with_a_fixed_threshold(ganad, monkeypatch):
    ganad(f"{PCA} --save m.ganad --fixed-threshold --scores s.csv")
    monkeypatch.setattr("ganad_keras.io.streaming._READ", 100)
    status, out, err = ganad(STREAM, Path("plant.csv").read_bytes())
    actual, expected = pd.read_csv(io.StringIO(out)), pd.read_csv("s.csv")
    assert status == 0
    assert "follows it by" in err
    pd.testing.assert_frame_equal(actual, expected, rtol=1e-4)


def test_a_bad_line_costs_a_stream_that_line(ganad):
    ganad(f"{PCA} --save m.ganad")
    lines = Path("plant.csv").read_bytes().splitlines(keepends=True)
    lines[100] = lines[100].replace(b",", b',"', 1)
    status, out, err = ganad(STREAM, b"".join(lines))
    assert (status, len(out.splitlines())) == (0, 400)
    assert "Note: Skipped '2024-01-05 03:00:00" in err


def test_a_stream_and_a_file_agree_on_gaps_and_codes(ganad, monkeypatch):
    table = spiked()
    table.iloc[100:104, 0], table.iloc[150:153, 1] = -9999, np.nan
    Path("plant.csv").write_bytes(as_input(table.drop(table.index[200:205])))
    ganad(f"{PCA} --save m.ganad --scores s.csv")
    monkeypatch.setattr("ganad_keras.io.streaming._READ", 500)
    rows = rows_of(ganad(STREAM, Path("plant.csv").read_bytes()))
    pd.testing.assert_frame_equal(rows, pd.read_csv("s.csv"), rtol=1e-4)
    assert not rows["flag"][100:104].any()


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_alert_comes_at_once_and_a_stop_gives_the_waiting_rows(ganad, stop):
    ganad(f"{PCA} --save m.ganad")
    with running(f"{STREAM} --quiet") as process:
        process.stdin.write(as_input(spiked()[:253]).decode() + "2024-01-11 13:00,0")
        process.stdin.flush()
        alert = process.stderr.readline()
        process.send_signal(stop)
        rows = pd.read_csv(process.stdout, index_col="time")
    assert f"At {PEAK}, e was {spiked()['e'][PEAK]:.3g} where" in alert
    assert (process.returncode, len(rows), rows["flag"][PEAK]) == (0, 253, 1)


@pytest.mark.parametrize(("again_from", "index"), [(253, True), (0, True), (253, False)])
def test_a_state_carries_a_stream_over_a_restart(ganad, again_from, index):
    ganad(f"{PCA} --save m.ganad")
    whole = rows_of(ganad(STREAM, as_input(spiked(), index=index)))
    words = f"{STREAM} --state state --events alerts.csv"
    parts = (spiked()[:253], spiked()[again_from:])
    rows = rows_of(*(ganad(words, as_input(part, index=index)) for part in parts))
    assert len(rows) > 350
    pd.testing.assert_frame_equal(rows, whole[: len(rows)], rtol=1e-4)
    alerts = pd.read_csv("alerts.csv")
    assert alerts[["peak", "channels"]].to_numpy().tolist() == [[PEAK if index else 250, "e"]]


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_the_state_is_saved_while_the_stream_runs(ganad):
    ganad(f"{PCA} --save m.ganad")
    with running(f"{STREAM} --state state --quiet") as process:
        process.stdin.write(as_input(spiked()[:253]).decode())
        process.stdin.flush()
        assert "Alert" in process.stderr.readline()
        process.kill()
    assert "Skipped the rows up to" in ganad(f"{STREAM} --state state", as_input(spiked())).err


@pytest.mark.parametrize("option", ["--events", "--state"])
def test_a_file_that_holds_something_else_is_left_alone(ganad, option):
    ganad(f"{PCA} --save m.ganad")
    before = Path("normal.csv").read_bytes()
    assert ganad(f"{STREAM} {option} normal.csv", as_input(spiked())).status == 2
    assert Path("normal.csv").read_bytes() == before
