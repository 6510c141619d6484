"""Numbers and words that stand for a missing value, and readings that only look like them."""

import numpy as np
import pytest

from tests.io.helpers import assert_read, assert_table, read_noted, readings, stream, written

CLEAN = readings("wind", "temp").rename_axis("time")


def with_cells(value, rows=slice(10, 14), table=CLEAN):
    table = table.copy()
    table.iloc[rows, 0] = value
    return table


@pytest.mark.parametrize(
    "code",
    [-9999, -999, -99, -99.9, -9.99, -200, -6999, -32768, -999.25, 99, 99.9, 999, 999.9, 9999,
     65535, -2147483648, 1e20, 9.9e37, 9.96921e36, -3.4028235e38, -998, 327.67, -3276.8, 6553.5],
)  # fmt: skip
def test_a_code_far_from_the_readings_is_missing(code):
    assert_read(with_cells(code).to_csv(), with_cells(np.nan), "code for missing in 4 cells")


@pytest.mark.parametrize("rows", [slice(5, 6), slice(0, 60)], ids=["once", "mostly"])
def test_a_plain_code_may_be_rare_or_common(rows):
    assert_read(with_cells(-9999, rows).to_csv(), with_cells(np.nan, rows))


def test_two_codes_in_a_channel_with_decimal_commas():
    coded = with_cells(-888.8, slice(30, 32), with_cells(-999.9))
    expected = with_cells(np.nan, slice(30, 32), with_cells(np.nan))
    assert_read(coded.to_csv(sep=";", decimal=","), expected)


def test_channels_of_nothing_but_nines_are_absent_sensors():
    expected = CLEAN.assign(wave=np.nan, bearing=np.nan)
    assert_read(CLEAN.assign(wave=99.0, bearing=999).to_csv(), expected, "no values in 'wave'")
    assert_read(CLEAN.assign(setting=99.0).to_csv(), CLEAN.assign(setting=99.0))


def test_a_code_inside_the_range_goes_only_where_other_channels_have_it():
    table = CLEAN.assign(force=(CLEAN["temp"] - 14) * 100 + 0.5)
    table.iloc[10:15] = -200
    table.iloc[40, 2] = -200
    expected = table.copy()
    expected.iloc[10:15] = np.nan
    assert_read(table.to_csv(), expected)


def test_a_code_that_the_file_declares():
    assert_read("Missing value: -5\n" + with_cells(-5).to_csv(), with_cells(np.nan), "Took -5")


TRUE = {
    "pressure": (CLEAN + 985).round(),
    "ceiling": (CLEAN + 82).round().clip(upper=99),
    "floor": (-3 * CLEAN - 45).round().clip(-99),
    "bearing": with_cells(99, table=CLEAN * 15),
    "switch": with_cells(99, table=CLEAN * 0),
    "round spike": with_cells(1000),
    "huge spike": with_cells(3.7e25),
    "near miss": with_cells(-9999.5),
}


@pytest.mark.parametrize("table", TRUE.values(), ids=TRUE)
def test_true_readings_are_kept_without_a_word(table):
    found, notes = read_noted(table.to_csv())
    assert_table(found, table)
    assert notes == ""


@pytest.mark.parametrize(("value", "rows"), [(99, [5]), (999, [5]), (-1, [5, 6, 7])])
def test_a_doubtful_value_is_kept_and_the_option_settles_it(value, rows):
    text = with_cells(value, rows).to_csv()
    assert_read(text, with_cells(value, rows), "name it in missing=[...] or --missing")
    assert_read(text, with_cells(np.nan, rows), missing=value)


def test_a_percentage_may_sit_at_99():
    table = with_cells(99).rename(columns={"wind": "cpu %"})
    assert_read(table.to_csv(), table, "Kept 99")


def test_the_option_replaces_the_search():
    table = with_cells(-9999).assign(temp=with_cells(-9999)["wind"])
    assert_read(table.to_csv(), table, missing="none")
    for missing in ({"WIND": [-9999]}, "wind=-9999"):
        assert_read(table.to_csv(), table.assign(wind=with_cells(np.nan)["wind"]), missing=missing)


@pytest.mark.parametrize("word", ["MM", "***", "No Data", "n/e"])
def test_a_channel_that_is_mostly_a_word(word):
    table = with_cells(np.nan, np.arange(72) % 3 > 0)
    assert_read(table.to_csv(na_rep=word), table)


@pytest.mark.parametrize("size", [20, 1 << 16])
def test_a_stream_finds_the_codes_that_a_file_does(size):
    text = written(with_cells(-9999), "{},{},{}".format, "time,wind,temp")
    assert_table(stream(text, size), with_cells(np.nan))
    assert stream(text, size, missing="none")["wind"].min() == -9999


def test_a_stream_remembers_a_code_that_outlasts_its_recent_rows():
    table = readings("wind", "temp", rows=1500)
    table.iloc[100:, 0] = np.nan
    assert_table(stream(table.fillna(65535).to_csv(), 2000), table)


def test_minus_one_below_a_count_is_kept_and_named():
    counts = with_cells(-1, table=(CLEAN * 10).round())
    assert_read(counts.to_csv(), counts, "Kept -1 in 'wind'")
