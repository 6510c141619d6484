"""The one kind of labelled signal that every data set is read into."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ganad_keras.errors import InputError


class Cause(NamedTuple):
    """The channels behind a true event. Rows are of the test part, from 0, both ends inside."""

    start_row: int
    end_row: int
    channels: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Signal:
    """A series to train on, a series to score, and the truth about the second.

    Attributes:
        dataset: The set, such as `"nasa"`.
        group: The part of the set, such as `"smap"`. In a set without parts, the set's name.
        name: The signal's own name, such as `"A-1"`.
        train: Rows by channels. Where a set has no training part, `train is test`.
        test: Rows by channels.
        labels: 0 or 1 for each row of `test`.
        causes: The channels behind each true event, where the set tells them.
        validation: Labelled rows for choosing a threshold, where the set's split has them.
        validation_labels: 0 or 1 for each row of `validation`.
        variant: For UCR, `"original"`, `"distorted"` or `"noise"`. Otherwise empty.
    """

    dataset: str
    group: str
    name: str
    train: pd.DataFrame
    test: pd.DataFrame
    labels: np.ndarray
    causes: tuple[Cause, ...] = ()
    validation: pd.DataFrame | None = None
    validation_labels: np.ndarray | None = None
    variant: str = ""

    def __post_init__(self) -> None:
        if not len(self.train) or not len(self.test):
            raise InputError(f"{self.id} has no rows to train on or to score. Check its files.")
        if len(self.labels) != len(self.test):
            raise InputError(
                f"{self.id} has {len(self.test):,} test rows but {len(self.labels):,} labels. "
                "One of its files may be cut off."
            )
        if odd := set(self.train.columns) ^ set(self.test.columns):
            raise InputError(
                f"Only one of the training and test parts of {self.id} has the channels "
                f"{', '.join(sorted(map(str, odd)))}. Use files of the same release."
            )

    @property
    def id(self) -> str:
        """What `load_signal` takes, such as `"nasa/smap/A-1"`."""
        return signal_id(self.dataset, self.group, self.name)

    def __repr__(self) -> str:
        return (
            f"Signal({self.id!r}, channels={self.test.shape[1]}, train_rows={len(self.train)}, "
            f"test_rows={len(self.test)}, anomalous_rows={int(np.sum(self.labels))})"
        )


@dataclass(frozen=True)
class Entry:
    """What is known of a signal before its files are read.

    `files` are paths inside the set, or inside the other set that it is `cut_from`. `in_protocol`
    is whether the set's bare name includes it. `twin_of` names an earlier signal of its group that
    shares its values.
    """

    dataset: str
    group: str
    name: str
    files: tuple[str, ...]
    in_protocol: bool = True
    variant: str = ""
    cut_from: str = ""
    twin_of: str = ""

    @property
    def home(self) -> str:
        """The set that holds its files."""
        return self.cut_from or self.dataset

    @property
    def id(self) -> str:
        return signal_id(self.dataset, self.group, self.name)

    def signal(self, train: pd.DataFrame, test: pd.DataFrame, labels: Any, **more: Any) -> Signal:
        parts = train, test, np.asarray(labels, dtype=int)
        return Signal(self.dataset, self.group, self.name, *parts, variant=self.variant, **more)


def signal_id(dataset: str, group: str, name: str) -> str:
    return f"{dataset}/{name}" if group == dataset else f"{dataset}/{group}/{name}"
