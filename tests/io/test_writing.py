import os

import pandas as pd
import pytest

from ganad_keras.errors import InputError
from ganad_keras.io import read_series
from ganad_keras.io.writing import atomic_path, check_outputs, csv_text, write_csv

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links and permissions")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "data.csv"
    path.write_text("old")
    return path


def test_the_target_changes_only_at_the_end(old):
    with atomic_path(old) as temporary:
        temporary.write_text("new")
        assert (temporary.suffix, old.read_text()) == (".csv", "old")
    assert old.read_text() == "new"
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize(
    ("error", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "Full"), InputError)],
)
def test_a_failure_leaves_the_old_file_and_nothing_else(old, error, raised):
    with pytest.raises(raised), atomic_path(old) as temporary:
        temporary.write_text("half")
        raise error
    assert old.read_text() == "old"
    assert list(old.parent.iterdir()) == [old]


@posix_only
def test_links_and_permissions_survive(old):
    link = old.with_name("link.csv")
    link.symlink_to(old)
    old.chmod(0o600)
    write_csv(pd.DataFrame({"a": [1]}), link)
    assert link.is_symlink()
    assert (old.read_text(), old.stat().st_mode & 0o777) == ("a\n1\n", 0o600)


@posix_only
def test_a_pipe_is_written_to_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with atomic_path(tmp_path / "pipe") as path:
        assert path.is_fifo()


@posix_only
def test_no_output_overwrites_an_input_or_another_output(old):
    folder = old.parent
    (folder / "soft").symlink_to(old)
    (folder / "hard").hardlink_to(old)
    (folder / "here").symlink_to(folder)
    for name in ("data.csv", "DATA.CSV", "soft", "hard", "here/data.csv"):
        with pytest.raises(InputError, match="overwrite the input"):
            check_outputs([folder / name], [old])
    with pytest.raises(InputError, match="overwrite the output"):
        check_outputs([folder / "new.csv", None, folder / "here/New.csv"], [old, None])
    check_outputs([folder / "a.csv", folder / "b.csv"], [old])
    assert len(list(folder.iterdir())) == 4


@pytest.mark.parametrize("name", ["", "new/", "no/a.csv", "data.csv/a.csv", "x" * 300, "a\0"])
def test_bad_paths_are_caught_up_front(old, name):
    with pytest.raises(InputError, match="Cannot write"):
        check_outputs([f"{old.parent}/{name}"], [])


def test_formulas_stay_text_and_numbers_stay_numbers():
    frame = pd.DataFrame({"=1+1": [-1.5, 2], "channels": [("@a", "b"), ()], "x": ["-3", "-a\rb"]})
    assert csv_text(frame) == '\'=1+1,channels,x\n-1.5,"\'@a, b",-3\n2.0,,"\'-a\nb"\n'
    assert frame.columns[0] == "=1+1"
    assert frame["x"][1] == "-a\rb"


def test_what_we_write_reads_back(tmp_path):
    times = pd.DatetimeIndex(["2024-01-01", "2024-01-02"], name="time")
    frame = pd.DataFrame({"=1+1": [-0.1, 1 / 3], "'=2": [1e-9, 1e12], "°C": [1.0, 2.0]}, times)
    write_csv(frame, tmp_path / "a.csv")
    pd.testing.assert_frame_equal(read_series(tmp_path / "a.csv"), frame, check_exact=True)


@posix_only
def test_an_unfinished_file_is_private_and_a_finished_one_as_any_other(old):
    with atomic_path(old.with_name("new.csv")) as temporary:
        temporary.write_text("half")
        assert temporary.stat().st_mode & 0o077 == 0
    assert old.with_name("new.csv").stat().st_mode == old.stat().st_mode


@posix_only
def test_standard_output_is_added_to(capfd):
    os.write(1, b"earlier\n")
    write_csv(pd.DataFrame({"a": [1]}), "/dev/stdout")
    os.write(1, b"later\n")
    assert capfd.readouterr().out == "earlier\na\n1\nlater\n"
