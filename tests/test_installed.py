"""The wheel holds all that the package needs, and works away from the checkout."""

import zipfile
from pathlib import Path

import pytest

from tests.processes import ROOT, python

pytestmark = pytest.mark.platforms


def found(folder, *patterns):
    return {
        path.relative_to(folder).as_posix() for pattern in patterns for path in folder.glob(pattern)
    }


def notebooks(folder):
    return found(folder, "*.ipynb", "labs/*.ipynb", "solutions/*.ipynb", "assignments/*.ipynb")


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    python("-m", "hatchling", "build", "--target", "wheel", "--directory", folder)
    (wheel,) = folder.glob("ganad_keras-*-any.whl")  # the name that the Colab cell looks for
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "unpacked")
    return folder / "unpacked"


def test_the_wheel_holds_the_package_the_lessons_and_the_manual_and_no_more(unpacked):
    data = ("py.typed", "datasets/**/*.txt", "benchmark/papers/*.csv", "*/*.json", "**/*.jinja")
    expected = found(ROOT / "ganad_keras", "**/*.py", *data)
    expected |= {f"course/notebooks/{name}" for name in notebooks(ROOT / "notebooks")}
    expected |= {f"course/{name}" for name in found(ROOT, "docs/**/*.*")}
    assert found(unpacked / "ganad_keras", "**/*.*") == expected
    assert {"py.typed", "benchmark/papers/tadgan.csv", "course/docs/results/swap.csv"} <= expected
    assert [path.name for path in unpacked.iterdir() if path.suffix != ".dist-info"] == [
        "ganad_keras"
    ]


def test_the_wheel_has_the_command_and_the_licence(unpacked):
    (information,) = unpacked.glob("*.dist-info")
    assert "ganad = ganad_keras.cli:main" in (information / "entry_points.txt").read_text()
    assert (information / "licenses" / "LICENSE").exists()


def test_the_wheel_finds_its_own_lessons_and_tables(unpacked, tmp_path):
    code = (
        "import ganad_keras.benchmark as b; print(b.__file__);"
        "assert len(b.stored_results('swap')) and len(b.published('tadgan'))"
    )
    # -P keeps the checkout, which is the current folder, from coming first.
    imported = python("-P", "-c", code, PYTHONPATH=str(unpacked))
    assert Path(imported.strip()).is_relative_to(unpacked)
    python("-P", "-m", "ganad_keras", "course", tmp_path, "--no-open", PYTHONPATH=str(unpacked))
    assert notebooks(tmp_path) == notebooks(ROOT / "notebooks")
    assert found(tmp_path, "docs/**/*.md") == found(ROOT, "docs/**/*.md")
