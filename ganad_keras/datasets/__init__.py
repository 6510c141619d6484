"""Labelled data sets, simulators, injected anomalies, and real recordings for the lessons."""

from ganad_keras.datasets.catalog import available_signals, fetch_signals, list_signals, load_signal
from ganad_keras.datasets.injection import inject
from ganad_keras.datasets.plant import PLANT_FAULTS, water_plant
from ganad_keras.datasets.recordings import (
    load_basic_motions,
    load_co2,
    load_elnino,
    load_nile,
    load_pig_pressure,
    load_sunspots,
)
from ganad_keras.datasets.signal import Cause, Signal
from ganad_keras.datasets.swapping import swap_windows
from ganad_keras.datasets.synthetic import heartbeat, periodic

__all__ = [
    "PLANT_FAULTS",
    "Cause",
    "Signal",
    "available_signals",
    "fetch_signals",
    "heartbeat",
    "inject",
    "list_signals",
    "load_basic_motions",
    "load_co2",
    "load_elnino",
    "load_nile",
    "load_pig_pressure",
    "load_signal",
    "load_sunspots",
    "periodic",
    "swap_windows",
    "water_plant",
]
