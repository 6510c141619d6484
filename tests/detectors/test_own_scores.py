"""What a user's `assess` returns is used or refused."""

import keras
import numpy as np
import pytest
from keras import layers, ops

import ganad_keras as gk
from ganad_keras.errors import InputError
from ganad_keras.models import TadGAN
from ganad_keras.scoring import centre_on_rows, sliding_windows
from tests.detectors.helpers import assert_same_scores, spiked, streamed, waves
from tests.detectors.test_own_models import Game, NoPresets, fit, plain

pytestmark = pytest.mark.filterwarnings("ignore::ganad_keras.errors.DataNote")


class Plain(keras.Model):
    def __init__(self, window, channels):
        super().__init__()
        self.inner = plain(window, channels)

    def call(self, windows):
        return self.inner(windows)


class Forecaster(Plain):
    def call(self, windows):
        return self.inner(windows)[:, -1]


class NoOutput(Game):
    call = keras.Model.call


def assessing(kind, assess):
    mine = type("Mine", (kind,), {"assess": assess})
    return mine() if issubclass(kind, Game) else mine


def largest(self, windows):
    return {"score": ops.max(ops.abs(windows), axis=(1, 2))}


@pytest.mark.parametrize("kind", [Plain, Forecaster, Game, NoOutput, NoPresets, TadGAN])
def test_any_models_score_is_the_detectors_in_a_batch_a_stream_and_a_file(kind, tmp_path):
    steps = 0 if kind is TadGAN else 2
    detector, series = fit(assessing(kind, largest), smoothing=1, steps=steps), spiked()
    windows = sliding_windows(detector.transform(series), 8)
    expected = centre_on_rows(np.abs(windows).max(axis=(1, 2)), 8)
    assert_same_scores(detector.decision_function(series), expected)
    assert detector.detect(series).flags[250]
    assert_same_scores(streamed(detector, series, [100])["score"], detector.detect(series).scores)
    detector.save(path := tmp_path / "own.ganad")
    loaded = gk.load_detector(path, assessing(kind, largest))
    assert_same_scores(loaded.decision_function(series), expected)
    with pytest.raises(InputError, match=r"not the model that was saved|other outputs"):
        gk.load_detector(path, assessing(kind, lambda _, x: {"score": 1 + ops.max(x, (1, 2))}))


@pytest.mark.parametrize("score", [ops.abs, lambda x: ops.mean(ops.abs(x), axis=2)])
def test_a_score_for_each_cell_or_row(score):
    detector = fit(assessing(Plain, lambda _, x: {"score": score(x)}), smoothing=1, steps=0)
    expected = np.abs(detector.transform(spiked())).mean(axis=1)
    assert_same_scores(detector.decision_function(spiked()), expected)


def test_a_negative_score_keeps_its_order():
    def lowered(self, windows):
        return {"score": largest(self, windows)["score"] - 100}

    low, usual = (fit(assessing(Plain, f), steps=0) for f in (lowered, largest))
    scores = low.decision_function(spiked())
    assert scores.min() >= 0
    assert np.corrcoef(scores, usual.decision_function(spiked()))[0, 1] > 0.999


@pytest.mark.parametrize("kind", [Plain, Game, NoPresets])
def test_a_critic_counts_beside_the_error(kind, tmp_path):
    def wavering(self, windows):  # The error is about the same everywhere.
        rebuilt = windows + 0.1 + 0.01 * ops.sin(9 * windows)
        return {"rebuilt": rebuilt, "critic": largest(self, windows)["score"]}

    detector = fit(assessing(kind, wavering), steps=0)
    scores = detector.decision_function(spiked())
    assert abs(scores.argmax() - 250) <= 8
    detector.save(path := tmp_path / "own.ganad")
    loaded = gk.load_detector(path, assessing(kind, wavering))
    assert_same_scores(loaded.decision_function(spiked()), scores)


@pytest.mark.parametrize("kind", [Plain, Game, NoPresets])
@pytest.mark.parametrize(
    ("terms", "message"),
    [
        (lambda x: x, "not a dict"),
        (lambda x: {}, "not all of use"),
        (lambda x: {"rebuilt": x, "latent": x}, "'latent'"),
        (lambda x: {"score": x, "critic": x[:, 0, 0]}, "'critic'"),
        (lambda x: {"score": ops.mean(x)}, '"score" must be'),
        (lambda x: {"score": x[:, 0]}, r'gives \(batch, 5\).*"score" must be'),
        (lambda x: {"rebuilt": x, "critic": x}, '"critic" must be'),
        (lambda x: {"rebuilt": x[:, 1:]}, '"rebuilt" must be'),
        (lambda x: {"score": ops.log(x - 100)}, "NaN"),
    ],
)
def test_what_cannot_be_used_is_refused(kind, terms, message):
    with pytest.raises(InputError, match=message):
        fit(assessing(kind, lambda _, x: terms(x)), steps=0)


def test_a_term_that_the_models_evidence_or_score_never_reads_is_refused():
    class Unscored(NoPresets):
        def evidence(self, values, assessed, scoring):
            return super().evidence(values, assessed | {}, scoring) | {"extra": values}

    unread = assessing(TadGAN, lambda self, x: TadGAN.assess(self, x) | {"extra": x})
    for model in (unread, Unscored):
        with pytest.raises(InputError, match=r"\['extra'\], which nothing reads"):
            fit(model, steps=0)


def test_an_assess_that_would_read_the_untrained_original_is_refused():
    model = plain()
    model.assess = lambda windows: {"rebuilt": model(windows)}
    with pytest.raises(InputError, match="method of its class"):
        fit(model)


def test_a_file_whose_model_had_its_assess_ignored_scores_as_it_did(tmp_path):
    detector = fit(Plain, steps=0)
    detector.save(path := tmp_path / "own.ganad")
    loaded = gk.load_detector(path, assessing(Plain, largest))
    assert_same_scores(loaded.decision_function(waves()), detector.decision_function(waves()))


def test_a_model_for_another_window_is_told_which():
    class Wrapper(keras.Model):
        def __init__(self, inner):
            super().__init__()
            self.inner = inner

        def call(self, windows):
            return self.inner(windows)

    with pytest.raises(InputError, match=r"of \(batch, 8, 5\)\. Its part .* \(batch, 32, 5\)"):
        fit(Wrapper(keras.Sequential([keras.Input((32, 5)), layers.Reshape((32, 5))])))
    with pytest.raises(InputError, match=r"of \(batch, 8, 5\)\. If it needs another length"):
        fit(Wrapper(keras.Sequential([layers.Reshape((32, 5))])))
