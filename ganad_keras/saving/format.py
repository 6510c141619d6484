"""The names under which fitted state is stored, and its way to plain facts and back.

A class can move, and a class or field can be renamed, by changing its line in the table. A stored
name changes only with a migration. Annotations name the classes to rebuild; the file never does.
"""

import math
from dataclasses import fields, is_dataclass
from types import UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

import numpy as np

# Each class's stored names, as `stored=field` where the field is called otherwise.
STORED_NAMES = {
    "Preparer": "columns left_out units clock scaler trend moving_trend meters",
    "Clock": "origin step zone regular",
    "Scaler": "median centre unit constant",
    "Trend": "slope start span period",
    "MovingTrend": "slope width centred",
    "GapFiller": "typical persistence",
    "Scorer": "score usual sizes",
    "Curve": "kind sizes centre whitening usual long_mean long_gain",
    "ErrorScore": "curves scales",
    "MixedScore": "error second_usual second_mean second_gain",
    "GivenScore": "usual",
    "TadGANScore": "error critic_usual critic_typical scales",
    "TSIGANScore": "images confidences lows usual scales",
    "AERScore": "reconstruction prediction tops",
    "GanadScore": "",
    "OldScore": "sizes usual units",
    "Alarm": "threshold usual tuned checks",
    "Checks": "rows untimed frozen silence",
    "RowViews": "expectation scales",
    "Expectation": "level calendar rhythms relation persistence",
    "Season": "profile slack",
    "Calendar": "day week",
    "Rhythm": "period shape noise",
    "Scale": "usual limit",
    "FrozenCheck": "resting limits rounded",
    "SilenceCheck": "limits",
}


def stored_names(kind: type) -> dict[str, str]:
    """Each field of a fitted class, by its stored name. A user's own class keeps its own names."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("ganad_keras.")]
    line = next((STORED_NAMES[b.__name__] for b in ours if b.__name__ in STORED_NAMES), "")
    stored = {word.split("=")[-1]: word.split("=")[0] for word in line.split()}
    own = [field.name for field in fields(kind)]
    if kind in ours and set(own) != set(stored):
        raise NotImplementedError(f"STORED_NAMES does not have the fields of {kind.__name__}.")
    return {stored.get(name, name): name for name in own}


def to_facts(value: Any) -> Any:
    """The value with each fitted object in it as a dictionary."""
    if is_dataclass(value):
        value = {stored: getattr(value, name) for stored, name in stored_names(type(value)).items()}
    if isinstance(value, dict):
        return {name: to_facts(item) for name, item in value.items()}
    return [to_facts(item) for item in value] if isinstance(value, list | tuple) else value


def from_facts(kind: Any, value: Any, **kinds: type) -> Any:
    """Undo `to_facts`, or raise `ValueError`. `kinds` stand in for some fields' annotations."""
    origin, inner = get_origin(kind), get_args(kind)
    if kind is Any:
        return value
    if origin in (Union, UnionType):  # An optional field.
        return None if value is None and type(None) in inner else from_facts(inner[0], value)
    if origin in (list, tuple) and isinstance(value, list):
        each = inner if origin is tuple and ... not in inner else inner[:1] * len(value)
        return origin(from_facts(*pair) for pair in zip(each, value, strict=True))
    if origin is dict:
        return {name: from_facts(inner[1], item) for name, item in value.items()}
    if is_dataclass(kind) and isinstance(kind, type):
        names, kinds = stored_names(kind), get_type_hints(kind) | kinds
        return kind(**{name: from_facts(kinds[name], value[s]) for s, name in names.items()})
    if kind in (float, np.ndarray) and type(value) in (int, float) and math.isfinite(value):
        return value if kind is float else np.array(value)
    if kind is np.ndarray and type(value) is kind and value.dtype.kind in "biuf":
        return value
    if kind not in (float, np.ndarray) and type(value) is (origin or kind):
        return value
    raise ValueError(f"A stored {type(value).__name__} is no valid {kind}.")
