"""From rebuilt windows to evidence about rows."""

import numpy as np

from ganad_keras.scoring.differences import area_error, dtw_error
from ganad_keras.scoring.settings import Evidence, Settings
from ganad_keras.scoring.windows import centre_on_rows, median_over_windows, sliding_windows


def rebuilding_evidence(values: np.ndarray, rebuilt: np.ndarray, settings: Settings) -> Evidence:
    """The residual and the chosen error of each row, given the reconstruction of every window."""
    typical = median_over_windows(rebuilt)
    residual = values - typical
    if settings.error.startswith("window"):
        misses = np.abs(sliding_windows(values, settings.length) - rebuilt)
        sizes = misses.sum(axis=1) if settings.error == "window-l1" else (misses**2).mean(axis=1)
        error = centre_on_rows(sizes, settings.length)
    elif settings.error == "all":
        reach = settings.error_reach
        area, dtw = area_error(values, typical, reach), dtw_error(values, typical, reach)
        return {"error": dtw, "point": np.abs(residual), "area": area, "residual": residual}
    elif settings.error in ("area", "dtw"):
        measure = area_error if settings.error == "area" else dtw_error
        error = measure(values, typical, settings.error_reach)
    else:
        error = np.abs(residual) if settings.error == "point" else residual**2
    return {"error": error, "residual": residual}
