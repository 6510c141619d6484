"""The `paper` presets score as their papers do, and a preset saved without a field is unchanged."""

import keras
import numpy as np
import pytest
from keras import ops
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import expit
from sklearn.metrics import f1_score

import ganad_keras as gk
from ganad_keras import scoring
from ganad_keras.datasets import periodic
from ganad_keras.detectors.registry import find_method
from ganad_keras.models import KeepBestEpoch
from ganad_keras.training import input_gradient
from tests.models.helpers import EAGER, MODELS, flat, small, windows

SERIES = periodic(60, period=12, channels=2, seed=0)


def array(tensor):
    return ops.convert_to_numpy(tensor)


def untrained(name, **fields):
    """The detector, the scaled series, and all its windows."""
    detector = gk.make_detector(name, preset="paper", window=6, steps=0, **fields).fit(SERIES)
    scaled = np.asarray(detector.transform(SERIES), "float32")
    return detector, scaled, ops.convert_to_tensor(scoring.sliding_windows(scaled, 6).copy())


def path_costs(a, b):
    """The squared differences along every warping path."""
    if not len(a) or not len(b):
        return [[]] if len(a) == len(b) else []
    rests = path_costs(a[1:], b) + path_costs(a, b[1:]) + path_costs(a[1:], b[1:])
    return [[(a[0] - b[0]) ** 2, *rest] for rest in rests]


def test_dtw_over_the_paths_length_is_the_least_of_all_paths():
    a, b = np.random.default_rng(0).normal(size=(2, 7))
    stretches = (scoring.sliding_windows(np.pad(each, 2), 5)[..., 0] for each in (a, b))
    expected = [
        min(np.sqrt(sum(costs)) / len(costs) for costs in path_costs(*pair))
        for pair in zip(*stretches, strict=True)
    ]
    assert_allclose(scoring.dtw_error(a, b, 2, "path"), expected)
    with pytest.raises(gk.InputError, match="Did you mean 'path'"):
        scoring.dtw_error(a, b, length="paht")


def test_usad_adds_two_mean_squared_errors():
    detector, _, batch = untrained("usad", code_size=4)
    first, _, both = detector.model_.outputs(batch)
    errors = [array(ops.mean((batch - made) ** 2, axis=(1, 2))) for made in (first, both)]
    expected = scoring.centre_on_rows(np.mean(errors, axis=0), 6)
    assert_allclose(detector.decision_function(SERIES), expected, rtol=1e-4)


def test_tranad_scores_the_second_passes_squared_error_of_the_last_row():
    detector, scaled, batch = untrained("tranad")
    last_rows = array(detector.model_.outputs(batch)[2])[:, -1]
    expected = np.mean((scaled[5:] - last_rows) ** 2, axis=1)
    assert_allclose(detector.decision_function(SERIES)[5:], expected, rtol=1e-3, atol=1e-6)


def test_mad_gan_averages_one_minus_d_over_the_windows_that_hold_a_row():
    detector, _, batch = untrained("mad-gan", units=4, search_steps=1, alpha=0.0)
    doubts = 1 - expit(array(detector.model_.discriminator(batch)))
    expected = [np.fliplr(doubts).diagonal(5 - row).mean() for row in range(60)]
    assert_allclose(detector.decision_function(SERIES), expected, rtol=1e-4)


def test_mad_gans_search_steps_up_the_gaussian_kernel():
    fields = {"window": 3, "units": 4, "seed": 0, "search_rate": 0.5}
    still, model = (
        MODELS["mad-gan"].from_preset("paper", search_steps=steps, **fields) for steps in (0, 1)
    )
    batch = ops.convert_to_tensor(windows(1, 3, 1))
    start = still.encode(batch)

    def kernel(z):
        return ops.exp(-ops.sum((batch - model.generate(z)) ** 2) / 2)

    slope = array(input_gradient(kernel, start))
    step = array(model.encode(batch) - start)
    assert_allclose(step, 0.5 * slope / np.linalg.norm(slope), atol=1e-4)


@pytest.mark.parametrize(
    ("name", "later"),
    [
        ("tadgan", "cycle_loss dtw_distance smoothing_limit smooth_critic"),
        ("maru-gan", "code_layers"),
        ("usad", "whole_epochs networks output second_error"),
        ("tranad", "whole_epochs networks output second_error last_row contest scored_pass"),
        ("mad-gan", "row_codes row_verdicts generator_turns search_distance doubt"),
        ("mad-gan", "discriminator_optimizer discriminator_rate_factor"),
    ],
)
def test_a_field_that_release_1_did_not_save_does_not_take_the_papers_value(name, later):
    paper, fast = (find_method(name).presets[preset] for preset in ("paper", "fast"))
    loaded = fast.afresh({k: v for k, v in paper.as_dict().items() if k not in later.split()})
    for field in later.split():
        assert getattr(loaded, field) == getattr(fast, field) != getattr(paper, field)


def test_the_epoch_with_the_best_validation_f1_is_kept():
    model = small("maru-gan", units=4, depth=1)
    model.compile(keras.optimizers.SGD(0.1), run_eagerly=EAGER)
    validation, labels, seen = windows(40), np.arange(40) % 4 == 0, []

    def record(epoch, logs):
        codes = model.encode(validation)
        error = np.abs(validation - array(model.generate(codes))).sum(axis=(1, 2))
        doubt = -np.log(expit(array(model.discriminator([validation, array(codes)]))[:, 0]))
        scores = 0.4 * error + 0.6 * doubt
        seen.append((f1_score(labels, scores >= np.sort(scores)[-10]), flat(model.weights)))

    best = KeepBestEpoch(validation, labels, alpha=0.4)
    callbacks = [best, keras.callbacks.LambdaCallback(on_epoch_end=record)]
    history = model.fit(windows(), epochs=4, shuffle=False, callbacks=callbacks, verbose=0).history
    f1s, weights = zip(*seen, strict=True)
    assert_allclose(history["val_f1"], f1s)
    assert best.best_epoch == np.argmax(f1s) < 3
    assert_array_equal(flat(model.weights), weights[best.best_epoch])


def test_unfit_validation_data_is_explained():
    with pytest.raises(gk.InputError, match="one label for each"):
        KeepBestEpoch(windows(4), [0, 1])
    with pytest.raises(gk.InputError, match="at least one window of each"):
        KeepBestEpoch(windows(2), [0, 0])
    for name, given, message in [("dense-ae", 8, "not DenseAuto"), ("efficient-gan", 9, "must be")]:
        model = small(name)
        model.compile(run_eagerly=True)
        with pytest.raises(gk.InputError, match=message):
            model.fit(windows(), callbacks=[KeepBestEpoch(windows(2, given), [0, 1])], verbose=0)
