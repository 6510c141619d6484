"""One model on three backends. JAX and PyTorch are each held to TensorFlow, if installed."""

from importlib.util import find_spec

import numpy as np
import pytest

import ganad_keras as gk
from tests.detectors.helpers import NEURAL, assert_same_scores, names, spiked
from tests.processes import python

pytestmark = pytest.mark.platforms


def run(backend, folder):
    """The script also checks that no other backend imports TensorFlow."""
    python("-m", "tests.backends.one_backend", folder, *NEURAL, KERAS_BACKEND=backend)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("backends")
    run("tensorflow", folder)
    return folder


@pytest.fixture(scope="module", params=["torch", "jax"])
def backend(request):
    if find_spec(request.param) is None:
        pytest.skip(f"{request.param} is not installed.")
    run(request.param, request.getfixturevalue("folder"))
    return request.param


def read(folder, name, backend):
    with np.load(folder / f"{name}.{backend}.npz") as file:
        return dict(file)


@pytest.mark.parametrize("name", NEURAL)
def test_the_same_losses_and_updates(name, backend, folder):
    actual, expected = read(folder, name, backend), read(folder, name, "tensorflow")
    np.testing.assert_allclose(actual["losses"], expected["losses"], rtol=1e-3, atol=1e-5)
    miss = np.linalg.norm(actual["update"] - expected["update"])
    assert miss < 0.01 * np.linalg.norm(expected["update"])


@pytest.mark.parametrize("name", NEURAL)
def test_a_detector_from_tensorflow_scores_the_same(name, backend, folder):
    expected = read(folder, name, "tensorflow")["scores"]
    assert_same_scores(read(folder, name, backend)["loaded_scores"], expected, 1e-3)


@pytest.mark.parametrize("name", names("gan"))
def test_a_detector_from_another_backend_scores_the_same_here(name, backend, folder):
    scores = gk.load_detector(folder / f"{name}.{backend}.ganad").decision_function(spiked())
    assert_same_scores(scores, read(folder, name, backend)["scores"], 1e-3)


def test_the_shared_step_with_the_backends_own_noise(backend):
    python("-m", "pytest", "-q", "-p", "no:cacheprovider", "tests/training", KERAS_BACKEND=backend)
