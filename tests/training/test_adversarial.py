"""The shared step, on games small enough to work out by hand. They run on any backend."""

from dataclasses import replace

import keras
import numpy as np
import pytest
from keras import ops

from ganad_keras import InputError, TrainingError
from ganad_keras.training import AdversarialModel, Player

ONES = np.ones((6, 1), "float32")


class Chase(AdversarialModel):
    """`first` moves to the batch's mean and `second` to `first`, each in one step."""

    def __init__(self, turns=1):
        super().__init__(seed=0)
        self.turns = turns
        self.a, self.b = (self.add_weight(shape=(), initializer="zeros") for _ in range(2))

    def call(self, inputs):
        return inputs

    def players(self):
        def first(batch):
            return ops.square(self.a - ops.mean(batch))

        def second(batch):
            return ops.square(self.b - self.a), ops.mean(batch), ops.mean(self.normal(batch, (1,)))

        return [
            Player("first", [self.a], keras.optimizers.SGD(0.5), first, turns=self.turns),
            Player("second", [self.b], keras.optimizers.SGD(0.5), second, 1, ("seen", "noise")),
        ]


def chase(*args, turns=1, **options):
    model = Chase(turns)
    model.compile(*args, **options)
    return model


def number(value):
    return float(ops.convert_to_numpy(value))


def test_a_later_player_sees_the_earlier_ones_move():
    model = chase()
    logs = model.train_on_batch(3 * ONES, return_dict=True)
    assert (number(model.a), number(model.b)) == (3, 3)
    assert (logs["first"], logs["second"], logs["seen"]) == (9, 9, 3)


@pytest.mark.parametrize(("batch", "last_turn", "seen"), [(6, 2.5, 3.5), (2, 1, 0), (1, 0, 0)])
def test_each_turn_has_its_own_windows(batch, last_turn, seen):
    model = chase(turns=2)
    logs = model.train_on_batch(np.arange(batch, dtype="float32")[:, None], return_dict=True)
    assert (number(model.a), logs["seen"]) == (last_turn, seen)
    assert [number(own.iterations) for own in model.optimizer.members] == [2, 1]


def test_logs_are_the_mean_over_windows_and_rounds():
    model, data = chase(), np.array([[1.0], [1], [1], [9]], "float32")
    assert model.fit(data, batch_size=3, shuffle=False, verbose=0).history["seen"] == [3]
    assert model.train_on_batches([ONES, 2 * ONES, 6 * ONES])["seen"] == 3
    assert model.train_on_batches([ONES])["seen"] == 1


@pytest.mark.parametrize("options", [{}, {"steps_per_execution": 2}, {"jit_compile": True}])
def test_each_compiled_round_has_new_noise(options):
    if "jit_compile" in options and keras.backend.backend() == "torch":
        pytest.skip("Rounds are not compiled on PyTorch.")
    history = chase(**options).fit(ONES, batch_size=3, epochs=3, verbose=0).history
    assert len(set(history["noise"])) == 3
    assert history["seen"] == [1, 1, 1]


def test_nan_stops_training_with_advice():
    model = chase()
    with pytest.raises(TrainingError, match=r"'first' is NaN.*learning_rate"):
        model.train_on_batches([np.nan * ONES])
    with pytest.raises(TrainingError, match=r"'first' is NaN.*learning_rate"):
        chase().fit(np.nan * ONES, epochs=3, verbose=0)


def test_each_stage_and_each_compile_is_traced_afresh():
    class Staged(Chase):
        def players(self):
            first, second = super().players()
            return [first, replace(second, stage=2)]

    model = Staged()
    model.compile()
    for model.stage, moved in ((1, (1, 0)), (2, (1, 1)), (1, (1, 1))):
        assert ("first" in model.train_on_batches([ONES])) == (model.stage == 1)
        assert (number(model.a), number(model.b)) == moved
    model.compile(keras.optimizers.SGD(0.5, clipvalue=1))
    model.train_on_batches([9 * ONES])
    assert number(model.a) == 1.5


def test_choosing_optimizers():
    first, second = chase({"second": "adam"}).optimizer.members
    assert (type(first).__name__, type(second).__name__) == ("SGD", "Adam")
    first, second = chase(keras.optimizers.RMSprop(0.25)).optimizer.members
    assert first is not second
    assert number(first.learning_rate) == number(second.learning_rate) == 0.25
    with pytest.raises(InputError, match="Did you mean 'second'"):
        chase({"secnd": "adam"})


def test_a_schedule_from_zero_keeps_the_ratio_of_the_rates():
    model = chase({"first": keras.optimizers.SGD(0.125)})
    warm_up = keras.callbacks.LearningRateScheduler(lambda epoch: 0.125 * epoch)
    model.fit(ONES, epochs=3, callbacks=[warm_up], verbose=0)
    assert [number(own.learning_rate) for own in model.optimizer.members] == [0.0625, 0.25]


def test_a_scheduler_sets_the_rate_of_the_stage_that_trains():
    class Staged(Chase):
        def players(self):
            first, second = super().players()
            return [first, replace(second, stage=2)]

    model, seen = Staged(), []
    model.compile({"first": keras.optimizers.SGD(0.5), "second": keras.optimizers.SGD(0.125)})

    def note(epoch, logs):
        seen.append(number(model.optimizer.members[model.stage - 1].learning_rate))

    callbacks = [
        keras.callbacks.LearningRateScheduler(lambda epoch: 0.5 ** (epoch + 2)),
        keras.callbacks.LambdaCallback(on_epoch_end=note),
    ]
    history = model.fit(ONES, epochs=2, callbacks=callbacks, verbose=0).history
    assert seen == history["learning_rate"] == [0.25, 0.125, 0.0625, 0.03125]


def test_mistakes_in_a_subclass_are_explained():
    class Unbuilt(Chase):
        def players(self):
            return [Player("critic", [], keras.optimizers.SGD(), ops.mean)]

    with pytest.raises(InputError, match="'critic' has no weights"):
        Unbuilt().compile()
    with pytest.raises(NotImplementedError, match="players"):
        AdversarialModel().compile()
    with pytest.raises(InputError, match="no stage 2"):
        chase().stage = 2
