"""The docs' recipe runs, and their tables name every setting and option."""

import re
import sys
import types
from pathlib import Path

import numpy as np
import typer

import ganad_keras as gk
from ganad_keras.cli import app
from ganad_keras.detectors.registry import REGISTRY, Entry
from ganad_keras.models import Preset

DOCS = Path(__file__).parents[1] / "docs"


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def test_the_recipe_for_a_new_model_gives_a_detector(monkeypatch, tmp_path):
    module = types.ModuleType("ganad_keras.models.aae")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    exec(re.search(r"```python\n(.*?)```", page("extending"), re.DOTALL)[1], vars(module))
    monkeypatch.setitem(REGISTRY, "aae", Entry("rival", "models.aae.AAE", ""))
    series = gk.datasets.periodic(200)
    detector = gk.make_detector("aae", steps=2).fit(series)
    detector.save(tmp_path / "aae.ganad")
    scores = gk.load_detector(tmp_path / "aae.ganad").decision_function(series)
    np.testing.assert_allclose(scores, detector.decision_function(series), equal_nan=False)


def test_every_shared_setting_is_described():
    assert [name for name in Preset.names() if f"`{name}`" not in page("settings")] == []


def test_every_option_of_detect_is_described():
    options = typer.main.get_command(app).commands["detect"].params
    flags = [flag for option in options for flag in option.opts if flag.startswith("--")]
    assert [flag for flag in flags if flag not in page("command")] == []
