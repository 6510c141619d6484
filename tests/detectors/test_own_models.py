"""A user's own Keras model as a detector."""

import json
import zipfile

import keras
import numpy as np
import pytest
from keras import layers, ops
from sklearn.base import clone

import ganad_keras as gk
from ganad_keras.benchmark import plot_quality_cost, run_benchmark
from ganad_keras.custom import plain_layers
from ganad_keras.custom.methods import own_method
from ganad_keras.errors import InputError
from ganad_keras.fit_inputs import Training
from ganad_keras.layers import PositionEncoding, TransformerBlock
from ganad_keras.models import DenseAutoencoder, WindowModel
from ganad_keras.training import AdversarialModel, Player
from ganad_keras.training.traces import Assessor
from tests.detectors.helpers import assert_same_scores, spiked, streamed, waves
from tests.processes import python

pytestmark = pytest.mark.filterwarnings("ignore::ganad_keras.errors.DataNote")
SHAPE = (8, 5)


def plain(window=8, channels=5):
    parts = [layers.Dense(3, "tanh"), layers.Dropout(0.1), layers.Dense(channels)]
    return keras.Sequential([keras.Input((window, channels)), *parts])


def unbuilt():
    return keras.Sequential([layers.Dense(3), layers.BatchNormalization(), layers.Dense(5)])


def with_lambda(gain=2.0):
    windows = keras.Input(SHAPE)
    hidden = layers.Dense(3, lambda x: ops.sin(x))(layers.Lambda(lambda x: gain * x)(windows))
    return keras.Model(windows, layers.Dense(5)(hidden))


def forecaster(*shape):
    parts = [layers.Flatten(), layers.Dense(int(np.prod(shape))), layers.Reshape(shape)]
    return keras.Sequential([keras.Input(SHAPE), *parts])


class Subclassed(keras.Model):
    """It has what `get_config` cannot carry: a layer and an array as arguments, and a closure."""

    def __init__(self, encoder, offsets):
        super().__init__()
        self.encoder, self.offsets, self.later = encoder, offsets, []
        self.encode = lambda x: self.encoder(ops.add(x, self.offsets))

    def build(self, shape):
        self.later.append(layers.Dense(shape[-1]))

    def call(self, windows):
        return self.later[0](self.encode(windows))


class Game(AdversarialModel):
    def __init__(self):
        super().__init__()
        self.G = plain()
        self.D = keras.Sequential([keras.Input(SHAPE), layers.Flatten(), layers.Dense(1)])

    def call(self, windows):
        return self.G(windows)

    def players(self):
        def judge(real):
            return self.critic_loss(self.D, real, self.G(real), 0)

        def rebuild(real):
            return ops.mean((self.G(real) - real) ** 2) - 0.01 * ops.mean(self.D(self.G(real)))

        adam, decay = keras.optimizers.Adam, keras.optimizers.schedules.CosineDecay(0.01, 10)
        return [
            Player("critic", self.D.trainable_weights, adam(decay), judge),
            Player("generator", self.G.trainable_weights, adam(), rebuild),
        ]


class NoPresets(WindowModel):
    def make_networks(self):
        self.encoder, self.generator = plain(self.window), layers.Identity()

    def players(self):
        def loss(windows):
            return ops.mean((self(windows) - windows) ** 2)

        return [Player("rebuild", self.trainable_weights, self.preset.adam(), loss)]


class Child(DenseAutoencoder):
    pass


def fit(model, checkpoint=None, **settings):
    detector = gk.make_detector(model, **{"window": 8, "steps": 3, **settings})
    return detector.fit(waves(), checkpoint=checkpoint)


def weights(model):
    return [ops.convert_to_numpy(v).tolist() for v in getattr(model, "variables", [])]


@pytest.mark.parametrize(
    ("make", "opens_alone"),
    [
        (plain, True),
        (unbuilt, True),
        (lambda: plain, True),
        (lambda: forecaster(5), True),
        (lambda: forecaster(11, 5), True),
        (lambda: DenseAutoencoder.from_preset(window=8, channels=5), True),
        (with_lambda, False),
        (lambda: Subclassed(layers.Dense(3), np.ones(5, "float32")), False),
        (Game, False),
        (lambda: NoPresets, False),
        (lambda: Child.from_preset(window=8, channels=5), False),
    ],
)
def test_every_kind_trains_a_copy_streams_and_is_saved(make, opens_alone, tmp_path):
    model, series, path = make(), spiked(), tmp_path / "own.ganad"
    is_instance = isinstance(model, keras.Model)
    before = is_instance and (weights(model), model.built, model.compiled)
    detector = fit(model)
    assert before == (is_instance and (weights(model), model.built, model.compiled))
    start = fit(model, steps=0).model_.trainable_weights
    for old, new in zip(start[:2], detector.model_.trainable_weights, strict=False):
        assert not np.array_equal(old.numpy(), new.numpy())
    found = detector.detect(series)
    assert abs(found.scores.argmax() - 250) <= 8
    assert_same_scores(streamed(detector, series, [100, 255])["score"], found.scores)
    detector.save(path)
    if not opens_alone:
        with pytest.raises(InputError, match=r"load_detector\(path, model="):
            gk.load_detector(path)
    loaded = gk.load_detector(path, model=None if opens_alone else make())
    assert_same_scores(loaded.decision_function(series), found.scores)


@pytest.mark.parametrize("make", [plain, unbuilt])
def test_the_seed_decides_the_training(make):
    first = fit(make())
    assert weights(clone(first).fit(waves()).model_) == weights(first.model_)
    assert weights(fit(first.name, seed=1).model_) != weights(first.model_)


def test_the_seed_draws_the_weights_of_a_model_that_has_none():
    for make in (unbuilt, lambda: plain):
        assert weights(fit(make(), steps=0).model_) == weights(fit(make(), steps=0).model_)


def test_a_subclass_that_changes_nothing_is_our_detector():
    assert_same_scores(*(fit(m).decision_function(spiked()) for m in (Child, "dense-ae")))


def test_a_class_that_is_defined_again_is_a_new_model():
    def cell(level):
        class Flat(NoPresets):
            def call(self, windows, training=False):
                return 0 * windows + level

        return fit(Flat, steps=0).detect(waves()).reconstruction.to_numpy().mean()

    assert cell(1.0) > cell(0.0) + 0.5


def test_training_starts_from_the_given_weights_with_the_given_loss_and_optimizer():
    model = keras.Sequential([keras.Input(SHAPE), layers.Dense(5)])
    model.compile(keras.optimizers.SGD(0.25), lambda _, output: 5 * ops.mean(output))
    model.train_on_batch(*np.zeros((2, 1, *SHAPE)))
    # Each bias has a gradient of 1.
    np.testing.assert_allclose(fit(model, steps=0).model_.get_weights()[1], -0.25, rtol=1e-5)
    np.testing.assert_allclose(fit(model, steps=40).model_.get_weights()[1], -10.25, rtol=1e-5)
    assert int(model.optimizer.iterations.numpy()) == 1
    with pytest.raises(InputError, match="learning_rate would have no effect"):
        gk.make_detector(model, learning_rate=0.1)


def test_a_model_made_of_trained_models_keeps_its_frozen_part():
    encoder = keras.Sequential([keras.Input(SHAPE), layers.LSTM(3, unroll=True)])
    codes = keras.Input((3,))
    decoder = keras.Model(codes, layers.Dense(5)(layers.RepeatVector(8)(codes)))
    model = keras.Model(encoder.inputs[0], decoder(encoder.outputs[0]))
    encoder.trainable = False
    model.compile("adam", "mae", metrics=["mse"])
    model.fit(*np.ones((2, 4, *SHAPE)), verbose=0)
    before, trained = weights(model), fit(model).model_
    assert weights(model) == before
    assert [a == b for a, b in zip(before, weights(trained), strict=True)][:3] == [True] * 3
    assert weights(trained)[-1] != before[-1]
    assert plain_layers.build(plain_layers.describe(trained)).output_shape == (None, *SHAPE)


@pytest.mark.skipif(keras.backend.backend() != "tensorflow", reason="a TensorFlow train_step")
def test_a_models_own_train_step_gets_the_windows():
    class Counting(Subclassed):
        def train_step(self, windows):
            self.later[0].bias.assign_add(ops.ones(5))
            return {"rows": ops.cast(ops.shape(windows)[1], "float32")}

    detector = fit(Counting(layers.Dense(3), 0.0))
    assert detector.history_["rows"].tolist() == [8]
    assert detector.model_.later[0].bias.numpy().tolist() == [3] * 5


def test_a_forecast_is_compared_with_the_row_that_follows():
    last_row = keras.Sequential([keras.Input(SHAPE), layers.Lambda(lambda x: x[:, -1])])
    detector, series = fit(last_row), waves(seed=2)
    found = detector.detect(series)
    np.testing.assert_allclose(found.reconstruction[8:], series[7:-1], atol=1e-4)
    errors = found.contributions.to_numpy()
    np.testing.assert_allclose(errors[0], np.median(errors[8:], axis=0), rtol=0.25)
    assert detector.score_windows(series.to_numpy().reshape(-1, 10, 5)).std() > 0
    with pytest.raises(InputError, match="longer than that"):
        detector.score_windows(np.zeros((2, *SHAPE)))


def test_a_forecaster_learns_what_comes_next():
    errors = fit(forecaster(2, 5), steps=200, learning_rate=0.02).detect(waves(seed=2))
    # Repeating the last row would miss by 0.25.
    assert np.abs(errors.reconstruction - waves(seed=2))[8:].to_numpy().mean() < 0.1


def test_no_target_lies_beyond_a_gap():
    method = own_method(plain)
    method.forecast = (2, 5)
    training = Training(np.zeros((30, 5)), 4, np.array([0, 1, 2, 3, 10, 11, 20, 21, 22]))
    assert method._with_targets(training).starts.tolist() == [0, 1, 20]


@pytest.mark.parametrize(
    ("make", "settings", "message"),
    [
        (plain, {"window": 12}, r"takes \(batch, 8, 5\).* are \(batch, 12, 5\)"),
        (lambda: plain(8, 2), {}, r"takes \(batch, 8, 2\).* are \(batch, 8, 5\)"),
        (lambda: forecaster(8, 4), {}, r"gives \(batch, 8, 4\) for windows of \(batch, 8, 5\)"),
        (lambda: forecaster(40), {}, r"gives \(batch, 40\) for windows of \(batch, 8, 5\)"),
        (lambda: keras.Sequential([layers.Reshape((7,))]), {}, r"fails on .* \(batch, 8, 5\)"),
        (lambda: Child.from_preset(window=9), {}, r"takes \(batch, 9, 1\)"),
        (lambda: Child.from_preset(window=8), {"units": 3}, "Give its class"),
        (lambda: lambda window, channels: None, {}, "must return a keras.Model"),
        (lambda: unbuilt, {}, r"must take \(window, channels\)"),
        (lambda: layers.Dense(5), {}, "is a layer"),
        (lambda: Subclassed, {}, "is a class"),
    ],
)
def test_a_model_that_does_not_fit_is_refused(make, settings, message):
    with pytest.raises(InputError, match=message):
        fit(make(), **settings)


def test_a_checkpoint_resumes_its_own_model_only(tmp_path):
    path = tmp_path / "run.checkpoint"
    assert weights(fit(plain(), path).model_) == weights(fit(plain(), path).model_)
    with pytest.raises(InputError, match="another model"):
        fit(unbuilt(), path)


def test_loading_refuses_another_model(tmp_path):
    fit(with_lambda(), steps=0).save(path := tmp_path / "own.ganad")
    for other, message in [(with_lambda(3.0), "other outputs"), (unbuilt(), "shapes")]:
        with pytest.raises(InputError, match=message):
            gk.load_detector(path, model=other)
    assert b"lambda" not in zipfile.ZipFile(path).read("ganad.json").lower()


def test_plain_layers_and_ours_open_in_a_new_process(tmp_path):
    windows = keras.Input(SHAPE)
    hidden = PositionEncoding()(layers.Dense(4, kernel_regularizer="l2")(windows))
    hidden = layers.Bidirectional(layers.GRU(2))(TransformerBlock(2, 4)(hidden))
    model = keras.Model(windows, windows[:, -1] + 0.5 * layers.Dense(5)(hidden))
    detector = gk.make_detector(model, steps=0).fit(waves())
    detector.save(path := tmp_path / "own.ganad")
    code = (
        "import sys, ganad_keras as gk; from tests.detectors.helpers import spiked;"
        "print(gk.load_detector(sys.argv[1]).decision_function(spiked()).tolist())"
    )
    assert_same_scores(json.loads(python("-c", code, path)), detector.decision_function(spiked()))


@pytest.mark.parametrize(
    "change",
    [
        {"class_name": "Lambda"},
        {"class_name": "TFSMLayer"},
        {"module": "somewhere"},
        {"module": None},
        {"registered_name": "ganad_keras>TadGAN"},
        {"config": {"activation": "ganad_keras>TadGAN"}},
        {"config": {"activation": {"class_name": "__lambda__", "config": {}}}},
        {"config": {"activation": {"class_name": "function", "module": "math", "config": "sin"}}},
        {"compile_config": {}},
    ],
)
def test_keras_never_sees_a_config_that_names_anything_else(change, monkeypatch):
    config = plain_layers.describe(plain())
    config["config"]["layers"][1].update(change)
    monkeypatch.setattr(keras.saving, "deserialize_keras_object", pytest.fail)
    with pytest.raises(ValueError, match="not a plain layer"):
        plain_layers.build(config)


def test_the_benchmark_names_own_models():
    labels = (np.arange(400) == 250).astype(int)
    signal = gk.datasets.Signal("own", "own", "waves", waves(), spiked(), labels)
    options = {"sweep": {"steps": 0}, "verbose": False}
    results = run_benchmark(signal, [plain, unbuilt(), NoPresets, "pca"], **options)
    assert results.model.tolist() == ["plain", "Sequential", "NoPresets", "pca"]
    assert set(results.status) == {"ok"}
    assert "your own" in plot_quality_cost(results).axes[0].get_legend_handles_labels()[1]
    assert run_benchmark(signal, {"mine": plain}, **options).model.tolist() == ["mine"]
    for models in ([plain(), plain()], {"pca": plain}):
        with pytest.raises(InputError, match="Two models"):
            run_benchmark(signal, models)
    with pytest.raises(InputError, match="jobs=1"):
        run_benchmark(signal, plain, jobs=2)


def test_scoring_does_not_leave_xla_to_keras(monkeypatch):
    monkeypatch.setattr(keras.Model, "_resolve_auto_jit_compile", lambda _: True)  # as on a GPU
    assert Assessor(Child.from_preset()).jit_compile == (keras.backend.backend() == "jax")
