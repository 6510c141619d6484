"""One module a data set. To add a set, write the two functions of `DataSet` and list it here."""

from importlib.resources.abc import Traversable
from typing import Protocol

from ganad_keras.datasets.sets import (
    asd,
    batadal,
    cloud,
    nab,
    nasa,
    plant,
    pulp,
    skab,
    smd,
    swat,
    tsb_ad,
    ucr,
    wadi,
    yahoo,
)
from ganad_keras.datasets.signal import Entry, Signal
from ganad_keras.datasets.storage import Store


class DataSet(Protocol):
    def entries(self, store: Store) -> list[Entry]:
        """Every signal of the set, found without a network."""

    def load(self, entry: Entry, files: list[Traversable], all_channels: bool) -> Signal:
        """Read a signal from its files, which come in the order of `entry.files`."""


SETS: dict[str, DataSet] = {
    "nab": nab,
    "nasa": nasa,
    "ucr": ucr,
    "smd": smd,
    "batadal": batadal,
    "skab": skab,
    "asd": asd,
    "cloud": cloud,
    "tsb-ad": tsb_ad,
    "tsb-ad-web": tsb_ad,
    "swat": swat,
    "wadi": wadi,
    "yahoo": yahoo,
    "pulp": pulp,
    "plant": plant,
}
