"""A fitted pipeline as the facts of a saved file, and back."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ganad_keras import __version__
from ganad_keras.alarms.stage import Alarm
from ganad_keras.detectors.observer import Observer
from ganad_keras.detectors.pipeline import Pipeline
from ganad_keras.detectors.registry import find_method, model_classes
from ganad_keras.errors import InputError, note
from ganad_keras.fit_inputs import Arrays, FitOptions
from ganad_keras.keras_startup import start_keras
from ganad_keras.methods.base import Method
from ganad_keras.preparing.gaps import GapFiller
from ganad_keras.preparing.stage import Preparer
from ganad_keras.saving import migrations
from ganad_keras.saving.archive import FORMAT_VERSION, or_damaged, read_archive, write_archive
from ganad_keras.saving.checkpoints import begun_by
from ganad_keras.saving.format import from_facts, to_facts
from ganad_keras.saving.ganad_of_format_2 import OldGanad
from ganad_keras.scoring.stage import Scorer
from ganad_keras.settings import Settings

ARGUMENTS = ("name", "preset", "seed", "verbose")


def save(path: Path, parameters: dict[str, Any], pipeline: Pipeline) -> None:
    method = pipeline.observer.method
    facts = {
        "written_by": f"ganad-keras {__version__}",
        "parameters": parameters,
        # Every setting, so that the file does not depend on what a later release's presets say.
        "settings": pipeline.settings.as_dict(),
        "seed": pipeline.seed,
        "training_digest": pipeline.training_digest,
        "preparer": pipeline.preparer,
        "gaps": pipeline.observer.gaps,
        "method": method.export(),
        "history": method.history,
        "scorer": pipeline.scorer,
        "alarm": pipeline.alarm,
    }
    if callable(parameters["name"]):
        from ganad_keras.custom.saved_facts import describe

        own = describe(
            method, pipeline.settings.method, len(pipeline.preparer.scaler.median), model_classes()
        )
        facts |= {"own_model": own, "parameters": parameters | {"name": own["name"]}}
    write_archive(path, "detector", to_facts(facts), {})
    if method.keeps:
        note(f"{path} holds {method.keeps}. Share it only as you would share that data.")


def load(path: Path, model: Any = None) -> tuple[dict[str, Any], Pipeline]:
    """The arguments that the detector was made with, and its pipeline."""
    facts, arrays = read_archive(path, "detector")
    # What is wrong with a user's `model` has errors of its own.
    about_the_model = (InputError,) if model is not None or "own_model" in facts else ()
    with or_damaged(path, "detector", about_the_model):
        version, facts = facts["format_version"], migrations.migrate(facts, arrays)
        method = _find_method(facts, model, path)
    with or_damaged(path, "detector"):
        given, seed = facts["parameters"], from_facts(int, facts["seed"])
        preset = method.presets.get(given["preset"], method.presets["fast"])
        keywords = preset.effective({n: value for n, value in given.items() if value is not None})
        parameters = {name: given[name] for name in ARGUMENTS} | keywords
        if "own/keys" in facts["method"]:  # Only format 2's `ganad` has these.
            method, preset = OldGanad(), OldGanad.presets["fast"]
        settings = preset.afresh(facts["settings"])
        preparer = from_facts(Preparer, {"meters": []} | facts["preparer"])
        channels = len(preparer.columns) - len(preparer.left_out)
        method.history = from_facts(list[dict[str, float]], facts["history"])
        pipeline = Pipeline(
            settings,
            seed,
            preparer,
            Observer(method, from_facts(GapFiller | None, facts["gaps"])),
            from_facts(Scorer, facts["scorer"], score=method.score_class),
            from_facts(Alarm, facts["alarm"]),
            from_facts(str | None, facts["training_digest"]),
        )
    with or_damaged(path, "detector", about_the_model):
        method.restore(from_facts(Arrays, facts["method"]), settings.method, channels, seed)
        if "own_model" in facts:
            from ganad_keras.custom.saved_facts import verify

            verify(method, facts["own_model"], settings.method, channels)
            parameters["name"] = method.model if model is None else model
        if version < FORMAT_VERSION:
            _try_out(pipeline, channels)
    return parameters, pipeline


def _try_out(pipeline: Pipeline, channels: int) -> None:
    """Older files have no digest, so their arrays are tried: on a wave with one gap."""
    scaler, scorer, settings = pipeline.preparer.scaler, pipeline.scorer, pipeline.settings
    by_channel = [a for a in vars(scaler).values() if isinstance(a, np.ndarray)]
    if any(a.shape != (channels,) for a in (*by_channel, *_error_sizes(to_facts(scorer)))):
        raise ValueError("An array lacks one number for each channel.")
    learned = (*by_channel, scorer.sizes, *pipeline.observer.method.export().values())
    if any(np.isnan(array).any() for array in learned):
        raise ValueError("An array holds NaN.")
    rows = 2 * settings.length + 32
    wave = np.sin(np.arange(rows * channels, dtype="float32")).reshape(rows, channels)
    known = wave != wave[rows // 2, 0]
    with np.errstate(all="ignore"):
        evidence = scorer.masked(pipeline.observer(wave, known, settings), known)
        scores = scorer.score(evidence, settings.score)
    if scores.shape != (rows,) or not np.isfinite(scores).all() or not scaler.unit.all():
        raise ValueError("The detector gives no scores.")


def _error_sizes(facts: Any, inside: bool = False) -> list[np.ndarray]:
    """Every array under a fact called "sizes". NumPy would stretch a short one without a word."""
    if isinstance(facts, dict | list):
        items = facts.items() if isinstance(facts, dict) else enumerate(facts)
        return [a for name, item in items for a in _error_sizes(item, inside or name == "sizes")]
    return [facts] if inside and facts is not None else []


def _find_method(facts: dict[str, Any], model: Any, path: Path) -> Method:
    name = facts["parameters"]["name"]
    if "own_model" in facts:
        start_keras()
        from ganad_keras.custom.saved_facts import reopen

        return reopen(facts["own_model"], model, path, model_classes())
    if model is not None:
        raise InputError(f"{path} holds the built-in detector {name!r}. Leave model out.")
    return find_method(name)


def to_resume(
    settings: Settings, options: FitOptions, parameters: dict[str, Any]
) -> tuple[Settings, FitOptions]:
    """These, unless an earlier release began the checkpoint: then those of the same call in it."""
    options = replace(options, release=begun_by(options.checkpoint) if options.checkpoint else None)
    if options.release is None:
        return settings, options
    given = {n: value for n, value in settings.as_dict().items() if parameters.get(n) is not None}
    then = migrations.preset_of_release(options.release, parameters)
    if options.release == 1:
        now = migrations.settings_of_release_1(then | given, parameters)
    elif not (now := then):  # This detector's presets are as they were.
        return settings, options
    note(
        f"This checkpoint is from release 1.{options.release - 1}, so the run goes on with that "
        "release's settings. For the present ones, delete it and train again."
    )
    return settings.afresh(now | given), replace(options, settings_then=then | given)
