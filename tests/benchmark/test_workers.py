import os
import subprocess
import sys

import pandas as pd
import psutil
import pytest
from joblib.externals.loky import get_reusable_executor
from threadpoolctl import threadpool_info

from ganad_keras import InputError
from ganad_keras.benchmark import read_results, run_benchmark
from tests.benchmark.helpers import SECONDS, make_fatal, make_signal


def check_deaths_are_survived(tmp_path, **where):
    """Signal b kills its worker once, and signal d every time."""
    mark, out = tmp_path / "died", tmp_path / "runs.csv"
    healthy = [make_signal(name) for name in "abcdef"]
    given = [healthy[0], make_fatal("b", mark), healthy[2], make_fatal("d"), *healthy[4:]]
    results = run_benchmark(given, "zscore", out=out, verbose=False, **where)
    assert mark.exists()
    assert len(out.read_text().splitlines()) == 1 + len(read_results(out)) == 7
    assert (results.status[3], results.misses[3]) == ("failed", 1)
    assert "worker died" in results.error[3]
    here = run_benchmark(healthy, "zscore", verbose=False)
    pd.testing.assert_frame_equal(*(t.drop(index=3, columns=SECONDS) for t in (results, here)))


def test_joblib_workers_survive_deaths_and_use_one_thread(tmp_path):
    def threads():
        pools = {pool["num_threads"] for pool in threadpool_info()}
        return pools, os.environ.get("TF_NUM_INTRAOP_THREADS")

    try:
        check_deaths_are_survived(tmp_path, jobs=2)
        workers = get_reusable_executor(reuse=True)
        assert ({1}, "1") in [workers.submit(threads).result() for _ in range(20)]
    finally:
        get_reusable_executor(reuse=True).shutdown()


def test_a_dask_cluster_survives_deaths(tmp_path, monkeypatch):
    dask, distributed = pytest.importorskip("dask"), pytest.importorskip("distributed")
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=tmp_path,
            silence_logs=60,
        ) as cluster,
    ):
        with monkeypatch.context() as patch, pytest.raises(InputError, match="Install ganad-keras"):
            patch.setattr("ganad_keras.benchmark.workers.__version__", "0.0")
            run_benchmark(make_signal(), "zscore", scheduler=cluster.scheduler_address)
        check_deaths_are_survived(tmp_path, scheduler=cluster.scheduler_address)


def test_an_address_that_is_none_is_an_input_error():
    pytest.importorskip("distributed")
    with pytest.raises(InputError, match="dask scheduler"):
        run_benchmark(make_signal(), "zscore", scheduler="no-such-scheme://", verbose=False)


def test_a_worker_ends_with_its_parent_even_if_getppid_never_changes():
    worker = (
        "import os, time; from ganad_keras.benchmark.workers import _end_with; "
        "parent = os.getppid(); os.getppid = lambda: parent; "  # as on Windows
        "_end_with(parent); print(os.getpid(), flush=True); time.sleep(120); print('alive')"
    )
    start = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {worker!r}])"
    with subprocess.Popen([sys.executable, "-c", start], stdout=subprocess.PIPE) as benchmark:
        psutil.Process(int(benchmark.stdout.readline())).parent().kill()
        assert benchmark.stdout.read() == b""
