import subprocess
import sys
import time

import pytest

from ganad_keras.benchmark import read_results
from ganad_keras.cli.benchmark import _parse_sweep

# The assertion is on the way out: a classical benchmark never loads Keras.
GANAD = [
    sys.executable,
    "-c",
    "import sys\nfrom ganad_keras.cli import main\ntry: main()\n"
    "finally: assert 'keras' not in sys.modules",
    "benchmark",
]


def ganad(words, folder):
    return subprocess.run([*GANAD, *words.split()], cwd=folder, capture_output=True, text=True)


def test_several_values_a_table_and_a_figure(tmp_path):
    done = ganad(
        "--dataset plant/run-0 plant/run-1 --model=zscore random --jobs 1 --model pca "
        "--set train_rows=500,1000 detrend=false --out runs.csv",
        tmp_path,
    )
    assert done.returncode == 0, done.stderr
    results = read_results(tmp_path / "runs.csv")
    assert len(results) == 12 and set(results.status) == {"ok"}
    assert "pca detrend=False train_rows=500" in done.stdout and "2 of 3" in done.stdout
    assert "12/12" in done.stderr
    assert (tmp_path / "runs_quality_cost.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "runs.csv").stat().st_size < 600 + 12 * 270


def test_a_killed_benchmark_resumes_without_repeating_or_losing_a_run(tmp_path):
    words = "--dataset plant/run-0 --model random --seeds 40 --jobs 1 --no-plot --quiet --out r.csv"
    out = tmp_path / "r.csv"
    with subprocess.Popen([*GANAD, *words.split()], cwd=tmp_path) as process:
        while process.poll() is None and not (out.exists() and out.read_bytes().count(b"\n") > 2):
            time.sleep(0.005)
        process.kill()
    before = out.read_bytes()
    assert 2 <= len(read_results(out)) < 40
    done = ganad(words, tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert out.read_bytes().startswith(before) and out.read_bytes().count(b"\n") == 41
    assert list(read_results(out).seed) == list(range(40))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--out mine.csv", "not a results file"),
        ("--out new.csv --set window", "window=10,30"),
        ("--out new.csv --plot mine.csv", ".png"),
    ],
)
def test_bad_input_gets_status_2_and_harms_no_file(tmp_path, words, message):
    (tmp_path / "mine.csv").write_text("time,value\n")
    done = ganad(f"--dataset plant --model random {words}", tmp_path)
    assert done.returncode == 2 and message in done.stderr and "Traceback" not in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["time,value\n"]


def test_swept_values_get_their_types():
    parsed = _parse_sweep(["a=1,1e-3", "b-c=True,none,dtw", "a=2"])
    assert repr(parsed) == "{'a': [1, 0.001, 2], 'b_c': [True, None, 'dtw']}"
