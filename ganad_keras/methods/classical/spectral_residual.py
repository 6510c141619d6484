"""The saliency map of Ren and others, 2019: what is left of a spectrum once it is flattened."""

from typing import ClassVar

import numpy as np
from scipy import signal

from ganad_keras.fit_inputs import FitOptions, Training
from ganad_keras.methods.base import Method
from ganad_keras.presets import ROW_BY_ROW
from ganad_keras.scoring import moving_average
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.settings import CurveSettings
from ganad_keras.settings import MethodSettings, Settings

_SPECTRUM_ROWS = 64


class SpectralResidual(Method[MethodSettings, CurveSettings]):
    """It flattens by the training data's spectrum. One saved without that uses each series' own."""

    presets: ClassVar = {"fast": Settings.of(**ROW_BY_ROW)}

    def fit(self, training: Training, settings: MethodSettings, options: FitOptions) -> None:
        parts = sorted(training.stretches(), key=len)
        rows = min(_SPECTRUM_ROWS, len(parts[-1]))
        parts = [part for part in parts if len(part) >= rows]
        powers = [signal.welch(part.astype(float), nperseg=rows, axis=0)[1] for part in parts]
        power = np.average(powers, axis=0, weights=[len(part) for part in parts])
        gain = 1 / np.sqrt(power + 1e-6 * power.max(axis=0) + 1e-12)
        gain[0] = 0  # The level is not the method's concern.
        kernel = np.fft.fftshift(np.fft.irfft(gain, rows | 1, axis=0), axes=0)
        self.arrays = {"kernel": kernel}

    def evidence(
        self,
        values: np.ndarray,
        windows: np.ndarray,
        settings: MethodSettings,
        scoring: CurveSettings,
    ) -> Evidence:
        if "kernel" not in self.arrays:
            return self._by_own_spectrum(values)
        edges = [(len(self.arrays["kernel"]) // 2,) * 2, (0, 0)]
        padded = np.pad(values.astype(float), edges, "reflect", reflect_type="odd")
        pairs = zip(padded.T, self.arrays["kernel"].T, strict=True)
        return {"error": np.abs(np.column_stack([np.convolve(*pair, "valid") for pair in pairs]))}

    def _by_own_spectrum(self, values: np.ndarray) -> Evidence:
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

    def reach(self, settings: MethodSettings, scoring: CurveSettings) -> tuple[int, int] | None:
        return (len(self.arrays["kernel"]) // 2,) * 2 if "kernel" in self.arrays else None
