"""What the commands share in saving a figure."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from ganad_keras.errors import InputError

_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def check_picture(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"--plot needs a name that ends in .png, .svg, .pdf or .jpg, not {path}.")


def save_picture(draw: Callable[[], Any], path: Path, **options: Any) -> None:
    """Write the figure that `draw` returns, with no window and no half-written file."""
    import matplotlib.pyplot as plt

    from ganad_keras.io.writing import atomic_path

    plt.switch_backend("agg")
    figure = draw()
    with atomic_path(path) as temporary:
        figure.savefig(temporary, format=path.suffix[1:].lower(), **options)
    plt.close(figure)
