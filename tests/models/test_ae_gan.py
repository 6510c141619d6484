"""The AE-GAN's presets for a CPU."""

import pytest

import ganad_keras as gk
from ganad_keras import metrics
from ganad_keras.datasets import inject, periodic
from ganad_keras.models import AEGAN


@pytest.mark.parametrize("channels", [1, 10])
@pytest.mark.parametrize("preset", ["small", "fast"])
def test_training_helps_to_find_a_fault_inside_the_normal_range(preset, channels):
    train, test = (periodic(1000, period=24, channels=channels, seed=seed) for seed in (0, 1))
    series, labels = inject(test, "collective", 500, 48, channel=channels - 1)

    def area(steps):
        detector = gk.make_detector("ae-gan", preset=preset, steps=steps, checks=False).fit(train)
        return metrics.pr_area(labels, detector.decision_function(series))

    assert area(400) > area(0) + 0.3


def test_small_has_the_papers_losses_and_score():
    small, paper = AEGAN.presets["small"], AEGAN.presets["paper"]
    for field in ("saturating", "rebuild_weight", "adversarial_weight", "input_noise", "window"):
        assert getattr(small, field) == getattr(paper, field)
    assert AEGAN.stages["small"] == AEGAN.stages["paper"]
