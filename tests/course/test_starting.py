"""What a lesson's first cell does about the backend and the GPU. The cards here are stand-ins."""

import json
import os
import sys

import pytest

from ganad_keras import keras_startup
from ganad_keras.course import gpu, starting
from tests.processes import python


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A Linux machine with no card, no driver and no CUDA."""
    monkeypatch.setattr(gpu, "_PCI_DEVICES", tmp_path / "bus")
    monkeypatch.setattr(gpu, "_WSL_TOOLS", str(tmp_path))
    monkeypatch.setattr(gpu, "_installed", list)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("CUDA_VISIBLE_DEVICES", raising=False)
    return tmp_path


def add_driver(machine):
    tool = machine / "nvidia-smi"
    tool.write_text("#!/bin/sh\necho 'GPU 0: NVIDIA T4 (UUID: GPU-0)'\n")
    tool.chmod(0o755)


def test_a_card_without_a_driver(machine):
    assert gpu.why_card_is_unused("tensorflow") == ""
    (device := machine / "bus" / "0").mkdir(parents=True)
    (device / "vendor").write_text("0x10de\n")
    (device / "class").write_text("0x040300\n")  # sound
    assert gpu.why_card_is_unused("tensorflow") == ""
    (device / "class").write_text("0x030000\n")
    assert "driver does not answer" in gpu.why_card_is_unused("tensorflow")


@pytest.mark.skipif(os.name == "nt", reason="The stand-in driver is a shell script.")
def test_each_reason_for_an_unused_card(machine, monkeypatch):
    add_driver(machine)
    assert "--extra gpu" in gpu.why_card_is_unused("tensorflow")
    monkeypatch.setattr(gpu, "_installed", lambda: ["nvidia-cudnn-cu12"])
    assert "TF_CPP_MIN_LOG_LEVEL" in gpu.why_card_is_unused("tensorflow")
    assert "jax[cuda12]" in gpu.why_card_is_unused("jax")
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        assert "WSL2" in gpu._reason("tensorflow", driven=True)
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "-1")
    assert "CUDA_VISIBLE_DEVICES hides it" in gpu.why_card_is_unused("tensorflow")


@pytest.mark.parametrize("device", ["CPU", "GPU"])
def test_the_first_cell_gives_the_reason(device, monkeypatch, capsys):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(starting, "start_keras", lambda: device)
    monkeypatch.setattr(starting, "why_card_is_unused", lambda backend: "The reason.")
    monkeypatch.setattr("ganad_keras.plots.style.use_style", lambda: None)
    starting.setup(0)
    assert ("The reason." in capsys.readouterr().out) == (device == "CPU")


def test_a_lesson_takes_tensorflow_whatever_keras_json_says(tmp_path):
    (tmp_path / "keras.json").write_text(json.dumps({"backend": "torch"}))
    code = "from ganad_keras import course; course.setup(0)"
    assert " on tensorflow." in python("-c", code, KERAS_HOME=str(tmp_path), KERAS_BACKEND="")


def test_processes_share_a_gpu_unless_told_otherwise(monkeypatch):
    monkeypatch.setattr(os, "environ", {"XLA_PYTHON_CLIENT_PREALLOCATE": "true"})
    keras_startup.share_gpu_memory()
    assert set(os.environ.items()) == {
        ("TF_FORCE_GPU_ALLOW_GROWTH", "true"),
        ("XLA_PYTHON_CLIENT_PREALLOCATE", "true"),
    }
