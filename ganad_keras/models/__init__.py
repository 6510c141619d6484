"""The course's networks as `keras.Model`s. Each is made by `from_preset`, and fitted on windows."""

from ganad_keras.models.ae_gan import AEGAN
from ganad_keras.models.base import Preset, WindowModel
from ganad_keras.models.best_epoch import KeepBestEpoch
from ganad_keras.models.maru_gan import MARUGAN
from ganad_keras.models.rivals.aer import AER
from ganad_keras.models.rivals.autoencoders import (
    VAE,
    ConvAutoencoder,
    DenseAutoencoder,
    LSTMAutoencoder,
    LSTMForecaster,
)
from ganad_keras.models.rivals.deepar import DeepAR
from ganad_keras.models.rivals.diffusion import Diffusion
from ganad_keras.models.rivals.donut import Donut
from ganad_keras.models.rivals.efficient_gan import EfficientGAN
from ganad_keras.models.rivals.latent_search import MADGAN, AnoGAN
from ganad_keras.models.rivals.omni_anomaly import OmniAnomaly
from ganad_keras.models.rivals.sr_cnn import SRCNN
from ganad_keras.models.rivals.two_decoders import USAD, TranAD
from ganad_keras.models.tadgan import TadGAN
from ganad_keras.models.tdad import STDAD, TDAD
from ganad_keras.models.tsi_gan import TSIGAN

__all__ = [
    "AEGAN",
    "AER",
    "MADGAN",
    "MARUGAN",
    "SRCNN",
    "STDAD",
    "TDAD",
    "TSIGAN",
    "USAD",
    "VAE",
    "AnoGAN",
    "ConvAutoencoder",
    "DeepAR",
    "DenseAutoencoder",
    "Diffusion",
    "Donut",
    "EfficientGAN",
    "KeepBestEpoch",
    "LSTMAutoencoder",
    "LSTMForecaster",
    "OmniAnomaly",
    "Preset",
    "TadGAN",
    "TranAD",
    "WindowModel",
]
