"""The map of the course."""

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from ganad_keras.plots.diagrams import diagram

# Each part's first number, its name, the kind of box that gives it a colour, and its lessons.
_PARTS = (
    (
        0,
        "The problem",
        "step",
        ("First look", "Kinds of\nanomaly", "Classical\ndetectors", "Measuring\na detector"),
    ),
    (
        4,
        "The tools",
        "encoder",
        (
            "Autoencoders",
            "A GAN from\nscratch",
            "Wasserstein\ncritics",
            "From generator\nto detector",
        ),
    ),
    (
        8,
        "GANs that\nreconstruct",
        "generator",
        ("MARU-GAN", "TadGAN", "From errors\nto alarms", "TSI-GAN"),
    ),
    (
        12,
        "Attention and\ntwo stages",
        "critic",
        ("Sparse\nattention", "TDAD and\nSTDAD", "Decoupled\nAE-GAN"),
    ),
    (15, "In practice", "loss", ("Do GANs win?", "Your own data", "Alarms you\ncan trust")),
    (
        18,
        "What next",
        "step",
        ("A detector\nof our own", "Since these\npapers", "From a paper\nto a model"),
    ),
)


def course_map() -> Figure:
    """Draw the lessons, one row for each part of the course, and the capstone."""
    rows, arrows, boxes = [], [], {}
    for first, part, kind, titles in _PARTS:
        heading = f"part{first}"
        boxes[heading] = f"note: {part}"
        names = []
        for number, title in enumerate(titles, first):
            names.append(f"lesson{number}")
            boxes[names[-1]] = f"{kind}: $\\mathbf{{{number:02}}}$  {title}"
        rows.append(" ".join([heading, *names]))
        arrows.append(" -> ".join(names))
    rows[-1] += " capstone"
    arrows[-1] += " -> capstone"
    boxes["capstone"] = "$\\mathbf{Capstone}$\nYour own detector"
    diagram("\n".join(rows), "\n".join(arrows), **boxes)
    return plt.gcf()
