"""Files that were cut, or whose rows lack cells."""

import numpy as np
import pytest

from tests.io.helpers import assert_read, assert_table, read, readings, stream, written

CLEAN = readings("a", "b", "c") + np.array([0, 100, 1000])


def without(table, cells):
    table = table.copy()
    for rows, column in cells:
        table.iloc[rows, column] = np.nan
    return table


def closed_up(table):
    """As a writer would save it that leaves out a missing cell and its separator."""
    return table.to_csv(na_rep="?").replace(",?", "")


@pytest.mark.parametrize(
    "cells",
    [
        [(30, 1)],
        [(30, 0), (50, 2)],
        [(30, slice(0, 2))],
        [(slice(20, 40), 1)],
        [(slice(10, None, 5), 0)],
    ],
)
@pytest.mark.parametrize("reader", [read, stream])
def test_the_cells_of_a_short_row_go_to_their_own_channels(cells, reader):
    assert_table(reader(closed_up(without(CLEAN, cells))), without(CLEAN, cells))


def test_cells_that_fit_several_channels_are_missing():
    alike = CLEAN.assign(c=CLEAN["b"])
    expected = without(alike, [(30, 1), (30, 2)])
    assert_read(closed_up(without(alike, [(30, 1)])), expected, "too few cells in 1 row")


def test_empty_cells_that_are_always_left_off_the_end_move_nothing():
    alike = without(CLEAN.assign(c=CLEAN["b"]), [(slice(20, 60), 2)])
    assert_read(closed_up(alike), alike)


@pytest.mark.parametrize("reader", [read, stream])
def test_blank_lines_in_one_column_are_missing_unless_they_space_every_line(reader):
    np.testing.assert_array_equal(reader("v\n1\n2\n\n \n5\n\n\n")["v"], [1, 2, np.nan, np.nan, 5])
    assert reader("v\n\n1\n\n2\n\n3\n")["v"].tolist() == [1, 2, 3]


@pytest.mark.parametrize("form", ["{},{},{},{}", "{},{},{},{:.3f}", "{},{},{},{:.0f}"])
@pytest.mark.parametrize("reader", [read, stream])
def test_a_number_that_the_end_of_the_file_cuts_is_missing(form, reader):
    text = written(CLEAN, form.format, "time,a,b,c")
    whole = read(text)
    assert_table(reader(text.rstrip()), whole)
    for lost in (1, 2, 3):
        assert_table(reader(text.rstrip()[:-lost]), without(whole, [(-1, 2)]))


@pytest.mark.parametrize("reader", [read, stream])
def test_a_stray_byte_does_not_change_the_names(reader):
    table = CLEAN.set_axis(["°C", "Größe", "c"], axis=1)
    text = table.assign(remark=["ok"] * 71 + ["?"]).to_csv().encode().replace(b"?", b"\xe9")
    assert_table(reader(text), table)
