"""The docs' examples run, and their tables name every setting and option."""

import re
import sys
import types
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import typer

import ganad_keras as gk
from ganad_keras.alarms.rules import RULE_NUMBERS
from ganad_keras.cli import app
from ganad_keras.models import Preset
from ganad_keras.settings import Settings

DOCS = Path(__file__).parents[1] / "docs"
PAGES = [DOCS.parent / "README.md", *sorted(DOCS.rglob("*.md"))]
# These need Colab, a download, a notebook or a full-size network; `extending` has tests of its own.
NOT_RUN = re.compile(
    r'google\.colab|fetch_signals|load_signal|course\.setup|preset="paper".*fit', re.S
)


def examples(path):
    blocks = re.findall(r"```python\n(.*?)```", path.read_text(encoding="utf-8"), re.DOTALL)
    return [code for code in blocks if not NOT_RUN.search(code) and path.stem != "extending"]


@pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")
@pytest.mark.parametrize("path", list(filter(examples, PAGES)), ids=lambda path: path.stem)
def test_a_page_s_examples_run_in_order(path, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Preset, "rounds", lambda *_: 2)
    series, labels = gk.datasets.inject(gk.datasets.periodic(900, channels=2), "point", 800)
    series.assign(**{"Normal/Attack": labels}).to_csv("plant.csv", index=False)
    pd.concat([series.assign(run=run) for run in "abc"]).to_csv("trials.csv", index=False)
    # What a page takes its reader to have.
    names = {"gk": gk, "datasets": gk.datasets, "series": series, "labels": labels}
    names |= {"detector": gk.make_detector("pca").fit(series), "arriving": [series]}
    names |= dict.fromkeys(["march", "april", "may", "train", "test"], series)
    for code in examples(path):
        exec(code, names)
    plt.close("all")


def test_the_readme_s_detection_finds_its_fault():
    exec(examples(PAGES[0])[1], names := {})
    (event,) = names["found"].events.itertuples()
    assert event.start < 550 and event.end >= 500


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def run_example(place, monkeypatch):
    module = types.ModuleType("notebook")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    exec(re.findall(r"```python\n(.*?)```", page("extending"), re.DOTALL)[place], vars(module))
    return module


def test_the_ten_lines_give_a_detector_that_finds_a_fault(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    series = np.array(run_example(0, monkeypatch).series[2000:])
    series[500:510] *= -1
    found = gk.load_detector("tiny-ae.ganad").detect(series)
    assert 495 <= found.scores.argmax() < 515
    assert found.flags[500:510].any()


def test_a_model_learns_and_ranks_by_its_own_score(monkeypatch):
    detector = run_example(1, monkeypatch).detector
    normal, later = (gk.datasets.periodic(1000, period=32, seed=seed) for seed in (0, 1))
    series, labels = gk.datasets.inject(later, "collective", 500, 32)
    assert detector.fit(normal).detect(series).flags[labels == 1].any()
    trained = gk.metrics.pr_area(labels, detector.decision_function(series))
    untrained = detector.set_params(steps=0).fit(normal).decision_function(series)
    assert trained > max(0.8, gk.metrics.pr_area(labels, untrained) + 0.3)


def test_the_recipe_for_a_new_gan_gives_a_detector(monkeypatch, tmp_path):
    example, series = run_example(2, monkeypatch), gk.datasets.periodic(200)
    detector = example.detector.set_params(steps=2).fit(series)
    detector.save(tmp_path / "aae.ganad")
    scores = gk.load_detector(tmp_path / "aae.ganad", example.AAE).decision_function(series)
    np.testing.assert_allclose(scores, detector.decision_function(series), equal_nan=False)


def test_every_shared_setting_is_described():
    names = [*Settings(method=Preset()).names(), *RULE_NUMBERS]
    assert [name for name in names if f"`{name}`" not in page("settings")] == []


def test_every_option_of_detect_is_described():
    options = typer.main.get_command(app).commands["detect"].params
    flags = [flag for option in options for flag in option.opts if flag.startswith("--")]
    assert [flag for flag in flags if flag not in page("command")] == []
