"""Runs a notebook's cells in a kernel of their own, which may hang or die."""

import os
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from queue import Empty
from time import monotonic
from typing import Any, NamedTuple

from ganad_keras.errors import InputError

_START_SECONDS = 120
_POLL_SECONDS = 0.2


class CellError(NamedTuple):
    name: str
    message: str

    def __str__(self) -> str:
        return f"{self.name}: {self.message}" if self.message else self.name


@dataclass
class Run:
    """What went wrong: the errors by cell number and, if the run ended early, why."""

    errors: dict[int, CellError] = field(default_factory=dict)
    stopped: str = ""

    @property
    def problem(self) -> str:
        """Why it ended early, and the first error."""
        errors = [f"Cell {number} raised {error}" for number, error in self.errors.items()]
        return " ".join([self.stopped, *errors[:1]]).strip()


def check_timeout(timeout: float) -> None:
    if not timeout > 0:
        raise InputError(f"--timeout must be more than 0 seconds, not {timeout:g}.")


def run_cells(
    cells: Mapping[int, str], folder: Path, timeout: float, variables: Mapping[str, str]
) -> Run:
    """Run the cells in order, in `folder`, past any that raises, for `timeout` seconds in all."""
    if not (find_spec("jupyter_client") and find_spec("ipykernel")):
        raise InputError("Running notebooks needs a kernel. Run `pip install ipykernel`.")
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import KernelManager

    # With no installed kernel to find, Jupyter takes this Python, which has the package.
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.start_kernel(
        cwd=str(folder),
        env={**os.environ, "PWD": str(folder), "OLDPWD": str(folder), **variables},
        extra_arguments=["--HistoryManager.hist_file=:memory:"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    client = manager.client()
    try:
        # Outputs are never received, so a cell that prints for ever cannot fill our memory.
        client.start_channels(iopub=False, stdin=False, hb=False, control=False)
        client.kernel_info()
        if _reply(manager, client, monotonic() + _START_SECONDS) is None:
            raise InputError(
                "The notebook kernel did not start. `python -m ipykernel_launcher` shows why."
            )
        return _run(manager, client, cells, timeout)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def _run(manager: Any, client: Any, cells: Mapping[int, str], timeout: float) -> Run:
    run, deadline = Run(), monotonic() + timeout
    for number, source in cells.items():
        client.execute(source, allow_stdin=False, stop_on_error=False)
        reply = _reply(manager, client, deadline)
        if reply is None:
            late = f"The notebook reached its time limit of {timeout:g} s"
            run.stopped = f"{late if manager.is_alive() else 'The kernel died'} in cell {number}."
            break
        if reply["status"] == "error":
            run.errors[number] = CellError(reply.get("ename", "Error"), reply.get("evalue", ""))
    return run


def _reply(manager: Any, client: Any, deadline: float) -> dict[str, Any] | None:
    """The answer to the last request; None if the kernel dies or the deadline passes first."""
    while manager.is_alive() and monotonic() < deadline:
        try:
            return client.get_shell_msg(timeout=_POLL_SECONDS)["content"]
        except Empty:
            continue
    return None
