import keras
import numpy as np
import pytest

from ganad_keras.errors import InputError
from ganad_keras.layers import EntmaxAttention
from tests.layers import naive
from tests.layers.helpers import array, assert_close, gradient, noise, randomize

X, CONTEXT = noise(3, 5, 8), noise(3, 7, 6, seed=1)
every_normalizer = pytest.mark.parametrize("normalizer", ["entmax15", "sparsemax", "softmax"])


def make(normalizer="entmax15", context=CONTEXT, **options):
    layer = EntmaxAttention(2, 4, normalizer=normalizer, **options)
    layer.build(X.shape, context.shape)
    randomize(layer)
    return layer


@every_normalizer
def test_cross_attention_with_and_without_scores(normalizer):
    layer = make(normalizer)
    expected, expected_scores = naive.attention(normalizer, layer.get_weights(), X, CONTEXT)
    output, scores = layer(X, CONTEXT, return_attention_scores=True)
    assert_close(output, expected)
    assert_close(scores, expected_scores)
    assert (array(scores) == 0).any() == (normalizer != "softmax")
    # This is the call on which Keras would take its fused softmax path.
    assert_close(layer(X, CONTEXT), expected)


@every_normalizer
@pytest.mark.parametrize("shape", [(5, 7), (3, 5, 7), (3, 2, 5, 7)])
def test_masks_with_a_fully_masked_row(normalizer, shape):
    layer, mask = make(normalizer), noise(*shape) > -0.5
    mask[..., 2, :] = False
    score_mask = mask[:, None] if mask.ndim == 3 else mask
    expected, expected_scores = naive.attention(
        normalizer, layer.get_weights(), X, CONTEXT, score_mask
    )
    output, scores = layer(X, CONTEXT, attention_mask=mask, return_attention_scores=True)
    assert_close(output, expected)
    assert_close(scores, expected_scores)
    assert np.isfinite(array(gradient(lambda x: layer(x, CONTEXT, attention_mask=mask), X))).all()


@every_normalizer
def test_causal_mask(normalizer):
    layer = make(normalizer, context=X)
    expected, _ = naive.attention(normalizer, layer.get_weights(), X, X, np.tri(5, dtype=bool))
    assert_close(layer(X, X, use_causal_mask=True), expected)


def test_keras_masks_hide_padding():
    layer, padded = make(), np.pad(CONTEXT, [(0, 0), (0, 2), (0, 0)])
    assert_close(layer(X, keras.layers.Masking()(padded)), layer(X, CONTEXT))


def test_dropout_acts_only_in_training_and_spares_the_returned_scores():
    layer = make(dropout=0.5, seed=0)
    expected, expected_scores = naive.attention("entmax15", layer.get_weights(), X, CONTEXT)
    output, scores = layer(X, CONTEXT, training=True, return_attention_scores=True)
    assert np.abs(array(output) - expected).max() > 0.1
    assert_close(scores, expected_scores)
    assert_close(layer(X, CONTEXT), expected)


def test_it_takes_the_arguments_and_weights_of_multi_head_attention():
    original = keras.layers.MultiHeadAttention(2, 4, value_dim=3, use_bias=False, output_shape=9)
    key = noise(3, 7, 2, seed=2)
    # Asking for scores avoids Keras's fused path, which on JAX needs value_dim == key_dim.
    expected, _ = original(X, CONTEXT, key, return_attention_scores=True)
    layer = EntmaxAttention.from_config({**original.get_config(), "normalizer": "softmax"})
    layer.build(X.shape, CONTEXT.shape, key.shape)
    layer.set_weights(original.get_weights())
    assert_close(layer(X, CONTEXT, key), expected)


def test_attention_over_a_grid_equals_attention_over_its_cells():
    grid, mask = noise(3, 2, 3, 8), noise(3, 6, 6) > -0.5
    layer = EntmaxAttention(2, 4)
    output = layer(grid, grid, attention_mask=mask.reshape(3, 2, 3, 2, 3))
    cells = grid.reshape(3, 6, 8)
    expected, _ = naive.attention("entmax15", layer.get_weights(), cells, cells, mask[:, None])
    assert_close(output, expected.reshape(grid.shape))


def test_bad_settings_are_refused():
    with pytest.raises(InputError, match="Did you mean 'entmax15'"):
        EntmaxAttention(2, 4, normalizer="entmax")
    with pytest.raises(InputError, match="Leave out flash_attention"):
        EntmaxAttention(2, 4, flash_attention=True)


def test_a_keras_that_would_skip_entmax_is_an_error_and_not_softmax(monkeypatch):
    def fused(self, query, *args, **kwargs):
        return query, None

    monkeypatch.setattr(keras.layers.MultiHeadAttention, "_compute_attention", fused)
    with pytest.raises(RuntimeError, match="no way to replace softmax"):
        EntmaxAttention(2, 3)(noise(2, 4, 5), noise(2, 4, 5))
