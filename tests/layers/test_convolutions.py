"""The convolutional pair, the critics' features and spectral normalisation, against plain NumPy."""

import keras
import numpy as np
import pytest
from keras import ops

from ganad_keras import InputError, layers
from ganad_keras.layers.spectral import largest_singular_value
from tests.layers.helpers import array, assert_close, gradient, noise, randomize


def taps(long_rows, size, stride):
    """Each (short row, place in the kernel, long row) that a convolution with "same" joins."""
    short_rows = -(-long_rows // stride)
    left = max((short_rows - 1) * stride + size - long_rows, 0) // 2
    joins = [(i, k, i * stride + k - left) for i in range(short_rows) for k in range(size)]
    return [join for join in joins if 0 <= join[2] < long_rows]


def convolve(x, kernel, bias, stride):
    result = np.zeros((len(x), -(-x.shape[1] // stride), len(bias))) + bias
    for short, place, long in taps(x.shape[1], len(kernel), stride):
        result[:, short] += x[:, long] @ kernel[place]
    return result


def spread(x, kernel, bias, stride):
    result = np.zeros((len(x), x.shape[1] * stride, len(bias))) + bias
    for short, place, long in taps(result.shape[1], len(kernel), stride):
        result[:, long] += x[:, short] @ kernel[place].T
    return result


def kernels_and_biases(layer):
    """In order, with each kernel as the layer should use it."""
    weights = [array(weight) for weight in layer.weights if weight.name in ("kernel", "bias")]
    for kernel, bias in zip(weights[::2], weights[1::2], strict=True):
        sigma = np.linalg.norm(kernel.reshape(-1, kernel.shape[-1]), 2)
        yield kernel / sigma if layer.spectral_norm else kernel, bias


def prepared(layer, inputs):
    layer(inputs)
    randomize(layer)
    return layer


def standardised(x, layer, place):
    norm = [part for part in layer.layers if isinstance(part, keras.layers.BatchNormalization)]
    x = (x - x.mean((0, 1))) / np.sqrt(x.var((0, 1)) + 1e-3)
    return x * array(norm[place].gamma) + array(norm[place].beta)


OPTIONS = [{}, {"spectral_norm": True}, {"batch_norm": True}, {"kernel_size": 5, "strides": 3}]


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_the_encoder(options):
    x = windows = noise(3, 11, 2)
    encoder = prepared(layers.ConvEncoder(5, (4, 3), **options), windows)
    *convolutions, (kernel, bias) = kernels_and_biases(encoder)
    for depth, weights in enumerate(convolutions):
        x = convolve(x, *weights, encoder.strides)
        x = standardised(x, encoder, depth - 1) if encoder.batch_norm and depth else x
        x = np.maximum(x, 0.2 * x)
    codes, features = encoder(windows, training=True, return_features=True)
    assert_close(features, x.reshape(3, -1), 1e-4)
    assert_close(codes, x.reshape(3, -1) @ kernel + bias, 1e-4)


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_the_generator(options):
    codes = noise(3, 5)
    generator = prepared(layers.ConvGenerator(11, 2, (4, 3), **options), codes)
    (kernel, bias), *convolutions = kernels_and_biases(generator)
    x = (codes @ kernel + bias).reshape(3, -1, 4)
    for depth, weights in enumerate(convolutions):
        x = standardised(x, generator, depth) if generator.batch_norm else x
        x = spread(np.maximum(x, 0), *weights, generator.strides)
    assert_close(generator(codes, training=True), np.tanh(x)[:, :11], 1e-4)


@pytest.mark.parametrize(
    ("critic", "shape"),
    [
        (layers.ConvCritic((3, 2), spectral_norm=True), (7, 2)),
        (layers.LatentCritic((4, 3), filters=2, spectral_norm=True), (6,)),
        (layers.LSTMEncoder(1, 3, rows_per_step=2), (7, 2)),
    ],
)
def test_a_critics_features_are_what_its_last_layer_reads(critic, shape):
    batch, inputs = noise(3, *shape), keras.Input(shape)
    model = keras.Model(inputs, prepared(critic, batch)(inputs, return_features=True))
    scores, features = model.predict_on_batch(batch)
    kernel, bias = list(kernels_and_biases(critic))[-1]
    assert model.output_shape[1] == (None, features.shape[1])
    assert_close(scores, features @ kernel + bias)
    assert_close(scores, critic(batch))


@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
@pytest.mark.parametrize("shape", [(1, 1), (9, 1), (3, 40), (5, 64, 64)])
def test_the_largest_singular_value_and_its_gradient(shape, scale):
    kernel = scale * noise(*shape)
    left, values, right = np.linalg.svd(kernel.reshape(-1, shape[-1]), full_matrices=False)
    assert float(array(largest_singular_value(kernel))) == pytest.approx(values[0], rel=1e-3)
    expected = np.outer(left[:, 0], right[0]).reshape(shape)
    assert_close(gradient(largest_singular_value, kernel), expected, 1e-3)


def test_a_kernel_of_zeros_stays_finite_and_no_call_changes_a_weight():
    layer = layers.SpectralNorm(keras.layers.Dense(2, kernel_initializer="zeros"))
    assert_close(layer(noise(3, 4)), ops.zeros((3, 2)))
    randomize(layer)
    before = layer.get_weights()
    layer(noise(3, 4), training=True)
    assert all(map(np.array_equal, before, layer.get_weights()))


def test_spectral_norm_refuses_a_layer_that_is_not_linear():
    with pytest.raises(InputError, match="not LSTM"):
        layers.SpectralNorm(keras.layers.LSTM(2))
