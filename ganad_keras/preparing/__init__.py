"""The first stage: from tables to scaled rows. No Keras."""

from ganad_keras.preparing.period import find_period

__all__ = ["find_period"]
