"""What `compile`, `fit` and optimizers accept is honoured or refused, on games worked by hand."""

import csv
import re
import warnings
from dataclasses import replace

import keras
import numpy as np
import pytest
from keras import ops
from keras.optimizers import SGD

from ganad_keras import InputError
from ganad_keras.training import AdversarialModel, Player, gradient_penalty
from tests.training.test_adversarial import ONES, Chase, chase, number

QUIET = {"verbose": 0, "shuffle": False}


def scaling(**options):
    """A network that multiplies by its one weight, which starts at 1."""
    layer = keras.layers.Dense(1, use_bias=False, kernel_initializer="ones", **options)
    return keras.Sequential([keras.Input((1,)), layer])


@keras.saving.register_keras_serializable(package="tests")
class Pair(AdversarialModel):
    """On a batch of ones, the critic's loss is `d - 2d` and the generator's is `-dg`."""

    def __init__(self, critic=None, generator=None, **kwargs):
        super().__init__(**kwargs)
        self.D, self.G = critic or scaling(), generator or scaling()

    def call(self, inputs):
        return self.G(inputs)

    def judge(self, batch):
        return ops.mean(self.D(batch) - self.D(2 * batch))

    def fool(self, batch):
        return -ops.mean(self.D(self.G(batch)))

    def players(self):
        return [
            Player("critic", self.D.trainable_weights, SGD(0.5), self.judge),
            Player("generator", self.G.trainable_weights, SGD(0.5), self.fool),
        ]

    def both(self):
        return tuple(network.get_weights()[0].item() for network in (self.D, self.G))


class Staged(Chase):
    def players(self):
        first, second = super().players()
        return [first, replace(second, stage=2)]


def compiled(model, *args, **options):
    model.compile(*args, **options)
    return model


def after_a_round(model, *args, **options):
    # One sample, because only some versions of Keras divide an activity penalty by the batch size.
    compiled(model, *args, **options).fit(ONES[:1], **QUIET)
    return model.both()


def counts(model):
    return [number(own.iterations) for own in model.optimizer.members]


@pytest.mark.parametrize(
    ("critic", "generator", "expected"),
    [
        ({}, {}, (1.5, 1.75)),
        ({}, {"kernel_regularizer": keras.regularizers.L2(1.0)}, (1.5, 0.75)),
        ({}, {"activity_regularizer": keras.regularizers.L1(1.0)}, (1.5, 1.25)),
        # Both of the critic's calls count, and the generator does not pay for its third.
        ({"activity_regularizer": keras.regularizers.L1(0.25)}, {}, (1.125, 1.5625)),
        ({"kernel_constraint": keras.constraints.MaxNorm(1.0)}, {}, (1.0, 1.5)),
    ],
)
def test_regularizers_and_constraints(critic, generator, expected):
    assert after_a_round(Pair(scaling(**critic), scaling(**generator))) == pytest.approx(expected)


def test_a_weightless_layer_and_the_model_can_add_losses_and_metrics():
    class Adding(Pair):
        def __init__(self):
            layers = [keras.Input((1,)), scaling(), keras.layers.ActivityRegularization(l1=1.0)]
            super().__init__(generator=keras.Sequential(layers))
            self.size = keras.metrics.Mean(name="size")

        def judge(self, batch):
            self.add_loss(0.5 * ops.mean(self.D(batch)))
            self.size.update_state(3 * batch)
            return super().judge(batch)

    model = compiled(Adding())
    history = model.fit(ONES[:1], **QUIET).history
    assert model.both() == pytest.approx((1.25, 1.125))
    assert history == {"critic": [-0.5], "generator": [-0.25], "size": [3]}


def test_an_activity_regularizer_under_a_gradient_penalty():
    class Penalised(Pair):
        def judge(self, batch):
            return super().judge(batch) + gradient_penalty(self.D, batch, batch, batch[:, 0])

    critic = scaling(activity_regularizer=keras.regularizers.L1(0.25))
    assert after_a_round(Penalised(critic)) == pytest.approx((1.125, 1.5625))


@pytest.mark.parametrize("frozen", [False, True])
def test_weights_that_a_loss_does_not_use_stay(frozen):
    class Ablated(Pair):
        def players(self):
            return [Player("all", self.trainable_weights, SGD(0.5), self.judge)]

    model = Ablated()
    model.D.trainable = not frozen
    assert after_a_round(model) == (1 if frozen else 1.5, 1)


def test_freezing_before_compile_after_it_and_in_a_file(tmp_path):
    model = Pair()
    model.D.trainable = False
    assert after_a_round(model) == (1, 1.5)
    model.save(tmp_path / "pair.keras")
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        model = keras.saving.load_model(tmp_path / "pair.keras")
    assert (model.D.trainable, model.G.trainable, counts(model)) == (False, True, [0, 1])
    assert model.fit(ONES, **QUIET).history["critic"] == [-1]
    assert model.both() == (1, 2)
    model.D.trainable, model.G.trainable = True, False
    model.train_on_batch(ONES)
    assert model.both() == (1.5, 2)
    model.trainable = False
    with pytest.warns(UserWarning, match="every player is frozen"):
        model.fit(ONES, **QUIET)
    assert model.both() == (1.5, 2)


def test_a_network_made_frozen_and_one_frozen_by_a_callback():
    model = compiled(Pair(keras.Sequential([keras.Input((1,)), scaling()], trainable=False)))

    def swap(epoch, logs):
        model.D.trainable, model.G.trainable = True, False

    model.fit(ONES, epochs=2, callbacks=keras.callbacks.LambdaCallback(on_epoch_end=swap), **QUIET)
    assert model.both() == (1.5, 1.5)


def test_weight_decay_spares_the_frozen_and_the_excluded():
    class Whole(Pair):
        def players(self):
            return [Player("all", self.trainable_weights, SGD(0.5, weight_decay=1.0), self.fool)]

    model = Whole()
    model.D.trainable = False
    assert after_a_round(model) == (1, 1)
    model, optimizer = Whole(), SGD(0.5, weight_decay=1.0)
    optimizer.exclude_from_weight_decay(model.D.weights)
    assert after_a_round(model, optimizer) == (1.5, 1)


class Halving(keras.optimizers.schedules.LearningRateSchedule):
    def __call__(self, step):
        return ops.power(0.5, ops.cast(step + 1, "float32"))

    def get_config(self):
        return {}


@pytest.mark.parametrize(
    ("options", "critic", "rounds"),
    [
        ({}, 3, 4),
        ({"learning_rate": Halving()}, 1.9375, 4),
        ({"global_clipnorm": 0.5}, 2, 4),
        ({"loss_scale_factor": 8.0}, 3, 4),
        ({"gradient_accumulation_steps": 2}, 2, 2),
        ({"use_ema": True, "ema_momentum": 0.5}, 2.5625, 4),
    ],
)
def test_an_optimizers_settings(options, critic, rounds):
    model = compiled(Pair(), SGD(**{"learning_rate": 0.5, **options}))
    model.fit(ONES, epochs=4, **QUIET)
    assert (model.both()[0], number(model.optimizer.iterations)) == pytest.approx((critic, rounds))


def test_one_optimizer_named_for_two_players():
    shared = SGD(0.25)
    assert after_a_round(Pair(), {"critic": shared, "generator": shared}) == (1.25, 1.3125)


def test_the_optimizer_counts_rounds_whatever_the_turns_and_stages():
    model = compiled(Staged(turns=2))
    model.fit(ONES, batch_size=3, **QUIET)
    assert (counts(model), number(model.optimizer.iterations)) == ([4, 2], 4)


def test_metrics_judge_the_output_in_training_and_validation():
    model = Pair()
    with pytest.warns(UserWarning, match="used only by evaluate"):
        model.compile(SGD(0.0), "mse", metrics=["mae"], weighted_metrics=["mse"])
    validation = (ONES[:2], np.array([[2.0], [4.0]]), np.array([1.0, 0.0]))
    history = model.fit(ONES, validation_data=validation, **QUIET).history
    expected = {"mae": [0], "mse": [0], "val_loss": [0.5], "val_mae": [2], "val_mse": [1]}
    assert history == {"critic": [-1], "generator": [-1], **expected}
    assert set(compiled(model).fit(ONES, **QUIET).history) == {"critic", "generator"}


def test_a_supervised_loss_gets_the_targets_and_weights_of_its_own_windows():
    class Told(Chase):
        def players(self):
            def loss(batch, *, targets, sample_weight):
                return ops.square(self.a - ops.mean(batch * targets * sample_weight))

            return [Player("first", [self.a], SGD(0.5), loss, turns=2)]

    model, rows = compiled(Told()), np.array([[1.0], [2], [3]], "float32")
    model.fit(rows, 10 * rows, sample_weight=rows[:, 0], **QUIET)
    assert number(model.a) == 80


@pytest.mark.parametrize(
    ("compiling", "fitting", "named"),
    [
        ({"loss": "mae"}, {}, r"loss=.*first, second"),
        ({"loss_weights": [2.0]}, {}, "loss_weights"),
        ({}, {"y": 2 * ONES}, "y is not used.*first, second"),
        ({}, {"sample_weight": np.arange(6.0)}, "sample_weight"),
        ({}, {"y": np.zeros(6), "class_weight": {0: 2.0}}, "class_weight"),
        ({}, {"callbacks": keras.callbacks.SwapEMAWeights()}, "SwapEMAWeights"),
    ],
)
def test_what_cannot_be_used_is_named_and_training_goes_on(compiling, fitting, named):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model = compiled(Chase(), **compiling)
        model.fit(ONES, **fitting, **QUIET)
    assert any(re.search(named, str(w.message)) and w.filename == __file__ for w in caught)
    assert number(model.b) == 1


def test_other_refusals():
    class Mute(Chase):
        call = keras.Model.call

    with pytest.warns(UserWarning, match=r"metrics=.*no call\(\)"):
        model = compiled(Mute(), metrics=["mae"])
    assert model.train_on_batches([ONES])["seen"] == 1
    with pytest.warns(UserWarning, match="y is not used"):
        model.train_on_batch(ONES, 2 * ONES)
    with pytest.warns(UserWarning, match="clipnorm is not used"):
        model.optimizer.clipnorm = 1.0
    with pytest.raises(InputError, match="schedule"):
        model.optimizer.learning_rate = Halving()
    for start in (Chase().fit, Chase().train_on_batches):
        with pytest.raises(InputError, match=r"Call compile\(\)"):
            start(ONES)


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_windows_as_their_own_targets_need_no_warning():
    assert chase().fit(ONES, ONES, 6, 1, 0).history["seen"] == [1]


def _rounded(cell):
    """A logged loss, less the last bit by which backends differ."""
    return str(round(float(cell), 9)) if cell[:1].isdigit() else cell


def test_callbacks_see_the_stages_as_one_run(tmp_path):
    seen = []
    spy = keras.callbacks.LambdaCallback(
        on_train_begin=lambda logs: seen.append("begin"),
        on_epoch_end=lambda epoch, logs: seen.append(epoch),
        on_train_end=lambda logs: seen.append("end"),
    )
    callbacks = [keras.callbacks.CSVLogger(tmp_path / "log.csv"), spy]
    history = compiled(Staged()).fit(ONES, epochs=2, callbacks=callbacks, **QUIET).history
    assert seen == ["begin", 0, 1, 2, 3, "end"]
    assert history["first"] + history["second"] == pytest.approx([1, 0, 1, 0])
    rows = csv.DictReader((tmp_path / "log.csv").read_text().splitlines())
    losses = [tuple(_rounded(row[name]) for name in ("first", "second")) for row in rows]
    assert losses == [("1.0", "NA"), ("0.0", "NA"), ("NA", "1.0"), ("NA", "0.0")]


def test_choosing_stages_and_epochs():
    model = compiled(Staged())
    model.fit(ONES, stage=2, **QUIET)
    model.fit(ONES, initial_epoch=1, epochs=3, **QUIET)
    assert counts(model) == [2, 3]
    model.stage = 1
    model.fit(ONES, **QUIET)
    assert counts(model) == [3, 3]
    with pytest.raises(InputError, match="no stage 3"):
        model.fit(ONES, stage=(1, 3))
    with pytest.warns(UserWarning, match="initial_epoch"):
        model.fit(ONES, stage=(1, 2), initial_epoch=3, epochs=2, **QUIET)
    assert counts(model) == [3, 3]


def test_an_early_stop_says_which_stage_it_left_out():
    model, stop = compiled(Staged()), keras.callbacks.EarlyStopping("first", 9, mode="min")
    with pytest.warns(UserWarning, match=r"fit\(..., stage=2\)"):
        model.fit(ONES, epochs=5, callbacks=[stop], **QUIET)
    assert counts(model) == [2, 0]


def test_a_stage_builds_on_the_moving_averages_of_the_last():
    model = compiled(Staged(), {"first": SGD(0.25, use_ema=True, ema_momentum=0.5)})
    model.fit(ONES, epochs=2, **QUIET)
    assert number(model.a) == number(model.b) == 0.625


@pytest.mark.parametrize("cut", [1, 2, 3])
def test_a_backup_resumes_in_the_stage_that_was_cut(cut, tmp_path):
    def interrupt(epoch, logs):
        if epoch == cut:
            raise InterruptedError

    def run(*callbacks):
        model, backup = compiled(Staged()), keras.callbacks.BackupAndRestore(str(tmp_path / "b"))
        model.fit(ONES, epochs=2, callbacks=[backup, *callbacks], **QUIET)
        return counts(model)

    with pytest.raises(InterruptedError):
        run(keras.callbacks.LambdaCallback(on_epoch_begin=interrupt))
    assert run() == [2, 2]
