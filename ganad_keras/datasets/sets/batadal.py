"""Attacks on a simulated water network (Taormina and others, 2018)."""

from importlib.resources.abc import Traversable

import pandas as pd

from ganad_keras.datasets.sets.tables import label_times, parse_times, read_csv
from ganad_keras.datasets.signal import Entry, Signal
from ganad_keras.datasets.storage import Store

_TRAIN = "BATADAL_dataset03.csv"
_SET_04 = (_TRAIN, "BATADAL_dataset04.csv")
# The organisers' times. Set 04's own ATT_FLAG marks fewer than half of these hours.
_ATTACKS = {
    "04": (
        ("2016-09-13 23:00", "2016-09-16 00:00"),
        ("2016-09-26 11:00", "2016-09-27 10:00"),
        ("2016-10-09 09:00", "2016-10-11 20:00"),
        ("2016-10-29 19:00", "2016-11-02 16:00"),
        ("2016-11-26 17:00", "2016-11-29 04:00"),
        ("2016-12-06 07:00", "2016-12-10 04:00"),
        ("2016-12-14 15:00", "2016-12-19 04:00"),
    ),
    "2017": (
        ("2017-01-16 09:00", "2017-01-19 06:00"),
        ("2017-01-30 08:00", "2017-02-02 00:00"),
        ("2017-02-09 03:00", "2017-02-10 09:00"),
        ("2017-02-12 01:00", "2017-02-13 07:00"),
        ("2017-02-24 05:00", "2017-02-28 08:00"),
        ("2017-03-10 14:00", "2017-03-13 21:00"),
        ("2017-03-25 20:00", "2017-03-27 01:00"),
    ),
}


def entries(store: Store) -> list[Entry]:
    return [
        Entry("batadal", "batadal", "04", _SET_04),
        Entry(
            "batadal", "batadal", "2017", (_TRAIN, "BATADAL_test_dataset.zip"), in_protocol=False
        ),
        Entry("batadal", "split", "04", _SET_04, in_protocol=False),
    ]


def load(entry: Entry, files: list[Traversable], all_channels: bool) -> Signal:
    train, test = map(_read, files)
    labels = label_times(test.index, _ATTACKS[entry.name])
    if entry.group != "split":
        return entry.signal(train, test, labels)
    # The AE-GAN paper names no validation rows here. On its pulp data the two parts are equal.
    half = len(test) // 2
    validation = {"validation": test.iloc[:half], "validation_labels": labels[:half]}
    return entry.signal(train, test.iloc[half:], labels[half:], **validation)


def _read(file: Traversable) -> pd.DataFrame:
    compression = "zip" if file.name.endswith(".zip") else None
    table = read_csv(file, skipinitialspace=True, compression=compression)
    times = parse_times(table.pop("DATETIME"), "%d/%m/%y %H", dayfirst=True)
    return table.drop(columns="ATT_FLAG", errors="ignore").astype(float).set_axis(times)
