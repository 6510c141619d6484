"""Figures that move. Each is one animated PNG, so it needs no kernel, script or network."""

import io
from collections.abc import Callable, Iterable
from typing import Any

from ganad_keras.errors import InputError

_PAUSE = 1500  # Milliseconds on the last frame, before the animation starts again.


def animate(draw: Callable[[Any], object], frames: Iterable[Any], seconds: float = 6) -> None:
    """Show the figures that `draw` makes, one after another, in a loop.

    A viewer that cannot play them shows the last.

    Args:
        draw: Draws one figure for a frame, and prints nothing. Fix its axes' limits, or they jump.
        frames: What `draw` is called with, in order.
        seconds: How long one pass takes.

    Example:
        >>> from ganad_keras import plots
        >>> def draw(rows):
        ...     plots.series([1, 3, 1, 5][:rows], xlim=(0, 3), ylim=(0, 6))
        >>> animate(draw, [2, 3, 4])  # doctest: +SKIP
    """
    from IPython.display import display

    from ganad_keras.plots.figures import png_bundle

    display(png_bundle(animated_png(draw, frames, seconds)), raw=True)


def animated_png(draw: Callable[[Any], object], frames: Iterable[Any], seconds: float) -> bytes:
    """The file that `animate` shows."""
    import matplotlib.pyplot as plt
    import numpy as np
    from PIL import Image

    pictures = []
    for frame in frames:
        draw(frame)
        figure, png = plt.gcf(), io.BytesIO()
        try:
            figure.savefig(png, format="png", dpi=100, facecolor="white")
        finally:
            plt.close(figure)
        pictures.append(Image.open(png).convert("RGB"))
    if len({picture.size for picture in pictures}) != 1:
        raise InputError("An animation needs at least one frame, and figures of one size.")

    # A PNG has one palette, so the frames are reduced together, as one tall picture.
    tall = Image.fromarray(np.vstack([np.asarray(one) for one in pictures])).quantize(
        256, Image.Quantize.MAXCOVERAGE
    )
    width, height = pictures[0].size
    small = [tall.crop((0, top, width, top + height)) for top in range(0, tall.height, height)]
    times = [round(1000 * seconds / len(small))] * len(small)
    times[-1] += _PAUSE
    file = io.BytesIO()
    small[-1].save(
        file, "png", save_all=True, default_image=True, append_images=small, duration=times, loop=0
    )
    return file.getvalue()
