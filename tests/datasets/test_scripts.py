import runpy
import sys
from pathlib import Path

import pytest

from ganad_keras.datasets import load_signal
from tests.datasets import made_up

SCRIPTS = Path(__file__).parents[2] / "data_scripts"


@pytest.fixture
def run(monkeypatch, capsys, data):
    def run(script, *arguments):
        monkeypatch.setattr(sys, "argv", [script, *map(str, arguments)])
        with pytest.raises(SystemExit) as exit:
            runpy.run_path(str(SCRIPTS / script), run_name="__main__")
        return exit.value.code, "".join(capsys.readouterr())

    monkeypatch.syspath_prepend(SCRIPTS)  # as Python does for a script
    made_up.write(data / "nasa", made_up.nasa())
    return run


@pytest.mark.parametrize("options", [[], ["--zip"]])
def test_download_fills_a_folder_for_a_class(run, tmp_path, monkeypatch, options):
    status, output = run("download.py", "nasa/A-1", "--into", tmp_path / "class", *options)
    assert (status, output.splitlines()[0]) == (0, "nasa/A-1: 1 of 1 signals")
    monkeypatch.setenv("GANAD_DATA", str(tmp_path / "class"))
    assert load_signal("nasa/A-1").labels.sum() == 4


@pytest.mark.parametrize(("path", "options"), [("nasa/test/A-1.npy", []), ("nasa.zip", ["--zip"])])
def test_download_replaces_no_file(run, tmp_path, path, options):
    made_up.write(tmp_path / "class", {path: "mine"})
    assert run("download.py", "nasa/A-1", "--into", tmp_path / "class", *options)[0] == 2
    assert (tmp_path / "class" / path).read_text() == "mine"


def test_check_names_files_that_are_not_the_published_ones(run):
    status, output = run("check.py", "nasa")
    assert status == 1
    assert "1 of 80 signals here; problems: 3" in output
    assert "A-1.npy differs" in output


def test_convert_refuses_a_public_set(run, tmp_path):
    status, output = run("convert.py", "nasa", "--into", tmp_path)
    assert status == 2
    assert "public" in output
