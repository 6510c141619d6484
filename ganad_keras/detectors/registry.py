"""Every detector by name. A user's own model needs no line here."""

from importlib import import_module
from typing import Any, NamedTuple

import pandas as pd

from ganad_keras.errors import unknown
from ganad_keras.methods.base import Method

DEFAULT = "ganad"


class Entry(NamedTuple):
    kind: str
    source: str
    summary: str


REGISTRY = {
    "tadgan": Entry("gan", "models.TadGAN", "LSTMs, two Wasserstein critics and a cycle loss"),
    "tsi-gan": Entry("gan", "models.TSIGAN", "The same game on images of each window"),
    "maru-gan": Entry("gan", "models.MARUGAN", "A sequence-to-sequence BiGAN"),
    "tdad": Entry("gan", "models.TDAD", "A Transformer BiGAN"),
    "stdad": Entry("gan", "models.STDAD", "TDAD with sparse attention"),
    "ae-gan": Entry("gan", "models.AEGAN", "An LSTM autoencoder, then a GAN on what it missed"),
    "anogan": Entry("rival", "models.AnoGAN", "A plain GAN and a search for each latent vector"),
    "mad-gan": Entry("rival", "models.MADGAN", "An LSTM GAN and a search for each latent vector"),
    "efficient-gan": Entry("rival", "models.EfficientGAN", "A dense BiGAN"),
    "usad": Entry("rival", "models.USAD", "Two dense autoencoders in contest"),
    "tranad": Entry("rival", "models.TranAD", "A Transformer that rereads its own errors"),
    "dense-ae": Entry("neural", "models.DenseAutoencoder", "A dense autoencoder"),
    "conv-ae": Entry("neural", "models.ConvAutoencoder", "A convolutional autoencoder"),
    "lstm-ae": Entry("neural", "models.LSTMAutoencoder", "An LSTM autoencoder (EncDec-AD)"),
    "vae": Entry("neural", "models.VAE", "A variational autoencoder (the idea of DONUT)"),
    "lstm-forecast": Entry("neural", "models.LSTMForecaster", "An LSTM forecaster (LSTM-AD)"),
    "donut": Entry("neural", "models.Donut", "A VAE that gives the last row's probability"),
    "omni-anomaly": Entry("neural", "models.OmniAnomaly", "A recurrent VAE with planar flows"),
    "deepar": Entry("neural", "models.DeepAR", "An LSTM that gives the next row's probability"),
    "aer": Entry("neural", "models.AER", "An LSTM autoencoder that also predicts both ways"),
    "sr-cnn": Entry("neural", "models.SRCNN", "A CNN that finds spikes in Fourier saliency"),
    "diffusion": Entry("neural", "models.Diffusion", "Adds noise to a window, and removes it"),
    "ganad": Entry(
        "classical", "methods.ganad.Ganad", "Ours: prototypes at several lengths, and a Gaussian"
    ),
    "zscore": Entry("classical", "methods.classical.zscore.ZScore", "Deviations from the mean"),
    "mahalanobis": Entry(
        "classical", "methods.classical.mahalanobis.Mahalanobis", "The same, across channels"
    ),
    "pca": Entry("classical", "methods.classical.pca.PCA", "What a window's main components leave"),
    "knn": Entry("classical", "methods.classical.knn.KNN", "Distance to the nearest known window"),
    "ocsvm": Entry(
        "classical", "methods.classical.one_class_svm.OneClassSVM", "A one-class SVM on windows"
    ),
    "isolation-forest": Entry(
        "classical", "methods.classical.isolation_forest.IsolationForest", "Random cuts"
    ),
    "arima": Entry("classical", "methods.classical.arima.ARIMA", "The error of a linear forecast"),
    "matrix-profile": Entry(
        "classical", "methods.classical.matrix_profile.MatrixProfile", "Discords"
    ),
    "spectral-residual": Entry(
        "classical", "methods.classical.spectral_residual.SpectralResidual", "Fourier saliency"
    ),
    "merlin": Entry("classical", "methods.classical.merlin.Merlin", "Discords of many lengths"),
    "luminol": Entry("classical", "methods.classical.luminol.Luminol", "Counts of short patterns"),
    "random": Entry(
        "control",
        "methods.classical.random_scores.Random",
        "Random scores, to expose a weak metric",
    ),
}


def find_class(name: str) -> Any:
    """The `Method` or `WindowModel` class behind a name. Only the latter loads Keras."""
    if not isinstance(name, str) or name not in REGISTRY:
        raise unknown("detector", name, REGISTRY)
    module, _, attribute = REGISTRY[name].source.rpartition(".")
    if module.startswith("models"):
        from ganad_keras.keras_startup import start_keras

        start_keras()
    return getattr(import_module(f"ganad_keras.{module}"), attribute)


def find_method(name: Any) -> Method:
    """A new, unfitted method, for a name or a user's own model."""
    if callable(name):
        from ganad_keras.keras_startup import start_keras

        start_keras()
        from ganad_keras.custom.methods import own_method

        return own_method(name)
    found = find_class(name)
    if issubclass(found, Method):
        return found()
    from ganad_keras.methods.neural import NeuralMethod

    return NeuralMethod(found)


def model_classes() -> dict[str, type]:
    """The Keras class behind each name that has one."""
    return {n: find_class(n) for n, entry in REGISTRY.items() if entry.source.startswith("models")}


def list_detectors() -> pd.DataFrame:
    """The `kind` and a `summary` of each name that `make_detector` takes.

    >>> list_detectors().loc["tadgan", "kind"]
    'gan'
    """
    return pd.DataFrame(REGISTRY.values(), pd.Index(REGISTRY, name="name"))[["kind", "summary"]]
