"""Critics of each kind under each penalty, in a whole training step. They run on any backend."""

import keras
import numpy as np
import pytest
from keras import ops

from ganad_keras import layers, training
from ganad_keras.training import AdversarialModel, Player

WINDOWS = np.random.default_rng(0).normal(size=(4, 6, 2)).astype("float32")
CRITICS = {
    "ours": lambda: [layers.LSTMEncoder(1, 3)],
    "lstm": lambda: [keras.layers.LSTM(1)],
    "gru": lambda: [keras.layers.Bidirectional(keras.layers.GRU(1), "sum")],
    "spectral": lambda: [layers.ConvCritic((3,), spectral_norm=True)],
}


class Judged(AdversarialModel):
    def __init__(self, parts, loss):
        super().__init__(seed=0)
        self.critic, self.chosen = keras.Sequential([keras.Input((6, 2)), *parts]), loss

    def call(self, inputs):
        return inputs

    def players(self):
        sgd = keras.optimizers.SGD(0.01)
        return [Player("critic", self.critic.weights, sgd, lambda x: self.chosen(self, x))]


def every_loss(model, real):
    critic, fake = model.critic, ops.flip(real, 1) / 2
    scores = critic(real), critic(fake)
    return (
        training.gradient_penalty(lambda x: critic(x), real, fake, ops.full((4,), 0.3))
        + training.r1_penalty(critic, real)
        + training.hinge_loss(*scores)
        + training.relativistic_loss(*scores)
        + training.relativistic_loss(*scores, average=True)
        + training.feature_matching(*scores)
    )


@pytest.mark.parametrize("kind", CRITICS)
def test_a_step_follows_the_slope_of_the_losses(kind):
    keras.utils.set_random_seed(0)
    model = Judged(CRITICS[kind](), every_loss)
    before = model.critic.get_weights()
    model.compile()
    model.train_on_batches([WINDOWS])
    slopes = [(a - b) / 0.01 for a, b in zip(before, model.critic.get_weights(), strict=True)]
    length = np.sqrt(sum(np.sum(slope**2) for slope in slopes))

    def loss_at(distance):
        moved = [w + distance * s / length for w, s in zip(before, slopes, strict=True)]
        model.critic.set_weights(moved)
        return float(ops.convert_to_numpy(every_loss(model, ops.convert_to_tensor(WINDOWS))))

    assert (loss_at(1e-3) - loss_at(-1e-3)) / 2e-3 == pytest.approx(length, rel=0.02)


@pytest.mark.parametrize("kind", ["ours", "lstm", "gru"])
def test_only_the_penalty_does_without_cudnn(kind, monkeypatch):
    """cuDNN has no second derivative. Keras goes to it from `inner_loop`, if `use_cudnn` allows."""
    critic, asked = Judged(CRITICS[kind](), None).critic, set()
    for recurrent in (keras.layers.LSTM, keras.layers.GRU):

        def spy(self, *args, loop=recurrent.inner_loop, **kwargs):
            asked.add(self.use_cudnn)
            return loop(self, *args, **kwargs)

        monkeypatch.setattr(recurrent, "inner_loop", spy)
    training.r1_penalty(lambda x: critic(x), WINDOWS)
    assert asked == {False}
    with pytest.raises(ZeroDivisionError):
        training.input_gradient(lambda x: 1 / 0, WINDOWS)
    fresh = keras.layers.LSTM(1)
    assert fresh.use_cudnn == keras.layers.GRU(1).use_cudnn == "auto"


@pytest.mark.parametrize(
    ("layer", "shape"),
    [
        (layers.LSTMEncoder(1, 2, use_cudnn=False), (6, 2)),
        (layers.LSTMGenerator(6, 2, 2, use_cudnn=False), (3,)),
    ],
)
def test_use_cudnn_survives_saving(layer, shape, tmp_path):
    keras.Sequential([keras.Input(shape), layer]).save(tmp_path / "model.keras")
    loaded = keras.saving.load_model(tmp_path / "model.keras").layers[0]
    (both,) = [part for part in loaded.layers if isinstance(part, keras.layers.Bidirectional)]
    assert both.forward_layer.use_cudnn is both.backward_layer.use_cudnn is False
