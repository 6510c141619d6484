"""The package's tests draw on no screen."""

import matplotlib

# Not through the environment: the notebooks' kernels would inherit it, and show no figure.
matplotlib.use("agg")
