"""Keras layers for GANs on time series. They work in any Keras 3 model, on any backend."""

from ganad_keras.layers.attention import EntmaxAttention
from ganad_keras.layers.bands import BandEnergy
from ganad_keras.layers.critics import ConvCritic, LatentCritic
from ganad_keras.layers.encoders import ConvEncoder, LSTMEncoder
from ganad_keras.layers.entmax import entmax15, sparsemax
from ganad_keras.layers.generators import ConvGenerator, LSTMGenerator
from ganad_keras.layers.imaging import GramianAngularField, RecurrencePlot
from ganad_keras.layers.spectral import SpectralNorm
from ganad_keras.layers.transformer import PositionEncoding, TransformerBlock

__all__ = [
    "BandEnergy",
    "ConvCritic",
    "ConvEncoder",
    "ConvGenerator",
    "EntmaxAttention",
    "GramianAngularField",
    "LSTMEncoder",
    "LSTMGenerator",
    "LatentCritic",
    "PositionEncoding",
    "RecurrencePlot",
    "SpectralNorm",
    "TransformerBlock",
    "entmax15",
    "sparsemax",
]
