import pandas as pd
import pytest

from ganad_keras.errors import InputError
from tests.io.helpers import read, read_noted

# No day is above 12, so only the spacing can tell the day from the month.
HOURS = pd.date_range("2016-07-04", periods=60, freq="h")


def file_of(times, header="when"):
    return f"{header},v\n" + "".join(f"{time},{n % 3}.5\n" for n, time in enumerate(times))


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%S",
        "%Y/%m/%d %H:%M",
        "%d/%m/%y %H",
        "%d/%m/%Y %H:%M:%S.%f",
        "%m/%d/%Y %I:%M %p",
        "%d.%m.%Y %H.%M.%S",
        "%y-%m-%d %H:%M",
        "%d-%b-%y %H:%M",
        '"%A, %B %d, %Y %I:%M:%S %p"',
        "%a %b %d %H:%M:%S %Y",
        "%Y%m%dT%H%M%S",
        "%Y年%m月%d日 %H:%M",
    ],
)
def test_spellings(form):
    times = [time.strftime(form) for time in HOURS]
    assert read(file_of(times)).index.tolist() == HOURS.tolist()
    assert read(file_of(times[::-1])).index.tolist() == HOURS.tolist()


SECONDS = HOURS.as_unit("s").asi8


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("timestamp", SECONDS),
        ("Time (ms)", SECONDS * 1000),
        ("created_at", SECONDS * 10**9),
        ("date", [f"{day:.10f}" for day in SECONDS / 86400 + 25569]),
        ("date", HOURS.strftime("%Y%m%d%H%M")),
        ("Date,Time", HOURS.strftime("%d/%m/%Y,%H:%M")),
        ("Time,Date", HOURS.strftime("%I:%M:%S %p,%Y-%m-%d")),
        ("Date,Time", HOURS.strftime("%Y%m%d,%H:%M:%S")),
        ("Date,Hour", HOURS.strftime("%Y-%m-%d,%H")),
        ("year,month,day,hour", [f"{t.year},{t.month},{t.day},{t.hour}" for t in HOURS]),
        ("time", [str(t).removesuffix(" 00:00:00") for t in HOURS]),
    ],
)
def test_numbers_and_several_columns(header, times):
    frame = read(file_of(times, header))
    assert frame.index.tolist() == HOURS.tolist()
    assert list(frame) == ["v"]


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M:%S%z", "%d.%m.%Y %H:%M %z", "%d %b %Y %H:%M %Z"])
def test_offsets_that_change_for_summer_time(form):
    times = pd.date_range("2024-10-26 22:00", periods=12, freq="30min", tz="Europe/Berlin")
    frame, notes = read_noted(file_of(times.strftime(form)))
    assert frame.index.tolist() == times.tolist()
    assert "repeated" not in notes


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y", "%Y-%m", "%b %Y"])
def test_months_are_read_as_they_are(form):
    months = pd.date_range("2020-01-01", periods=30, freq="MS")
    frame, notes = read_noted(file_of(months.strftime(form)))
    assert frame.index.tolist() == months.tolist()
    assert "gap" not in notes


def test_twelve_days_or_twelve_months():
    content = file_of(f"{n:02}/01/2024" for n in range(1, 13))
    with pytest.raises(InputError, match=r"dayfirst=True or --dayfirst.*--monthfirst"):
        read(content)
    assert read(content, dayfirst=True).index[-1] == pd.Timestamp("2024-01-12")
    assert read(content, dayfirst=False).index[-1] == pd.Timestamp("2024-12-01")


@pytest.mark.parametrize(
    ("times", "options", "message"),
    [
        (["13/01/2024", "01/14/2024"], {}, "one order"),
        (["13/01/2024", "14/01/2024"], {"dayfirst": False}, "cannot be month first"),
        (["2024-01-01 10:00Z", "2024-01-01 11:00"], {}, "offset"),
        (["2024-01-01"] * 9 + ["2024-02-31"] * 5, {}, "2024-02-31"),
    ],
)
def test_contradictions_are_refused(times, options, message):
    with pytest.raises(InputError, match=message):
        read(file_of(times), **options)


def test_a_row_without_a_time_is_left_out_with_a_note():
    frame, notes = read_noted(file_of([*HOURS[:5], "soon", *HOURS[5:]]))
    assert frame.index.tolist() == HOURS.tolist()
    assert "'soon'" in notes


def test_a_clock_alone_runs_on_past_midnight():
    index = read(file_of(["23:59:59", "00:00:00.5", "00:00:02"], "time")).index
    assert index.tolist() == [86399, 86400.5, 86402]


def test_a_version_is_not_a_date():
    assert read(file_of(["1.2.10"] * 3, "firmware")).index.tolist() == [0, 1, 2]


def test_a_count_stays_a_count():
    assert read(file_of([1, 2, 3], "timestamp")).index.tolist() == [1, 2, 3]
