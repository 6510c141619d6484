"""AER (Wong and others, 2022): an autoencoder that also predicts a row in each direction."""

from dataclasses import dataclass
from typing import ClassVar, Self

import keras
import numpy as np
from keras import layers, ops

from ganad_keras.layers.chain import divide_up, use_cudnn
from ganad_keras.layers.sequences import FoldRows
from ganad_keras.models.base import Preset, WindowModel
from ganad_keras.models.networks import network
from ganad_keras.presets import ONE_PERIOD
from ganad_keras.scoring.curves import Curve
from ganad_keras.scoring.evidence import Evidence, rebuilding_evidence
from ganad_keras.scoring.sample import Sample
from ganad_keras.scoring.scores import ErrorScore, Score
from ganad_keras.scoring.settings import CurveSettings, RebuildingSettings
from ganad_keras.settings import Settings
from ganad_keras.training import Player
from ganad_keras.training.losses import Tensor
from ganad_keras.validation import Count, Share


@dataclass(frozen=True, kw_only=True)
class AERPreset(Preset):
    units: Count = 30
    prediction_share: Share = 0.5

    shortest_window = 3


@dataclass(frozen=True)
class AERScore(Score[CurveSettings]):
    """The product of the two errors, each scaled so that none is 1 and training's `tops` are 2.

    Less 1, so that no error scores zero.
    """

    reconstruction: ErrorScore
    prediction: Curve
    tops: np.ndarray

    @classmethod
    def fit(cls, sample: Sample, settings: CurveSettings) -> Self:
        curves = ErrorScore.fit(sample, settings), Curve.fit("prediction", sample, settings)
        tops = [sample.map(curve, settings).rows.max() for curve in curves]
        return cls(*curves, np.maximum(tops, 1e-6))

    def __call__(self, evidence: Evidence, settings: CurveSettings) -> np.ndarray:
        reconstruction = 1 + self.reconstruction(evidence, settings) / self.tops[0]
        prediction = 1 + self.prediction(evidence, settings) / self.tops[1]
        return reconstruction * prediction - 1


@keras.saving.register_keras_serializable(package="ganad_keras")
class AER(WindowModel):
    """AER (Wong and others, 2022): bidirectional LSTMs make a whole window from its inner rows."""

    presets: ClassVar = {"fast": AERPreset(steps=500, betas=(0.9, 0.99), sequence_steps=3)}
    stages: ClassVar = {"fast": Settings.of(**ONE_PERIOD, error="dtw", smoothing=9)}
    score_class = AERScore
    preset: AERPreset

    def make_networks(self) -> None:
        p, rows = self.preset, self.preset.rows_per_step
        lstm = {"units": p.units, "unroll": p.unroll, "use_cudnn": use_cudnn(self)}
        self.encoder = network(
            (self.window, self.channels),
            layers.Cropping1D(1),  # It never sees the two rows that are to be predicted.
            FoldRows(rows),
            layers.Bidirectional(layers.LSTM(**lstm)),
            name="encoder",
        )
        steps = divide_up(self.window, rows)
        self.generator = network(
            (2 * p.units,),
            layers.RepeatVector(steps),
            layers.Bidirectional(layers.LSTM(**lstm, return_sequences=True)),
            layers.Dense(rows * self.channels),
            layers.Reshape((steps * rows, self.channels)),
            layers.Cropping1D((0, steps * rows - self.window)),
            name="generator",
        )

    def players(self) -> list[Player]:
        return [Player("joint", self.trainable_weights, self.preset.adam(), self.joint_loss)]

    def joint_loss(self, windows: Tensor) -> Tensor:
        """γ/2 of each prediction's mean squared error, and 1 - γ of the reconstruction's."""
        gamma = self.preset.prediction_share
        squares = ops.square(windows - self.call(self.corrupt(windows), training=True))
        reverse, inner, forward = map(ops.mean, (squares[:, 0], squares[:, 1:-1], squares[:, -1]))
        return gamma / 2 * (reverse + forward) + (1 - gamma) * inner

    def evidence(
        self, values: np.ndarray, assessed: Evidence, scoring: RebuildingSettings
    ) -> Evidence:
        """A row's prediction error is the mean of both directions, or near an end the only one."""
        rebuilt = assessed["rebuilt"]
        total, count = np.zeros(values.shape), np.zeros((len(values), 1))
        for place, rows in ((0, slice(len(rebuilt))), (-1, slice(self.window - 1, None))):
            total[rows] += np.abs(values[rows] - rebuilt[:, place])
            count[rows] += 1
        prediction = total / np.maximum(count, 1)
        return rebuilding_evidence(values, rebuilt, scoring) | {"prediction": prediction}
