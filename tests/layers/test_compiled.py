"""The layers written in raw `keras.ops` also train when traced and compiled with XLA."""

import keras
import numpy as np

from ganad_keras.layers import (
    GramianAngularField,
    PositionEncoding,
    RecurrencePlot,
    TransformerBlock,
    entmax15,
)
from tests.layers.helpers import array, assert_close, noise, randomize


def test_a_compiled_round_with_unknown_batch_size_matches_an_eager_one():
    inputs = keras.Input((6, 2))
    stem = keras.layers.Dense(4)
    block = TransformerBlock(2, 4, normalizer="entmax15")
    block.trainable = False  # Fewer updates to compile. The stem's gradient still crosses it.
    x = block(PositionEncoding()(stem(inputs)))
    images = GramianAngularField()(x) - RecurrencePlot(rescale=True)(x)
    pixels = keras.layers.Flatten()(0.1 * images)  # Small logits keep many in the support.
    model = keras.Model(inputs, keras.layers.Activation(entmax15)(pixels))
    randomize(model)
    windows, targets, start = noise(3, 6, 2), noise(3, 144), model.get_weights()

    def train(**mode):
        model.set_weights(start)
        model.compile(keras.optimizers.SGD(10.0), "mse", **mode)
        # A batch size that does not divide the data leaves the batch axis unknown in the trace.
        model.fit(windows, targets, batch_size=2, steps_per_epoch=1, shuffle=False, verbose=0)
        return array(stem.kernel)

    eager = train(run_eagerly=True, jit_compile=False)
    assert np.abs(eager - start[0]).max() > 1e-4
    assert_close(train(jit_compile=keras.backend.backend() != "torch"), eager)
