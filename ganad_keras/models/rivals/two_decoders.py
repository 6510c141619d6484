"""USAD (Audibert and others, 2020) and TranAD (Tuli and others, 2022): one encoder, two decoders.

Neither has a discriminator: the second decoder works on the first one's result. The `paper` presets
follow the authors' code, and `docs/rivals.md` lists each field in which `fast` differs.
"""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import keras
import numpy as np
from keras import layers, ops

from ganad_keras.layers import PositionEncoding, TransformerBlock
from ganad_keras.layers.chain import divide_up, unfold
from ganad_keras.layers.sequences import FoldRows
from ganad_keras.models.base import Preset, WindowModel
from ganad_keras.models.networks import dense_encoder, dense_generator, network
from ganad_keras.presets import FIXED_PEAKS, SHORT_WINDOWS
from ganad_keras.scoring.evidence import Evidence
from ganad_keras.scoring.scores import MixedScore
from ganad_keras.scoring.settings import MixedSettings, RebuildingSettings
from ganad_keras.scoring.windows import sliding_windows
from ganad_keras.settings import Settings
from ganad_keras.training import Player
from ganad_keras.training.losses import Tensor, as_float32
from ganad_keras.validation import Count, Share


@dataclass(frozen=True, kw_only=True)
class TwoDecoderPreset(Preset):
    code_size: Count = 16
    units: Count = 64
    rounds_per_epoch: Count = 100
    adversarial_share: Share = 0.2
    whole_epochs: bool = False
    networks: Literal["ours", "authors"] = "ours"
    output: Literal["tanh", "sigmoid"] = "tanh"
    second_error: Literal["absolute", "squared"] = "absolute"


@dataclass(frozen=True, kw_only=True)
class TranADPreset(TwoDecoderPreset):
    last_row: bool = False
    contest: bool = True
    scored_pass: Literal["first", "second"] = "first"


_AUTHORS: dict[str, Any] = {
    "networks": "authors",
    "output": "sigmoid",
    "second_error": "squared",
    "sequence_steps": "all",
    "whole_epochs": True,
    "adversarial_share": 1.0,
    "betas": (0.9, 0.999),
    "adam_epsilon": 1e-8,
    "cooldown_share": 0.0,
}

# The authors' run on SWaT: 100 epochs of 50 batches.
USAD_PAPER = TwoDecoderPreset(
    **_AUTHORS,
    window=12,
    code_size=1200,
    steps=5000,
    rounds_per_epoch=50,
    batch_size=7919,
    learning_rate=1e-3,
)

# The authors' run on SMD's machine 1-1: 5 epochs of 223 batches.
TRANAD_PAPER = TranADPreset(
    **_AUTHORS,
    window=10,
    units=16,
    steps=1115,
    rounds_per_epoch=223,
    batch_size=128,
    learning_rate=1e-4,
    last_row=True,
    contest=False,
    scored_pass="second",
)

FAST = TwoDecoderPreset(steps=1200)
FAST_STAGES = Settings.of(score=MixedSettings, **SHORT_WINDOWS, alpha=0.5)
# USAD's code chooses no threshold without labels, so it gets TranAD's.
PAPER_STAGES = Settings.of(
    score=MixedSettings, **FIXED_PEAKS, scaling="unit", channel_join="mean", balance_terms=False
)


class TwoDecoders(WindowModel):
    """A subclass makes `encoder`, `generator` and `second_generator`, and gives two losses."""

    preset: TwoDecoderPreset
    score_class = MixedScore

    def players(self) -> list[Player]:
        p, encoder = self.preset, self.encoder.trainable_weights
        return [
            Player(
                "first",
                encoder + self.generator.trainable_weights,
                p.adam(),
                lambda windows: self.first_loss(windows, self._late_weight("first")),
            ),
            Player(
                "second",
                self._second_weights(),
                p.adam(),
                lambda windows: self.second_loss(windows, self._late_weight("second")),
            ),
        ]

    def _second_weights(self) -> list[Any]:
        return self.encoder.trainable_weights + self.second_generator.trainable_weights

    def _late_weight(self, player: str) -> Tensor:
        """1 - 1/n in epoch n. The cap is ours: a contest at full weight spoils the rebuilding."""
        p = self.preset
        epochs = as_float32(self.optimizer[player].iterations) / p.rounds_per_epoch
        n = 1 + (ops.floor(epochs) if p.whole_epochs else epochs)
        return ops.minimum(1 - 1 / n, p.adversarial_share)

    def _bounded(self, values: Tensor) -> Tensor:
        """A decoder that gains by a large error needs a limit on its output."""
        values = as_float32(values)
        return ops.sigmoid(values) if self.preset.output == "sigmoid" else 1.2 * ops.tanh(values)

    def _second_opinion(self, windows: Tensor, rebuilt: Tensor) -> Tensor:
        size = ops.square if self.preset.second_error == "squared" else ops.abs
        return ops.mean(size(windows - rebuilt), axis=(1, 2))  # (batch,)


@keras.saving.register_keras_serializable(package="ganad_keras")
class USAD(TwoDecoders):
    """USAD: two dense autoencoders with one encoder; the second rebuilds the first's output."""

    presets: ClassVar = {"paper": USAD_PAPER, "fast": FAST}
    stages: ClassVar = {
        "paper": PAPER_STAGES.override(error="window-squared", alpha=0.5),
        "fast": FAST_STAGES,
    }

    def make_networks(self) -> None:
        p, shape = self.preset, (self.window, self.channels)
        if p.networks == "authors":
            self.encoder = _halving_encoder(shape, p.code_size)
            self.generator = _doubling_decoder(p.code_size, shape, "generator")
            self.second_generator = _doubling_decoder(p.code_size, shape, "second_generator")
            return
        code_size = p.bottleneck(p.code_size, self.channels)
        self.encoder = dense_encoder(shape, [p.units], code_size)
        self.generator = dense_generator(code_size, [p.units], shape)
        self.second_generator = dense_generator(code_size, [p.units], shape, "second_generator")

    def call(self, windows: Tensor, training: bool = False) -> Tensor:
        return self._bounded(self.generator(self.encode(as_float32(windows))))

    def outputs(self, windows: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """AE1(W), AE2(W) and AE2(AE1(W)), each shaped like the windows W."""
        codes = self.encode(windows)
        first = self._bounded(self.generator(codes))
        second = self._bounded(self.second_generator(codes))
        return first, second, self._bounded(self.second_generator(self.encode(first)))

    def first_loss(self, windows: Tensor, late: Tensor) -> Tensor:
        """AE1 rebuilds W, and wants AE2(AE1(W)) near W too. `late` is 1 - 1/n in epoch n."""
        first, _, both = self.outputs(self.corrupt(windows))
        return (1 - late) * _mse(windows, first) + late * _mse(windows, both)

    def second_loss(self, windows: Tensor, late: Tensor) -> Tensor:
        """AE2 rebuilds W, and wants AE2(AE1(W)) far from W."""
        _, second, both = self.outputs(self.corrupt(windows))
        return (1 - late) * _mse(windows, second) - late * _mse(windows, both)

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        """AE1(W), and as the second opinion the error of AE2(AE1(W))."""
        first, _, both = self.outputs(windows)
        return {"rebuilt": first, "critic": self._second_opinion(windows, both)}


@keras.saving.register_keras_serializable(package="ganad_keras")
class TranAD(TwoDecoders):
    """TranAD: a Transformer that reads the window twice, the second time with its own errors."""

    presets: ClassVar = {"paper": TRANAD_PAPER, "fast": TranADPreset(**vars(FAST))}
    stages: ClassVar = {
        "paper": PAPER_STAGES.override(error="squared", alpha=1.0),
        "fast": FAST_STAGES,
    }
    preset: TranADPreset

    def make_networks(self) -> None:
        p = self.preset
        if p.networks == "authors":
            networks = _row_transformers(self.window, self.channels, p.units)
            self.encoder, self.generator, self.second_generator = networks
            return
        self.encoder = network(
            (self.window, 2 * self.channels),
            FoldRows(p.rows_per_step),
            layers.Dense(2 * p.code_size),
            PositionEncoding(),
            TransformerBlock(2, p.units),
            name="encoder",
        )
        code = (divide_up(self.window, p.rows_per_step), 2 * p.code_size)
        width = p.rows_per_step * self.channels
        self.generator = network(code, layers.Dense(width), name="generator")
        self.second_generator = network(code, layers.Dense(width), name="second_generator")

    def outputs(self, windows: Tensor, training: bool = False) -> tuple[Tensor, Tensor, Tensor]:
        """The first pass, the second decoder's output with no focus, and the second pass."""

        def read(focus: Tensor) -> Tensor:
            return self.encode(ops.concatenate([windows, focus], axis=-1), training)

        def write(decoder: keras.Layer, codes: Tensor) -> Tensor:
            steps = decoder(codes, training=training)
            return self._bounded(unfold(steps, self.window, self.channels))  # like the windows

        codes = read(ops.zeros_like(windows))
        first = write(self.generator, codes)
        focused = read(ops.square(windows - self._judged_rows(first)))
        return first, write(self.second_generator, codes), write(self.second_generator, focused)

    def call(self, windows: Tensor, training: bool = False) -> Tensor:
        first, _, second = self.outputs(as_float32(windows), training)
        return second if self.preset.scored_pass == "second" else first

    def first_loss(self, windows: Tensor, late: Tensor) -> Tensor:
        """Both passes' squared errors. `late`, the second's weight, is 1 - 1/n in epoch n."""
        first, _, second = self.outputs(self.corrupt(windows), training=True)
        return (1 - late) * self._error(windows, first) + late * self._error(windows, second)

    def second_loss(self, windows: Tensor, late: Tensor) -> Tensor:
        """The same; but with `contest` the second decoder wants to fail, as USAD's does."""
        if not self.preset.contest:
            return self.first_loss(windows, late)
        _, unfocused, second = self.outputs(self.corrupt(windows), training=True)
        return (1 - late) * self._error(windows, unfocused) - late * self._error(windows, second)

    def _second_weights(self) -> list[Any]:
        if self.preset.contest:
            return super()._second_weights()
        # With one loss for all, each weight moves once a round. Decoders may share a layer.
        taken = {id(weight) for weight in self.generator.weights}
        return [w for w in self.second_generator.trainable_weights if id(w) not in taken]

    def _judged_rows(self, windows: Tensor) -> Tensor:
        return windows[:, -1:] if self.preset.last_row else windows  # (batch, 1 or window, ...)

    def _error(self, windows: Tensor, rebuilt: Tensor) -> Tensor:
        return _mse(self._judged_rows(windows), self._judged_rows(rebuilt))

    def assess(self, windows: Tensor) -> dict[str, Tensor]:
        """The `scored_pass`, and as the second opinion the error of the other."""
        first, _, second = self.outputs(windows)
        scored, other = (second, first) if self.preset.scored_pass == "second" else (first, second)
        opinion = self._second_opinion(self._judged_rows(windows), self._judged_rows(other))
        return {"rebuilt": scored, "critic": opinion}

    def evidence(
        self, values: np.ndarray, assessed: Evidence, scoring: RebuildingSettings
    ) -> Evidence:
        if self.preset.last_row and not scoring.error.startswith("window"):
            # Each row from the window that ends at it; the first rows from the first window.
            rebuilt = assessed["rebuilt"]
            rows = np.concatenate([rebuilt[0, :-1], rebuilt[:, -1]])  # (rows, channels)
            assessed = {**assessed, "rebuilt": sliding_windows(rows, self.window)}
        return super().evidence(values, assessed, scoring)


def _mse(windows: Tensor, rebuilt: Tensor) -> Tensor:
    return ops.mean(ops.square(windows - rebuilt))


def _halved(shape: tuple[int, int]) -> list[int]:
    return [max(shape[0] * shape[1] // divisor, 1) for divisor in (2, 4)]


def _halving_encoder(shape: tuple[int, int], code_size: int) -> keras.Sequential:
    stack = [layers.Dense(width, "relu") for width in (*_halved(shape), code_size)]
    return network(shape, layers.Flatten(), *stack, name="encoder")


def _doubling_decoder(code_size: int, shape: tuple[int, int], name: str) -> keras.Sequential:
    hidden = [layers.Dense(width, "relu") for width in _halved(shape)[::-1]]
    output = [layers.Dense(shape[0] * shape[1]), layers.Reshape(shape)]
    return network((code_size,), *hidden, *output, name=name)


def _row_transformers(window: int, channels: int, feed_forward: int) -> list[keras.Model]:
    """TranAD's encoder and two decoders, of width 2 x channels and with no normalisation.

    A code is the encoder's memory beside the window itself, whose rows are the decoders' queries.
    """
    width, rate = 2 * channels, 0.1

    def attend(x: Tensor, memory: Tensor) -> Tensor:
        attention = layers.MultiHeadAttention(channels, 2, dropout=rate)
        x = x + layers.Dropout(rate)(attention(x, memory))
        # No activation: the authors' leaky ReLU has a slope of 1.
        hidden = layers.Dropout(rate)(layers.Dense(feed_forward)(x))
        return x + layers.Dropout(rate)(layers.Dense(width)(hidden))

    given = keras.Input((window, width))  # the window, then the focus
    x = layers.Dropout(rate)(PositionEncoding()(given * channels**0.5))
    code = ops.concatenate([attend(x, x), given[:, :, :channels]], axis=-1)
    made = [keras.Model(given, code, name="encoder")]

    head = layers.Dense(channels)
    for name in ("generator", "second_generator"):
        code = keras.Input((window, width + channels))
        memory, rows = code[:, :, :width], code[:, :, width:]
        queries = ops.concatenate([rows, rows], axis=-1)  # (batch, window, width)
        # Each row is a query of its own, and self-attention over one row is a linear map.
        queries = queries + layers.Dropout(rate)(layers.Dense(width)(queries))
        made.append(keras.Model(code, head(attend(queries, memory)), name=name))
    return made
