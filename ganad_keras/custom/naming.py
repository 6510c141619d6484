"""What to call a model in messages and results."""

import re
from typing import Any


def model_name(model: Any) -> str:
    """What messages and results call a detector's name, or a user's own model."""
    if not callable(model):
        return str(model)
    model = getattr(model, "func", model)  # of a `functools.partial`
    if name := getattr(model, "__name__", None):
        return "model" if name == "<lambda>" else name
    kind = type(model).__name__
    name = str(getattr(model, "name", kind))
    # Keras's own names, such as "sequential_3", count the models made so far.
    bare = [re.sub(r"[\W\d_]", "", text).lower() for text in (name, kind)]
    return kind if bare[0] == bare[1] else name
