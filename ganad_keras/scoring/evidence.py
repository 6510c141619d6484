"""What a method says of each row, and how that comes from reconstructed windows."""

import numpy as np

from ganad_keras.scoring.differences import DTWLength, area_error, dtw_error, point_error
from ganad_keras.scoring.settings import RebuildingSettings
from ganad_keras.scoring.windows import centre_on_rows, median_over_windows, sliding_windows

# What a method says of each row, by name. Each array is `(rows, channels)` or `(rows,)`.
# "error" is always there; "residual" (series minus reconstruction), "critic" and others may be.
Evidence = dict[str, np.ndarray]


def rebuilding_evidence(
    values: np.ndarray,
    rebuilt: np.ndarray,
    settings: RebuildingSettings,
    dtw_length: DTWLength = "stretch",
    starts: np.ndarray | None = None,
) -> Evidence:
    """Each row's residual and chosen error, from every rebuilt window or from those at `starts`."""
    typical = median_over_windows(rebuilt, starts)
    residual, reach = values - typical, settings.error_reach
    if settings.error.startswith("window"):
        windows = sliding_windows(values, settings.length)
        misses = np.abs((windows if starts is None else windows[starts]) - rebuilt)
        sizes = misses.sum(axis=1) if settings.error == "window-l1" else (misses**2).mean(axis=1)
        error = centre_on_rows(sizes, settings.length, starts)
    elif settings.error == "all":
        return {
            "error": dtw_error(values, typical, reach, dtw_length),
            "point": point_error(values, typical),
            "area": area_error(values, typical, reach),
            "residual": residual,
        }
    elif settings.error == "area":
        error = area_error(values, typical, reach)
    elif settings.error == "dtw":
        error = dtw_error(values, typical, reach, dtw_length)
    else:
        error = point_error(values, typical) if settings.error == "point" else residual**2
    return {"error": error, "residual": residual}
