import io
import shlex
from typing import NamedTuple

import pytest

from ganad_keras.cli import main
from tests.detectors.helpers import spiked, waves


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def ganad(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder with normal.csv, and plant.csv with a spike in row 250."""
    monkeypatch.chdir(tmp_path)
    waves().to_csv("normal.csv", index_label="time")
    spiked().to_csv("plant.csv", index_label="time")

    def run(words, stdin=b""):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        with pytest.raises(SystemExit) as ended:
            main(shlex.split(words))
        return Run(ended.value.code, *capsys.readouterr())

    return run
