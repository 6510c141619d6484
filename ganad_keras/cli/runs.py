"""Judge each run of a file alone, so that no window crosses a seam."""

from itertools import accumulate

import numpy as np
import pandas as pd

from ganad_keras.detectors import Detection, Detector
from ganad_keras.errors import InputError


def detect_runs(detector: Detector, runs: list[pd.DataFrame], fixed: bool, own: bool) -> Detection:
    """The detections of the runs, end to end. `own` tells that they were the training data."""
    adaptive = False if fixed else None
    if len(runs) == 1:
        return detector.detect(runs[0], adaptive=adaptive)
    if own and not fixed and detector.settings_.adaptive == "auto":
        adaptive = True  # as a single series does that is its own training data
    found = []
    for number, run in enumerate(runs, start=1):
        try:
            found.append(detector.detect(run, adaptive=adaptive))
        except InputError as error:
            raise InputError(f"Run {number}: {error} Or choose another run with --run.") from None
    return _joined(found)


def _joined(found: list[Detection]) -> Detection:
    starts = accumulate((len(part.scores) for part in found), initial=0)
    events = [
        own.assign(start_row=own["start_row"] + start, end_row=own["end_row"] + start)
        for own, start in zip((part.events for part in found), starts, strict=False)
    ]
    rebuilt = [part.reconstruction for part in found if part.reconstruction is not None]
    return Detection(
        series=pd.concat([part.series for part in found]),
        scores=np.concatenate([part.scores for part in found]),
        threshold=np.concatenate([part.threshold for part in found]),
        flags=np.concatenate([part.flags for part in found]),
        events=pd.concat([own for own in events if len(own)] or events[:1], ignore_index=True),
        contributions=pd.concat([part.contributions for part in found]),
        reconstruction=pd.concat(rebuilt) if rebuilt else None,
        expected=pd.concat([part.expected for part in found]),
        job=found[0].job,
    )
