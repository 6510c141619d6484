"""Seeded runs of the simulated water plant: a labelled set that needs no files."""

from importlib.resources.abc import Traversable

from ganad_keras.datasets.plant import PLANT_FAULTS, water_plant
from ganad_keras.datasets.signal import Entry, Signal
from ganad_keras.datasets.storage import Store

_RUNS = 3


def entries(store: Store) -> list[Entry]:
    return [Entry("plant", "plant", f"run-{seed}", ()) for seed in range(_RUNS)]


def load(entry: Entry, files: list[Traversable], all_channels: bool) -> Signal:
    return water_plant(faults=PLANT_FAULTS * 2, seed=int(entry.name.removeprefix("run-")))
