"""Find anomalies in time series with GANs. Importing this package does not load Keras."""

from importlib import import_module
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from ganad_keras.errors import DataNote, InputError, TrainingError

if TYPE_CHECKING:
    from ganad_keras.detectors import list_detectors, load_detector, make_detector
    from ganad_keras.io import read_series

__version__ = version("ganad-keras")
__all__ = [
    "DataNote",
    "InputError",
    "TrainingError",
    "list_detectors",
    "load_detector",
    "make_detector",
    "read_series",
]

_SUBPACKAGES = (
    "benchmark",
    "datasets",
    "detectors",
    "io",
    "layers",
    "metrics",
    "models",
    "plots",
    "report",
    "scoring",
    "training",
)


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `ganad --help` answers at once.
    if name in _SUBPACKAGES:
        return import_module(f"{__name__}.{name}")
    if name in __all__:
        home = "io" if name == "read_series" else "detectors"
        return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
