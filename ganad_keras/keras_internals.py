"""What we need of Keras that it does not make public. Only `custom/copying.py` uses more.

Each private name is looked up when it is used, so a Keras without one still imports the package.
`tests/test_keras_internals.py` fails when one goes, or turns up in another file.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

import keras

# Where a saved config says that a Functional model, and arithmetic inside one, come from.
FUNCTIONAL_MODULE = "keras.src.models.functional"
OPERATIONS_MODULE = "keras.src.ops.numpy"


def parts_of(layer: keras.Layer, *, recursive: bool = True) -> list[keras.Layer]:
    """The layers inside this one, outermost first."""
    return layer._flatten_layers(include_self=False, recursive=recursive)


def compiled_loss(model: keras.Model) -> Any:
    return model._compile_loss


def compiled_metrics(model: keras.Model) -> Any:
    return model._compile_metrics


def loss_tracker(model: keras.Model) -> Any:
    return model._loss_tracker


def forget_compile(model: keras.Model) -> None:
    """Drop the loss and metrics, which another `compile` keeps unless it is given new ones."""
    model.loss = model._compile_loss = model._compile_metrics = None


def step_counter(optimizer: keras.Optimizer) -> Any:
    return optimizer._iterations


def moving_averages(optimizer: keras.Optimizer) -> Iterator[tuple[Any, Any]]:
    """Each weight with the average that `use_ema` keeps of it, or `None`."""
    averages = optimizer._model_variables_moving_average
    return zip(optimizer._trainable_variables, averages, strict=True)


def fresh_optimizer(optimizer: keras.Optimizer) -> keras.Optimizer:
    """The same optimizer before its first step, with the settings that its config leaves out."""
    classes, waiting = {}, [optimizer]
    for part in waiting:
        classes[keras.saving.get_registered_name(type(part))] = type(part)
        waiting += getattr(part, "members", [])
        waiting += [vars(part)[n] for n in ("inner_optimizer", "_learning_rate") if n in vars(part)]
    with keras.saving.custom_object_scope(classes):
        twin = type(optimizer).from_config(optimizer.get_config())
    for name, value in vars(getattr(optimizer, "inner_optimizer", optimizer)).items():
        if name.startswith("_exclude_from_weight_decay"):
            setattr(getattr(twin, "inner_optimizer", twin), name, value)
    return twin


@contextmanager
def no_object_sharing() -> Iterator[None]:
    """Stop Keras from knowing objects by their addresses, as it does while it opens a file.

    `Bidirectional` copies its layer and drops the original. A later object at that address would
    be taken for it, so a file would now and then fail to open.
    """
    from keras.src.backend.common import global_state

    name = "shared_objects/id_to_config_map"
    seen = global_state.get_global_attribute(name)
    global_state.set_global_attribute(name, None)
    try:
        yield
    finally:
        global_state.set_global_attribute(name, seen)


_CUDNN_LAYERS = (keras.layers.LSTM, keras.layers.GRU)
_cudnn_lock = threading.RLock()


@contextmanager
def without_cudnn() -> Iterator[None]:
    """Make every LSTM and GRU read `use_cudnn` as False. Their own settings are left as they are.

    It acts on the classes, since a critic may be any function, whose layers cannot be listed.
    """
    off = property(lambda _: False, lambda layer, value: vars(layer).update(use_cudnn=value))
    with _cudnn_lock:
        changed = [kind for kind in _CUDNN_LAYERS if "use_cudnn" not in vars(kind)]
        for kind in changed:
            kind.use_cudnn = off
        try:
            yield
        finally:
            for kind in changed:
                del kind.use_cudnn


class ReweightedAttention(keras.layers.MultiHeadAttention):
    """`MultiHeadAttention` whose scores become weights through a subclass's `weigh`."""

    times_weighed = 0

    def weigh(self, scores: Any, mask: Any) -> Any:
        raise NotImplementedError

    def softmax(self, scores: Any, mask: Any) -> Any:
        return super()._masked_softmax(scores, mask)

    @property
    def wants_flash_attention(self) -> bool:
        return bool(self._flash_attention)

    @wraps(keras.layers.MultiHeadAttention.call)
    def call(self, *args: Any, **kwargs: Any) -> Any:
        before = self.times_weighed
        output = super().call(*args, **kwargs)
        if self.times_weighed == before:
            raise RuntimeError(
                f"Keras {keras.__version__} gives {type(self).__name__} no way to replace softmax. "
                "Upgrade ganad-keras, or install an earlier Keras."
            )
        return output

    def _compute_attention(
        self,
        query: Any,
        key: Any,
        value: Any,
        attention_mask: Any = None,
        training: bool | None = None,
        return_attention_scores: bool = False,
    ) -> tuple[Any, Any]:
        # Unless it is asked for the scores, Keras takes a fused path with softmax built in.
        return super()._compute_attention(
            query, key, value, attention_mask, training, return_attention_scores=True
        )

    def _masked_softmax(self, attention_scores: Any, attention_mask: Any = None) -> Any:
        self.times_weighed += 1
        return self.weigh(attention_scores, attention_mask)
