"""Training under `tf.distribute.MirroredStrategy`."""

import json

import pytest

from tests.detectors.helpers import NEURAL
from tests.processes import python

pytestmark = pytest.mark.platforms


@pytest.fixture(scope="module")
def results():
    printed = python("-m", "tests.backends.two_devices", *NEURAL, KERAS_BACKEND="tensorflow")
    return json.loads(printed.splitlines()[-1])


@pytest.mark.parametrize("name", NEURAL)
def test_two_devices_give_the_losses_and_the_update_of_one(name, results):
    assert results[name]["two"] == pytest.approx(results[name]["one"], rel=1e-3, abs=1e-5)
    assert results[name]["distance"] < 0.01


def test_each_device_has_its_own_noise(results):
    first, second = results["noise"]
    assert first != second


def test_a_last_batch_too_short_to_share(results):
    assert results["short"] == {"seen": [2], "weights": [6, 6]}
