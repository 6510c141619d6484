"""What every public layer promises. Set KERAS_BACKEND to run it on another backend."""

import inspect
import json
from dataclasses import dataclass

import keras
import numpy as np
import pytest

from ganad_keras import InputError, layers
from ganad_keras.keras_internals import parts_of
from tests.layers.helpers import array, assert_close, gradient, noise, randomize

WINDOW, CONTEXT, CODE = (7, 4), (5, 3), (6,)


@dataclass
class Case:
    """A layer with settings away from its defaults, and shapes without the batch axis."""

    name: str
    settings: dict
    input_shapes: list
    output_shape: tuple

    def make(self, **options):
        inner = [keras.layers.Dense(2, dtype=options.get("dtype"))] * (self.name == "SpectralNorm")
        return getattr(layers, self.name)(*inner, **self.settings, **options)

    def inputs(self):
        return [noise(3, *shape, seed=i) for i, shape in enumerate(self.input_shapes)]

    def model(self, layer):
        inputs = [keras.Input(shape) for shape in self.input_shapes]
        return keras.Model(inputs, layer(*inputs))


BLOCK = {"heads": 2, "feed_forward": 5, "dropout": 0.1, "normalizer": "entmax15"}
ATTENTION = {"num_heads": 2, "key_dim": 3, "output_shape": 2, "normalizer": "sparsemax"}
GENERATOR = {"window": 7, "channels": 2, "units": (3, 2), "rows_per_step": 2, "dropout": 0.1}
CONVOLUTIONS = {"filters": (8, 6), "kernel_size": 3, "batch_norm": True, "spectral_norm": True}
CASES = [
    Case("BandEnergy", {"reach": 2}, [(9, 4)], (4, 8)),
    Case("ConvCritic", {"filters": (3, 2), "strides": 2, "dropout": 0.1}, [WINDOW], (1,)),
    Case("ConvCritic", {"filters": (3,), "spectral_norm": True}, [WINDOW], (1,)),
    Case("ConvEncoder", {**CONVOLUTIONS, "code_size": 5}, [WINDOW], (5,)),
    Case("ConvGenerator", {**CONVOLUTIONS, "window": 7, "channels": 2}, [CODE], (7, 2)),
    Case("EntmaxAttention", ATTENTION, [WINDOW, CONTEXT], (7, 2)),
    Case("GramianAngularField", {}, [WINDOW], (7, 7, 4)),
    Case("LSTMEncoder", {"code_size": 5, "units": 3, "rows_per_step": 4}, [WINDOW], (5,)),
    Case("LSTMGenerator", {**GENERATOR, "bidirectional": False}, [CODE], (7, 2)),
    Case("LatentCritic", {"units": (4,), "filters": 2, "normalize": True}, [CODE], (1,)),
    Case("PositionEncoding", {}, [WINDOW], WINDOW),
    Case("RecurrencePlot", {"rescale": True}, [WINDOW], (7, 7, 4)),
    Case("SpectralNorm", {}, [WINDOW], (7, 2)),
    Case("TransformerBlock", BLOCK, [WINDOW], WINDOW),
    Case("TransformerBlock", BLOCK, [WINDOW, CONTEXT], WINDOW),
]
every_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)


def test_every_public_layer_has_a_case():
    public = {name for name in layers.__all__ if inspect.isclass(getattr(layers, name))}
    assert {case.name for case in CASES} == public


@every_case
def test_output_shape(case):
    layer, shapes = case.make(), [(None, *shape) for shape in case.input_shapes]
    assert tuple(layer.compute_output_shape(*shapes)) == (None, *case.output_shape)
    assert case.model(layer).output_shape == (None, *case.output_shape)
    weight_count = len(layer.weights)
    assert tuple(layer(*case.inputs()).shape) == (3, *case.output_shape)
    assert len(layer.weights) == weight_count, "build() must make every weight"


@every_case
def test_config_round_trip(case):
    layer = case.make(name="mine", trainable=False)
    text = json.dumps(keras.saving.serialize_keras_object(layer))
    assert json.loads(text)["registered_name"] == f"ganad_keras>{case.name}"
    twin = keras.saving.deserialize_keras_object(json.loads(text))
    assert json.dumps(twin.get_config()) == json.dumps(layer.get_config())
    assert (twin.name, twin.trainable) == ("mine", False)
    kept = {name: twin.get_config()[name] for name in case.settings}
    assert keras.tree.flatten(kept) == keras.tree.flatten(case.settings)


@every_case
def test_saving_in_a_model(case, tmp_path):
    model = case.model(case.make())
    randomize(model)
    model.save(tmp_path / "model.keras")
    loaded = keras.saving.load_model(tmp_path / "model.keras")
    assert_close(loaded(case.inputs()), model(case.inputs()), 0)


@every_case
@pytest.mark.parametrize(("dtype", "tolerance"), [("float16", 0.02), ("bfloat16", 0.15)])
def test_mixed_precision(case, dtype, tolerance):
    full, mixed = case.model(case.make()), case.model(case.make(dtype=f"mixed_{dtype}"))
    randomize(full)
    mixed.set_weights(full.get_weights())
    output = mixed(case.inputs())
    assert keras.backend.standardize_dtype(output.dtype) == dtype
    assert all(weight.dtype == "float32" for weight in mixed.weights)
    assert_close(output, full(case.inputs()), tolerance)


@every_case
def test_a_layer_made_frozen_is_frozen_in_a_model_and_in_its_file(case, tmp_path):
    model = case.model(case.make(trainable=False))
    model.save(tmp_path / "model.keras")
    loaded = keras.saving.load_model(tmp_path / "model.keras")
    assert len(model.trainable_weights) == len(loaded.trainable_weights) == 0
    loaded.layers[-1].trainable = True
    assert len(loaded.trainable_weights) == len(case.model(case.make()).trainable_weights)


@pytest.mark.parametrize(
    "case", [case for case in CASES if case.input_shapes[0] == WINDOW], ids=lambda case: case.name
)
def test_windows_of_any_length(case):
    inputs = [keras.Input((None, shape[-1])) for shape in case.input_shapes]
    model = keras.Model(inputs, case.make()(*inputs))
    # Keras traces the second length with the length unknown.
    for rows in (7, 4, 2):
        batch = [windows[:, :rows] for windows in case.inputs()]
        batch = batch if len(batch) > 1 else batch[0]
        assert_close(model.predict_on_batch(batch), model(batch))


def test_an_unrolled_encoder_asks_for_a_fixed_length():
    with pytest.raises(InputError, match="unroll=True needs windows of a fixed length"):
        layers.LSTMEncoder(unroll=True)(keras.Input((None, 1)))


@pytest.mark.parametrize("policy", ["float32", "mixed_float16", "mixed_bfloat16"])
@pytest.mark.parametrize("layer", [layers.LSTMEncoder(2, 2), layers.LSTMGenerator(4, 1, 2)])
def test_half_precision_stays_off_jaxs_cudnn_kernel(layer, policy):
    layer = type(layer).from_config({**layer.get_config(), "dtype": policy})
    layer.build((None, 4, 1)[: layer.input_spec.ndim])
    settings = {part.use_cudnn for part in parts_of(layer) if hasattr(part, "use_cudnn")}
    off = keras.backend.backend() == "jax" and policy != "float32"
    assert settings == {False if off else "auto"}


@every_case
def test_a_gradient_reaches_the_input(case):
    layer, (first, *others) = case.make(), case.inputs()
    others = [keras.ops.convert_to_tensor(other) for other in others]
    incoming = noise(3, *case.output_shape, seed=9)
    layer(first, *others)
    randomize(layer)
    slope = array(gradient(lambda x: keras.ops.multiply(layer(x, *others), incoming), first))
    assert np.isfinite(slope).all()
    assert slope.any()
