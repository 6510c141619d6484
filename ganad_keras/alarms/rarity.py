"""The one scale of all views: how far past the limit of normal rows a row lies."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

SPAN = 17  # Rows that count as one moment: the least that is more than a blip.
FOLDS = 4  # Training is cut into so many unbroken parts, to judge each by the others.
_CAUTION = 0.04  # A limit is raised by rate ** -this: by a third, at one row in a thousand.
_BULK = 0.6
_TOP = 0.98
T: dict[str, Any] = dict(  # noqa: C408
    pw=0.5,
    K=1,
    hi_m=3,
    start_m=0.9,
    fold=1,
    smargin=0.9,
    mm=0.85,
    smm=1.2,
    mhi_m=3,
    mhi_s=0.95,
    mstart=0.6,
    mK=3,
    mfold=0,
    off=1,
    floor=0.11,
    weak=0.6,
    wk=0.7,
    lift=2,
    liftat=1,
    G=4,
    shift=0.5,
    rf=2,
    ridge=0.03,
    rkeep=0.3,
    const=1e-3,
    mblock=0.25,
    mpw=1,
    wides="o",
)


@dataclass(frozen=True)
class Scale:
    """For each column of a view: its `usual` size, and the `limit` that normal rows stay under."""

    usual: np.ndarray
    limit: np.ndarray

    @classmethod
    def fit(
        cls,
        sizes: np.ndarray,
        rate: float,
        least: np.ndarray | float,
        *,
        searching: bool,
        model: int = 0,
    ) -> Self:
        width = max(min(max(SPAN, int(model * T["mblock"])), len(sizes) // 10), 1)
        peaks = sizes[: len(sizes) // width * width].reshape(-1, width, sizes.shape[1]).max(axis=1)
        floors = np.broadcast_to(least, sizes.shape[1:])
        limits = [
            _limit(*pair, rate, width, searching, model)
            for pair in zip(peaks.T, floors, strict=True)
        ]
        return cls(np.median(sizes, axis=0), np.array(limits))

    def __call__(self, sizes: np.ndarray) -> np.ndarray:
        """Strengths: 0 for the usual size, and 1 at the limit."""
        return (sizes - self.usual) / np.maximum(self.limit - self.usual, 1e-12).astype(sizes.dtype)


def _limit(
    peaks: np.ndarray, least: float, rate: float, width: int, searching: bool, model: int
) -> float:
    ranked, share = np.sort(peaks).astype(float), rate * width
    start = (
        (T["mstart"] if model else _BULK)
        if searching
        else max(T["start_m"], 1 - T["mK" if model else "K"] / len(peaks))
    )
    hi = (T["mhi_s"] if model else _TOP) if searching else T["mhi_m" if model else "hi_m"]
    margin = rate**-_CAUTION * (
        T["mm"] * (T["smm"] if searching else 1) if model else T["smargin"] if searching else 1
    )
    pw, off = T["mpw" if model else "pw"], least * T["off"]
    taken, count = 0, max(int(start * len(ranked)), 1)
    while count > taken:
        taken = count
        top = min(max(taken - hi, int(taken * 0.8)) if hi >= 1 else int(taken * hi), taken - 1)
        above = (taken - top) / taken
        if above < share:
            limit = ranked[int(taken * (1 - min(share, 0.5)))]
        else:
            steps = np.log(above / share) / max(np.log(0.5 / above), 0.5)
            high, middle = (max(ranked[k] + off, 0) ** pw for k in (int(top), taken // 2))
            limit = (high + (high - middle) * steps) ** (1 / pw) - off
        limit = max(limit * max(margin, 1), least)
        count = int(np.searchsorted(ranked, limit, "right"))
    parts = [part[part <= limit] for part in np.array_split(peaks, FOLDS)]
    usual = [np.quantile(part, 0.75) + limit / 10 for part in parts if len(part)]
    return (
        float(limit * (max(usual) / min(usual)) ** T["mfold" if model else "fold"])
        if limit > 0
        else 0.0
    )
