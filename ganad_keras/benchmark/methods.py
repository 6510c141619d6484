"""From model names and swept fields to the methods that a benchmark compares."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from ganad_keras.benchmark import services, swap, swap_thesis
from ganad_keras.detectors import make_detector
from ganad_keras.detectors.registry import REGISTRY, model_name
from ganad_keras.errors import InputError, unknown

# References that are worked out here, with no detector.
REFERENCES = MEAN_STEP, FOUR_DEVIATIONS = ("mean-step", "four-deviations")
# The benchmark's own field: train on no more than the last so many rows.
TRAIN_ROWS = "train_rows"
# Not a setting either: it is how a row says that validation labels chose the epoch.
EPOCH_FROM = "epoch_from"
VARIANTS: dict[str, dict[str, str]] = {
    "critic": {"combine": "critic"},
    **{
        f"{prefix}{error}": {"error": error, "combine": combine}
        for error in ("point", "area", "dtw")
        for prefix, combine in [("", "error"), ("critic+", "sum"), ("critic*", "product")]
    },
}
# These change only how the same evidence becomes alarms.
ALARM_VARIANTS: dict[str, dict[str, bool]] = {
    "no-checks": {"checks": False},
    "adaptive": {"adaptive": True},
}


@dataclass(frozen=True)
class Method:
    """A model with its settings. `variants` are scored from one training; "" is its own score."""

    model: str
    preset: str
    overrides: dict[str, Any]
    variants: tuple[str, ...] = ("",)
    own: Any = None  # a user's model, of which `model` is then the name in the results

    @property
    def source(self) -> Any:
        """What `make_detector` takes."""
        return self.model if self.own is None else self.own

    @property
    def overrides_text(self) -> str:
        """The overrides as the results file has them, the same in whatever order they came."""
        return " ".join(f"{field}={self.overrides[field]}" for field in sorted(self.overrides))

    @property
    def settings(self) -> dict[str, Any]:
        """The overrides that are the detector's."""
        return {
            f: value for f, value in self.overrides.items() if f not in (TRAIN_ROWS, EPOCH_FROM)
        }


def name_models(models: Any) -> dict[str, Any]:
    """Each detector name or user's model, under its name in the results."""
    if isinstance(models, str) or callable(models):
        models = [models]
    pairs = models.items() if isinstance(models, Mapping) else ((model_name(m), m) for m in models)
    named: dict[str, Any] = {}
    for name, model in pairs:
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"A model's name in the results must be text, not {name!r}.")
        ours = name in REGISTRY or name in REFERENCES
        if named.setdefault(name, model) != model or (ours and model != name):
            raise InputError(
                f"Two models would be called {name!r} in the results. "
                'Name yours in a dict, as in models={"wide": first, "deep": second}.'
            )
    return named


def plan_methods(
    models: Any,
    preset: str,
    sweep: Mapping[str, Any],
    variants: bool,
    protocol: str,
    alarm_variants: bool = False,
) -> list[Method]:
    """Every model with every combination of the swept fields that it has, each checked."""
    values = {field: _values_of(field, given) for field, given in sweep.items()}
    named = name_models(models)
    fields = {name: _fields_of(model, preset, protocol) for name, model in named.items()}
    if not fields:
        raise InputError("Name at least one model; `ganad models` lists them.")
    known = sorted(set().union(*fields.values()))
    for field in values:
        if field not in known:
            raise unknown("setting", field, known)
    if variants and "tadgan" not in fields:
        raise InputError(
            "The score variants are TadGAN's. Add the model tadgan, or leave them out."
        )

    methods = {}
    for model in fields:
        swept = [field for field in values if field in fields[model]]
        scored = ("", *VARIANTS) if variants and model == "tadgan" else ("",)
        if model not in REFERENCES and (alarm_variants or protocol == services.ALARMS):
            scored += tuple(ALARM_VARIANTS) if alarm_variants else ("no-checks",)
        for chosen in product(*(values[field] for field in swept)):
            overrides = dict(zip(swept, chosen, strict=True))
            if (
                protocol == swap.THESIS
                and model in swap_thesis.FORMS
                and overrides.get("steps") != 0
            ):
                overrides[EPOCH_FROM] = "labels"
            own = None if named[model] == model else named[model]
            method = Method(model, preset, overrides, scored, own)
            if method.source not in REFERENCES:
                # A bad value is refused now, not recorded as a failure for every signal.
                make_detector(method.source, preset=preset, **method.settings)
            methods[model, method.overrides_text] = method
    return list(methods.values())


def _fields_of(model: Any, preset: str, protocol: str) -> set[str]:
    if model not in REFERENCES:
        return {TRAIN_ROWS, *make_detector(model, preset=preset).setting_names()}
    if model == MEAN_STEP and protocol not in swap.PROTOCOLS:
        raise InputError(f"{MEAN_STEP} scores whole windows. Use it with the swap protocol.")
    if model == FOUR_DEVIATIONS and protocol in swap.PROTOCOLS:
        raise InputError(f"{FOUR_DEVIATIONS} scores rows. The swap protocols have {MEAN_STEP}.")
    return {TRAIN_ROWS}


def _values_of(field: str, given: Any) -> list[Any]:
    if field in ("seed", "preset"):
        raise InputError(f"{field} cannot be swept. Use the benchmark's own seeds and preset.")
    values = list(given) if isinstance(given, list | tuple | range | np.ndarray) else [given]
    values = [value.item() if isinstance(value, np.generic) else value for value in values]
    if not values:
        raise InputError(f"The field {field} has no value. Give it at least one.")
    if field == TRAIN_ROWS and not all(type(value) is int and value > 0 for value in values):
        raise InputError(f"{TRAIN_ROWS} must be a whole number above 0, not {given!r}.")
    return values
