"""What a saved file tells of the training rows."""

import warnings

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import ganad_keras as gk

NOISE = np.random.default_rng(0).normal(size=2000)


def stored(name, train, path):
    """The file's arrays, and the notes that saving gave."""
    detector = gk.make_detector(name).fit(train)
    with warnings.catch_warnings(record=True, action="always") as notes:
        detector.save(path)
    arrays = {key: a for key, a in np.load(path).items() if isinstance(a, np.ndarray)}
    return arrays, [str(note.message) for note in notes]


def likeness(arrays, train, length=32):
    """The highest correlation of a run of stored numbers with a run of training's."""

    def runs(values):
        found = sliding_window_view(values.astype("float32"), length)
        found = found - found.mean(axis=1, keepdims=True)
        return found / (np.linalg.norm(found, axis=1, keepdims=True) + 1e-9)

    flat = [a.ravel() for a in arrays.values() if a.dtype.kind == "f" and a.size >= length]
    return max((runs(values)[::4] @ runs(train).T).max() for values in flat)


@pytest.mark.parametrize("name", ["ganad", "pca", "zscore"])
@pytest.mark.parametrize("rows", [200, 2000])
def test_no_stretch_of_training_is_stored(name, rows, tmp_path):
    arrays, notes = stored(name, NOISE[:rows], tmp_path / "noise.ganad")
    assert likeness(arrays, NOISE[:rows]) < 0.95
    assert not notes


@pytest.mark.parametrize("name", ["knn", "matrix-profile", "merlin", "ocsvm"])
def test_a_method_that_is_a_store_of_rows_says_so(name, tmp_path):
    arrays, notes = stored(name, NOISE[:600], tmp_path / "noise.ganad")
    assert likeness(arrays, NOISE[:600], length=12) > 0.999
    assert len(notes) == 1
    assert "training" in notes[0]


def test_prototypes_have_no_order_in_time_and_no_position(tmp_path):
    arrays, _ = stored("ganad", NOISE, tmp_path / "noise.ganad")
    own = {key: array for key, array in arrays.items() if key.startswith("method/")}
    kinds = {key.rpartition("/")[2] for key, array in own.items() if array.dtype.kind != "f"}
    assert kinds == {"busy", "counts", "blocks"}
    assert len(own["method/blocks"]) <= len(NOISE) // 100  # Too few to be followed row by row.
    for key, array in own.items():
        if key.endswith(("prototypes", "blocks")):
            assert np.array_equal(array, np.unique(array, axis=0))
