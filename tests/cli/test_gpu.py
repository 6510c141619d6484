"""`ganad gpu`, with the CPU in the card's place."""

import inspect
import json
from pathlib import Path

import numpy as np
import pytest

from ganad_keras import layers
from ganad_keras.course import gpu_check, gpu_trials


def test_every_public_layer_is_tried():
    public = {name for name in layers.__all__ if inspect.isclass(getattr(layers, name))}
    assert set(gpu_trials.LAYERS) == public


@pytest.mark.parametrize(("factor", "agrees"), [(1.001, True), (1.05, False), (np.nan, False)])
def test_rounding_agrees_and_a_wrong_result_does_not(factor, agrees):
    expected = {"output": np.ones(3), "gradient": np.arange(3.0)}
    found = expected | {"gradient": factor * expected["gradient"]}
    assert gpu_check.compare(found, expected)["agrees"] is agrees


def test_a_device_that_is_wrong_or_breaks_is_named_and_the_rest_still_runs(ganad, monkeypatch):
    # Only this process is patched, and not the one that stands for the CPU.
    monkeypatch.setattr(layers.PositionEncoding, "call", lambda self, x: x)
    monkeypatch.setattr(layers.RecurrencePlot, "call", lambda self, x: 1 / 0)
    run = ganad("gpu --model ae-gan")
    results = json.loads(Path("gpu-check.json").read_text())
    assert run.status == 1 and "this run tests no card" in run.out
    assert "These fail: PositionEncoding, RecurrencePlot." in run.out
    assert "ZeroDivisionError" in results["against_the_cpu"]["RecurrencePlot"]["error"]
    for name in ("recurrent critic", "ae-gan (paper)"):
        assert results["against_the_cpu"][name]["difference"] < 1e-4
    assert (results["device"], list(results["speed"])) == ("CPU", ["ae-gan"])


def test_full_training_goes_on_from_its_checkpoint(ganad):
    runs = []
    for _ in range(2):
        assert ganad("gpu --full --model ae-gan --steps 8").status == 0
        runs.append(json.loads(Path("gpu-full.json").read_text())["training"]["ae-gan"])
    assert (runs[0]["steps"], runs[0]["resumed"]) == (8, False)
    assert runs[1] == runs[0] | {"resumed": True}


@pytest.mark.parametrize("words", ["--steps 5", "--full --steps 0", "--model pca", "--out no/a"])
def test_bad_options_are_refused(ganad, words):
    assert ganad(f"gpu {words}").status == 2
