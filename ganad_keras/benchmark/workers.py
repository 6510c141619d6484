"""Where runs happen: in this process, in joblib's workers, or on a Dask cluster."""

import os
import threading
import time
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from itertools import islice
from typing import Any

import psutil
from joblib import Parallel, delayed, parallel_config

from ganad_keras import __version__
from ganad_keras.benchmark.protocols import Run, execute, failed_rows
from ganad_keras.benchmark.results_file import Row
from ganad_keras.errors import InputError
from ganad_keras.keras_startup import share_gpu_memory

Finished = Generator[list[Row], None, None]

# Runs in one process share compiled networks, so a worker with several threads takes turns.
_ONE_RUN_AT_A_TIME = threading.Lock()
_DIED = "its worker died, perhaps for lack of memory"
# A suspect may not have begun when another run killed the worker, so one death alone is its first.
_TRIES_ALONE = 2


def run_here(runs: list[Run]) -> Finished:
    """Each run's rows, from this process, with the threads it has."""
    yield from map(execute, runs)


def run_on_cores(runs: list[Run], jobs: int) -> Finished:
    """Each run's rows as it ends, from `jobs` lasting processes of one thread each."""
    waiting = dict(enumerate(runs))
    while waiting:
        try:
            yield from _in_pool(waiting, list(waiting), jobs)
        except BrokenProcessPool:
            # One death ends the whole pool. Find its cause by trying the runs under way alone.
            for place in list(waiting)[:jobs]:
                for _ in range(_TRIES_ALONE):
                    with suppress(BrokenProcessPool):
                        yield from _in_pool(waiting, [place], jobs)
                        break
                else:
                    yield failed_rows(waiting.pop(place), RuntimeError(_DIED))


def run_on_cluster(runs: list[Run], scheduler: str) -> Finished:
    """Each run's rows as it ends, from a Dask cluster. Its workers need no copy of the data."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('A scheduler needs Dask: pip install "ganad-keras[dask]"') from None
    try:
        client = Client(scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {scheduler} ({error}). Start one with `dask scheduler`."
        ) from None
    with client:
        _check_workers(client)
        suspects = []
        for run, future in _on_cluster(client, runs):
            try:
                yield future.result()
            except KilledWorker:
                suspects.append(run)
        # Dask also blames the runs that were only queued on a dying worker, so try each alone.
        for suspect in suspects:
            for _ in range(_TRIES_ALONE):
                ((_run, future),) = _on_cluster(client, [suspect])
                with suppress(KilledWorker):
                    yield future.result()
                    break
            else:
                yield failed_rows(suspect, RuntimeError(_DIED))


def _check_workers(client: Any) -> None:
    """A worker that cannot unpack a run closes, and the benchmark would wait for ever."""
    for address, found in client.run(version, "ganad-keras", on_error="return").items():
        if found != __version__:
            raise InputError(f"Install ganad-keras {__version__} on the Dask worker {address}.")


def _on_cluster(client: Any, runs: list[Run]) -> Iterator[tuple[Run, Any]]:
    """Each run with its finished future. A run carries its signal, so few are sent ahead."""
    from distributed import as_completed

    waiting = enumerate(runs)
    sent: dict[Any, Run] = {}
    finished = as_completed(loop=client.loop)
    while True:
        room = 2 * max(len(client.nthreads()), 1) - len(sent)
        for place, run in islice(waiting, max(room, 0)):
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                future = client.submit(_work, run, pure=False, priority=-place)
            sent[future] = run
            finished.add(future)
        if not sent:
            return
        future = next(finished)
        yield sent.pop(future), future


def _in_pool(waiting: dict[int, Run], places: list[int], jobs: int) -> Finished:
    with parallel_config(backend="loky", inner_max_num_threads=1):
        pool = Parallel(jobs, return_as="generator_unordered", batch_size=1, max_nbytes=None)
    tasks = [delayed(_work_for)(os.getpid(), place, waiting[place]) for place in places]
    for place, rows in pool(tasks):
        del waiting[place]
        yield rows


def _work_for(parent: int, place: int, run: Run) -> tuple[int, list[Row]]:
    _end_with(parent)
    return place, _work(run)


def _work(run: Run) -> list[Row]:
    with _ONE_RUN_AT_A_TIME:
        _use_one_thread()
        share_gpu_memory()
        return execute(run)


@cache
def _use_one_thread() -> None:
    """Limit the Keras backends before they load. joblib and Dask limit BLAS and OpenMP."""
    os.environ.update(TF_NUM_INTRAOP_THREADS="1", TF_NUM_INTEROP_THREADS="1")
    os.environ.setdefault("XLA_FLAGS", "--xla_cpu_multi_thread_eigen=false")
    os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")


@cache
def _end_with(parent: int) -> None:
    """If the benchmark is killed, stop this worker too: nobody is left to save its rows."""

    # Not `os.getppid()`, which on Windows goes on naming a parent that has died.
    benchmark = psutil.Process().parent()

    def watch() -> None:
        while psutil.Process().parent() == benchmark:
            time.sleep(1)
        os._exit(1)

    if benchmark is not None and benchmark.pid == parent:
        threading.Thread(target=watch, daemon=True).start()
