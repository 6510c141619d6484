"""Classical methods that judge a row at a time, and the random control."""

import warnings
import zlib
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy import signal

from ganad_keras.detectors.method import FitOptions, Method
from ganad_keras.scoring import Settings, moving_average
from ganad_keras.scoring.settings import Evidence

# These methods have no window, so their smoothing and padding are given in rows.
_ROW_BY_ROW: dict[str, Any] = {
    "window": 1,
    "smoothing": 11,
    "padding_windows": 25.0,
    "merge_windows": 100.0,
}


class ZScore(Method):
    """Each value's distance from its channel's mean, in that channel's deviations."""

    presets: ClassVar = {"fast": Settings(**_ROW_BY_ROW)}

    def fit(self, values: np.ndarray, settings: Any, options: FitOptions) -> None:
        self.arrays = {"mean": values.mean(axis=0, dtype=float)}

    def evidence(self, values: np.ndarray, settings: Any) -> Evidence:
        residual = values - self.arrays["mean"]
        return {"error": np.abs(residual), "residual": residual}


class Mahalanobis(ZScore):
    """The same residual, measured against the channels' covariance."""

    presets: ClassVar = {
        "fast": Settings(**_ROW_BY_ROW, channel_join="mahalanobis", error_floor=0.1)
    }


@dataclass(frozen=True, kw_only=True)
class ARIMASettings(Settings):
    ar_order: int = 4
    differences: int = 0
    ma_order: int = 1

    may_be_zero = ("ar_order", "differences", "ma_order")


class ARIMA(Method):
    """The one-step forecast error of an ARIMA model of each channel."""

    presets: ClassVar = {"fast": ARIMASettings(**_ROW_BY_ROW)}

    def fit(self, values: np.ndarray, settings: ARIMASettings, options: FitOptions) -> None:
        from statsmodels.tsa.arima.estimators.hannan_rissanen import hannan_rissanen

        p, q = settings.ar_order, settings.ma_order
        changes = np.diff(values.astype(float), settings.differences, axis=0)
        ar, ma = np.zeros((values.shape[1], p + 1)), np.zeros((values.shape[1], q + 1))
        ar[:, 0] = ma[:, 0] = 1
        for c, column in enumerate(changes[-20_000:].T):
            if len(column) < 10 * (p + q + 1) or np.ptp(column) == 0:
                continue
            # Least squares takes milliseconds where the likelihood takes seconds a channel.
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                found = hannan_rissanen(column, p, q, unbiased=False)[0]
                if q and np.abs(np.roots(found.ma_poly.coef)).max(initial=0) > 0.98:
                    found = hannan_rissanen(column, p, 0, unbiased=False)[0]
            ar[c, 1:] = -found.ar_params
            ma[c, 1 : 1 + len(found.ma_params)] = found.ma_params
        self.arrays = {"mean": changes.mean(axis=0), "ar": ar, "ma": ma}

    def evidence(self, values: np.ndarray, settings: ARIMASettings) -> Evidence:
        start = np.repeat(values[:1], settings.differences, axis=0)
        changes = np.diff(values, settings.differences, axis=0, prepend=start) - self.arrays["mean"]
        filters = zip(self.arrays["ar"], self.arrays["ma"], changes.T, strict=True)
        residual = np.column_stack([signal.lfilter(ar, ma, column) for ar, ma, column in filters])
        # The first rows have too little past to be forecast.
        residual[: min(2 * (settings.ar_order + settings.ma_order), len(values) // 2)] = 0
        return {"error": np.abs(residual), "residual": residual}

    def reach(self, settings: Any) -> None:
        return None


class SpectralResidual(Method):
    """The saliency map of Ren and others, 2019: what is left of a spectrum once it is flattened."""

    presets: ClassVar = {"fast": Settings(**_ROW_BY_ROW)}

    def evidence(self, values: np.ndarray, settings: Any) -> Evidence:
        # Mirrored and faded out: a transform joins the two ends, and would flag the joint.
        edge = min(len(values) - 1, 100)
        padded = np.pad(
            values - values.mean(axis=0), [(edge, edge), (0, 0)], "reflect", reflect_type="odd"
        )
        padded = padded * signal.windows.tukey(len(padded), 2 * edge / len(padded))[:, None]
        spectrum = np.fft.fft(padded, axis=0)
        usual = np.exp(moving_average(np.log(np.abs(spectrum) + 1e-8), 3))
        saliency = np.abs(np.fft.ifft(spectrum / usual, axis=0)) * np.sqrt(len(padded))
        return {"error": saliency[edge : edge + len(values)]}

    def reach(self, settings: Any) -> None:
        return None


class Random(Method):
    """Scores that know nothing. It always raises alarms: the top 1% of rows."""

    presets: ClassVar = {
        "fast": Settings(
            window=1, smoothing=1, channel_join="mean", threshold="top", merge_windows=0.0
        )
    }

    def fit(self, values: np.ndarray, settings: Any, options: FitOptions) -> None:
        self.arrays = {"seed": np.array(options.seed)}

    def evidence(self, values: np.ndarray, settings: Any) -> Evidence:
        random = np.random.default_rng([int(self.arrays["seed"]), zlib.crc32(values.tobytes())])
        return {"error": random.random(values.shape)}

    def reach(self, settings: Any) -> None:
        return None
