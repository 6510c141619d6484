"""Follow the user's word on which cells stand for a missing value."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ganad_keras.io.shapes.roles import positions_of
from ganad_keras.io.table import Options, Table, is_text, items


def given_codes(options: Options, names: list[str]) -> list[list[str]]:
    """For each column, the codes and words in `missing`. `wind=99` is for that column alone."""
    if isinstance(options.missing, Mapping):
        pairs = [(name, code) for name, own in options.missing.items() for code in items(own) or ()]
    else:
        pairs = [item.rpartition("=")[::2] for item in items(options.missing) or ()]
    codes: list[list[str]] = [[] for _ in names]
    for name, code in pairs:
        for position in range(len(names)) if name == "" else positions_of([name], names):
            codes[position].append(code.strip())
    return codes


def without_words(table: Table, codes: list[list[str]]) -> Table:
    """The table with nothing in the cells of text that are spelled as one of their codes."""
    columns = [
        pc.if_else(pc.is_in(column, pa.array(own)), None, column)
        if own and is_text(column)
        else column
        for column, own in zip(table.columns, codes, strict=True)
    ]
    return replace(table, columns=columns)


def blank_given(values: np.ndarray, codes: list[str]) -> None:
    """Put NaN, in place, where a number is one of the codes, in double or single precision."""
    for code in codes:
        with suppress(ValueError), np.errstate(over="ignore"):
            values[(values == float(code)) | (values == float(np.float32(code)))] = np.nan
