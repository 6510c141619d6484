from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import ganad_keras as gk
from ganad_keras.benchmark import run_benchmark, swap, swap_thesis
from ganad_keras.scoring.settings import MixedSettings
from ganad_keras.training import loop
from tests.benchmark.helpers import SECONDS, make_signal

SIGNAL = make_signal(rows=1200)
WINDOWS = np.random.default_rng(0).random((30, 12, 3))
LABELS = np.arange(30) < 6


def run(models, protocol="swap-thesis", **options):
    return run_benchmark(SIGNAL, models, protocol=protocol, verbose=False, **options)


@pytest.fixture
def model(monkeypatch):
    """A network that rebuilds everything as 0.5, with a doubt of 2."""

    def assess(windows, _):
        return {"rebuilt": np.full(windows.shape, 0.5), "critic": np.full((len(windows), 1), 2.0)}

    monkeypatch.setattr(swap_thesis, "_assess", assess)
    preset = SimpleNamespace(rows_per_step=1)
    return SimpleNamespace(window=12, channels=3, preset=preset)


def test_validation_windows_are_of_the_ninth_tenth():
    windows, labels = swap.validation_windows(pd.DataFrame({"row": np.arange(1200.0)}), seed=0)
    assert sorted(windows.ravel()) == sorted([*range(960, 1080)] * 5) and labels.sum() == 10
    assert len({shuffle.tobytes() for shuffle in np.split(windows, 5)}) == 5


@pytest.mark.parametrize(("name", "window"), [("maru-gan", 12), ("efficient-gan", 1)])
def test_a_gan_has_equation_4_5_for_each_window_or_row(model, name, window):
    model.window = window
    scores, truth = swap_thesis.FORMS[name].judge(WINDOWS, LABELS, model, MixedSettings(alpha=0.1))
    error = np.abs(WINDOWS - 0.5).reshape(-1, window * 3).sum(axis=1)
    np.testing.assert_allclose(scores, 0.1 * error + 0.9 * 2)
    assert list(truth) == list(np.arange(len(scores)) < len(scores) / 5)


@pytest.mark.parametrize(("name", "first"), [("lstm-ae", 0), ("lstm-forecast", 1)])
def test_an_lstm_has_the_mahalanobis_distance_of_each_rows_absolute_errors(model, name, first):
    errors = np.abs(WINDOWS - 0.5)[:, first:].reshape(-1, 3)
    centred, inverse = errors - errors.mean(axis=0), np.linalg.inv(np.cov(errors.T, ddof=0))
    scores, truth = swap_thesis.FORMS[name].judge(WINDOWS, LABELS, model, MixedSettings(alpha=0.1))
    np.testing.assert_allclose(scores, [row @ inverse @ row for row in centred])
    assert truth.sum() == 6 * (12 - first)


def test_other_models_are_scored_as_under_swap(monkeypatch):
    monkeypatch.setitem(swap.SHUFFLES, "swap", 5)
    ours, plain = (run(["pca", "mean-step"], protocol) for protocol in swap.PROTOCOLS[::-1])
    other = ["protocol", *SECONDS]
    pd.testing.assert_frame_equal(ours.drop(columns=other), plain.drop(columns=other))


def test_alpha_is_chosen_on_the_validation_windows_unless_it_is_given(monkeypatch):
    def assess(windows, _):
        """An error that is useless and large, and a doubt that knows a jump."""
        noise = np.random.default_rng(0).normal(0, 100, windows.shape)
        return {"rebuilt": noise, "critic": np.abs(np.diff(windows, axis=1)).mean(axis=(1, 2))}

    monkeypatch.setattr(swap_thesis, "_assess", assess)
    sweeps = ({"steps": 0, "units": 2, "depth": 1, **own} for own in ({}, {"alpha": 0.1}))
    free, given = (run("maru-gan", sweep=sweep).iloc[0] for sweep in sweeps)
    assert "alpha_from=labels" in free.overrides and "labels" not in given.overrides
    assert free.point_f1 > 0.8 > 0.5 > given.point_f1


def test_the_first_best_epoch_is_kept_through_an_interruption(tmp_path, monkeypatch):
    figures, weights = iter([0.1, 0.9, None, 0.9, 0.3]), []

    def f1(_form, _windows, _labels, model, scoring):
        weights.append(model.get_weights())
        if (figure := next(figures)) is None:
            raise KeyboardInterrupt
        return figure

    monkeypatch.setattr(swap_thesis.Form, "f1", f1)
    monkeypatch.setattr(loop, "_SECONDS_BETWEEN_CHECKPOINTS", 0)
    # 960 rows in batches of 32 are 30 steps an epoch.
    options = {"sweep": {"steps": [0, 110], "holdout_share": 0.0, "alpha": 0.9}}
    options["checkpoints"] = tmp_path
    with pytest.raises(KeyboardInterrupt):
        run("efficient-gan", **options)
    rows = run("efficient-gan", **options)
    assert ["epoch_from=labels" in text for text in rows.overrides] == [False, True]
    assert (set(rows.status), set(rows.window), set(rows.rows)) == ({"ok"}, {1}, {600})

    detector = gk.load_detector(next(tmp_path.glob("*/detector.ganad")))
    assert detector.history_.val_f1.dropna().to_dict() == {40: 0.1, 60: 0.9, 100: 0.9, 110: 0.3}
    np.testing.assert_equal(detector.model_.get_weights(), weights[1])
    assert not np.array_equal(weights[1][0], weights[-1][0])
