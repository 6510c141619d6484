"""The models as plain Keras models: files, callbacks and validation."""

import keras
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ganad_keras.training import AdversarialModel
from tests.models.helpers import EAGER, GANS, MODELS, flat, small, supply_noise, windows

OTHERS = [pytest.param(name, marks=pytest.mark.platforms) for name in MODELS if name not in GANS]


@pytest.mark.parametrize("name", [*GANS, *OTHERS])
def test_training_goes_on_from_a_keras_file(name, tmp_path, monkeypatch):
    # Keras's own files hold no seed generator's state.
    supply_noise(AdversarialModel, monkeypatch.setattr)
    model = small(name)
    model.compile(run_eagerly=EAGER)
    model.fit(windows(), verbose=0)
    model.save(tmp_path / "model.keras")
    loaded = keras.saving.load_model(tmp_path / "model.keras")
    assert (type(loaded), loaded.preset) == (type(model), model.preset)
    assert_array_equal(flat(loaded.weights), flat(model.weights))
    assert_array_equal(flat(loaded.optimizer.variables), flat(model.optimizer.variables))
    for each in (model, loaded):
        each.fit(windows(), shuffle=False, verbose=0)
    assert_allclose(flat(loaded.weights), flat(model.weights), atol=1e-6)


def test_a_compiled_fit_with_a_short_last_batch_validation_and_callbacks(tmp_path):
    model, data = small("tadgan", critic_turns=2), windows(8)
    model.compile()
    best = tmp_path / "best.weights.h5"
    callbacks = [
        keras.callbacks.EarlyStopping(min_delta=100, patience=1),
        keras.callbacks.ModelCheckpoint(best, save_weights_only=True),
        keras.callbacks.CSVLogger(tmp_path / "log.csv"),
    ]
    history = model.fit(
        data, batch_size=7, epochs=9, validation_data=(data,), callbacks=callbacks, verbose=0
    ).history
    assert set(history) == {"critic", "latent_critic", "generator", "cycle", "val_loss"}
    assert len(history["cycle"]) == 2 == len((tmp_path / "log.csv").read_text().split()) - 1
    error = np.mean((data - keras.ops.convert_to_numpy(model(data))) ** 2)
    assert history["val_loss"][-1] == pytest.approx(error, rel=1e-4)
    assert model.evaluate(data, verbose=0) == pytest.approx(error, rel=1e-4)
    other = small("tadgan", critic_turns=2, seed=1)
    other.compile()
    other.load_weights(best)
    assert_array_equal(flat(other.weights), flat(model.weights))


def test_the_seed_decides_the_first_weights():
    first, again, other = (flat(small("tadgan", seed=seed).weights) for seed in (0, 0, 1))
    assert_array_equal(first, again)
    assert (first != other).any()
