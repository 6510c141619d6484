"""The same residual, measured against the channels' covariance."""

from typing import ClassVar

from ganad_keras.methods.classical.zscore import ZScore
from ganad_keras.presets import ROW_BY_ROW
from ganad_keras.settings import Settings


class Mahalanobis(ZScore):
    presets: ClassVar = {
        "fast": Settings.of(**ROW_BY_ROW, channel_join="mahalanobis", error_floor=0.1)
    }
