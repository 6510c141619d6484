"""Evidence from forecasts: each row against what the windows before it foretold."""

from dataclasses import replace

import numpy as np

from ganad_keras.scoring.evidence import Evidence, rebuilding_evidence
from ganad_keras.scoring.settings import RebuildingSettings


def forecast_evidence(
    values: np.ndarray, forecasts: np.ndarray, settings: RebuildingSettings
) -> Evidence:
    """The evidence of the rows after the first window, of which there must be one at least.

    `forecasts` is `(windows, horizon, channels)`: the rows that should follow each window.
    """
    later = values[settings.length :]
    horizon = min(forecasts.shape[1], len(later))
    inside = forecasts[: len(later) - horizon + 1, :horizon]
    return rebuilding_evidence(later, inside, replace(settings, window=horizon))
