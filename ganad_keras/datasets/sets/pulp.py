"""Sheet breaks in a pulp-and-paper mill (Ranjan and others, 2018), from the user's own copy."""

from importlib.resources.abc import Traversable

from ganad_keras.datasets.sets.tables import find_table, parse_times, read_table
from ganad_keras.datasets.signal import Entry, Signal
from ganad_keras.datasets.storage import Store

_FILE = "processminer-rare-event-mts - data.csv"
_CATEGORIES = ["x28", "x61"]  # Codes, whose sizes mean nothing.


def entries(store: Store) -> list[Entry]:
    return [Entry("pulp", "pulp", "mill", (find_table(store, _FILE),))]


def load(entry: Entry, files: list[Traversable], all_channels: bool) -> Signal:
    table = read_table(files[0])
    times = parse_times(table.pop("time"), "%m/%d/%y %H:%M")
    breaks = table.pop("y").astype(int).to_numpy()
    series = table.drop(columns=[] if all_channels else _CATEGORIES).astype(float).set_axis(times)
    # The AE-GAN paper's split: 80% without its breaks, 10% to validate and 10% to test.
    first, second = len(series) * 8 // 10, len(series) * 9 // 10
    train = series.iloc[:first][breaks[:first] == 0]
    validation = {"validation": series[first:second], "validation_labels": breaks[first:second]}
    return entry.signal(train, series.iloc[second:], breaks[second:], **validation)
