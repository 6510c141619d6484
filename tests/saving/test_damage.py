"""A file with a damaged field is refused as damaged, whichever format it has."""

import io
import json
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import ganad_keras as gk
from ganad_keras.saving import format
from ganad_keras.scoring.curves import Curve

FIXTURES = Path(__file__).parents[1] / "fixtures"
pytestmark = pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")


def members(path):
    with zipfile.ZipFile(path) as file:
        return {name: file.read(name) for name in file.namelist()}


def written(folder, contents):
    with zipfile.ZipFile(folder / "changed", "w") as file:
        for name, content in contents.items():
            file.writestr(name, content)
    return folder / "changed"


def with_fact(contents, place, value):
    facts = inner = json.loads(contents["ganad.json"])
    *above, last = place.split("/")
    for name in above:
        inner = inner[name]
    inner[last] = value
    return contents | {"ganad.json": json.dumps(facts)}


@pytest.fixture(params=["older", "present"])
def saved(request, tmp_path):
    path = FIXTURES / "format-2" / "pca.ganad"
    if request.param == "present":
        gk.load_detector(path).save(path := tmp_path / "pca.ganad")
    gk.load_detector(written(tmp_path, members(path)))
    return members(path)


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("alarm/threshold", float("nan")),
        ("alarm/threshold", float("inf")),
        ("alarm/threshold", "high"),
        ("alarm/threshold", None),
        ("alarm/tuned", "no"),
        ("alarm", []),
        ("settings/window", 9),
        ("settings/window", "auto"),
        ("settings/smoothing", "auto"),
        ("settings/sensitivity", -1),
        ("settings/threshold", "highest"),
        ("parameters", None),
        ("preparer/columns", ["only"]),
        ("preparer/scaler/unit", 2.0),
        ("scorer/score/curves", []),
        ("seed", "zero"),
        ("history", 3),
        ("kind", None),
        ("format_version", float("nan")),
        ("format_version", 0),
        ("format_version", "2"),
    ],
)
def test_a_damaged_fact(saved, tmp_path, place, value):
    with pytest.raises(gk.InputError, match="damaged"):
        gk.load_detector(written(tmp_path, with_fact(saved, place, value)))


@pytest.mark.parametrize(
    "name",
    ["preparer/scaler/unit", "scorer/sizes", "scorer/score/curves/0/sizes", "method/components"],
)
@pytest.mark.parametrize(
    "spoil", [lambda a: a * np.nan, lambda a: a[..., :1], lambda a: a.astype(str)]
)
def test_a_damaged_array(saved, tmp_path, name, spoil):
    np.save(spoiled := io.BytesIO(), spoil(np.load(io.BytesIO(saved[f"{name}.npy"]))))
    with pytest.raises(gk.InputError, match="damaged"):
        gk.load_detector(written(tmp_path, saved | {f"{name}.npy": spoiled.getvalue()}))


def test_a_damaged_threshold_of_format_1(tmp_path):
    contents = with_fact(members(FIXTURES / "format-1" / "pca.ganad"), "threshold", float("nan"))
    with pytest.raises(gk.InputError, match="damaged"):
        gk.load_detector(written(tmp_path, contents))


@pytest.mark.parametrize(("place", "value"), [("history", [{}]), ("seconds", "long")])
def test_a_damaged_checkpoint_is_refused_and_left_as_it_is(tmp_path, place, value):
    contents = with_fact(members(FIXTURES / "release-2" / "dense-ae.checkpoint"), place, value)
    path = written(tmp_path, contents)
    with pytest.raises(gk.InputError, match="damaged"):
        gk.make_detector("dense-ae", window=8).fit(np.sin(np.arange(200.0)), checkpoint=path)
    assert members(path).keys() == contents.keys()
    assert members(path)["ganad.json"].decode() == contents["ganad.json"]


def test_a_user_s_network_is_stored_without_our_modules(tmp_path):
    older = FIXTURES / "release-2" / "own.ganad"
    gk.load_detector(older).save(tmp_path / "own.ganad")
    assert b'"ganad_keras.layers' in members(older)["ganad.json"]
    assert b'"ganad_keras.' not in members(tmp_path / "own.ganad")["ganad.json"]


def test_a_renamed_field_keeps_its_stored_name(monkeypatch):
    @dataclass(frozen=True)
    class Level:
        height: float

    Level.__module__ = Curve.__module__
    with pytest.raises(NotImplementedError, match="STORED_NAMES"):
        format.to_facts(Level(2.0))
    monkeypatch.setitem(format.STORED_NAMES, "Level", "threshold=height")
    assert format.to_facts(Level(2.0)) == {"threshold": 2.0}
    assert format.from_facts(Level, {"threshold": 2.0}) == Level(2.0)
