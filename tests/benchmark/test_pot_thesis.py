from types import SimpleNamespace

import numpy as np
import pytest

import ganad_keras as gk
from ganad_keras.benchmark import pot_thesis, run_benchmark, swap_thesis
from ganad_keras.models import TDAD
from tests.benchmark.helpers import make_signal

SIGNAL = make_signal(rows=800)
TINY = {"width": 4, "feed_forward": 4, "sequence_steps": 1, "discriminator_units": 2}


def run(models, **options):
    return run_benchmark(SIGNAL, models, protocol="pot-thesis", verbose=False, **options)


def test_a_score_goes_to_its_windows_last_row_and_one_flag_earns_the_event(monkeypatch):
    def assess(windows, _):
        return {"rebuilt": np.zeros(windows.shape), "critic": np.zeros((len(windows), 1))}

    monkeypatch.setattr(swap_thesis, "_assess", assess)
    train, test = np.random.default_rng(0).random((2, 2000, 1))
    test, labels = test[:300], np.arange(300) // 100 == 1
    test[100] = 50
    trial = pot_thesis.Trial(train, test, labels, TDAD.stages["paper"])
    model = SimpleNamespace(window=10, channels=1)
    flags, scores = trial.alarms(model)
    assert list(np.flatnonzero(flags)) == list(range(100, 110))
    assert scores[50] == pytest.approx(0.1 * test[41:51].sum())
    assert trial.adjusted_f1(model) == 1


def test_the_row_has_the_best_epochs_figure_and_says_who_chose_it(tmp_path):
    rows = run(
        ["tdad", "pca"], preset="small", sweep={"steps": [0, 60], **TINY}, checkpoints=tmp_path
    )
    assert set(rows.status) == {"ok"}
    assert ["epoch_from=labels_of_test" in text for text in rows.overrides] == [False, True, False]
    epochs = gk.load_detector(next(tmp_path.glob("*/detector.ganad"))).history_.val_f1.dropna()
    assert len(epochs) > 1
    assert rows.point_adjusted_f1[1] == pytest.approx(epochs.max(), abs=1e-3)


def test_another_way_to_set_the_threshold_is_refused():
    with pytest.raises(gk.InputError, match="one threshold rule"):
        run("tdad", alarm_variants=True)
