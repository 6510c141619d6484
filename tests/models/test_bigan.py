"""MARU-GAN, TDAD and STDAD: that their presets learn, and where a window's score goes."""

import numpy as np
import pytest
from keras import ops

import ganad_keras as gk
from ganad_keras import metrics
from ganad_keras.datasets import inject, periodic
from ganad_keras.scoring import sliding_windows
from tests.models.helpers import small, windows

NAMES = ["maru-gan", "tdad", "stdad"]


# test_learning.py has `fast` on one channel.
@pytest.mark.parametrize(("preset", "channels"), [("small", 1), ("small", 10), ("fast", 10)])
@pytest.mark.parametrize("name", NAMES)
def test_a_preset_beats_its_untrained_self(name, preset, channels):
    train, test = (periodic(1000, period=50, channels=channels, seed=seed) for seed in (0, 1))
    series, labels = inject(test, "collective", 500, 50, channel=channels - 1)
    detectors = (gk.make_detector(name, preset=preset, steps=n).fit(train) for n in (None, 0))
    trained, untrained = (metrics.pr_area(labels, d.decision_function(series)) for d in detectors)
    assert trained > untrained + 0.3


def test_the_thesiss_score_goes_to_its_windows_last_row():
    series = periodic(60, period=12, channels=2, seed=0)
    detector = gk.make_detector("maru-gan", preset="paper", steps=0, units=4, window=6).fit(series)
    batch = sliding_windows(np.asarray(detector.transform(series), "float32"), 6).copy()
    found = {k: ops.convert_to_numpy(v) for k, v in detector.model_.assess(batch).items()}
    expected = 0.1 * np.abs(batch - found["rebuilt"]).sum(axis=(1, 2)) + 0.9 * found["critic"][:, 0]
    np.testing.assert_allclose(detector.decision_function(series)[5:], expected, rtol=1e-4)
    centred = detector.with_scoring(score_row="middle").decision_function(series)
    np.testing.assert_allclose(centred[3:-2], expected, rtol=1e-4)


def test_without_a_reconstruction_term_only_the_fakes_are_generated(monkeypatch):
    model, sizes = small("maru-gan", rebuild_weight=0.0, units=4, depth=1), []
    generate = model.generate

    def counted(codes, training):
        sizes.append(codes.shape[0])
        return generate(codes, training)

    monkeypatch.setattr(model, "generate", counted)
    model.generator_loss(ops.convert_to_tensor(windows(8)))
    assert sizes == [8]
