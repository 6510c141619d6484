"""`BandEnergy` against a sliding window."""

import keras
import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose

import ganad_keras as gk
from ganad_keras.layers.bands import BandEnergy, band_filters


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape).astype("float32")


def test_the_layer_takes_any_window_longer_than_its_filters():
    windows = keras.Input((None, 3))
    model = keras.Model(windows, BandEnergy(2)(windows))
    kernel, bias = band_filters(2)
    for rows in (9, 7, 5):
        patches = sliding_window_view(noise(rows, 3), 5, axis=0)
        expected = np.maximum(patches @ kernel + bias, 0).mean(axis=0)
        assert_allclose(model.predict_on_batch(noise(1, rows, 3))[0], expected, atol=1e-5)
    with pytest.raises(gk.InputError, match="needs over 4 rows"):
        BandEnergy(2)(noise(1, 4, 3))


def test_no_filter_sees_the_level():
    assert_allclose(band_filters(16)[0].sum(axis=0), 0, atol=1e-6)
