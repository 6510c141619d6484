"""Windows, batches and the papers' sizes."""

import keras
import numpy as np
import pytest
from keras import layers

from ganad_keras import InputError
from ganad_keras.training import backend
from tests.models.helpers import EAGER, GANS, MODELS, small, windows


def inside(network, kind):
    return [layer for layer in network._flatten_layers() if isinstance(layer, kind)]


def widths(network, kind):
    return [getattr(layer, "units", None) or layer.filters for layer in inside(network, kind)]


def assert_trains(model, batch, **options):
    model.compile(run_eagerly=EAGER)
    history = model.fit(batch, verbose=0, **options).history
    assert history
    assert np.isfinite(list(history.values())).all()


# The detectors' contract has 16, and the other tests here 8; 33 divides by no stride.
@pytest.mark.parametrize(
    ("name", "window"), [*((n, 33) for n in MODELS), *((n, 100) for n in GANS)]
)
def test_any_window_trains_on_a_batch_of_one(name, window):
    model, batch = small(name, window=window, channels=1), windows(1, window, 1)
    assert_trains(model, batch)
    # TSI-GAN rebuilds one image of two planes, whatever the window.
    assert tuple(model(batch).shape) == ((1, 32, 32, 2) if name == "tsi-gan" else batch.shape)


def test_the_wrong_shape_or_preset_is_explained():
    model = small("dense-ae")
    model.compile(run_eagerly=True)
    with pytest.raises(InputError, match=r"\(count, 8, 2\).*\(count, 9, 2\)"):
        model.fit(windows(4, 9), verbose=0)
    with pytest.raises(InputError, match="Did you mean 'paper'"):
        MODELS["tadgan"].from_preset("papre")


@pytest.mark.parametrize("name", GANS)
def test_what_cudnn_needs(name, monkeypatch):
    """`cudnn_ok` in keras/src/backend/tensorflow/rnn.py, and the dropout check in `inner_loop`."""
    monkeypatch.setattr(backend, "has_gpu", lambda: True)
    model = small(name)
    recurrent = inside(model, layers.RNN)
    assert recurrent or name == "tsi-gan"
    for layer in recurrent:
        assert_suits_cudnn(layer)


def assert_suits_cudnn(layer):
    assert layer.activation is keras.activations.tanh
    assert layer.recurrent_activation is keras.activations.sigmoid
    assert layer.use_bias
    assert getattr(layer, "reset_after", True)
    assert not layer.unroll
    assert not layer.recurrent_dropout


def check_tadgan(model):
    assert (model.window, model.preset.batch_size, model.preset.steps) == (100, 64, 2000)
    assert widths(model.encoder, layers.LSTM) == [100, 100]
    assert widths(model.encoder, layers.Dense) == [20]
    assert widths(model.generator, layers.LSTM) == [64] * 4
    assert inside(model.generator, layers.Dropout)
    assert widths(model.critic, layers.Conv1D) == [64] * 4
    assert widths(model.latent_critic, layers.Dense) == [100, 100, 1]


def check_tsi_gan(model):
    sides = [layer.output.shape[1] for layer in inside(model.encoder, layers.Conv2D)]
    assert (model.window, model.encoder.input_shape[1:], sides) == (64, (64, 64, 2), [20, 6, 2, 1])
    assert widths(model.encoder, layers.Conv2D) == [48, 96, 192, 100]
    assert widths(model.generator, layers.Conv2DTranspose) == [192, 96, 48, 2]
    assert isinstance(model.make_optimizer(), keras.optimizers.RMSprop)


def check_maru_gan(model):
    assert model.window == 12
    assert tuple(model.encode(windows(2, 12, 1)).shape) == (2, *model.code_shape) == (2, 1, 100)
    assert widths(model.encoder, layers.GRU) == widths(model.generator, layers.GRUCell) == [100] * 3
    assert widths(model.discriminator, layers.GRU) == [100]
    assert sorted(widths(model.discriminator, layers.Dense)) == [1, 200]


def check_tdad(model):
    maps = model.attention_maps(windows(1, 10, 1))
    assert model.code_shape == (10, 100)
    for network in ("encoder", "generator"):
        assert [tuple(block.shape) for block in maps[network]] == [(1, 4, 10, 10)] * 2
    assert widths(model.encoder, layers.Dense).count(256) == 2


def check_ae_gan(model):
    """Its paper gives no sizes, only that all four networks are LSTMs."""
    for network in (model.encoder, model.decoder, model.generator, model.discriminator):
        assert inside(network, layers.LSTM)


SIZES = {
    "tadgan": check_tadgan,
    "tsi-gan": check_tsi_gan,
    "maru-gan": check_maru_gan,
    "tdad": check_tdad,
    "stdad": check_tdad,
    "ae-gan": check_ae_gan,
}


@pytest.mark.parametrize("name", GANS)
def test_the_paper_preset_has_the_papers_sizes_and_trains(name):
    model = MODELS[name].from_preset("paper", seed=0)
    SIZES[name](model)
    for layer in inside(model, layers.RNN):
        assert_suits_cudnn(layer)
    if hasattr(model, "critic"):
        # Under the penalty: cuDNN has no second derivative, and each sample must stand alone.
        for critic in (model.critic, model.latent_critic):
            assert not inside(critic, (layers.RNN, layers.BatchNormalization))
    batch = windows(2, model.window, 1)
    if name == "tadgan":  # A hundred steps of each LSTM are slower eagerly than traced.
        model.compile()
        assert np.isfinite(list(model.train_on_batches([batch, batch]).values())).all()
    else:
        assert_trains(model, batch)


def check_usad(model):
    assert widths(model.encoder, layers.Dense) == [18, 9, 1200]
    for decoder in (model.generator, model.second_generator):
        assert widths(decoder, layers.Dense) == [9, 18, 36]


def check_tranad(model):
    for network in (model.encoder, model.generator, model.second_generator):
        assert [a.num_heads for a in inside(network, layers.MultiHeadAttention)] == [3]
    first, second = ({id(weight) for weight in player.weights} for player in model.players())
    assert not first & second
    assert first | second == {id(weight) for weight in model.trainable_weights}


def check_mad_gan(model):
    assert model.code_shape == (30, 15)
    assert tuple(model.discriminator(windows(2, 30, 3)).shape) == (2, 30)
    discriminator, generator = model.players()
    assert isinstance(discriminator.optimizer, keras.optimizers.SGD)
    assert discriminator.optimizer.get_config()["learning_rate"] == pytest.approx(0.1)
    assert (discriminator.turns, generator.turns) == (1, 3)


@pytest.mark.parametrize(
    ("name", "check"), [("usad", check_usad), ("tranad", check_tranad), ("mad-gan", check_mad_gan)]
)
def test_a_rivals_paper_preset_has_its_authors_sizes_and_trains(name, check):
    model = MODELS[name].from_preset("paper", channels=3, seed=0)
    check(model)
    assert_trains(MODELS[name].from_preset("paper", window=3, seed=0), windows(4, 3, 1))
