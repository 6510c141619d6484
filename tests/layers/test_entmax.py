import keras
import numpy as np
import pytest
from keras import ops

from ganad_keras.layers.entmax import entmax15, sparsemax
from tests.layers import naive
from tests.layers.helpers import array, assert_close, gradient, noise

pytestmark = pytest.mark.parametrize("normalize", [entmax15, sparsemax], ids=lambda f: f.__name__)
# Short and long rows find their support in different ways.
both_lengths = pytest.mark.parametrize("length", [6, 200])


def awkward_rows(length):
    """Logits and a mask, for the places where a square root or a division could give NaN."""
    logits = noise(8, length)
    mask = np.ones(logits.shape, bool)
    logits[0] = 3.0  # All tied.
    logits[1] = np.round(logits[1])  # Some tied.
    logits[2] *= 1e30
    logits[3] += 1e6
    logits[4, ::2] = -np.inf
    logits[5] = np.r_[0.0, np.full(length - 1, -2.0)]  # On 1.5-entmax's threshold.
    mask[6] = False
    logits[7, ::2], mask[7, ::2] = np.nan, False
    return logits, mask


@both_lengths
def test_weights_match_root_finding(normalize, length):
    logits = noise(4, 6, length) * np.float32([0.01, 0.3, 1, 10])[:, None, None]
    expected = naive.normalize(normalize.__name__, logits)
    weights = array(normalize(logits))
    assert_close(weights, expected, 1e-6)
    assert (expected == 0).any()
    np.testing.assert_array_equal(weights == 0, expected == 0)


@both_lengths
def test_awkward_rows_have_exact_weights_and_gradients(normalize, length):
    logits, mask = awkward_rows(length)
    incoming = noise(*logits.shape, seed=1)

    def slope(z):
        return gradient(lambda z: ops.multiply(normalize(z, mask=mask), incoming), z)

    assert_close(normalize(logits, mask=mask), naive.normalize(normalize.__name__, logits, mask))
    assert_close(slope(logits), naive.backward(normalize.__name__, logits, incoming, mask))
    assert np.isfinite(array(gradient(lambda z: slope(z) * normalize(z, mask=mask), logits))).all()


@both_lengths
def test_a_crowd_near_the_threshold_still_sums_to_one(normalize, length):
    logits = 1e-4 * noise(20, length)
    logits[:, 0] = naive.POWERS[normalize.__name__]
    assert_close(array(normalize(logits)).sum(-1), np.ones(20), 3e-5)


def test_first_and_second_derivatives_match_finite_differences(normalize):
    name, logits, incoming = normalize.__name__, noise(3, 6), noise(3, 6, seed=1)

    def slope(z):
        return gradient(lambda z: ops.square(ops.subtract(normalize(z), incoming)), z)

    def naive_loss(z):
        return np.square(naive.normalize(name, z) - incoming).sum()

    def naive_penalty(z):
        return np.square(naive.backward(name, z, 2 * (naive.normalize(name, z) - incoming))).sum()

    assert_close(slope(logits), naive.numerical_gradient(naive_loss, logits))
    second = gradient(lambda z: ops.square(slope(z)), logits)
    assert_close(second, naive.numerical_gradient(naive_penalty, logits), 1e-4)


def test_one_element_takes_all_the_weight(normalize):
    assert_close(normalize(noise(3, 1)), np.ones((3, 1)), 0)
    assert_close(gradient(normalize, noise(3, 1)), np.zeros((3, 1)), 0)


@pytest.mark.parametrize("axis", [0, 1, -2])
def test_any_axis_with_a_broadcast_mask(normalize, axis):
    logits, mask = noise(6, 6, 6), noise(6, 1, seed=3) > 0
    full_mask = np.broadcast_to(mask, logits.shape)
    expected = naive.normalize(
        normalize.__name__, logits.swapaxes(axis, -1), full_mask.swapaxes(axis, -1)
    )
    assert_close(normalize(logits, axis, mask), expected.swapaxes(axis, -1))


@pytest.mark.parametrize("dtype", ["float16", "bfloat16"])
def test_half_precision_is_rounded_only_at_the_end(normalize, dtype):
    logits = ops.cast(noise(8, 6), dtype)
    weights = normalize(logits)
    assert weights.dtype == logits.dtype
    assert_close(weights, ops.cast(normalize(ops.cast(logits, "float32")), dtype), 0)


def test_whole_numbers_give_fractions(normalize):
    assert_close(normalize([1, 1, -5]), [0.5, 0.5, 0.0])


def test_in_a_functional_model_on_rows_of_unknown_length(normalize):
    inputs, logits = keras.Input((None,)), noise(3, 6)
    model = keras.Model(inputs, normalize(inputs))
    assert_close(model.predict_on_batch(logits), naive.normalize(normalize.__name__, logits))


def test_it_is_saved_as_an_activation(normalize):
    config = keras.layers.Activation(normalize).get_config()
    assert keras.layers.Activation.from_config(config).activation is normalize
