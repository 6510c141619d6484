import keras
import numpy as np
import pytest

from ganad_keras.errors import InputError
from ganad_keras.layers import PositionEncoding, TransformerBlock
from tests.layers import naive
from tests.layers.helpers import array, assert_close, noise, randomize

X, CONTEXT = noise(3, 5, 8), noise(3, 7, 6, seed=1)


@pytest.mark.parametrize("width", [1, 7, 8])
def test_position_encoding_adds_sinusoids(width):
    x = noise(2, 12, width)
    assert_close(PositionEncoding()(x), x + naive.positions(12, width))


def test_late_positions_survive_half_precision():
    encoded = PositionEncoding(dtype="mixed_bfloat16")(np.zeros((1, 600, 4), "float32"))
    assert_close(encoded[0], naive.positions(600, 4), 0.005)


@pytest.mark.parametrize("normalizer", ["softmax", "entmax15"])
@pytest.mark.parametrize("context", [None, CONTEXT], ids=["self", "cross"])
def test_block_follows_the_equations(normalizer, context):
    block = TransformerBlock(2, 16, normalizer=normalizer)
    block(X, context)
    randomize(block)
    expected, expected_scores = naive.transformer_block(block, X, X if context is None else context)
    output, scores = block(X, context, return_attention_scores=True)
    assert block.attention.key_dim == 4
    assert_close(output, expected)
    assert_close(scores, expected_scores)


def test_a_functional_model_can_return_the_scores():
    inputs = [keras.Input(X.shape[1:]), keras.Input(CONTEXT.shape[1:])]
    model = keras.Model(inputs, TransformerBlock(2, 16)(*inputs, return_attention_scores=True))
    assert [output.shape for output in model.outputs] == [(None, 5, 8), (None, 2, 5, 7)]
    assert [tuple(output.shape) for output in model([X, CONTEXT])] == [(3, 5, 8), (3, 2, 5, 7)]


def test_dropout_acts_only_in_training():
    block = TransformerBlock(2, 16, dropout=0.5)
    output = array(block(X))
    assert_close(output, naive.transformer_block(block, X, X)[0])
    assert np.abs(array(block(X, training=True)) - output).max() > 0.1


def padded(x):
    return keras.layers.Masking()(np.pad(x, [(0, 0), (0, 2), (0, 0)]))


def test_every_block_of_a_stack_ignores_padding():
    position, block = PositionEncoding(), TransformerBlock(2, 16, normalizer="entmax15")
    assert_close(block(block(position(padded(X))))[:, :5], block(block(position(X))))


def test_every_block_of_a_stack_ignores_a_shared_context_s_padding():
    block, context = TransformerBlock(2, 16), padded(CONTEXT)
    assert_close(block(block(X, context), context), block(block(X, CONTEXT), CONTEXT))


def test_bad_settings_are_refused():
    with pytest.raises(InputError, match="width 8 cannot be split among 9 heads"):
        TransformerBlock(9, 16)(X)
    with pytest.raises(InputError, match="Did you mean 'softmax'"):
        TransformerBlock(2, 16, normalizer="sofmax")
