"""The environment of every test, the notebooks' kernels included. Keras has not loaded yet."""

import os

# The tests run side by side and compare results exactly. `ganad gpu` is what tests a card.
os.environ.update(CUDA_VISIBLE_DEVICES="-1", JAX_PLATFORMS="cpu", KERAS_TORCH_DEVICE="cpu")
os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")
os.environ.setdefault("TF_ENABLE_ONEDNN_OPTS", "0")  # quicker on small networks
