"""A network's layers as JSON, and back, if it has only parts that are known to be plain.

Keras imports and calls what a config names. So it sees no config before this list has passed it.
"""

import json
import warnings
from typing import Any

import keras

import ganad_keras.layers
from ganad_keras.keras_internals import FUNCTIONAL_MODULE, OPERATIONS_MODULE

_LAYERS = """
    Activation ActivityRegularization Add AdditiveAttention AlphaDropout Attention Average
    AveragePooling1D AveragePooling2D BatchNormalization Bidirectional Concatenate Conv1D
    Conv1DTranspose Conv2D Conv2DTranspose ConvLSTM1D Cropping1D Cropping2D Dense DepthwiseConv1D
    DepthwiseConv2D Dot Dropout ELU EinsumDense Flatten GRU GRUCell GaussianDropout GaussianNoise
    GlobalAveragePooling1D GlobalAveragePooling2D GlobalMaxPooling1D GlobalMaxPooling2D
    GroupNormalization GroupQueryAttention Identity InputLayer LSTM LSTMCell LayerNormalization
    LeakyReLU Masking MaxPooling1D MaxPooling2D Maximum Minimum MultiHeadAttention Multiply
    Normalization PReLU Permute RMSNormalization RNN ReLU RepeatVector Rescaling Reshape
    SeparableConv1D SeparableConv2D SimpleRNN SimpleRNNCell Softmax SpatialDropout1D
    SpatialDropout2D SpectralNormalization StackedRNNCells Subtract TimeDistributed
    UnitNormalization UpSampling1D UpSampling2D ZeroPadding1D ZeroPadding2D
"""
# What arithmetic and slicing put into a Functional model.
_OPERATIONS = """
    Abs Absolute Add Concatenate Divide Exp ExpandDims Flip GetItem Max Mean Min Multiply Negative
    Power Repeat Reshape Sqrt Square Squeeze Stack Subtract Sum Tanh Tile Transpose TrueDivide
"""
_KERAS = {
    "keras": ["Sequential", "DTypePolicy"],
    FUNCTIONAL_MODULE: ["Functional"],
    "keras.layers": _LAYERS.split(),
    OPERATIONS_MODULE: _OPERATIONS.split(),
    **{
        f"keras.{name}": [n for n, kind in vars(getattr(keras, name)).items() if type(kind) is type]
        for name in ("initializers", "regularizers", "constraints")
    },
}
_OURS = [getattr(ganad_keras.layers, name) for name in ganad_keras.layers.__all__]
_OUR_NAMES = {keras.saving.get_registered_name(part) for part in _OURS}
_DATA = ("__tuple__", "__keras_tensor__", "__slice__", "__ellipsis__", "__tensor__", "__numpy__")
# Each is a module, a class name and a registered name.
_ALLOWED = {
    *((None, name, None) for name in _DATA),
    *((module, n, alias) for module, names in _KERAS.items() for n in names for alias in (None, n)),
    *(("ganad_keras", p.__name__, keras.saving.get_registered_name(p)) for p in _OURS),
}


def describe(network: keras.Model) -> dict[str, Any] | None:
    """The network's config, or `None` if it has a part that is not plain."""
    try:
        with warnings.catch_warnings(action="ignore"):
            config = keras.saving.serialize_keras_object(network)
        config = json.loads(json.dumps(config), object_hook=_as_stored)
    except Exception:  # from the `get_config` of a user's class, which could not be stored anyway
        return None
    return config if is_plain(config) else None


def build(config: Any) -> keras.Model:
    """The network that `describe` described, with new weights."""
    # Also a copy, because Keras empties a Functional model's config as it reads it.
    config = json.loads(json.dumps(config), object_hook=_as_read)
    if not is_plain(config):
        raise ValueError("The stored network has a part that is not a plain layer.")
    network = keras.saving.deserialize_keras_object(config, safe_mode=True)
    if not isinstance(network, keras.Model):
        raise ValueError("The stored network is not a model.")
    return network


def is_plain(config: Any) -> bool:
    if isinstance(config, str):
        # Keras takes a bare string for any object that the program has registered under it.
        return config in _OUR_NAMES or keras.saving.get_registered_object(config) is None
    if isinstance(config, list):
        return all(map(is_plain, config))
    if not isinstance(config, dict):
        return True
    if "class_name" in config or "module" in config:
        names = tuple(config.get(key) for key in ("module", "class_name", "registered_name"))
        if not all(isinstance(name, str | None) for name in names):
            return False
        if names not in _ALLOWED and config not in _our_functions().values():
            return False
    return "compile_config" not in config and all(map(is_plain, config.values()))


def _our_functions() -> dict[str, dict[str, Any]]:
    return {
        keras.saving.get_registered_name(part): _as_stored(
            keras.saving.serialize_keras_object(part)
        )
        for part in _OURS
        if not isinstance(part, type)
    }


def _as_read(config: dict[str, Any]) -> dict[str, Any]:
    """Versions of Keras keep a function's name under different keys, so ours are written anew."""
    if config.get("class_name") == "function":
        for name, written in _our_functions().items():
            if name in (config.get("registered_name"), config.get("config")):
                return written
    return _without_our_modules(config)


def _without_our_modules(config: dict[str, Any]) -> dict[str, Any]:
    """Our layers are found by their registered names, wherever their code lives."""
    ours = str(config.get("module")).startswith("ganad_keras.")
    return config | {"module": "ganad_keras"} if ours else config


def _as_stored(config: dict[str, Any]) -> dict[str, Any]:
    """Scoring needs no loss, so a custom one does not stand in the way."""
    return _without_our_modules({k: value for k, value in config.items() if k != "compile_config"})
