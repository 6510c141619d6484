"""Why a lesson is not using the machine's NVIDIA card."""

import os
import re
import shutil
import subprocess
import sys
from importlib.metadata import distributions
from pathlib import Path

_PCI_DEVICES = Path("/sys/bus/pci/devices")
_WSL_TOOLS = "/usr/lib/wsl/lib"
# For each backend: how the name of a package that brings CUDA starts, and how to get it.
_CUDA = {
    "tensorflow": (
        "nvidia-cudnn",
        "Start the course with `uv run --extra course --extra gpu ganad course`, or run "
        '`pip install "tensorflow[and-cuda]"`',
    ),
    "jax": ("jax-cuda", 'Run `pip install "jax[cuda12]"`'),
    "torch": ("nvidia-cudnn", "Install a CUDA build of PyTorch, as pytorch.org describes"),
}


def why_card_is_unused(backend: str) -> str:
    """The likely reason, for a backend that runs on the CPU. It is empty if there is no card."""
    driven = bool(card_names())
    if not driven and not _card_on_the_bus():
        return ""
    return f"This machine has an NVIDIA card, but {_reason(backend, driven)}"


def _reason(backend: str, driven: bool) -> str:
    if not driven:
        return "its driver does not answer. Install NVIDIA's driver, until `nvidia-smi` lists it."
    if os.environ.get("CUDA_VISIBLE_DEVICES") in ("", "-1"):
        return "CUDA_VISIBLE_DEVICES hides it. Unset that variable and start the course again."
    if sys.platform == "win32" and backend != "torch":
        return f"{backend} has no GPU build for Windows itself. Run the course inside WSL2."
    package, remedy = _CUDA[backend]
    if not any(name.startswith(package) for name in _installed()):
        return f"CUDA's libraries are not installed. {remedy}, then restart the kernel."
    return (
        f"{backend} could not start CUDA on it, perhaps because the driver is too old. For its own "
        "explanation, set TF_CPP_MIN_LOG_LEVEL to 0 and start the course again."
    )


def card_names() -> list[str]:
    """The cards that NVIDIA's driver lists."""
    tool = shutil.which("nvidia-smi") or shutil.which("nvidia-smi", path=_WSL_TOOLS)
    if tool is None:
        return []
    try:
        listed = subprocess.run([tool, "-L"], capture_output=True, timeout=10).stdout
    except (OSError, subprocess.TimeoutExpired):
        return []
    return [name.strip() for name in re.findall(r"GPU \d+:([^(\n]*)", listed.decode("latin-1"))]


def _card_on_the_bus() -> bool:
    """Linux lists a card here even without a driver: NVIDIA's number, and a display's class."""
    try:
        return any(
            (device / "vendor").read_text().strip() == "0x10de"
            and (device / "class").read_text().startswith("0x03")
            for device in _PCI_DEVICES.iterdir()
        )
    except OSError:
        return False


def _installed() -> list[str]:
    return [(each.name or "").lower().replace("_", "-") for each in distributions()]
