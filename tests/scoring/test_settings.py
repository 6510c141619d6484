import numpy as np
import pytest

from ganad_keras import InputError
from ganad_keras.scoring import Settings


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"windw": 8}, "Did you mean 'window'"),
        ({"window": 0}, "at least 1"),
        ({"window": -3}, "whole number"),
        ({"window": 7.5}, "whole number"),
        ({"window": True}, "whole number"),
        ({"window": "48"}, "'auto'"),
        ({"window": 10**6}, "from 1 to 2048"),
        ({"window_limits": (8,)}, "list of 2"),
        ({"window_limits": (0, 8)}, "positive"),
        ({"window_limits": "ab"}, "list of 2"),
        ({"error": "dwt"}, "'dtw'"),
        ({"sigmas": float("nan")}, "a number"),
        ({"sigmas": None}, "a number"),
        ({"prune": 2}, "from 0 to 1"),
        ({"adaptive": "yes"}, "True or False"),
        ({"sensitivity": 0}, "above 0"),
    ],
)
def test_a_bad_setting_is_refused_with_what_is_allowed(change, message):
    with pytest.raises(InputError, match=message):
        Settings().override(**change)


def test_values_become_plain_python():
    settings = Settings(window=np.int64(8), sigmas=3, window_limits=[8.0, np.int32(16)])
    assert repr((settings.window, settings.sigmas, settings.window_limits)) == "(8, 3.0, (8, 16))"


def test_resolving_chooses_only_what_was_left_open():
    wave = np.sin(2 * np.pi * np.arange(2000) / 48)[:, None]
    chosen = Settings(window_periods=1).resolved(wave)
    assert chosen.length == 48
    assert chosen.smoothing % 2 == 1
    given = Settings(window=33, smoothing=4)
    assert given.resolved(wave) == given
    with pytest.raises(InputError, match="window=N"):
        _ = Settings().length
