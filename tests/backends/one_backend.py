"""Fits every neural detector from fixed weights and noise, and scores TensorFlow's saved ones.

It is a script because a process has one backend. It writes into the folder that it is given.
"""

import os
import sys
from importlib.machinery import ModuleSpec
from pathlib import Path

import numpy as np

BACKEND = os.environ.get("KERAS_BACKEND", "tensorflow")
# Two rounds do not repay the time that JAX would take to optimise them.
os.environ.setdefault("JAX_DISABLE_MOST_OPTIMIZATIONS", "1")


class NoTensorFlow:
    """Stands for a machine without TensorFlow. Keras would import it merely for being there."""

    def find_spec(self, name, *_):
        return ModuleSpec(name, self) if name == "tensorflow" else None

    def create_module(self, spec):
        raise ModuleNotFoundError(spec.name)

    exec_module = create_module


def main(folder, names):
    if BACKEND != "tensorflow":
        sys.meta_path.insert(0, NoTensorFlow())

    import keras

    import ganad_keras as gk
    from ganad_keras.methods.neural import NeuralMethod
    from ganad_keras.training import AdversarialModel
    from tests.detectors.helpers import make, spiked, waves
    from tests.models import helpers

    make_model, start = NeuralMethod._make_model, {}

    def make_plain_model(self, *arguments):
        make_model(self, *arguments)
        helpers.set_plain_weights(self.model)
        start["weights"] = helpers.flat(self.model.trainable_weights)

    NeuralMethod._make_model = make_plain_model
    helpers.supply_noise(AdversarialModel)
    for name in names:
        # With a small epsilon Adam's first step is the gradient's sign, which rounding can flip.
        folded = {"sequence_steps": 2} if "sequence_steps" in make(name).setting_names() else {}
        detector = make(name, steps=2, adam_epsilon=0.1, **folded).fit(waves(200))
        detector.save(folder / f"{name}.{BACKEND}.ganad")
        update = helpers.flat(detector.model_.trainable_weights) - start["weights"]
        loaded = gk.load_detector(folder / f"{name}.tensorflow.ganad")
        np.savez(
            folder / f"{name}.{BACKEND}.npz",
            losses=detector.history_.sort_index(axis=1).to_numpy(),
            update=update,
            scores=detector.decision_function(spiked()),
            loaded_scores=loaded.decision_function(spiked()),
        )
    assert keras.backend.backend() == BACKEND
    assert ("tensorflow" in sys.modules) == (BACKEND == "tensorflow")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
