"""The one-step forecast error of an ARIMA model of each channel."""

import warnings
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import signal

from ganad_keras.fit_inputs import FitOptions, Training
from ganad_keras.methods.base import Method
from ganad_keras.presets import ROW_BY_ROW
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.settings import CurveSettings
from ganad_keras.settings import MethodSettings, Settings
from ganad_keras.validation import Whole

_MOST_STRETCHES, _MOST_ROWS = 6, 20_000
_PAST_ROWS = 128  # A forecast reads no further back, so that a stream need keep no more.


@dataclass(frozen=True, kw_only=True)
class ARIMASettings(MethodSettings):
    ar_order: Whole = 4
    differences: Whole = 0
    ma_order: Whole = 1


class ARIMA(Method[ARIMASettings, CurveSettings]):
    presets: ClassVar = {"fast": Settings.of(ARIMASettings, **ROW_BY_ROW)}

    def fit(self, training: Training, settings: ARIMASettings, options: FitOptions) -> None:
        parts = [
            np.diff(rows.astype(float), settings.differences, axis=0)
            for rows in training.stretches()
        ]
        parts = [part for part in parts if len(part)] or [np.zeros((1, training.values.shape[1]))]
        # The longest unbroken stretches each give an estimate, so that no forecast crosses a seam.
        longest = sorted(parts, key=len)[-_MOST_STRETCHES:]
        most = _MOST_ROWS // len(longest)
        found = [[_estimate(column, settings) for column in part[-most:].T] for part in longest]
        both = np.average(found, axis=0, weights=[len(part) for part in longest])
        ar, ma = np.split(both, [settings.ar_order + 1], axis=1)
        self.arrays = {"mean": np.concatenate(parts).mean(axis=0), "ar": ar, "ma": ma}
        self.arrays["past_rows"] = np.array(_PAST_ROWS)

    def evidence(
        self,
        values: np.ndarray,
        windows: np.ndarray,
        settings: ARIMASettings,
        scoring: CurveSettings,
    ) -> Evidence:
        start = np.repeat(values[:1], settings.differences, axis=0)
        changes = np.diff(values, settings.differences, axis=0, prepend=start) - self.arrays["mean"]
        filters = zip(self.arrays["ar"], self.arrays["ma"], changes.T, strict=True)
        past = int(self.arrays["past_rows"])
        residual = np.column_stack([_innovations(*each, past) for each in filters])
        # The first rows have too little past to be forecast.
        residual[: min(2 * (settings.ar_order + settings.ma_order), len(values) // 2)] = 0
        return {"error": np.abs(residual), "residual": residual}

    def reach(self, settings: ARIMASettings, scoring: CurveSettings) -> tuple[int, int] | None:
        if not (past := int(self.arrays["past_rows"])):
            return None
        start = 2 * (settings.ar_order + settings.ma_order)
        return max(past + settings.differences, start), start


def _estimate(column: np.ndarray, settings: ARIMASettings) -> np.ndarray:
    """The autoregressive polynomial, and then the moving average's."""
    from statsmodels.tsa.arima.estimators.hannan_rissanen import hannan_rissanen

    p, q = settings.ar_order, settings.ma_order
    ar, ma = np.eye(p + 1)[0], np.eye(q + 1)[0]
    if len(column) >= 10 * (p + q + 1) and np.ptp(column) > 0:
        # Least squares takes milliseconds where the likelihood takes seconds a channel.
        with warnings.catch_warnings(action="ignore"):
            found = hannan_rissanen(column, p, q, unbiased=False)[0]
            if q and np.abs(np.roots(found.ma_poly.coef)).max(initial=0) > 0.98:
                found = hannan_rissanen(column, p, 0, unbiased=False)[0]
        ar[1:], ma[1 : 1 + len(found.ma_params)] = -found.ar_params, found.ma_params
    return np.concatenate([ar, ma])


def _innovations(ar: np.ndarray, ma: np.ndarray, column: np.ndarray, past: int) -> np.ndarray:
    """The forecast errors, from so many `past` rows; from all of them if that is 0."""
    if not past:
        return signal.lfilter(ar, ma, column)
    return signal.lfilter(signal.lfilter(ar, ma, signal.unit_impulse(past)), 1, column)
