"""Detections with the events that a test wants."""

import numpy as np
import pandas as pd

from ganad_keras.detectors import Detection
from ganad_keras.scoring.runs import flag_runs

HOSTILE = [
    "<script>alert(1)</script>",
    "</script>",
    "<!--<script>",
    '"><img src=x onerror=alert(2)>',
    r"$$\frac{1}{0}$$ \(x\) \[y\]",
    "@y{safe} $x @{a b} ${alert(3)}`",
    "{{ 7 * 7 }} {% raw %} <%= 1 %>",
    "&lt;b&gt; &amp; ' \\",
    "__proto__",
    "温度\u2028°C",
]


def noise(rows, channels=1, index=None):
    values = np.random.default_rng(0).normal(size=(rows, channels))
    return pd.DataFrame(values, index).add_prefix("c")


def made_up(series, spans=(), reconstructed=True):
    """Each span is a first row, a last row and the places of its channels. Later is stronger."""
    random = np.random.default_rng(1)
    runs = np.array([span[:2] for span in spans], dtype=int).reshape(-1, 2)
    scores = random.uniform(0.5, 1, len(series))
    tops = 3.0 + np.arange(len(runs))
    for (first, last), top in zip(runs, tops, strict=True):
        scores[first : last + 1] = top
    events = pd.DataFrame(
        {
            "start_row": runs[:, 0],
            "end_row": runs[:, 1],
            "score": tops,
            "channels": pd.Series([tuple(series.columns[s[2]]) for s in spans], dtype=object),
            "reason": "model",
            "peak": series.index[runs.sum(axis=1) // 2],
            **{"value": 3.0, "expected": 0.0, "low": -1.0, "high": 1.0, "standing": False},
        }
    )
    events["findings"] = [tuple(("model", name) for name in names) for names in events.channels]
    errors = pd.DataFrame(random.normal(0, 0.1, series.shape), series.index, series.columns)
    rebuilt = (series.clip(-1, 1) + errors) if reconstructed else None
    threshold, flags = np.full(len(series), 2.0), flag_runs(runs, len(series))
    return Detection(
        series=series,
        scores=scores,
        threshold=threshold,
        flags=flags,
        events=events,
        contributions=errors.abs(),
        reconstruction=rebuilt,
        expected=series.rolling(5, min_periods=1).mean(),
        job="monitoring",
    )
