"""Each model trains in each precision, on whichever backend KERAS_BACKEND names."""

import keras
import numpy as np
import pytest

from ganad_keras.training import AdversarialModel
from tests.models import helpers
from tests.models.helpers import MODELS, distance, one_round, small, windows

NAMES = [pytest.param(n, marks=[] if n == "tadgan" else pytest.mark.platforms) for n in MODELS]


@pytest.fixture(autouse=True)
def restore_the_policy():
    yield
    keras.config.set_dtype_policy("float32")


@pytest.mark.parametrize("name", NAMES)
def test_a_mixed_precision_round_is_near_float32s(name, monkeypatch):
    helpers.supply_noise(AdversarialModel, monkeypatch.setattr)
    updates = {}
    for policy in ("float32", "mixed_bfloat16", "mixed_float16"):
        keras.config.set_dtype_policy(policy)
        model = small(name)
        helpers.set_plain_weights(model)
        losses, updates[policy] = one_round(model, windows())
        assert np.isfinite(list(losses.values())).all()
        scaled = [type(own).__name__ == "LossScaleOptimizer" for own in model.optimizer.members]
        assert set(scaled) == {policy == "mixed_float16"}
    # With two or three digits, bfloat16 keeps the update's size but only roughly its direction.
    sizes = {policy: np.linalg.norm(update) for policy, update in updates.items()}
    assert sizes["mixed_bfloat16"] == pytest.approx(sizes["float32"], rel=0.5)
    assert 0 < distance(updates["mixed_float16"], updates["float32"]) < 0.2


@pytest.mark.platforms
@pytest.mark.parametrize("policy", ["mixed_bfloat16", "mixed_float16"])
def test_a_compiled_detector_in_mixed_precision(policy):
    from tests.detectors.helpers import make, waves

    keras.config.set_dtype_policy(policy)
    detector = make("tadgan").fit(waves())
    assert detector.model_.encoder.compute_dtype == policy.removeprefix("mixed_")
    assert np.isfinite(detector.decision_function(waves())).all()
