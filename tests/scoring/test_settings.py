import numpy as np
import pytest

from ganad_keras import InputError
from ganad_keras.scoring.evidence import rebuilding_evidence
from ganad_keras.scoring.joining import most_unusual
from ganad_keras.scoring.sample import Sample
from ganad_keras.scoring.scores import ErrorScore
from ganad_keras.settings import Settings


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
    settings = Settings.of(
        window=np.int64(8), threshold="sliding", sigmas=3, window_limits=[8.0, np.int32(16)]
    )
    assert repr((settings.window, settings.sigmas, settings.window_limits)) == "(8, 3.0, (8, 16))"


def test_resolving_chooses_only_what_was_left_open():
    wave = np.sin(2 * np.pi * np.arange(2000) / 48)[:, None]
    chosen = Settings.of(window_periods=1).resolved(wave)
    assert chosen.length == 48
    assert chosen.smoothing % 2 == 1
    given = Settings.of(window=33, smoothing=4)
    assert given.resolved(wave) == given
    with pytest.raises(InputError, match="window=N"):
        _ = Settings().length


def test_of_all_errors_each_finds_its_own_kind_of_fault():
    noise = np.random.default_rng(0).normal(0, 0.1, (2, 3000, 1))
    noise[1, 1000:1020] += 0.4 * (-1) ** np.arange(20)[:, None]
    noise[1, 2000:2020] += 0.2

    def contrasts(error):
        settings = Settings.of(window=8, error=error, smoothing=9).score
        copies = np.zeros((2993, 8, 1))
        train, test = (rebuilding_evidence(values, copies, settings) for values in noise)
        scores = ErrorScore.fit(Sample([train], slice(None)), settings)(test, settings)
        usual = scores[:900]
        heights = np.array([scores[1000:1020].max(), scores[2000:2020].max()]) - np.median(usual)
        return heights / (usual.max() - np.median(usual))

    jitter, offset = contrasts("all")
    assert jitter > 3 * contrasts("area")[0]
    assert offset > 1.1 * contrasts("dtw")[1]


def test_a_curve_that_never_moved_in_training_is_left_out():
    scales, first = np.array([(2, 1), (0, 0)]), np.array([1.0, 2.0, 3.0])
    assert most_unusual([first, np.full(3, 9.0)], scales).tolist() == first.tolist()
