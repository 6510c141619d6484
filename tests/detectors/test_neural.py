"""What only neural detectors have: shared compiled networks, checkpoints and optimizers."""

import gc
import os
import weakref

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import ganad_keras as gk
from ganad_keras.training import AdversarialModel, loop
from ganad_keras.training.state import read_state
from tests.detectors.helpers import assert_same_scores, make, spiked, waves
from tests.processes import python


@pytest.fixture(scope="module")
def tadgan():
    return make("tadgan").fit(waves())


def assert_same_state(first, second):
    first, second = read_state(first.model_), read_state(second.model_)
    assert first.keys() == second.keys()
    for name in first:
        assert_array_equal(first[name], second[name])


def test_later_fits_neither_trace_again_nor_keep_memory(tadgan, monkeypatch):
    import keras

    if keras.backend.backend() == "torch":
        pytest.skip("Nothing is traced on PyTorch.")
    before = tadgan.decision_function(spiked())
    # Once traced, a function no longer runs its Python code.
    for method in ("play_round", "assess"):
        monkeypatch.setattr(type(tadgan.model_), method, None)
    other = make("tadgan", seed=1, steps=7, error="area").fit(waves(300, seed=2))
    assert (other.decision_function(spiked()) != before).any()
    assert_array_equal(tadgan.decision_function(spiked()), before)
    model = weakref.ref(other.model_)
    del other
    gc.collect()
    assert model() is None


def test_no_steps_means_untrained(tadgan):
    untrained = make("tadgan", steps=0).fit(waves())
    assert untrained.history_.empty
    assert not untrained.model_.optimizer["generator"].iterations.numpy()
    assert (untrained.decision_function(waves()) != tadgan.decision_function(waves())).any()


def test_tadgans_ten_scores_come_from_one_training(tadgan):
    ways = [(e, c) for e in ("point", "area", "dtw") for c in ("error", "sum", "product")]
    variants = [tadgan.with_scoring(error=e, combine=c) for e, c in [*ways, ("dtw", "critic")]]
    assert all(variant.model_ is tadgan.model_ for variant in variants)
    assert len({variant.decision_function(spiked()).tobytes() for variant in variants}) == 10


@pytest.mark.parametrize(("name", "stretches"), [("tadgan", 1), ("ae-gan", 1), ("ae-gan", 3)])
def test_a_resumed_run_equals_an_unbroken_one(name, stretches, tmp_path, monkeypatch):
    settings = {"steps": 10, **({"gan_share": 0.6} if name == "ae-gan" else {})}
    monkeypatch.setattr(loop, "_STRETCH", 2)
    monkeypatch.setattr(loop, "_SECONDS_BETWEEN_CHECKPOINTS", 0)
    unbroken, path = make(name, **settings).fit(waves()), tmp_path / "run.checkpoint"
    train, calls = AdversarialModel.train_on_batches, []

    def killed_once(model, batches):
        calls.append(train(model, batches))
        if len(calls) == stretches + 1:
            raise KeyboardInterrupt
        return calls[-1]

    monkeypatch.setattr(AdversarialModel, "train_on_batches", killed_once)
    with pytest.raises(KeyboardInterrupt):
        make(name, **settings).fit(waves(), checkpoint=path)
    resumed = make(name, **settings).fit(waves(), checkpoint=path)
    assert len(calls) == 6, "only the stretch that was cut short is repeated"
    assert_same_state(resumed, unbroken)
    assert resumed.history_.equals(unbroken.history_)


def test_a_checkpoint_is_kept_from_other_runs(tmp_path):
    path = tmp_path / "run.checkpoint"
    make("tadgan").fit(waves(), checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(gk.InputError, match="other data, settings or seed"):
        make("tadgan").fit(waves(seed=1), checkpoint=path)
    assert path.read_bytes() == before
    with pytest.raises(gk.InputError, match="no folder"):
        make("tadgan").fit(waves(), checkpoint=tmp_path / "absent" / "run")


def test_a_new_process_has_the_same_scores_and_optimizer_state(tadgan, tmp_path):
    tadgan.save(tmp_path / "first.ganad")
    np.save(tmp_path / "series.npy", spiked().to_numpy())
    code = """
import os, sys, numpy as np, ganad_keras as gk
os.chdir(sys.argv[1])
detector = gk.load_detector("first.ganad")
np.save("scores.npy", detector.decision_function(np.load("series.npy")))
detector.save("second.ganad")
"""
    python("-c", code, tmp_path)
    assert_same_scores(np.load(tmp_path / "scores.npy"), tadgan.decision_function(spiked()), 1e-5)
    loaded = gk.load_detector(tmp_path / "second.ganad")
    assert_same_state(loaded, tadgan)
    loaded.model_.run_eagerly = True
    loaded.model_.train_on_batch(gk.scoring.sliding_windows(loaded.transform(waves(20)), 16))
    assert loaded.model_.optimizer["generator"].iterations.numpy() == 6


def test_progress_goes_to_standard_error_and_only_if_asked(capsys):
    make("tadgan").fit(waves())
    assert "Training" not in capsys.readouterr().err
    make("tadgan", verbose=True).fit(waves())
    out, err = capsys.readouterr()
    assert not out
    assert all(part in err for part in ("Window: 16", "5/5", "cycle="))


def test_a_rival_has_no_paper_preset():
    with pytest.raises(gk.InputError, match="only the preset 'fast'"):
        gk.make_detector("anogan", preset="paper")


def test_a_detector_leaves_onednn_as_it_finds_it(monkeypatch):
    """It changes the rounding, and can be switched only before Keras is imported."""
    monkeypatch.delenv("TF_ENABLE_ONEDNN_OPTS")
    gk.make_detector("tadgan")
    assert "TF_ENABLE_ONEDNN_OPTS" not in os.environ


def test_importing_keras_first_does_not_change_a_seeds_result(monkeypatch):
    monkeypatch.delenv("TF_ENABLE_ONEDNN_OPTS")
    code = (
        "import ganad_keras as gk; series = gk.datasets.periodic(300); "
        "detector = gk.make_detector('conv-ae', seed=3, steps=20).fit(series); "
        "print(detector.decision_function(series).tolist())"
    )
    assert python("-c", f"import keras; {code}") == python("-c", code)


@pytest.mark.parametrize(("folder", "saves"), [("disk", 3), ("MyDrive", 1)])
def test_a_checkpoint_on_google_drive_is_replaced_less_often(folder, saves, tmp_path, monkeypatch):
    written, path = [], tmp_path / folder / "run.checkpoint"
    path.parent.mkdir()
    monkeypatch.setattr(loop, "_SECONDS_BETWEEN_CHECKPOINTS", 0)
    monkeypatch.setattr(loop.Checkpoint, "write", lambda *arguments: written.append(arguments))
    gk.make_detector("dense-ae", steps=60).fit(gk.datasets.periodic(300), checkpoint=path)
    assert len(written) == saves
