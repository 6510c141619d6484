"""Tables whose shape or order could be taken for another."""

from io import BytesIO

import numpy as np
import pandas as pd
import pytest

from ganad_keras.errors import InputError
from ganad_keras.io import limits
from tests.io.helpers import assert_read, assert_table, read, readings, written


def autumn(zone, day, freq="15min"):
    table = readings("a", "b", rows=200)
    return table.set_axis(pd.date_range(day, periods=200, freq=freq, tz=zone).tz_localize(None))


@pytest.mark.parametrize(
    ("zone", "day", "freq"),
    [
        ("Europe/Berlin", "2023-10-28", "15min"),
        ("Europe/Berlin", "2023-10-29", "1min"),
        ("America/Chicago", "2024-11-02", "30min"),
        ("Australia/Sydney", "2024-04-06", "10min"),
        ("Europe/London", "2023-10-28", "1h"),
    ],
)
def test_the_hour_that_clocks_repeat_is_not_shuffled(zone, day, freq):
    table = autumn(zone, day, freq)
    assert_read(table.to_csv(), table)
    assert_read(table[::-1].to_csv(), table)
    for long in (table.stack(), table.melt(ignore_index=False).set_index("variable", append=True)):
        assert_read("time,sensor,value\n" + long.to_csv(header=False), table)


def test_rows_swapped_in_an_ordinary_night_are_sorted():
    table = autumn("Europe/Berlin", "2023-10-21")
    assert_read(table.iloc[[*range(8), 9, 8, *range(10, 200)]].to_csv(), table, "sorted")


def test_a_y_beside_a_z_is_an_axis():
    table = readings("x", "y", "z").assign(y=np.arange(72) % 2)
    assert_read(table.to_csv(), table)


def test_time_that_runs_across_is_turned():
    table = readings(*"abc", rows=100).reset_index(drop=True) + np.array([0, 50, 100])
    assert_read(table.T.to_csv(header=False), table, "Turned")
    assert_read(table.T.to_csv(header=False, index=False), table.set_axis(range(3), axis=1))
    assert_read(table.set_axis(range(3), axis=1).T.to_csv(), table.set_axis(range(3), axis=1))
    dated = readings("a", "b", freq="D")
    assert_read(dated.T.to_csv(), dated, time_column="across")


def test_wide_noise_needs_the_option():
    noise = pd.DataFrame(np.random.default_rng(0).normal(size=(10, 60)))
    text = noise.to_csv(header=False, index=False)
    with pytest.raises(InputError, match=r"--time-column across.*--time-column none"):
        read(text)
    assert_read(text, noise.T, time_column="across")
    assert_read(text, noise, time_column="none")


def test_many_sensors_with_their_own_clocks_need_a_time_step():
    table = readings(*(f"s{n}" for n in range(500)), rows=50)
    rows = table.stack().rename_axis(["time", "sensor"]).reset_index(name="value")
    rows["time"] += pd.to_timedelta(np.arange(len(rows)) % 500, "s")
    with pytest.raises(InputError, match="--time-step"):
        read(rows.to_csv(index=False))
    assert_read(rows.to_csv(index=False), table, time_step="1h")
    with pytest.raises(InputError, match="cannot be the time step"):
        read(table.to_csv(), time_step="often")


def test_an_array_just_past_the_cell_limit_is_refused_from_its_header():
    file, shape = BytesIO(), (limits.MAX_CELLS // 20, 21)
    np.lib.format.write_array_header_1_0(
        file, {"descr": "<f8", "fortran_order": False, "shape": shape}
    )
    with pytest.raises(InputError, match="cells"):
        read(file.getvalue())


@pytest.mark.parametrize("clock", ["{0:%H:%M}", "{1!r}"])
def test_spreadsheet_days_beside_a_clock(clock):
    table = readings("flow")

    def row(time, value):
        day = (time - pd.Timestamp("1899-12-30")).days
        return f"{day},{clock.format(time, time.hour / 24)},{value}"

    assert_read(written(table, row, "Date,Time,flow"), table)


@pytest.mark.parametrize("details", ["A,10.5,20.5,3,4,5", "A,2020-01-01,20.5,3,4,5"])
@pytest.mark.parametrize("when", ["Built", "Date"])
def test_a_wider_table_of_details_is_not_the_header(when, details):
    table = readings("depth", "level")
    head = [f"Site,{when},East,North,Top,Bottom", details, "", "Site,Date,depth,level"]
    assert_table(read(written(table, "A,{},{},{},,".format, *head)), table)


def test_a_wider_table_of_details_above_readings_with_no_times():
    table = readings("depth", "level").reset_index(drop=True)
    assert_read("Id,East,North,Top\n7,50.5,8.5,100\n\n" + table.to_csv(index=False), table)
