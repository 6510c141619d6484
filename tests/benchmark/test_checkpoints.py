import numpy as np
import pandas as pd
import pytest

import ganad_keras as gk
from ganad_keras.benchmark import format_summary, protocols, run_benchmark
from ganad_keras.benchmark.checkpoints import RunFiles
from ganad_keras.saving.archive import read_archive, write_archive
from ganad_keras.training import AdversarialModel, loop
from tests.benchmark.helpers import SECONDS, make_signal

SIGNAL = make_signal()


def run(folder, signal=SIGNAL, models="dense-ae", **options):
    sweep = {"steps": 60, "window": 12}
    return run_benchmark(signal, models, sweep=sweep, checkpoints=folder, verbose=False, **options)


def interrupt(*_, **__):
    raise KeyboardInterrupt


@pytest.fixture
def stretches(monkeypatch):
    """Counts stretches of 20 steps, saves after each, and raises in place of the listed ones."""
    seen, train = {"count": 0}, AdversarialModel.train_on_batches

    def counting(model, batches):
        seen["count"] += 1
        if seen["count"] in seen:
            raise seen[seen["count"]]
        return train(model, batches)

    monkeypatch.setattr(AdversarialModel, "train_on_batches", counting)
    monkeypatch.setattr(loop, "_SECONDS_BETWEEN_CHECKPOINTS", 0)
    return seen


def test_a_resumed_run_ends_as_an_unbroken_one_and_counts_its_earlier_time(tmp_path, stretches):
    stretches[2] = KeyboardInterrupt
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path)
    (checkpoint,) = tmp_path.glob("*/training.checkpoint")
    facts, arrays = read_archive(checkpoint, "checkpoint")
    write_archive(checkpoint, "checkpoint", facts | {"seconds": 1e6}, arrays)

    resumed = run(tmp_path)
    assert stretches["count"] == 4
    assert 1e6 < RunFiles(checkpoint.parent).progress().seconds < resumed.fit_seconds.item() < 2e6
    pd.testing.assert_frame_equal(resumed.drop(columns=SECONDS), run(None).drop(columns=SECONDS))


def test_interrupted_scoring_trains_nothing_again_and_the_detector_is_kept(tmp_path, stretches):
    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(protocols, "measure", interrupt)
        run(tmp_path)
    rows = run(tmp_path, models=["dense-ae", "pca"])
    assert stretches["count"] == 3 and set(rows.status) == {"ok"}
    (folder,) = tmp_path.iterdir()
    detector = gk.load_detector(folder / "detector.ganad")
    assert detector.predict(SIGNAL.test).mean() == pytest.approx(rows.flagged_share[0], abs=1e-5)
    losses = pd.read_csv(folder / "losses.csv", index_col="round")
    assert list(losses.index) == [20, 40, 60]
    np.testing.assert_allclose(losses, detector.history_)


def test_a_training_that_breaks_down_leaves_its_losses(tmp_path, stretches):
    stretches[3] = gk.TrainingError("NaN")
    assert run(tmp_path).status.item() == "failed"
    assert len(pd.read_csv(next(tmp_path.glob("*/losses.csv")))) == 2


def test_the_checkpoint_of_other_rows_is_refused_and_kept(tmp_path):
    run(tmp_path)
    before = next(tmp_path.glob("*/training.checkpoint")).read_bytes()
    assert "other data" in run(tmp_path, make_signal(rows=700)).error.item()
    assert next(tmp_path.glob("*/training.checkpoint")).read_bytes() == before


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "mine").write_text("text")
    with pytest.raises(gk.InputError, match="Cannot keep checkpoints"):
        run(tmp_path / "mine")


def test_any_name_gives_a_folder_of_its_own_inside(tmp_path):
    folders = {RunFiles.named(tmp_path, name).folder for name in ("../a", "a/b", "a:b", "é" * 999)}
    assert len(folders) == 4 and {folder.parent for folder in folders} == {tmp_path}


def test_only_a_run_with_fewer_steps_than_its_preset_is_cut_short(monkeypatch):
    presets = gk.models.DenseAutoencoder.presets
    monkeypatch.setitem(presets, "fast", presets["fast"].override(steps=40))
    sweep = {"steps": [0, 20, 40], "window": 12}
    rows = run_benchmark(SIGNAL, "dense-ae", sweep=sweep, verbose=False)
    assert list(rows.error) == ["", "cut short: 20 of 40 steps", ""]
    text = format_summary(rows)
    assert "steps=20 window=12 (cut short)" in text and text.count("(cut short)") == 1
