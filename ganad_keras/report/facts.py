"""What a report says in words: what was read, set aside and assumed."""

from typing import Any

import numpy as np

from ganad_keras.errors import counted, listed
from ganad_keras.report.timeline import Timeline


def about_series(found: Any, timeline: Timeline) -> list[str]:
    facts = [f"The horizontal axis shows {timeline.meaning}."]
    if (missing := (~np.isfinite(found.series)).sum()).any():
        facts.append(
            f"Missing or infinite: {counted(missing.sum(), 'cell')}, in "
            f"{listed(missing.index[missing > 0].tolist())}. A fault in a gap cannot be seen."
        )
    if timeline.seams:
        facts.append(f"It has {len(timeline.seams) + 1:,} runs, and each was scored by itself.")
    if jumps := np.delete(timeline.jumps, [row - 1 for row in timeline.seams]).sum():
        facts.append(
            f"Rows seem to be absent in {counted(jumps, 'place')}. A detector counts rows, not "
            "time, so it joined the two sides of each."
        )
    flagged = int(found.flags.sum())
    facts.append(f"Inside events: {counted(flagged, 'row')}, or {found.flags.mean():.2%}.")
    if found.reconstruction is None:
        facts.append("This detector makes no reconstruction.")
    return facts


def about_detector(found: Any, detector: Any) -> list[str]:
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
    facts.append(_about_threshold(found.threshold, fitted))
    if not (fitted.settings.checks and fitted.alarm.checks):
        facts.append("The checks for frozen sensors, the range and the calendar were off.")
    return facts


def _about_threshold(threshold: np.ndarray, fitted: Any) -> str:
    settings, level = fitted.settings, fitted.alarm.threshold
    if (threshold != level).any():
        return (
            "The threshold adapted to this series. It promises no false alarm rate, and a fault "
            "that fills much of the series can hide."
        )
    fixed = f"The threshold, {level:.3g}, was"
    if fitted.alarm.tuned:
        return f"{fixed} tuned on labels."
    if settings.threshold != "calibrated":
        return f"{fixed} fixed in training by the rule '{settings.threshold}'."
    moved = f" A sensitivity of {settings.sensitivity:g} then moved it."
    return (
        f"{fixed} fixed in training, for a false alarm rate of {settings.false_alarm_rate:g} on "
        f"rows like the training rows.{moved * (settings.sensitivity != 1)}"
    )
