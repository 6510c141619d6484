"""Units whose prefix changes down a column."""

import numpy as np
import pandas as pd
import pytest

from ganad_keras.errors import InputError
from tests.io.helpers import assert_read, read, read_noted


def column(cells, separator=","):
    return f"Time{separator}v\n" + "".join(
        f"2024-01-31 10:{minute:02}{separator}{cell}\n"
        for minute, cell in enumerate(cells.split("|"))
    )


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("900 kB/s|950 kB/s|1.25 MB/s|500 B/s|0", [900, 950, 1250, 0.5, 0]),
        ("900 MiB|1000 MiB|1.5 GiB", [900, 1000, 1536]),
        ("900 bytes|800 bytes|1.5 kB", [900, 800, 1500]),
        ("900 Mbits/sec|800 Mbits/sec|1.5 Gbits/sec", [900, 800, 1500]),
        ("900Mi|800Mi|2Gi", [900, 800, 2048]),
        ("900 Kibit/s|800 Kibit/s|2 Mibit/s", [900, 800, 2048]),
        ("250 ms|300 ms|1.5 s|2 min|500 µs", [250, 300, 1500, 120_000, 0.5]),
        ("-2.5mA|1.5mA|800µA|1.125A", [-2.5, 1.5, 0.8, 1125]),
        ("5 mW|6 mW|1 MW", [5, 6, 1e9]),
        ("950|1.2 K|3 Mil", [950, 1200, 3e6]),
        ("850.5K|900K|1.25M|2B", [850.5, 900, 1250, 2e6]),
        ("900 req/s|950 req/s|1.2K req/s", [900, 950, 1200]),
        ("900 W||n/a|950 W|800 W|1.2 kW", [900, np.nan, np.nan, 950, 800, 1200]),
    ],
)
def test_prefixes_come_to_the_most_common_unit(cells, values):
    table, notes = read_noted(column(cells))
    np.testing.assert_allclose(table["v"], values)
    assert "--units" in notes


def test_a_decimal_comma_before_three_digits():
    cells = "900 W|910 W|920 W|930 W|940 W|1,200 kW"
    assert read(column(cells, ";"))["v"].iloc[-1] == 1200
    with pytest.raises(InputError, match="--decimal"):
        read(column(cells, "\t"))


def test_units_in_a_column_of_their_own():
    expected = pd.DataFrame({"value": [900, 950, 1250.0]}, [1, 2, 3])
    assert_read("time,value,unit\n1,900,mV\n2,950,mV\n3,1.25,V\n", expected, "Converted 'V'")


def test_the_option_gives_two_files_one_scale():
    for cells in ("900 kB|950 kB|2 MB", "0.9 MB|0.95 MB|2 MB"):
        np.testing.assert_allclose(read(column(cells), units="ms,B")["v"], [9e5, 9.5e5, 2e6])
    with pytest.raises(InputError, match="holds text"):
        read(column(cells), units="none")


@pytest.mark.parametrize("cells", ["20 °C|21 °C|70 °F", "900 kB/s|950 kB/s|8 Mb/s"])
def test_units_of_different_kinds_are_never_mixed(cells):
    with pytest.raises(InputError, match="mixes the units"):
        read(column(cells))
    table, notes = read_noted(column(cells).replace("\n", ",1.5\n").replace("v,1.5", "v,w"))
    assert list(table) == ["w"]
    assert "mixes the units" in notes


def test_a_flag_after_a_number_is_not_a_prefix():
    np.testing.assert_array_equal(read(column("12.5|13.5M|14.5"))["v"], [12.5, np.nan, 14.5])


def test_a_sign_may_stand_apart_from_its_number():
    assert read(column("+ 1.5|- 2.5|+ 10.25"))["v"].tolist() == [1.5, -2.5, 10.25]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("time,p\n1,1.5 MW\n2,2.5 MW\n", "p"),
        ("time,p\ns,MW\n1,1.5\n2,2.5\n", "p"),
        ("time,p [MW]\n1,1.5\n2,2.5\n", "p [MW]"),
        ("time,p,unit\n1,1.5,MW\n2,2.5,MW\n", "p"),
    ],
)
def test_a_stated_unit_is_kept_with_the_table_and_can_be_converted(content, name):
    assert read(content).attrs["units"] == {name: "MW"}
    table = read(content, units="kW")
    assert (table[name].tolist(), table.attrs["units"]) == ([1500, 2500], {name: "kW"})


def test_each_sensor_of_a_long_table_has_its_own_unit():
    rows = (f"2024-01-0{n},p,{n}.5,kW\n2024-01-0{n},q,{n}.2,bar\n" for n in range(1, 9))
    assert read("time,sensor,value,unit\n" + "".join(rows)).attrs["units"] == {
        "p": "kW",
        "q": "bar",
    }
