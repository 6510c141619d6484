import math

import pandas as pd
import pytest

from ganad_keras.report import describe_event

EVENT = {
    "peak": pd.Timestamp("2024-03-01 05:10"),
    "start_row": 10,
    "end_row": 12,
    "channels": ("level", "flow"),
    "reason": "out of range, model",
    "value": 7.3141,
    "expected": 3.2,
    "low": 2.9,
    "high": 3.5,
    "standing": False,
    "findings": (("out of range", "level"), ("model", "flow"), ("out of range", 3)),
}


def described(**changes):
    events = pd.DataFrame([EVENT | changes])
    assert describe_event(events.iloc[0]) == describe_event(next(events.itertuples()))
    return describe_event(events.iloc[0])


def test_it_gives_the_numbers_and_says_which_channel_had_which_reason():
    assert described() == (
        "At 2024-03-01 05:10:00, level was 7.31 where 3.2 was expected (2.9 to 3.5 would have "
        "passed). Found in 3 rows: a value out of range in level and 3; a pattern in flow that "
        "the model does not know."
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"value": math.nan}, "level gave no value where 3.2 was expected. Found"),
        ({"value": 3.3}, "was 3.3 where 3.2 was expected, which by itself would pass (2.9 to 3.5)"),
        ({"value": 3.5004}, "was 3.5004 where 3.2 was expected (2.9 to 3.5 would"),
        ({"low": -math.inf, "high": math.inf}, "3.2 was expected. Found"),
        ({"expected": math.nan, "low": math.nan}, "level was 7.31. Found"),
        ({"value": 1234567.8, "expected": -0.0}, "was 1,234,568 where 0 was"),
        (
            {"value": 50000.9, "expected": 50000.2, "low": 50000.1, "high": 50000.3},
            "was 50,000.9 where 50,000.2 was expected (50,000.1 to 50,000.3",
        ),
        ({"value": -1e300}, "was -1e+300 where"),
        ({"standing": True}, "settled at a new level"),
        ({"findings": tuple(("frozen sensor", c) for c in "abcdef")}, "a, b, c and 3 more frozen."),
        ({"channels": (), "findings": (), "reason": "model"}, "Found in 3 rows: model."),
    ],
)
def test_odd_events_read_truly(changes, words):
    assert words in described(**changes)
