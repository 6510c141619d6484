"""Keras's private names: two files use them, and this fails when one is gone from Keras."""

import ast
import inspect
from importlib import import_module
from pathlib import Path

import keras
import numpy as np
import pytest

import ganad_keras
from ganad_keras import keras_internals

PACKAGE = Path(ganad_keras.__file__).parent
ALLOWED = {"keras_internals.py", "custom/copying.py"}


def trained_model():
    model = keras.Sequential([keras.Input((2,)), keras.layers.Dense(1)])
    model.compile(keras.optimizers.AdamW(use_ema=True), "mse", metrics=["mae"])
    model.optimizer.exclude_from_weight_decay(var_names=["bias"])
    model.fit(np.ones((2, 2)), np.ones((2, 1)), verbose=0)
    return model


@pytest.fixture(scope="module")
def private_names():
    """Those of each kind of Keras object that we reach into or subclass."""
    model = trained_model()
    objects = [model, model.optimizer, model.weights[0], keras.layers.MultiHeadAttention(1, 1)]
    objects += [keras.random.SeedGenerator(), keras.initializers.RandomNormal()]
    names = {name for each in objects for name in dir(each)}
    return {name for name in names if name.startswith("_") and not name.endswith("__")}


def words_in(path):
    """Each attribute, method, imported module and string in a file."""
    fields = {ast.Attribute: "attr", ast.FunctionDef: "name", ast.ImportFrom: "module"}
    fields |= {ast.alias: "name", ast.Constant: "value"}
    nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    return {str(getattr(node, fields[type(node)])) for node in nodes if type(node) in fields}


def test_every_private_name_that_we_use_is_still_there(private_names):
    used = {word for file in ALLOWED for word in words_in(PACKAGE / file)}
    used = {w for w in used if w.isidentifier() and w.startswith("_") and not w.endswith("__")}
    # Ours, Python's, TensorFlow's, and one that JAX's trainer sets only while it trains.
    others = {"_game", "_fields", "_storage", "_self_", "_DictWrapper", "_TupleWrapper"}
    others.add("_jax_state")
    assert used - others - private_names == set()


def test_the_private_modules_are_still_there():
    assert import_module(keras_internals.FUNCTIONAL_MODULE).Functional
    assert import_module(keras_internals.OPERATIONS_MODULE).Add
    saving = inspect.getsource(import_module("keras.src.saving.serialization_lib"))
    assert "shared_objects/id_to_config_map" in saving


def test_no_other_file_uses_one(private_names):
    found = {
        (path.relative_to(PACKAGE).as_posix(), word)
        for path in PACKAGE.rglob("*.py")
        if {"keras", "ganad_keras.training"} & (words := words_in(path))
        for word in words
        if word in private_names or word.startswith("keras.src")
    }
    assert {(file, word) for file, word in found if file not in ALLOWED} == set()


@pytest.mark.parametrize("file", sorted(ALLOWED))
def test_importing_needs_no_private_module(file):
    top = ast.parse((PACKAGE / file).read_text(encoding="utf-8")).body
    imports = [ast.unparse(node) for node in top if isinstance(node, ast.Import | ast.ImportFrom)]
    assert not [line for line in imports if "keras.src" in line]
