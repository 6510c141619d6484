"""What a report says in words: what was read, set aside and assumed."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ganad_keras.errors import counted, listed
from ganad_keras.report.timeline import Timeline

if TYPE_CHECKING:
    from ganad_keras.settings import Settings

_JOBS = {
    "monitoring": "The job was monitoring: the limits come from training, not from these rows.",
    "searching": "The job was searching: the bulk of this series counted as normal and set the "
    "limits, so a fault that fills much of it can hide.",
}


def about_series(found: Any, timeline: Timeline) -> list[str]:
    facts = [f"The horizontal axis shows {timeline.meaning}.", _JOBS[found.job]]
    if (missing := (~np.isfinite(found.series)).sum()).any():
        facts.append(
            f"Missing or infinite: {counted(missing.sum(), 'cell')}, in "
            f"{listed(missing.index[missing > 0].tolist())}. They are no evidence, but a long "
            "silence is."
        )
    if timeline.seams:
        facts.append(f"It has {len(timeline.seams) + 1:,} runs, and each was scored by itself.")
    if jumps := np.delete(timeline.jumps, [row - 1 for row in timeline.seams]).sum():
        facts.append(
            f"Rows seem to be absent in {counted(jumps, 'place')}. They count as missing values if "
            "training had dates at an even step. If not, the two sides of each were joined."
        )
    flagged = int(found.flags.sum())
    facts.append(f"Inside events: {counted(flagged, 'row')}, or {found.flags.mean():.2%}.")
    return facts


def about_detector(detector: Any) -> list[str]:
    fitted, given = detector._fitted, detector.get_params()
    model = given.pop("name")
    name = model if isinstance(model, str) else getattr(model, "__name__", None) or model.name
    choices = [f"{k}={v}" for k, v in given.items() if v is not None and k != "verbose"]
    facts = [f"{name} ({', '.join(choices)}), with a window of {counted(detector.window_, 'row')}."]
    if fitted.training is None:
        facts.append("It was loaded from a file, which does not keep the notes of its training.")
    else:
        rows = sum(len(recording.table) for recording in fitted.training)
        facts.append(f"It took {counted(rows, 'training row')} as mostly normal.")
    if fitted.preparer.left_out:
        facts.append(f"Neither scored nor drawn: {listed(fitted.preparer.left_out)}.")
    facts.append(_about_threshold(detector.settings_, fitted.alarm.tuned))
    if not detector.settings_.checks:
        facts.append("The checks were off, so only the model raised events.")
    return facts


def _about_threshold(settings: "Settings", tuned: bool) -> str:
    if tuned:
        return "The model's threshold was tuned on labels."
    told = f"The model's threshold came from the rule '{settings.threshold}'."
    if settings.threshold == "calibrated":
        told = f"The limits aim at a false alarm rate of {settings.false_alarm_rate:g} in all."
    moved = f" A sensitivity of {settings.sensitivity:g} then moved the model's threshold."
    return told + moved * (settings.sensitivity != 1)
