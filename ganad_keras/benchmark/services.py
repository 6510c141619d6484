"""The alarms protocol: a detector's own alarms in its two jobs, beside a plain rule."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ganad_keras.datasets import Signal

ALARMS = "alarms"
JOBS = SEARCHING, MONITORING = ("searching", "monitoring")
DEVIATIONS = 4
_TRAINING_SHARE = 0.4


def by_job(signal: Signal) -> dict[str, Signal]:
    """What each job trains on and judges. Only a signal with no training part is searched."""
    if signal.train is signal.test:
        return {
            SEARCHING: signal,
            MONITORING: _split(signal, int(_TRAINING_SHARE * len(signal.test))),
        }
    starts_with_training = signal.test.iloc[: len(signal.train)].equals(signal.train)
    return {MONITORING: _split(signal, len(signal.train)) if starts_with_training else signal}


def _split(signal: Signal, at: int) -> Signal:
    train, test = signal.test.iloc[:at], signal.test.iloc[at:]
    return replace(signal, train=train, test=test, labels=signal.labels[at:], causes=())


def deviations(train: pd.DataFrame, test: pd.DataFrame) -> np.ndarray:
    """How many of training's deviations each row's farthest channel is from training's mean."""
    spread = train.std().clip(lower=1e-12)  # Any change of a constant channel is far.
    return ((test - train.mean()).abs() / spread).max(axis=1).fillna(0).to_numpy()
