"""`ganad`, our own detector. It is no GAN, and loads no Keras.

views.py      describes each channel's windows in three ways, at several lengths
memory.py     keeps prototypes of what recurs in training, and measures the way to the nearest
relations.py  judges a few rows of all channels together
method.py     puts these on one scale, and joins them
"""

from ganad_keras.methods.ganad.method import Ganad

__all__ = ["Ganad"]
