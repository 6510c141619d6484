"""Read text as a file, and collect the notes."""

import warnings
from io import BytesIO

import numpy as np
import pandas as pd

from ganad_keras.errors import DataNote
from ganad_keras.io import read_chunks, read_series


def as_file(content):
    return BytesIO(content.encode() if isinstance(content, str) else content)


def with_notes(call):
    """What a call returns, and its notes as one string. Any other warning is an error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error")
        warnings.simplefilter("always", DataNote)
        result = call()
    return result, "\n".join(str(warning.message) for warning in caught)


def read_noted(content, **options):
    return with_notes(lambda: read_series(as_file(content), **options))


def read(content, **options):
    return read_noted(content, **options)[0]


class Pipe:
    """Gives its pieces one read at a time, and counts the reads."""

    def __init__(self, pieces):
        self.pieces, self.reads = iter(pieces), 0

    def read1(self, size):
        self.reads += 1
        return next(self.pieces, b"")

    def read(self, size):
        raise AssertionError("read() would wait for a full buffer")


def stream_noted(content, size=1 << 16, **options):
    data = as_file(content).read()
    pipe = Pipe(data[start : start + size] for start in range(0, len(data), size))
    return with_notes(lambda: pd.concat(list(read_chunks(pipe, **options)) or [pd.DataFrame()]))


def stream(content, size=1 << 16, **options):
    return stream_noted(content, size, **options)[0]


HOUR = pd.Timedelta("1h")


def readings(*names, rows=72, freq="h", start="2023-03-14", seed=0):
    """A clean table of noisy waves between about 6 and 22, to one decimal."""
    angles = np.arange(rows)[:, None] * np.pi / 12 + 2 * np.arange(len(names))
    values = 14 + 5 * np.sin(angles) + np.random.default_rng(seed).normal(size=angles.shape)
    return pd.DataFrame(values.round(1), pd.date_range(start, periods=rows, freq=freq), list(names))


def written(table, row, *head):
    """The lines of `head`, then what `row(time, *values)` makes of each row."""
    return "".join(f"{line}\n" for line in (*head, *(row(*r) for r in table.itertuples())))


def assert_table(found, expected):
    """The same names, times and values, whatever the index is called."""
    assert list(found) == list(expected)
    assert found.index.tolist() == expected.index.tolist()
    np.testing.assert_allclose(found, expected, rtol=1e-12)


def assert_read(content, expected, told="", **options):
    """The file gives this table, and a note with these words."""
    found, notes = read_noted(content, **options)
    assert_table(found, expected)
    assert told in notes
