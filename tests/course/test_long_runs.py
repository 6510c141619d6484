import keras
import numpy as np
import pytest

import ganad_keras as gk
from ganad_keras import course
from ganad_keras.course import long_runs
from ganad_keras.training import loop

WINDOWS = gk.scoring.sliding_windows(np.sin(np.arange(120) / 3)[:, None], 8)


def autoencoder(seed):
    keras.utils.set_random_seed(seed)
    model = keras.Sequential([keras.Input((8, 1)), keras.layers.Dense(3), keras.layers.Dense(1)])
    model.compile(keras.optimizers.Adam(0.01), "mse")
    return model


def test_a_run_that_is_cut_off_ends_as_an_unbroken_one(tmp_path, monkeypatch, capsys):
    whole = autoencoder(0)
    expected = course.train(whole, WINDOWS, 60, cooldown_share=0.5)
    assert expected.index.tolist() == [20, 40, 60]
    assert expected["loss"].iloc[-1] < expected["loss"].iloc[0]
    assert capsys.readouterr().err == ""

    save = loop._Progress.save

    def save_and_die(self, history, finished):
        save(self, history, True)
        raise KeyboardInterrupt

    options = {"cooldown_share": 0.5, "checkpoint": tmp_path / "run"}
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(loop._Progress, "save", save_and_die)
        course.train(autoencoder(0), WINDOWS, 60, **options)
    resumed = autoencoder(1)
    np.testing.assert_allclose(course.train(resumed, WINDOWS, 60, **options), expected, rtol=1e-5)
    np.testing.assert_allclose(resumed(WINDOWS), whole(WINDOWS), atol=1e-6)
    assert "60/60" in capsys.readouterr().err


def test_an_interrupted_model_gets_its_learning_rate_back(monkeypatch):
    def die_late(self, history, finished):
        if len(history) == 3:
            raise KeyboardInterrupt

    model = autoencoder(0)
    monkeypatch.setattr(loop._Progress, "save", die_late)
    with pytest.raises(KeyboardInterrupt):
        course.train(model, WINDOWS, 80, cooldown_share=1.0)
    assert float(model.optimizer.learning_rate) == pytest.approx(0.01)


def test_only_a_full_size_run_has_a_checkpoint_and_drive_is_preferred(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(long_runs, "_DRIVE", tmp_path / "content" / "drive" / "MyDrive")
    assert course.checkpoint("09", "fast", 0) is None
    assert not list(tmp_path.iterdir())
    local = course.checkpoint("09", "paper", 0, None)
    assert local.resolve() == tmp_path / "ganad-checkpoints" / "09-0.checkpoint"
    long_runs._DRIVE.mkdir(parents=True)
    assert course.checkpoint("09", "paper", 0).parents[1] == long_runs._DRIVE


def test_bad_input_is_named():
    with pytest.raises(gk.InputError, match=r"\(113, 8\)"):
        course.train(autoencoder(0), WINDOWS[..., 0], 5)
    with pytest.raises(gk.InputError, match="compile"):
        course.train(keras.Sequential([keras.layers.Dense(1)]), WINDOWS, 5)
