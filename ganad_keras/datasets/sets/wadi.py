"""The Water Distribution testbed (iTrust), in its two releases, from the user's own copy."""

from importlib.resources.abc import Traversable

import pandas as pd

from ganad_keras.datasets.sets.tables import find_table, label_times, parse_times, read_table
from ganad_keras.datasets.signal import Entry, Signal
from ganad_keras.datasets.storage import Store
from ganad_keras.errors import InputError

_RELEASES = {
    "2019": ("WADI_14days_new.csv", "WADI_attackdataLABLE.csv"),
    "2017": ("WADI_14days.csv", "WADI_attackdata.csv", "attack_times.csv"),
}
_LABEL = "Attack LABLE (1:No Attack, -1:Attack)"
_EMPTY = ("2_LS_001_AL", "2_LS_002_AL", "2_P_001_STATUS", "2_P_002_STATUS")


def entries(store: Store) -> list[Entry]:
    files = {
        release: tuple(find_table(store, name) for name in names)
        for release, names in _RELEASES.items()
    }
    # The bare name means the newest release that the user has.
    chosen = next((release for release in files if store.has(files[release][0])), "2019")
    return [Entry("wadi", "wadi", release, files[release], release == chosen) for release in files]


def load(entry: Entry, files: list[Traversable], all_channels: bool) -> Signal:
    # A row with nothing but its number is padding.
    train, test = (read_table(file).dropna(thresh=2) for file in files[:2])
    if entry.name == "2019":
        if not test[_LABEL].isin([1, -1]).all():
            raise ValueError("a label is neither 1 nor -1")
        # This release's times have lost their hour, so rows are only counted.
        labels = (test[_LABEL] == -1).to_numpy()
        train, test = train.reset_index(drop=True), test.reset_index(drop=True)
    else:
        train, test = _with_times(train), _with_times(test)
        labels = label_times(test.index, read_table(files[2])[["start", "end"]].to_numpy())
        if not labels.any():
            raise InputError(
                f"No attack in {files[2]} lies between {test.index[0]} and {test.index[-1]}. "
                "Give the columns start,end with times such as 2017-10-09 19:25:00."
            )
    return entry.signal(_channels(train), _channels(test), labels)


def _with_times(table: pd.DataFrame) -> pd.DataFrame:
    text = table["Date"].astype(str) + " " + table["Time"].astype(str)
    return table.set_axis(parse_times(text, "%m/%d/%Y %I:%M:%S.%f %p"))


def _channels(table: pd.DataFrame) -> pd.DataFrame:
    table = table.rename(columns=lambda name: name.rpartition("\\")[2])  # After a Windows path.
    others = ["Row", "Date", "Time", _LABEL, *_EMPTY]
    return table.drop(columns=others, errors="ignore").astype(float)
