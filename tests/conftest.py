"""Settings that must be in place before Keras or a figure is loaded."""

import os

import matplotlib

# Not through the environment: the notebooks' kernels would inherit it, and show no figure.
matplotlib.use("agg")
os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")
os.environ.setdefault("TF_ENABLE_ONEDNN_OPTS", "0")
